// Drops and delays messages. It stands between the bus and the receivers.
#pragma once

#include <tuple>
#include <vector>

#include "engine/scenario/fault_messages.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

class MessageFaults {
 public:
  /// A message that has been held back.
  struct Delayed {
    struct Header {
      Tick arrival;
      std::uint64_t number;  ///< Counts all delayed messages, so that they keep their order.
      std::uint32_t pages;
      std::uint16_t id;
      Sender sender;
      PagePlace place;
    };

    /// Valid while this lives, and within the run's PageScope.
    [[nodiscard]] Envelope envelope() const;
    auto saved_members() { return std::tie(header, payload); }

    Header header;
    std::vector<std::byte> payload;  ///< Empty for a long list, which lies at its place.
  };

  void reset() {
    active_.clear();
    delayed_.clear();
  }

  void begin(const MessageFault& fault, const Schema& schema, Tick now);

  /// Whether the message is dropped, or kept for later.
  bool withholds(const Envelope& envelope, const Schema& schema, Tick now) {
    return !active_.empty() && withhold(envelope, schema, now);
  }

  /// When the next delayed message arrives, or `never`.
  [[nodiscard]] Tick next_tick() const {
    return delayed_.empty() ? never : delayed_.front().header.arrival;
  }

  /// Takes that message out. Precondition: there is one.
  Delayed pop();

  auto saved_members() { return std::tie(active_, delayed_, delayed_count_); }

 private:
  struct Active {
    std::uint16_t id;
    Tick end;
    Tick delay;  // A delay of `never` drops the message.
  };

  bool withhold(const Envelope& envelope, const Schema& schema, Tick now);

  std::vector<Active> active_;
  std::vector<Delayed> delayed_;  // A heap, with the first to arrive at the front.
  std::uint64_t delayed_count_ = 0;
};

}  // namespace simrun
