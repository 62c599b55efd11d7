#include "engine/store/run_log.hpp"

#include "engine/kernel/job.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/store/check_table.hpp"

namespace simrun {

static_assert(block_rows * sizeof(double) == h5::chunk_bytes,
              "a recorded column is written without a copy only if it is one whole chunk");

RunLog::RunLog(const std::filesystem::path& target, const Scenario& scenario)
    : scenario_(scenario),
      every_(to_ticks(scenario.params<LogSettings>().every_s)),
      compress_(scenario.params<LogSettings>().compress),
      file_(target, "run", scenario.name, *scenario.source),
      signals_(scenario.schema->signals.size()),
      messages_(scenario.schema->messages.size()) {
  file_.writing([&] {
    signal_group_ = h5::create_group(file_.root(), "signals");
    message_group_ = h5::create_group(file_.root(), "messages");
  });
  for (std::size_t index = 0; index < signals_.size(); ++index) {
    const Quantity& signal = scenario.schema->signals[index];
    if (index > 0 && !(scenario.has(signal) && scenario.logs_signal[index])) continue;
    signals_[index]
        .column.emplace(signal_group_, signal.name, h5::type_for(type_of<double>), compress_)
        .label("units", signal.unit);
  }
}

void RunLog::on_signal(std::size_t signal, Tick first, std::span<const double> rows) {
  if (rows.empty()) return;
  if (const Tick end = first + std::ssize(rows); end > end_of_rows_) start_block(end);
  auto& [column, last] = signals_[signal];
  if (!column) return;
  last = rows.back();
  if (every_ > 1) {
    kept_.clear();
    for (Tick row = (every_ - first % every_) % every_; row < std::ssize(rows); row += every_) {
      kept_.push_back(rows[row]);
    }
    rows = kept_;
  }
  file_.writing([&, &column = column] { column->append(std::as_bytes(rows)); });
}

// Writes the times of a new block of rows, which ends before `end`.
void RunLog::start_block(Tick end) {
  const auto rows_before = [&](Tick tick) { return (tick + every_ - 1) / every_; };
  const Tick first_row = rows_before(std::exchange(end_of_rows_, end));
  kept_.resize(rows_before(end) - first_row);
  for (Tick row = 0; row < std::ssize(kept_); ++row) {
    kept_[row] = to_seconds((first_row + row) * every_);
  }
  signals_[0].last = to_seconds(end - 1);
  file_.writing([&] {
    file_.reserve_space();
    signals_[0].column->append(std::as_bytes(std::span(kept_)));
  });
}

void RunLog::on_rows(std::size_t message, std::span<const std::byte> rows) {
  if (!scenario_.logs_message[message]) return;
  const MessageSpec& spec = scenario_.schema->messages[message];
  auto& table = messages_[message];
  file_.writing([&] {
    if (!table) table.emplace(message_group_, spec.info.name, *spec.type, compress_);
    table->append(rows);
  });
}

void RunLog::write_summary(const Outcome& outcome) {
  const h5::Handle group = h5::create_group(file_.root(), "summary");
  for (std::size_t index = 0; index < outcome.summary.size(); ++index) {
    const Quantity& key = scenario_.schema->summary[index];
    if (scenario_.has(key)) h5::set_attribute(group, key.name, outcome.summary[index]);
  }
  write_check_table(file_.root(), scenario_.checks, outcome.checks);
  if (!outcome.failure.empty()) h5::set_attribute(file_.root(), "failure", outcome.failure);
}

std::filesystem::path RunLog::commit(const Outcome& outcome) {
  file_.writing([&] {
    for (auto& [column, last] : signals_) {
      if (!column) continue;
      if (outcome.ticks % every_ != 0) column->append(std::as_bytes(std::span(&last, 1)));
      column->close();
    }
    for (auto& table : messages_) {
      if (table) table->close();
    }
    signal_group_.close();
    message_group_.close();
    write_summary(outcome);
  });
  return file_.commit(outcome.status, outcome.ticks, outcome.digest);
}

}  // namespace simrun
