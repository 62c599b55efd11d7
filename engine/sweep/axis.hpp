// One key that a sweep varies, and the value that it takes in each case.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/scenario/slot.hpp"
#include "engine/sweep/sampler.hpp"

namespace simrun {

/// Where the values come from.
struct AxisValues {
  enum class Shape : std::uint8_t { Choices, Numbers, Even, Uniform, LogUniform, Normal };

  Shape shape = Shape::Choices;
  std::size_t count = 0;  ///< The number of positions: grid points, rows of a table, or samples.
  std::vector<Node> choices;  ///< for Choices
  /// The index of the choice at each position. If it is empty, position n has choice n.
  std::vector<std::uint32_t> picks;
  std::vector<double> numbers;     ///< for Numbers: the one at each position
  std::array<double, 2> pair{};    ///< the two ends, or the mean and standard deviation
  std::optional<Sampler> sampler;  ///< if the values are drawn
  std::function<Origin(std::size_t position)> origin_of;  ///< for Numbers
};

class Axis {
 public:
  Axis(std::string key, Origin origin, AxisValues values);

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] const Origin& origin() const { return origin_; }
  [[nodiscard]] std::size_t count() const { return from_.count; }
  [[nodiscard]] bool is_drawn() const { return from_.sampler.has_value(); }

  /// The axis moves to its next position once in that many cases.
  void set_stride(std::size_t stride) { stride_ = stride; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::size_t position(std::size_t index) const { return index / stride_ % count(); }

  /// Says how the key is stored, and refuses listed values that do not fit. Draws are judged case
  /// by case, unless none could fit.
  void bind(const ScalarFormat& format);

  /// For a key that has no slot: the scenario is read anew for each of its choices, of which there
  /// may be `most`.
  void make_structural(std::size_t most);

  [[nodiscard]] bool is_structural() const { return format_.field == nullptr; }
  [[nodiscard]] std::string_view unit() const;

  /// A case's value as a number or, if there are labels, as an index into them.
  [[nodiscard]] double value(std::size_t index) const;
  [[nodiscard]] std::vector<std::string> labels() const;
  /// Returns the key with a case's value, such as "mode = Eco".
  [[nodiscard]] std::string describe(std::size_t index) const;

  /// A case's value as it would be written in the scenario.
  [[nodiscard]] Node node(std::size_t index) const;

  /// What would be drawn at that quantile, moved into the key's range. Precondition: it is drawn.
  [[nodiscard]] Node stand_in(double quantile) const;

  /// A value to try the key with: the highest listed, as that may change the scenario's shape.
  [[nodiscard]] Node probe() const;

  /// Precondition for these two: the axis is structural, so each of its values needs a scenario of
  /// its own.
  [[nodiscard]] std::span<const Node> choices() const { return from_.choices; }
  [[nodiscard]] std::size_t choice(std::size_t index) const;

 private:
  [[nodiscard]] double number_at(std::size_t position) const;
  [[nodiscard]] double draw(double quantile) const;
  [[nodiscard]] std::size_t draw_choice(double quantile) const;
  void refuse_hopeless_draws() const;

  std::string key_;
  Origin origin_;
  AxisValues from_;
  std::vector<double> choice_values_;
  std::size_t stride_ = 1;
  ScalarFormat format_;
  bool is_whole_ = false;
};

}  // namespace simrun
