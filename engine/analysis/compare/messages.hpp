// Comparing the tables of one message in two runs.
#pragma once

#include "engine/analysis/compare/comparison.hpp"

namespace simrun {

struct MessageDivergence {
  Divergence divergence;
  std::int64_t seq;
  bool is_order_only = false;  ///< all its rows agree but for `seq`
};

/// The first difference up to `last_tick`. Precondition: at least one run has the table.
std::optional<MessageDivergence> compare_message(const std::string& name, const StoredLog& a,
                                                 const StoredLog& b, Tick last_tick,
                                                 Allowance tolerance);

}  // namespace simrun
