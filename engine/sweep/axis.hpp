// One key of [sweep.vary], and the values that it takes.
#pragma once

#include <string>
#include <vector>

#include "engine/scenario/slot.hpp"

namespace simrun {

inline constexpr std::size_t max_cases = 1'000'000'000;

class Axis {
 public:
  /// Throws InputError unless `values` is a list or a range.
  Axis(std::string key, const Node& values);

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] std::size_t count() const { return count_; }

  /// Says how the key is stored, and refuses values that do not fit. An axis that is never bound
  /// is structural: the scenario is read anew for each of its values.
  void bind(const ScalarFormat& format);
  [[nodiscard]] bool is_structural() const { return format_.field == nullptr; }
  [[nodiscard]] std::string_view unit() const;

  /// The value as a number or, if there are labels, as an index into them.
  [[nodiscard]] double value(std::size_t position) const;
  [[nodiscard]] std::vector<std::string> labels() const;

  /// Where its highest number stands; 0 if its values are not numbers.
  [[nodiscard]] std::size_t highest_position() const;

  /// The value as it would be written in the scenario.
  [[nodiscard]] Node node(std::size_t position) const;

 private:
  void read_range(const Node& range);

  std::string key_;
  Origin origin_;
  std::size_t count_ = 0;
  std::vector<Node> choices_;  // empty for a range
  std::vector<double> values_;
  double from_ = 0;
  double to_ = 0;
  ScalarFormat format_;
};

/// The axes of a [sweep] table, in the order of the file.
std::vector<Axis> read_axes(const Node& sweep);

}  // namespace simrun
