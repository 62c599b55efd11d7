// Gathers a run's signals and messages into blocks, for the digest and for whoever listens.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "engine/core/hasher.hpp"
#include "engine/simulation/listener.hpp"
#include "engine/simulation/model_states.hpp"

namespace simrun {

class Recorder {
 public:
  /// The recorder reads the signals from `models`. The arguments must outlive it.
  Recorder(const Simulator& simulator, const Scenario& scenario, const ModelStates& models,
           std::span<Listener* const> listeners);

  /// Where the kernel writes the next rows, and how many fit.
  double* free_rows() { return &block_[rows_]; }
  [[nodiscard]] std::size_t room() const { return block_rows - rows_; }

  /// Writes the present value of every signal as the next row.
  void add_row();

  /// Takes rows that the kernel has written. Signals that models hold keep their present values.
  void add_stepped_rows(std::size_t count);

  /// Brings the last row up to date after models have acted, and hands on a full block.
  void close_row();

  /// The last `count` rows of one of the stepped signals.
  [[nodiscard]] std::span<const double> last_rows(std::size_t value, std::size_t count) const {
    return {&block_[value * row_stride + rows_ - count], count};
  }

  void add_message(Tick tick, const Envelope& envelope);

  /// Adds a message for each of `count` ticks, which `vary(payload, i)` may change. It is kept
  /// inline because it runs for every step.
  template <class Message>
  void add_series(const Message& message, Tick first, std::size_t count, auto vary) {
    Table& table = tables_[schema_.message_index(Message::info.id)];
    std::array<std::byte, sizeof message> payload;
    copy_fields(table, reinterpret_cast<const std::byte*>(&message), payload.data());
    std::byte* row = extend(table, count);
    MessageStamp stamp{first, std::exchange(seq_, seq_ + static_cast<std::int64_t>(count))};
    for (std::size_t i = 0; i < count; ++i, row += sizeof(MessageStamp) + sizeof message) {
      std::memcpy(row, &stamp, sizeof stamp);
      std::memcpy(row + sizeof stamp, payload.data(), sizeof message);
      vary(row + sizeof stamp, i);
      stamp = {stamp.tick + 1, stamp.seq + 1};
    }
  }

  /// Hands on all that is left, and returns the digest.
  std::string finish();

 private:
  struct Column {
    std::size_t signal;
    const double* place;
    std::size_t start;  // Where the column starts in `block_`.
    bool is_held;
    Hasher hasher;
  };
  struct Table {
    std::vector<std::byte> mask;
    std::vector<std::byte> rows;
    std::size_t used_bytes = 0;
    Hasher hasher;
  };

  static void copy_fields(const Table& table, const std::byte* from, std::byte* to);
  std::byte* extend(Table& table, std::size_t rows);
  void flush(Table& table);
  void flush_signals();

  const Schema& schema_;
  std::span<Listener* const> listeners_;
  std::vector<Column> columns_;
  // The storage is not cleared, so a short run touches few of its memory pages.
  std::unique_ptr<double[]> storage_;
  double* block_;  // It starts on a cache line, where hashing and copying are fastest.
  std::size_t rows_ = 0;
  Tick first_tick_ = 0;  // The tick of the block's first row.
  std::vector<Table> tables_;
  std::int64_t seq_ = 0;
};

}  // namespace simrun
