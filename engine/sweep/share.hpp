// How a sweep's cases are dealt out among processes.
#pragma once

#include "engine/sweep/block.hpp"

namespace simrun {

/// Number `index`, from 0, of `count` processes.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
};

/// A shard's cases. Blocks are dealt in turn, so a cost that drifts along the sweep falls on all
/// alike; what is left after the last full round is cut evenly. Shares differ by one case at most.
class Share {
 public:
  /// `layout` must outlive it.
  Share(const BlockLayout& layout, Shard shard);

  /// Each task lies within one block, and they are in order.
  [[nodiscard]] std::size_t tasks() const { return rounds_ + rest_.size(); }
  [[nodiscard]] CaseRange task(std::size_t number) const;
  [[nodiscard]] std::size_t cases() const { return cases_; }

 private:
  const BlockLayout& layout_;
  Shard shard_;
  std::size_t rounds_;
  std::vector<CaseRange> rest_;
  std::size_t cases_ = 0;
};

}  // namespace simrun
