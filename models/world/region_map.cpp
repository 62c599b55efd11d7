#include "models/world/region_map.hpp"

#include <cmath>

namespace simrun {
namespace {

// Bounds arrive as floats, so an edge takes in every position that would be written as it.
double edge(float bound, float outwards) {
  const double halfway = (double{bound} + std::nextafter(bound, outwards)) / 2;
  return static_cast<float>(halfway) == bound ? halfway : std::nextafter(halfway, double{bound});
}

Box box_of(const EnvironmentData& region) {
  const auto& [low, high] = region.bounds;
  if (low.x == 0 && low.y == 0 && high.x == 0 && high.y == 0) return {};
  constexpr float far = std::numeric_limits<float>::max();
  return {{edge(low.x, -far), edge(low.y, -far)}, {edge(high.x, far), edge(high.y, far)}};
}

Box hull_of(const Box& a, const Box& b) {
  return {{std::min(a.low[0], b.low[0]), std::min(a.low[1], b.low[1])},
          {std::max(a.high[0], b.high[0]), std::max(a.high[1], b.high[1])}};
}

Box overlap_of(const Box& a, const Box& b) {
  return {{std::max(a.low[0], b.low[0]), std::max(a.low[1], b.low[1])},
          {std::min(a.high[0], b.high[0]), std::min(a.high[1], b.high[1])}};
}

// Cuts `clear` along the axis that leaves most room. Precondition: `other` does not contain `at`.
void exclude(const Box& other, const Position& at, Box& clear) {
  const auto gap = [&](std::size_t k) {
    return std::max(other.low[k] - at[k], at[k] - other.high[k]);
  };
  const std::size_t axis = gap(0) >= gap(1) ? 0 : 1;
  if (at[axis] < other.low[axis]) {
    clear.high[axis] = std::min(clear.high[axis], std::nextafter(other.low[axis], -infinity));
  } else {
    clear.low[axis] = std::max(clear.low[axis], std::nextafter(other.high[axis], infinity));
  }
}

}  // namespace

void RegionMap::add(const EnvironmentData& region, const Position& at, Finding& found) {
  latest_[region.region_id] = regions_.size();
  regions_.push_back(region);
  const Box box = box_of(region);
  if (box.contains(at)) {
    found = {regions_.size() - 1, box};
  } else if (found.region && !is_live(*found.region)) {
    found = find(at);
  } else {
    exclude(box, at, found.clear);
  }
}

RegionMap::Finding RegionMap::find(const Position& at) {
  index_new_regions();
  Finding found;
  std::for_each(trees_.rbegin(), trees_.rend(), [&](const Tree& tree) { search(tree, at, found); });
  if (found.region) found.clear = overlap_of(found.clear, box_of(regions_[*found.region]));
  return found;
}

bool RegionMap::is_live(std::size_t region) const {
  return latest_.at(regions_[region].region_id) == region;
}

// Merging only trees of like size means that each region is arranged a logarithmic number of times.
void RegionMap::index_new_regions() {
  Tree tree;
  for (; indexed_ < regions_.size(); ++indexed_) {
    tree.push_back({indexed_, box_of(regions_[indexed_])});
  }
  while (!trees_.empty() && trees_.back().size() <= 2 * tree.size()) {
    tree.insert(tree.end(), trees_.back().begin(), trees_.back().end());
    trees_.pop_back();
  }
  std::erase_if(tree, [&](const Entry& entry) { return !is_live(entry.region); });
  if (tree.empty()) return;
  arrange(tree);
  trees_.push_back(std::move(tree));
}

const RegionMap::Entry& RegionMap::arrange(std::span<Entry> range) {
  Box corners{range[0].own.low, range[0].own.low};
  for (const Entry& entry : range) corners = hull_of(corners, {entry.own.low, entry.own.low});
  const std::size_t axis = corners.high[1] - corners.low[1] > corners.high[0] - corners.low[0];
  const std::size_t middle = range.size() / 2;
  std::nth_element(range.data(), &range[middle], range.data() + range.size(),
                   [&](const Entry& a, const Entry& b) {
                     return std::pair(a.own.low[axis], a.region) <
                            std::pair(b.own.low[axis], b.region);
                   });
  Entry& root = range[middle];
  root.hull = root.own;
  root.newest = root.region;
  for (const std::span<Entry> half : {range.first(middle), range.subspan(middle + 1)}) {
    if (half.empty()) continue;
    const Entry& child = arrange(half);
    root.hull = hull_of(root.hull, child.hull);
    root.newest = std::max(root.newest, child.newest);
  }
  return root;
}

void RegionMap::search(std::span<const Entry> range, const Position& at, Finding& found) const {
  const std::size_t middle = range.size() / 2;
  if (range.empty() || range[middle].newest < found.region) return;
  const Entry& root = range[middle];
  if (!root.hull.contains(at)) return exclude(root.hull, at, found.clear);
  if (!root.own.contains(at)) {
    exclude(root.own, at, found.clear);
  } else if (root.region > found.region && is_live(root.region)) {
    found.region = root.region;
  }
  auto first = range.first(middle);
  auto second = range.subspan(middle + 1);
  if (!second.empty() && second[second.size() / 2].newest == root.newest) std::swap(first, second);
  search(first, at, found);
  search(second, at, found);
}

}  // namespace simrun
