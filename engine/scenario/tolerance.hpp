// The [baseline] table: how far a run may stray from its baseline.
#pragma once

#include <array>

#include "engine/fields/message.hpp"

namespace simrun {

struct Tolerance {
  double abs = 0;
  double rel = 0;

  static constexpr TableInfo info{
      .name = "baseline",
      .meaning =
          "Tolerances for `simrun test`; they add up. `signals.NAME` and `summary.NAME` take the "
          "same keys for one quantity.",
      .is_optional = true};
  static constexpr auto fields() {
    using Self = Tolerance;
    return std::array{SIMRUN_FIELD(abs, "", "Difference allowed, in each quantity's own unit")
                          .at_least(0)
                          .also_named("absolute"),
                      SIMRUN_FIELD(rel, "", "Difference allowed, as a part of the baseline's value")
                          .at_least(0)
                          .also_named("relative")};
  }

  [[nodiscard]] bool is_exact() const { return abs == 0 && rel == 0; }
};

}  // namespace simrun
