#include "engine/sweep/axis.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "engine/fields/value.hpp"
#include "engine/input/toml.hpp"

namespace simrun {
namespace {

using Shape = AxisValues::Shape;

bool are_numbers(const std::vector<Node>& values) {
  return std::all_of(values.begin(), values.end(), [](const Node& v) { return v.is_number(); });
}

// In the units that a scenario uses.
Range range_of(const ScalarFormat& format) {
  const Range stored = limits(*format.type, format.field->range);
  return {stored.low / format.scale, stored.high / format.scale, stored.excludes_low};
}

}  // namespace

Axis::Axis(std::string key, Origin origin, AxisValues values)
    : key_(std::move(key)), origin_(std::move(origin)), from_(std::move(values)) {}

void Axis::bind(const ScalarFormat& format) {
  format_ = format;
  is_whole_ = is_integer(*format.type) && format.scale == 1;
  for (const Node& choice : from_.choices) choice_values_.push_back(format.read(choice, key_));
  if (from_.shape == Shape::Choices) return;
  if (!is_integer(*format.type) && format.type->kind != Type::Kind::Float) {
    probe().refuse(key_, "takes no numbers; list its values");
  }
  for (std::size_t row = 0; row < from_.numbers.size(); ++row) {
    const double number = from_.numbers[row];
    if (format.accepts(number)) continue;
    throw InputError(located(from_.origin_of(row), key_, format.refusal(number)));
  }
  if (is_drawn()) refuse_hopeless_draws();
  if (from_.shape != Shape::Even) return;
  for (const double end : from_.pair) (void)format.read(Node::of_float(end, origin_), key_);
}

void Axis::refuse_hopeless_draws() const {
  auto [low, high] = from_.pair;
  if (from_.shape == Shape::Normal) {
    if (from_.pair[1] > 0) return;
    low = high = is_whole_ ? std::round(low) : low;
  }
  if (is_whole_ && std::ceil(low) > high) {
    probe().refuse(key_,
                   fmt::format("takes whole numbers, and there is none from {} to {}", low, high));
  }
  const Range range = range_of(format_);
  const bool is_below = high < range.low || (high == range.low && range.excludes_low);
  if (!is_below && low <= range.high) return;
  probe().refuse(
      key_, "the whole distribution is out of range: it " + format_.refusal(is_below ? high : low));
}

void Axis::make_structural(std::size_t most) {
  if (from_.shape != Shape::Choices) {
    if (is_drawn()) probe().refuse(key_, "can be drawn only from a list: { choice = [1, 2] }");
    std::map<double, std::uint32_t> known;
    for (std::size_t at = 0; at < count() && known.size() <= most; ++at) {
      const auto [entry, is_new] = known.emplace(number_at(at), known.size());
      if (is_new) from_.choices.push_back(Node::of_float(entry->first, origin_));
      from_.picks.push_back(entry->second);
    }
    from_.shape = Shape::Choices;
  }
  const bool is_numeric = are_numbers(from_.choices);
  for (const Node& one : from_.choices) {
    choice_values_.push_back(is_numeric ? one.number : static_cast<double>(choice_values_.size()));
  }
}

std::string_view Axis::unit() const {
  if (is_structural()) return "";
  return format_.scale == 1 ? format_.field->unit : "s";
}

std::size_t Axis::choice(std::size_t index) const {
  const std::size_t at = position(index);
  if (!is_drawn()) return from_.picks.empty() ? at : from_.picks[at];
  return draw_choice(from_.sampler->quantile(at));
}

std::size_t Axis::draw_choice(double quantile) const {
  const std::size_t length = from_.choices.size();
  return std::min(static_cast<std::size_t>(quantile * static_cast<double>(length)), length - 1);
}

double Axis::value(std::size_t index) const {
  return from_.shape == Shape::Choices ? choice_values_[choice(index)] : number_at(position(index));
}

double Axis::number_at(std::size_t position) const {
  if (from_.shape == Shape::Numbers) return from_.numbers[position];
  const auto [from, to] = from_.pair;
  const double number =
      is_drawn() ? draw(from_.sampler->quantile(position))
      : position == 0
          ? from
          : std::lerp(from, to, static_cast<double>(position) / static_cast<double>(count() - 1));
  return is_whole_ ? std::round(number) : number;
}

double Axis::draw(double quantile) const {
  const auto [first, second] = from_.pair;
  if (from_.shape == Shape::Normal) return first + second * normal_quantile(quantile);
  if (from_.shape == Shape::LogUniform) {
    const double number = first * math::pow(second / first, quantile);
    return is_whole_ ? std::clamp(number, std::ceil(first), std::floor(second))
                     : std::clamp(number, first, second);
  }
  if (!is_whole_) return std::lerp(first, second, quantile);
  // Rounding would give each end only half its share.
  return std::min(std::floor(std::lerp(std::ceil(first), std::floor(second) + 1, quantile)),
                  std::floor(second));
}

std::vector<std::string> Axis::labels() const {
  if (are_numbers(from_.choices)) return {};
  if (!is_structural() && format_.type->kind == Type::Kind::Bool) return {"false", "true"};
  if (!is_structural()) return {format_.type->names.begin(), format_.type->names.end()};
  std::vector<std::string> labels;
  for (const Node& one : from_.choices) {
    labels.push_back(one.kind == Node::Kind::Text ? one.text : write_toml_value(one));
  }
  return labels;
}

std::string Axis::describe(std::size_t index) const {
  const std::vector<std::string> names = labels();
  if (names.empty()) return fmt::format("{} = {:.6g}", key_, value(index));
  return fmt::format("{} = {}", key_, names[static_cast<std::size_t>(value(index))]);
}

Node Axis::node(std::size_t index) const {
  if (from_.shape == Shape::Choices) return from_.choices[choice(index)];
  return Node::of_float(value(index), origin_);
}

Node Axis::stand_in(double quantile) const {
  if (from_.shape == Shape::Choices) return from_.choices[draw_choice(quantile)];
  const Range range = range_of(format_);
  const double drawn = is_whole_ ? std::round(draw(quantile)) : draw(quantile);
  const double number = std::clamp(drawn, range.low, range.high);
  // An excluded end has no nearest value, so any that is inside will do.
  return Node::of_float(format_.accepts(number) ? number : std::min(range.low + 1, range.high),
                        origin_);
}

Node Axis::probe() const {
  if (from_.shape == Shape::Choices) {
    return *std::max_element(from_.choices.begin(), from_.choices.end(),
                             [](const Node& a, const Node& b) { return a.number < b.number; });
  }
  double number =
      from_.shape == Shape::Normal ? from_.pair[0] : std::max(from_.pair[0], from_.pair[1]);
  if (from_.shape == Shape::Numbers)
    number = *std::max_element(from_.numbers.begin(), from_.numbers.end());
  return Node::of_float(number, origin_);
}

}  // namespace simrun
