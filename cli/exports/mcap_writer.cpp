#include "cli/exports/mcap_writer.hpp"

#include <zlib.h>
#include <zstd.h>

#include <bit>
#include <concepts>

#include "engine/core/error.hpp"
#include "engine/core/version.hpp"

namespace simrun {
namespace {

static_assert(std::endian::native == std::endian::little, "numbers are written by copying bytes");

constexpr std::string_view mcap_magic = "\x89MCAP0\r\n";
constexpr std::string_view compression = "zstd";
constexpr int compression_level = 1;
constexpr std::size_t full_chunk_bytes = std::size_t{2} << 20U;

enum class Opcode : std::uint8_t {
  Header = 1,
  Footer = 2,
  Schema = 3,
  Channel = 4,
  Message = 5,
  Chunk = 6,
  MessageIndex = 7,
  ChunkIndex = 8,
  Statistics = 11,
  Metadata = 12,
  MetadataIndex = 13,
  SummaryOffset = 14,
  DataEnd = 15
};

// A field's C++ type decides how it is written: a number by its width, text, a list or a map with a
// 32-bit count of bytes in front, and these bytes with nothing in front.
struct Uncounted {
  std::string_view bytes;
};

template <class Number>
requires std::unsigned_integral<Number> || std::same_as<Number, Opcode>
void append_field(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void append_field(std::string& bytes, Uncounted content) { bytes += content.bytes; }

void append_field(std::string& bytes, std::string_view content) {
  append_field(bytes, static_cast<std::uint32_t>(content.size()));
  bytes += content;
}

void append_fields(std::string& bytes, const auto&... fields) {
  (append_field(bytes, fields), ...);
}

void append_record(std::string& bytes, Opcode opcode, const auto&... fields) {
  append_fields(bytes, opcode, std::uint64_t{0});
  const std::size_t body = bytes.size();
  append_fields(bytes, fields...);
  const std::uint64_t length = bytes.size() - body;
  bytes.replace(body - sizeof length, sizeof length, reinterpret_cast<const char*>(&length),
                sizeof length);
}

std::string record(Opcode opcode, const auto&... fields) {
  std::string bytes;
  append_record(bytes, opcode, fields...);
  return bytes;
}

std::string map_of(const McapWriter::Labels& labels) {
  std::string bytes;
  for (const auto& [key, value] : labels) append_fields(bytes, key, value);
  return bytes;
}

std::uint64_t size64(std::string_view bytes) { return bytes.size(); }

std::uint32_t crc_of(std::string_view bytes, std::uint32_t crc_before = 0) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return bytes.empty() ? crc_before
                       : static_cast<std::uint32_t>(crc32_z(crc_before, data, bytes.size()));
}

}  // namespace

McapWriter::McapWriter(Sink sink, const Labels& about) : sink_(std::move(sink)) {
  write(mcap_magic);
  write(record(Opcode::Header, "ros2", "simrun " + std::string(version())));
  const std::string metadata = record(Opcode::Metadata, "simrun", map_of(about));
  metadata_index_ = record(Opcode::MetadataIndex, written_bytes_, size64(metadata), "simrun");
  write(metadata);
}

std::uint16_t McapWriter::add_channel(std::string_view topic, std::string_view type,
                                      std::string_view definition) {
  channels_.emplace_back();
  const auto id = static_cast<std::uint16_t>(channels_.size());
  const std::string schema = record(Opcode::Schema, id, type, "ros2msg", definition);
  const std::string channel =
      record(Opcode::Channel, id, id, topic, "cdr", map_of({{"offered_qos_profiles", ""}}));
  write(schema + channel);
  schema_records_ += schema;
  channel_records_ += channel;
  return id;
}

void McapWriter::add_message(std::uint16_t channel, std::uint64_t time_ns, std::string_view cdr) {
  if (message_count_++ == 0) first_ns_ = time_ns;
  if (chunk_.empty()) chunk_first_ns_ = time_ns;
  last_ns_ = time_ns;
  Channel& own = channels_.at(channel - 1);
  append_fields(own.index, time_ns, size64(chunk_));
  const auto sequence = static_cast<std::uint32_t>(++own.message_count);
  append_record(chunk_, Opcode::Message, channel, sequence, time_ns, time_ns, Uncounted{cdr});
  if (chunk_.size() >= full_chunk_bytes) write_chunk();
}

void McapWriter::write_chunk() {
  compressed_.resize(ZSTD_compressBound(chunk_.size()));
  const std::size_t size = ZSTD_compress(compressed_.data(), compressed_.size(), chunk_.data(),
                                         chunk_.size(), compression_level);
  if (ZSTD_isError(size) != 0) throw SystemError(std::string("zstd: ") + ZSTD_getErrorName(size));
  const std::string_view stored(compressed_.data(), size);

  const std::uint64_t start = written_bytes_;
  write(record(Opcode::Chunk, chunk_first_ns_, last_ns_, size64(chunk_), crc_of(chunk_),
               compression, size64(stored), Uncounted{stored}));
  const std::uint64_t end = written_bytes_;
  std::string index_offsets;
  std::uint16_t id = 0;
  for (Channel& channel : channels_) {
    ++id;
    if (channel.index.empty()) continue;
    append_fields(index_offsets, id, written_bytes_);
    write(record(Opcode::MessageIndex, id, channel.index));
    channel.index.clear();
  }
  append_record(chunk_indexes_, Opcode::ChunkIndex, chunk_first_ns_, last_ns_, start, end - start,
                index_offsets, written_bytes_ - end, compression, size64(stored), size64(chunk_));
  ++chunk_count_;
  chunk_.clear();
}

std::string McapWriter::statistics() const {
  std::string counts;
  std::uint16_t id = 0;
  for (const Channel& channel : channels_) append_fields(counts, ++id, channel.message_count);
  const auto schemas = static_cast<std::uint16_t>(channels_.size());
  const std::uint32_t channels = schemas;
  const std::uint32_t attachments = 0;
  const std::uint32_t metadata = 1;
  return record(Opcode::Statistics, message_count_, schemas, channels, attachments, metadata,
                chunk_count_, first_ns_, last_ns_, counts);
}

void McapWriter::finish() {
  if (!chunk_.empty()) write_chunk();
  write(record(Opcode::DataEnd, crc_));

  crc_ = 0;
  const std::uint64_t summary_start = written_bytes_;
  std::string offsets;
  const auto write_group = [&](Opcode opcode, std::string_view records) {
    if (records.empty()) return;
    append_record(offsets, Opcode::SummaryOffset, opcode, written_bytes_, size64(records));
    write(records);
  };
  write_group(Opcode::Schema, schema_records_);
  write_group(Opcode::Channel, channel_records_);
  write_group(Opcode::Statistics, statistics());
  write_group(Opcode::ChunkIndex, chunk_indexes_);
  write_group(Opcode::MetadataIndex, metadata_index_);
  const std::uint64_t offsets_start = written_bytes_;
  write(offsets);

  // The footer's checksum covers the footer itself, up to that checksum.
  const std::string footer = record(Opcode::Footer, summary_start, offsets_start, crc_);
  write(std::string_view(footer).substr(0, footer.size() - sizeof crc_));
  std::string ending;
  append_fields(ending, crc_, Uncounted{mcap_magic});
  write(ending);
}

void McapWriter::write(std::string_view bytes) {
  sink_(bytes);
  written_bytes_ += bytes.size();
  crc_ = crc_of(bytes, crc_);
}

}  // namespace simrun
