// Messages that have been published and not yet delivered.
#pragma once

#include <array>
#include <cstring>
#include <new>

#include "engine/scenario/scenario.hpp"

namespace simrun {

/// A model, by its place in the order, or the outside: events and live clients.
using Sender = std::uint8_t;
inline constexpr Sender outside = max_models;

/// A message on its way. It does not own its payloads.
struct Envelope {
  const std::byte* payloads;
  std::uint32_t pages;
  std::uint16_t id;
  Sender sender;
  bool was_delayed;
  PagePlace place;  ///< Where the payloads lie in the run, if there are several.

  template <class Message>
  static Envelope of(const Message& message, Sender sender = outside) {
    return {reinterpret_cast<const std::byte*>(&message), 1, Message::info.id, sender};
  }

  static Envelope of(const Script& script, const Event& event) {
    return {.payloads = &script.payloads[event.offset],
            .pages = static_cast<std::uint32_t>(event.pages),
            .id = event.message_id,
            .sender = outside,
            .place = {event.offset, false}};
  }

  /// The first payload, or null if this is another message.
  template <class Message>
  [[nodiscard]] const Message* as() const {
    return id == Message::info.id ? reinterpret_cast<const Message*>(payloads) : nullptr;
  }
};

/// First in, first out. Publishing only queues, so no handler ever runs inside another. The bus is
/// empty whenever a tick is settled, which is why it is no part of a run's state.
class Bus {
 public:
  /// The payloads must outlive the delivery.
  void post(const Envelope& envelope) { append() = envelope; }

  template <class Message>
  void post_copy(const Message& message, Sender sender) {
    require(used_bytes_ + sizeof message <= copies_.size(), endless);
    std::byte* copy = &copies_[used_bytes_];
    used_bytes_ += aligned_size(sizeof message);
    new (copy) Message(message);
    // It is filled in where it lies, since the CPU stalls on copying what it has only just written.
    Envelope& envelope = append();
    envelope.payloads = copy;
    envelope.pages = 1;
    envelope.id = Message::info.id;
    envelope.sender = sender;
    envelope.was_delayed = false;
    envelope.place = {};
  }

  [[nodiscard]] bool is_empty() const { return end_ == 0; }

  /// Delivers until nothing is left, including what the handlers publish.
  void drain(auto deliver) {
    for (std::size_t next = 0; next < end_; ++next) deliver(queue_[next]);
    end_ = used_bytes_ = 0;
  }

 private:
  static constexpr const char* endless = "models answer each other's messages without end";

  Envelope& append() {
    require(end_ < queue_.size(), endless);
    return queue_[end_++];
  }

  std::size_t end_ = 0;
  std::size_t used_bytes_ = 0;
  // These two are left uninitialised, which keeps a copy of a run cheap.
  std::array<Envelope, 256> queue_;
  alignas(8) std::array<std::byte, 32'768> copies_;
};

}  // namespace simrun
