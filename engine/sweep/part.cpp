#include "engine/sweep/part.hpp"

#include <algorithm>
#include <cstring>

#include "engine/core/error.hpp"
#include "engine/core/hasher.hpp"
#include "engine/core/math.hpp"

namespace simrun {
namespace {

static_assert(std::has_unique_object_representations_v<PartEntry>, "padding would be stored");

struct Header {
  std::uint64_t entries;
  Checksum checksum;
};

struct FailureHeader {
  std::uint64_t index;
  std::uint64_t reason_bytes;
};

template <class Value>
std::string_view bytes_of(const Value* values, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(Value)};
}

template <class Value>
bool read(std::istream& file, Value* values, std::size_t count = 1) {
  const auto bytes = static_cast<std::streamsize>(count * sizeof(Value));
  return file.read(reinterpret_cast<char*>(values), bytes).good();
}

std::string_view take(std::string_view& bytes, std::size_t count) {
  require(count <= bytes.size(), "a piece with a good checksum must be whole");
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(count);
  return taken;
}

Checksum checksum_of(std::string_view start, std::string_view rest = {}) {
  Hasher hasher;
  hasher.add(start);
  hasher.add(rest);
  Checksum checksum{};
  hasher.hex().copy(checksum.data(), checksum.size());
  return checksum;
}

}  // namespace

void PartBuffer::add(const Block& piece, bool has_logs) {
  const std::size_t start = body_.size();
  body_ += bytes_of(piece.cells.data(), piece.cells.size());
  for (const auto& [index, reason] : piece.failures) {
    const FailureHeader header{index, reason.size()};
    body_.append(bytes_of(&header)).append(reason);
  }
  entries_.push_back({{piece.first, piece.count}, has_logs ? 1U : 0U, start, body_.size() - start});
}

void PartBuffer::clear() {
  entries_.clear();
  body_.clear();
}

std::string PartBuffer::head(std::string_view identity) const {
  std::vector<PartEntry> entries = entries_;
  for (PartEntry& entry : entries) {
    entry.checksum = checksum_of(body().substr(entry.offset, entry.bytes));
    entry.offset += sizeof(Header) + entries.size() * sizeof(PartEntry);
  }
  const std::string_view table = bytes_of(entries.data(), entries.size());
  const Header header{entries.size(), checksum_of(table, identity)};
  return std::string(bytes_of(&header)).append(table);
}

std::optional<std::vector<PartEntry>> read_part_table(std::istream& part,
                                                      std::string_view identity) {
  const auto size = static_cast<std::uint64_t>(part.seekg(0, std::ios::end).tellg());
  Header header{};
  if (!read(part.seekg(0), &header) || header.entries > size / sizeof(PartEntry)) return {};
  std::vector<PartEntry> entries(header.entries);
  if (!read(part, entries.data(), entries.size()) ||
      checksum_of(bytes_of(entries.data(), entries.size()), identity) != header.checksum) {
    return {};
  }
  return entries;
}

bool read_piece(std::istream& part, const PartEntry& entry, Block& piece) {
  const std::string_view cells = bytes_of(piece.cells.data(), piece.cells.size());
  std::string failures(entry.bytes - cells.size(), '\0');
  part.seekg(static_cast<std::streamoff>(entry.offset));
  if (!read(part, piece.cells.data(), piece.cells.size()) ||
      !read(part, failures.data(), failures.size()) ||
      checksum_of(cells, failures) != entry.checksum) {
    std::fill(piece.cells.begin(), piece.cells.end(), unset);
    return false;
  }
  std::string_view rest = failures;
  while (!rest.empty()) {
    FailureHeader header{};
    std::memcpy(&header, take(rest, sizeof header).data(), sizeof header);
    piece.failures.push_back({header.index, std::string(take(rest, header.reason_bytes))});
  }
  return true;
}

}  // namespace simrun
