#include "engine/sweep/share.hpp"

namespace simrun {

Share::Share(const BlockLayout& layout, Shard shard)
    : layout_(layout), shard_(shard), rounds_(layout.cases / layout.block_cases / shard.count) {
  const std::size_t dealt = rounds_ * shard.count * layout.block_cases;
  const auto start_of = [&](std::size_t index) {
    return dealt + ((layout.cases - dealt) * index + shard.count - 1) / shard.count;
  };
  const CaseRange rest{start_of(shard.index), start_of(shard.index + 1) - start_of(shard.index)};
  for (std::size_t next = rest.first; next < rest.end(); next = rest_.back().end()) {
    rest_.push_back(rest.within(layout.block(next / layout.block_cases)));
  }
  cases_ = rounds_ * layout.block_cases + rest.count;
}

CaseRange Share::task(std::size_t number) const {
  if (number >= rounds_) return rest_[number - rounds_];
  return layout_.block(number * shard_.count + shard_.index);
}

}  // namespace simrun
