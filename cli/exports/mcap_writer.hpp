// Writes an indexed MCAP file of ROS 2 messages, one compressed chunk at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace simrun {

class McapWriter {
 public:
  using Sink = std::function<void(std::string_view bytes)>;
  using Labels = std::map<std::string, std::string>;

  /// `about` becomes the file's one metadata record.
  McapWriter(Sink sink, const Labels& about);

  /// Returns the channel's id. Each channel has a schema of its own, in the `ros2msg` encoding.
  /// Precondition: no message has been added yet.
  std::uint16_t add_channel(std::string_view topic, std::string_view type,
                            std::string_view definition);

  /// Precondition: times do not decrease.
  void add_message(std::uint16_t channel, std::uint64_t time_ns, std::string_view cdr);

  /// Writes the last chunk and the summary.
  void finish();

 private:
  struct Channel {
    std::uint64_t message_count = 0;
    std::string index;  // The time and offset of each of its messages in the open chunk.
  };

  void write(std::string_view bytes);
  void write_chunk();
  [[nodiscard]] std::string statistics() const;

  Sink sink_;
  std::uint64_t written_bytes_ = 0;
  std::uint32_t crc_ = 0;  // It covers what was written since the start of the present section.
  std::vector<Channel> channels_;
  std::string chunk_;
  std::string compressed_;
  std::uint32_t chunk_count_ = 0;
  std::uint64_t message_count_ = 0;
  std::uint64_t first_ns_ = 0;
  std::uint64_t chunk_first_ns_ = 0;
  std::uint64_t last_ns_ = 0;
  // The summary's records, each kind as one string of bytes.
  std::string schema_records_;
  std::string channel_records_;
  std::string chunk_indexes_;
  std::string metadata_index_;
};

}  // namespace simrun
