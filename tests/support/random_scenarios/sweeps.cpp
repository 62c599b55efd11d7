// The [sweep] table: grids, draws and tables of cases over the keys that a sketch offers.
#include <fmt/core.h>

#include <algorithm>

#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

class SweepWriter {
 public:
  explicit SweepWriter(Sketch& sketch) : sketch_(sketch) {}

  [[nodiscard]] int cases() const { return cases_; }

  /// Adds a key with up to `count` values. Returns false if none is left to vary.
  bool add_grid(const std::vector<Setting>& offered, int count) {
    const Setting* axis = choose(offered);
    if (axis == nullptr) return false;
    if (is_range(*axis) && !has_table_ && sketch_.dice.one_in(8)) {
      std::string csv = axis->key + "\n";
      for (int row = 0; row < count; ++row) csv += sketch_.draw(axis->pattern) + "\n";
      head_ += fmt::format("file = '{}'\n", sketch_.add_file("csv", csv));
      has_table_ = true;
    } else if (is_range(*axis) && sketch_.dice.one_in(3)) {
      const auto [low, high] = ends_of(*axis);
      vary(*axis, fmt::format("{{from = {}, to = {}, count = {}}}", low, high, count));
    } else {
      vary(*axis, listed(*axis, count));
    }
    cases_ *= count;
    return true;
  }

  /// Adds up to three keys that are drawn. It may be called once.
  void add_draws(const std::vector<Setting>& offered, int samples) {
    for (int count = sketch_.dice.whole(1, 3); count > 0; --count) {
      if (const Setting* axis = choose(offered)) vary(*axis, distribution(*axis));
    }
    head_ += sketch_.draw("seed = <0:999>\nsampling = ('random'|'latin_hypercube')\n");
    head_ += fmt::format("samples = {}\n", samples);
    cases_ *= samples;
  }

  [[nodiscard]] std::string toml() const {
    return "\n[sweep]\n" + head_ + (vary_.empty() ? "" : "\n[sweep.vary]\n" + vary_);
  }

 private:
  static bool is_range(const Setting& axis) {
    return axis.kind != AxisKind::Structure && axis.pattern.rfind('<') == 0;
  }

  static std::pair<double, double> ends_of(const Setting& axis) {
    return {std::stod(axis.pattern.substr(1)),
            std::stod(axis.pattern.substr(axis.pattern.find(':') + 1))};
  }

  /// A key that neither holds nor lies within one that varies already, or null.
  const Setting* choose(const std::vector<Setting>& offered) {
    std::map<AxisKind, std::vector<const Setting*>> by_kind;
    for (const Setting& axis : offered) {
      const auto overlaps = [&](const std::string& key) {
        return key.starts_with(axis.key) || axis.key.starts_with(key);
      };
      if (std::none_of(keys_.begin(), keys_.end(), overlaps)) by_kind[axis.kind].push_back(&axis);
    }
    // A hazard spoils half of its sweep's cases.
    if (!sketch_.dice.one_in(3)) by_kind.erase(AxisKind::Hazard);
    if (by_kind.empty()) return nullptr;
    const int kind = sketch_.dice.whole(0, static_cast<int>(by_kind.size()) - 1);
    const Setting* axis = sketch_.pick(std::next(by_kind.begin(), kind)->second);
    keys_.push_back(axis->key);
    return axis;
  }

  /// A choice between fixed values gives each at most once, and may lower `count` for that.
  std::string listed(const Setting& axis, int& count) {
    std::vector<std::string> options = options_of(axis.pattern);
    if (options.empty() || has(axis.pattern, "<"))
      return sketch_.draw(list_of(axis.pattern, count));
    count = std::min(count, static_cast<int>(options.size()));
    std::string list;
    for (int index = 0; index < count; ++index) {
      const int last = static_cast<int>(options.size()) - 1;
      std::swap(options[index], options[sketch_.dice.whole(index, last)]);
      list += (index == 0 ? "[" : ", ") + options[index];
    }
    return list + "]";
  }

  /// A normal draw may leave the key's range, which makes that case invalid.
  std::string distribution(const Setting& axis) {
    int count = 3;
    if (!is_range(axis)) return "{choice = " + listed(axis, count) + "}";
    const auto [low, high] = ends_of(axis);
    if (sketch_.dice.one_in(3)) {
      return fmt::format("{{normal = [{}, {}]}}", (low + high) / 2, (high - low) / 4);
    }
    const bool is_logarithmic = low > 0 && sketch_.dice.one_in(2);
    return fmt::format("{{{}uniform = [{}, {}]}}", is_logarithmic ? "log_" : "", low, high);
  }

  void vary(const Setting& axis, const std::string& values) {
    vary_ += fmt::format("'{}' = {}\n", axis.key, values);
  }

  Sketch& sketch_;
  std::vector<std::string> keys_;
  std::string head_;
  std::string vary_;
  int cases_ = 1;
  bool has_table_ = false;
};

}  // namespace

std::string any_sweep(Sketch& sketch) {
  sketch.offer({"duration_s", between(sketch.duration_s, sketch.duration_s + 5), AxisKind::Time});
  SweepWriter sweep(sketch);
  if (sketch.dice.one_in(3)) sweep.add_draws(sketch.early_axes, sketch.dice.whole(2, 9));
  while (sweep.cases() < 5 && sweep.add_grid(sketch.early_axes, sketch.dice.whole(2, 3))) {
  }
  return sweep.toml();
}

std::string late_sweep(Sketch& sketch) {
  constexpr int late_cases = 16;
  SweepWriter sweep(sketch);
  // The early key comes first or last, so that cases which share a start lie together or apart.
  const int place_of_early_key = sketch.dice.whole(0, 3);
  if (place_of_early_key == 0) sweep.add_grid(sketch.early_axes, 2);
  const int wanted = late_cases * sweep.cases();
  if (!sketch.dice.one_in(3)) {
    while (sweep.cases() < wanted && sweep.add_grid(sketch.late_axes, 4)) {
    }
  }
  if (sweep.cases() < wanted) {
    sweep.add_draws(sketch.late_axes, (wanted + sweep.cases() - 1) / sweep.cases());
  }
  if (place_of_early_key == 1) sweep.add_grid(sketch.early_axes, 2);
  return sweep.toml();
}

}  // namespace simrun::test
