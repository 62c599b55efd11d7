// Finds the newest region at a point, in time that grows with the logarithm of their number.
#pragma once

#include <optional>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "models/messages/environment.hpp"

namespace simrun {

using Position = std::array<double, 2>;

/// A box includes its edges.
struct Box {
  Position low{-infinity, -infinity};
  Position high{infinity, infinity};

  [[nodiscard]] bool contains(const Position& at) const {
    return at[0] >= low[0] && at[0] <= high[0] && at[1] >= low[1] && at[1] <= high[1];
  }
};

class RegionMap {
 public:
  struct Finding {
    std::optional<std::size_t> region;  ///< Regions are numbered in the order of their arrival.
    Box clear;                          ///< The answer is the same anywhere in this box.
  };

  /// Adds a region, which retires any earlier one with its id, and updates what was found at `at`.
  void add(const EnvironmentData& region, const Position& at, Finding& found);

  [[nodiscard]] Finding find(const Position& at);

  const EnvironmentData& operator[](std::size_t region) const { return regions_[region]; }

  auto saved_members() { return std::tie(regions_, latest_, trees_, indexed_); }

 private:
  // A k-d tree in an array: the middle entry of any range is the root of that range.
  struct Entry {
    std::size_t region;
    Box own;
    Box hull;            // The box around all regions in this entry's range.
    std::size_t newest;  // The newest region in this entry's range.
  };
  using Tree = std::vector<Entry>;

  [[nodiscard]] bool is_live(std::size_t region) const;
  void index_new_regions();
  static const Entry& arrange(std::span<Entry> range);
  void search(std::span<const Entry> range, const Position& at, Finding& found) const;

  std::vector<EnvironmentData> regions_;
  std::unordered_map<std::uint32_t, std::size_t> latest_;  // The latest region for each region_id.
  // The oldest tree is first, and each is over twice as large as the next.
  std::vector<Tree> trees_;
  std::size_t indexed_ = 0;
};

}  // namespace simrun
