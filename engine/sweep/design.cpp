#include "engine/sweep/design.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/input/key_path.hpp"
#include "engine/scenario/field_reader.hpp"
#include "engine/sweep/case_table.hpp"

namespace simrun {
namespace {

using Shape = AxisValues::Shape;

constexpr auto value_keys =
    name_list("from", "to", "count", "normal", "uniform", "log_uniform", "choice");

struct EvenRange {
  double from;
  double to;
  std::uint32_t count;

  static constexpr auto fields() {
    using Self = EvenRange;
    return std::array{SIMRUN_FIELD(from, "", "The first value").required(),
                      SIMRUN_FIELD(to, "", "The last value").required(),
                      SIMRUN_FIELD(count, "", "How many values").between(1, max_cases).required()};
  }
};

AxisValues read_list(const Node& list, const std::string& key) {
  if (list.kind != Node::Kind::Array || list.items.empty()) {
    list.refuse(key,
                "needs a list of values, a range such as { from = 1, to = 2, count = 5 }, or a "
                "distribution such as { normal = [20, 5] }");
  }
  return {.count = list.items.size(), .choices = list.items};
}

AxisValues read_distribution(const Node& named, const std::string& key) {
  if (named.key == "choice") return read_list(named, key);
  const std::string path = member_path(key, named.key);
  const bool is_normal = named.key == "normal";
  const auto is_finite = [](const Node& n) { return n.is_number() && std::isfinite(n.number); };
  if (named.kind != Node::Kind::Array || named.items.size() != 2 ||
      !std::all_of(named.items.begin(), named.items.end(), is_finite)) {
    named.refuse(path, is_normal ? "needs [mean, standard deviation]" : "needs [low, high]");
  }
  const std::array pair{named.items[0].number, named.items[1].number};
  if (is_normal && pair[1] < 0) named.refuse(path, "the standard deviation must not be negative");
  if (is_normal) return {.shape = Shape::Normal, .pair = pair};
  if (pair[0] > pair[1]) named.refuse(path, "low must not be above high");
  if (named.key == "uniform") return {.shape = Shape::Uniform, .pair = pair};
  if (pair[0] <= 0) named.refuse(path, "low must be above 0");
  return {.shape = Shape::LogUniform, .pair = pair};
}

AxisValues read_values(const Node& node, const std::string& key, const SweepSettings& settings) {
  if (node.kind != Node::Kind::Table || node.items.empty()) return read_list(node, key);
  refuse_unknown_keys(node, key, value_keys);
  const Node& first = node.items[0];
  if (first.key == "from" || first.key == "to" || first.key == "count") {
    const auto range = read_as<EvenRange>(node, key);
    return {.shape = Shape::Even, .count = range.count, .pair = {range.from, range.to}};
  }
  if (node.items.size() > 1) node.refuse(key, "takes one distribution, and nothing beside it");
  AxisValues values = read_distribution(first, key);
  values.count = settings.samples;
  values.sampler.emplace(settings, key);
  return values;
}

void add_axes(const Node& table, const std::string& prefix, const SweepSettings& settings,
              std::vector<Axis>& axes) {
  for (const Node& item : table.items) {
    const std::string key = member_path(prefix, item.key);
    // Without its quotes, "battery.resistance_ohm" is a table within a table.
    const bool is_prefix =
        item.kind == Node::Kind::Table && !item.items.empty() &&
        key.find_first_of(".[") == std::string::npos &&
        std::find(value_keys.begin(), value_keys.end(), item.items[0].key) == value_keys.end();
    if (is_prefix) {
      add_axes(item, key, settings, axes);
    } else {
      axes.emplace_back(key, item.origin, read_values(item, key, settings));
    }
  }
}

// The first `columns` axes are those of the table, and move together.
void count_cases(Design& design, std::size_t columns, const SweepSettings& settings,
                 const Node& sweep) {
  design.cases = settings.samples;
  for (std::size_t index = design.axes.size(); index-- > 0;) {
    Axis& axis = design.axes[index];
    if (axis.is_drawn()) continue;
    axis.set_stride(design.cases);
    if (index == 0 || index >= columns) design.cases *= axis.count();
    if (design.cases > max_cases) {
      sweep.refuse("sweep", fmt::format("more than {} cases, the limit", max_cases));
    }
  }
}

void warn_of_samples(const Design& design, const SweepSettings& settings, const Node& sweep,
                     Warnings& warnings) {
  const Node* samples = sweep.find("samples");
  const auto drawn = std::ranges::find_if(design.axes, &Axis::is_drawn);
  if (drawn == design.axes.end()) {
    if (settings.samples == 1) return;
    warnings.push_back(located(samples->origin, "sweep.samples",
                               "no key is drawn at random, so the samples are all alike"));
  } else if (samples == nullptr && design.cases > 1) {
    warnings.push_back(located(drawn->origin(), drawn->key(),
                               "is drawn once, and all cases share that draw; set sweep.samples"));
  }
}

}  // namespace

Design read_design(const Node& sweep, Draft& draft, const Schema& schema) {
  const auto settings = read_as<SweepSettings>(sweep, "sweep", name_list("vary"));
  Design design;
  std::vector<Axis>& axes = design.axes;
  if (!settings.file.empty()) {
    axes = read_case_table(draft.inputs.at(settings.file.view()), draft.warnings, schema,
                           settings.sheet.view());
  }
  const std::size_t columns = axes.size();
  design.has_table = columns > 0;
  if (const Node* vary = sweep.find("vary")) {
    vary->expect(Node::Kind::Table, "sweep.vary");
    add_axes(*vary, "", settings, axes);
  }
  if (axes.empty()) sweep.refuse("sweep", "needs keys in [sweep.vary], or a file of cases");
  for (auto axis = axes.begin(); axis != axes.end(); ++axis) {
    if (std::any_of(axes.begin(), axis, [&](const Axis& a) { return a.key() == axis->key(); })) {
      throw InputError(located(axis->origin(), axis->key(), "is varied twice"));
    }
  }
  count_cases(design, columns, settings, sweep);
  warn_of_samples(design, settings, sweep, draft.warnings);
  design.sizing_goal = read_sizing_goal(sweep, settings, axes, columns);
  if (const Node* rate = sweep.find("pass_rate_percent"); rate != nullptr && !design.sizing_goal) {
    draft.warnings.push_back(located(rate->origin, "sweep.pass_rate_percent",
                                     "has no effect without sweep.smallest or sweep.largest"));
  }
  return design;
}

}  // namespace simrun
