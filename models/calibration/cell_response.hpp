// The circuit of physics/circuit.hpp for one cell without limits, a span of many seconds at a time.
// A fit needs tens of thousands of discharges, which in the simulator's own ticks would take hours.
// How the cell follows charge and temperature is not repeated here: both ask CellParams.
#pragma once

#include "models/calibration/trace.hpp"
#include "models/physics/cell_params.hpp"

namespace simrun::fit {

struct CellModel {
  CellParams cell;
  double cooling_per_s = 0;
};

struct Response {
  double voltage_v;
  double temp_c;
};

/// What a span does to a quantity with dy/dt = (gain I - y) / tau. That is linear in the gain and
/// in y at the span's start, so these figures depend on the time constant alone.
struct SpanLag {
  double retained = 1;  ///< What is left of a start of 1, without current.
  double driven_a = 0;  ///< What a gain of 1 makes of a start of 0.
  /// The integrals of their squares and their product, which give the heat.
  double retained_square_s = 0;
  double product_as = 0;
  double driven_square_a2s = 0;

  [[nodiscard]] double end(double start, double gain) const {
    return start * retained + gain * driven_a;
  }
  [[nodiscard]] double square_integral(double start, double gain) const {
    return start * (start * retained_square_s + 2 * gain * product_as) +
           gain * gain * driven_square_a2s;
  }
};

/// Tries models on one trace. It goes through the trace's steps only for a time constant that it
/// has not seen lately, and most trials of a fit change none.
class CellTrials {
 public:
  explicit CellTrials(Trace trace) : trace_(std::move(trace)) {}

  [[nodiscard]] const Trace& trace() const { return trace_; }

  /// Returns the response at the end of each span. The cell starts at rest, `missing_ah` short of
  /// full, and at the temperature of the first row.
  std::vector<Response> respond(const CellModel& model, double missing_ah);

 private:
  /// Remembers two time constants: the solver's current one, and the one that it varies it to.
  class LagMemo {
   public:
    const std::vector<SpanLag>& of(const Trace& trace, double time_constant_s);

   private:
    struct Entry {
      double time_constant_s = 0;
      std::vector<SpanLag> spans;
    };
    Entry latest_;
    Entry earlier_;
  };

  Trace trace_;
  std::array<LagMemo, 2> pairs_;
  LagMemo depletion_;
  LagMemo cooling_;
};

}  // namespace simrun::fit
