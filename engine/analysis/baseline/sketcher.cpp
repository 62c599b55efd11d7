#include "engine/analysis/baseline/sketcher.hpp"

#include <bit>

namespace simrun {
namespace {

// These hashes only say where a change lies. The digest, at full length, says whether there is one.
std::string short_hex(const Hasher& hasher) { return hasher.hex().substr(0, 8); }

}  // namespace

Sketcher::Sketcher(const Scenario& scenario, Grid grid)
    : scenario_(scenario),
      grid_(grid),
      traces_(scenario.schema->signals.size()),
      tables_(scenario.schema->messages.size()) {}

void Sketcher::Trace::add(std::span<const double> rows) {
  hasher.add(std::as_bytes(rows));
  const auto before = std::bit_cast<std::uint64_t>(open.last);
  double low = open.low;
  double high = open.high;
  std::uint64_t changed_bits = 0;
  for (const double value : rows) {
    low = std::min(low, value);
    high = std::max(high, value);
    changed_bits |= std::bit_cast<std::uint64_t>(value) ^ before;
  }
  open = {rows.back(), low, high};
  has_moved = has_moved || changed_bits != 0;
}

Span Sketcher::Trace::span_so_far() const {
  return {open.last, open.low, open.high, has_moved ? short_hex(hasher) : ""};
}

void Sketcher::Trace::close_span() {
  spans.push_back(span_so_far());
  open = {open.last, open.last, open.last};
  hasher = Hasher();
  has_moved = false;
}

void Sketcher::on_signal(std::size_t signal, Tick first, std::span<const double> rows) {
  Trace& trace = traces_[signal];
  if (first == 0 && !rows.empty()) trace.open = {rows[0], rows[0], rows[0]};
  while (!rows.empty() && first <= grid_.ticks) {
    const std::size_t room = grid_.end_of(trace.spans.size()) - first + 1;
    const std::size_t count = std::min(room, rows.size());
    trace.add(rows.first(count));
    if (count == room) trace.close_span();
    rows = rows.subspan(count);
    first += static_cast<Tick>(count);
  }
}

// `seq` is left out, or one more message would seem to change every table.
void Sketcher::on_rows(std::size_t message, std::span<const std::byte> rows) {
  const std::size_t row_bytes =
      sizeof(MessageStamp) + scenario_.schema->messages[message].type->size;
  Table& table = tables_[message];
  scratch_.assign(rows.begin(), rows.end());
  for (std::size_t start = 0; start < rows.size(); start += row_bytes, ++table.count) {
    std::memset(&scratch_[start + offsetof(MessageStamp, seq)], 0, sizeof MessageStamp::seq);
  }
  table.hasher.add(scratch_);
}

// Models send inbound messages too, so it is the sender that tells which are the scenario's.
void Sketcher::on_message(Tick tick, const Envelope& envelope) {
  const std::size_t index = scenario_.schema->message_index(envelope.id);
  const MessageSpec& message = scenario_.schema->messages[index];
  if (envelope.sender != outside || message.info.direction != Direction::Inbound) return;
  std::optional<Hasher>& events = tables_[index].events;
  if (!events) events.emplace();
  events->add(std::as_bytes(std::span(&tick, 1)));
  events->add({envelope.payloads, envelope.pages * message.type->size});
}

Baseline Sketcher::baseline(const Outcome& outcome) const {
  const Schema& schema = *scenario_.schema;
  Baseline baseline{.digest = outcome.digest, .grid = {outcome.ticks, grid_.span_ticks}};
  for (std::size_t index = 0; index < schema.summary.size(); ++index) {
    if (!scenario_.has(schema.summary[index])) continue;
    baseline.summary.emplace(schema.summary[index].name, outcome.summary[index]);
  }
  for (std::size_t index = 0; index < tables_.size(); ++index) {
    const auto& [count, hasher, events] = tables_[index];
    if (count == 0) continue;
    baseline.messages.emplace(
        schema.messages[index].info.name,
        MessageTally{count, short_hex(hasher), events ? short_hex(*events) : ""});
  }
  for (std::size_t index = 0; index < traces_.size(); ++index) {
    if (traces_[index].spans.empty()) continue;
    std::vector<Span> spans = traces_[index].spans;
    const bool ended_within_span = spans.size() < std::min(grid_.spans(), baseline.grid.spans());
    if (ended_within_span) spans.push_back(traces_[index].span_so_far());
    baseline.signals.emplace(schema.signals[index].name, std::move(spans));
  }
  return baseline;
}

}  // namespace simrun
