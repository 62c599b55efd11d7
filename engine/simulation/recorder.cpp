#include "engine/simulation/recorder.hpp"

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <limits>
#include <map>

#include "engine/fields/value.hpp"

namespace simrun {

constexpr std::size_t table_buffer_bytes = 16'384;
constexpr std::size_t cache_line_bytes = 64;

// The last row of a failed run may hold NaN. The sign that arithmetic gives it differs between x86
// and ARM, and the digest must not tell which CPU it was.
static double as_recorded(double value) {
  return std::isnan(value) ? -std::numeric_limits<double>::quiet_NaN() : value;
}

Recorder::Recorder(const Simulator& simulator, const Scenario& scenario, const ModelStates& models,
                   std::span<Listener* const> listeners)
    : schema_(simulator.schema), listeners_(listeners) {
  // The kernel writes the first columns. Signals that models hold get theirs after those.
  const std::size_t stepped = simulator.equations(scenario).signals;
  std::size_t column_count = stepped;
  for (std::size_t signal = 1; signal < schema_.signals.size(); ++signal) {
    if (!scenario.has(schema_.signals[signal])) continue;
    const std::optional<std::uint32_t> value = simulator.signals[signal].plant_value;
    require(!value || *value < stepped, "the kernel records every signal in the plant");
    const std::size_t column = value ? *value : column_count++;
    columns_.push_back({signal, &models.signal(signal), column * row_stride, !value});
  }
  const std::size_t block_bytes = column_count * row_stride * sizeof(double);
  std::size_t storage_bytes = block_bytes + cache_line_bytes;
  storage_ = std::make_unique_for_overwrite<double[]>(storage_bytes / sizeof(double));
  void* start = storage_.get();
  block_ = static_cast<double*>(std::align(cache_line_bytes, block_bytes, start, storage_bytes));
  for (const MessageSpec& message : schema_.messages)
    tables_.push_back({field_mask(*message.type)});
}

void Recorder::add_row() {
  for (const Column& column : columns_) block_[column.start + rows_] = as_recorded(*column.place);
  ++rows_;
}

void Recorder::add_stepped_rows(std::size_t count) {
  for (const Column& column : columns_) {
    if (column.is_held) std::fill_n(&block_[column.start + rows_], count, *column.place);
  }
  rows_ += count;
}

void Recorder::close_row() {
  for (const Column& column : columns_) {
    double& value = block_[column.start + rows_ - 1];
    if (column.is_held) value = *column.place;
    value = as_recorded(value);
  }
  if (room() == 0) flush_signals();
}

void Recorder::flush_signals() {
  for (Column& column : columns_) {
    const std::span<const double> rows(&block_[column.start], rows_);
    column.hasher.add(std::as_bytes(rows));
    for (Listener* listener : listeners_) listener->on_signal(column.signal, first_tick_, rows);
  }
  first_tick_ += static_cast<Tick>(std::exchange(rows_, 0));
}

void Recorder::add_message(Tick tick, const Envelope& envelope) {
  const std::size_t index = schema_.message_index(envelope.id);
  Table& table = tables_[index];
  const std::byte* payload = envelope.payloads;
  if (schema_.messages[index].by_pointer) std::memcpy(&payload, envelope.payloads, sizeof payload);
  for (std::size_t page = 0; page < envelope.pages; ++page, payload += table.mask.size()) {
    const MessageStamp stamp{tick, seq_++};
    std::byte* row = extend(table, 1);
    std::memcpy(row, &stamp, sizeof stamp);
    copy_fields(table, payload, row + sizeof stamp);
  }
}

void Recorder::copy_fields(const Table& table, const std::byte* from, std::byte* to) {
  std::transform(table.mask.begin(), table.mask.end(), from, to, std::bit_and{});
}

std::byte* Recorder::extend(Table& table, std::size_t rows) {
  if (table.used_bytes >= table_buffer_bytes) flush(table);
  const std::size_t start = table.used_bytes;
  table.used_bytes += rows * (sizeof(MessageStamp) + table.mask.size());
  if (table.used_bytes > table.rows.size()) table.rows.resize(table.used_bytes);
  return &table.rows[start];
}

void Recorder::flush(Table& table) {
  const std::span<const std::byte> rows(table.rows.data(), std::exchange(table.used_bytes, 0));
  table.hasher.add(rows);
  for (Listener* listener : listeners_) listener->on_rows(&table - tables_.data(), rows);
}

// The digest is a hash of sorted "path hash" lines, so that it depends neither on the order of
// declarations nor on messages that the run did not send.
std::string Recorder::finish() {
  flush_signals();
  std::map<std::string, std::string> hashes;
  for (const Column& column : columns_) {
    hashes[fmt::format("signals/{}", schema_.signals[column.signal].name)] = column.hasher.hex();
  }
  for (std::size_t index = 0; index < tables_.size(); ++index) {
    Table& table = tables_[index];
    if (table.rows.empty()) continue;
    flush(table);
    hashes[fmt::format("messages/{}", schema_.messages[index].info.name)] = table.hasher.hex();
  }
  Hasher digest;
  for (const auto& [path, hash] : hashes) digest.add(fmt::format("{} {}\n", path, hash));
  return digest.hex();
}

}  // namespace simrun
