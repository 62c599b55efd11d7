#include "engine/simulation/message_faults.hpp"

#include <algorithm>

#include "engine/scenario/faults.hpp"

namespace simrun {
namespace {

bool arrives_later(const MessageFaults::Delayed& a, const MessageFaults::Delayed& b) {
  return std::tie(a.header.arrival, a.header.number) > std::tie(b.header.arrival, b.header.number);
}

}  // namespace

Envelope MessageFaults::Delayed::envelope() const {
  return {.payloads = header.pages > 1 ? PageScope::find(header.place) : payload.data(),
          .pages = header.pages,
          .id = header.id,
          .sender = header.sender,
          .was_delayed = true,
          .place = header.place};
}

void MessageFaults::begin(const MessageFault& fault, const Schema& schema, Tick now) {
  const std::uint16_t id = target_of(fault, schema);
  std::erase_if(active_, [&](const Active& active) { return active.id == id; });
  if (fault.action == FaultAction::Clear) return;
  active_.push_back({id, now + to_ticks(fault.duration_s),
                     fault.action == FaultAction::Drop ? never : to_ticks(fault.delay_s)});
}

bool MessageFaults::withhold(const Envelope& envelope, const Schema& schema, Tick now) {
  if (envelope.was_delayed) return false;
  std::erase_if(active_, [&](const Active& active) { return active.end <= now; });
  const auto fault = std::ranges::find(active_, envelope.id, &Active::id);
  if (fault == active_.end()) return false;
  const MessageSpec& message = schema.message(envelope.id);
  // A fault is in the link to the outside, which a command from model to model does not cross.
  if (envelope.sender != outside && message.info.direction == Direction::Inbound) return false;
  if (fault->delay == never) return true;
  const std::size_t copied_bytes = envelope.pages == 1 ? message.type->size : 0;
  delayed_.push_back({{now + fault->delay, delayed_count_++, envelope.pages, envelope.id,
                       envelope.sender, envelope.place},
                      {envelope.payloads, envelope.payloads + copied_bytes}});
  std::push_heap(delayed_.begin(), delayed_.end(), arrives_later);
  return true;
}

MessageFaults::Delayed MessageFaults::pop() {
  std::pop_heap(delayed_.begin(), delayed_.end(), arrives_later);
  Delayed first = std::move(delayed_.back());
  delayed_.pop_back();
  return first;
}

}  // namespace simrun
