// Reduces a run to a baseline while it runs, in constant memory.
#pragma once

#include <optional>

#include "engine/analysis/baseline/baseline.hpp"
#include "engine/simulation/outcome.hpp"
#include "engine/simulation/recorder.hpp"

namespace simrun {

class Sketcher final : public Listener {
 public:
  /// The grid may be that of a run of another length: rows beyond it are left out, and the
  /// last span ends where this run does.
  Sketcher(const Scenario& scenario, Grid grid);

  void on_signal(std::size_t signal, Tick first, std::span<const double> rows) override;
  void on_rows(std::size_t message, std::span<const std::byte> rows) override;
  void on_message(Tick tick, const Envelope& envelope) override;

  /// Precondition: the run has finished.
  [[nodiscard]] Baseline baseline(const Outcome& outcome) const;

 private:
  struct Trace {
    std::vector<Span> spans;
    Span open;
    Hasher hasher;
    bool has_moved = true;  // so that row 0 is always written

    void add(std::span<const double> rows);
    [[nodiscard]] Span span_so_far() const;
    void close_span();
  };
  struct Table {
    std::int64_t count = 0;
    Hasher hasher;
    std::optional<Hasher> events;
  };

  const Scenario& scenario_;
  Grid grid_;
  std::vector<Trace> traces_;
  std::vector<Table> tables_;
  std::vector<std::byte> scratch_;
};

}  // namespace simrun
