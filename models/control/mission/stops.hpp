// The stops that a mission has still to visit.
#pragma once

#include <algorithm>
#include <span>

#include "models/messages/mission.hpp"

namespace simrun {

/// The next stop comes first. The list is empty in the states IDLE and ERROR.
class Stops {
 public:
  Stops() = default;
  /// The stations of `command`, with `next` in place of the first: a stop that the vehicle is
  /// already driving to keeps its position. Precondition: the command has a station.
  Stops(const Station& next, const Paged<MissionCommand>& command)
      : next_(next), command_(command), size_(command.size()) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const auto& route() const { return command_->route; }

  const Station& operator[](std::size_t index) const {
    return dropped_ + index == 0 ? next_ : command_[dropped_ + index];
  }

  void drop_first() {
    ++dropped_;
    --size_;
  }

  /// Copies the stops from `first` up to `end` into `list`, as far as they fit, and counts them.
  std::uint8_t copy(std::size_t first, std::size_t end, std::span<Station> list) const {
    const std::size_t count = std::min(list.size(), end - first);
    for (std::size_t index = 0; index < count; ++index) list[index] = (*this)[first + index];
    return static_cast<std::uint8_t>(count);
  }

 private:
  Station next_;
  Paged<MissionCommand> command_;
  std::size_t dropped_ = 0;
  std::size_t size_ = 0;
};

}  // namespace simrun
