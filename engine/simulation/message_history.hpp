// A growing list of messages that costs little to copy, however long it is.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "engine/simulation/bus.hpp"

namespace simrun {

class Archive;

/// Copies share all that was added before they parted, except for the last few messages.
class MessageHistory {
 public:
  /// `page_bytes` is the size of one of the envelope's payloads.
  void add(Tick tick, const Envelope& envelope, std::size_t page_bytes);

  /// Visits each message in the order of adding.
  void for_each(const std::function<void(Tick, const Envelope&)>& visit) const;

  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  [[nodiscard]] std::size_t count() const { return count_; }

  void transfer(Archive& archive);

 private:
  struct Chunk;

  std::shared_ptr<Chunk> sealed_;  // The newest full chunk. Nothing in a chunk ever changes.
  std::vector<std::byte> open_;
  std::size_t bytes_ = 0;
  std::size_t count_ = 0;
};

}  // namespace simrun
