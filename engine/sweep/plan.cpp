#include "engine/sweep/plan.hpp"

#include "engine/input/key_path.hpp"
#include "engine/sweep/stored_scenario.hpp"

namespace simrun {

// The search for a valid sample tries at most this many cases, and then this many sets of
// substitutes for their random values.
constexpr std::size_t max_probes = 1009;
constexpr std::size_t max_stand_ins = 32;

SweepPlan::SweepPlan(const Simulator& simulator, Draft draft)
    : simulator_(simulator), draft_(std::move(draft)) {
  const std::optional<Node> sweep = draft_.root.take("sweep");
  if (!sweep) draft_.root.refuse("sweep", "is missing; list what to vary in [sweep.vary]");
  Design design = read_design(*sweep, draft_, simulator.schema);
  axes_ = std::move(design.axes);
  cases_ = design.cases;
  has_table_ = design.has_table;
  sizing_goal_ = std::move(design.sizing_goal);
  warn_of_overrides();
  read_variants();
  choose_sample(*sweep);
  if (sizing_goal_) check_sizing_goal(*sizing_goal_, *sweep, axes_, sample_.checks.size());
  find_used_models();
}

void SweepPlan::warn_of_overrides() {
  for (const Axis& axis : axes_) {
    const Node& given = nearest_node(draft_.root, axis.key());
    const bool is_from_option = given.origin.file && *given.origin.file == override_origin;
    if (!is_from_option || given.kind == Node::Kind::Table) continue;
    draft_.warnings.push_back(
        located(given.origin, axis.key(), "has no effect: the sweep varies it"));
  }
}

Slots SweepPlan::find_slots() const {
  Draft draft = draft_;
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    Node value = axes_[axis].probe();
    value.marker = static_cast<int>(axis);
    assign(draft.root, axes_[axis].key(), std::move(value));
  }
  return read_program(std::move(draft)).slots();
}

Program SweepPlan::read_program(Draft draft) const {
  try {
    return {simulator_.schema, draft};
  } catch (const KeyError& error) {
    refuse(draft, error);
  }
}

void SweepPlan::read_variants() {
  const Slots slots = find_slots();
  std::size_t count = 1;
  for (std::size_t index = 0; index < axes_.size(); ++index) {
    Axis& axis = axes_[index];
    if (const auto slot = slots.find(static_cast<int>(index)); slot != slots.end()) {
      axis.bind(slot->second.format);
      continue;
    }
    axis.make_structural(max_variants);
    structural_.push_back(index);
    count *= axis.choices().size();
    if (count > max_variants) {
      axis.probe().refuse(axis.key(), fmt::format("keys that choose files, models or lists have "
                                                  "more than {} combinations, the limit",
                                                  max_variants));
    }
  }
  for (std::size_t number = 0; number < count; ++number) variants_.push_back(read_variant(number));
}

Program SweepPlan::read_variant(std::size_t number) const {
  Draft draft = draft_;
  for (std::size_t index = 0; index < axes_.size(); ++index) {
    const Axis& axis = axes_[index];
    if (axis.is_structural()) {
      assign(draft.root, axis.key(), axis.choices()[number % axis.choices().size()]);
      number /= axis.choices().size();
    } else {
      Node open = axis.probe();
      open.marker = static_cast<int>(index);
      assign(draft.root, axis.key(), std::move(open));
    }
  }
  Program program = read_program(std::move(draft));
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    if (axes_[axis].is_structural() || program.slots().contains(static_cast<int>(axis))) continue;
    axes_[axis].probe().refuse(axes_[axis].key(), "cannot vary together with these other keys");
  }
  if (!variants_.empty() && program.base().checks.size() != variants_[0].base().checks.size()) {
    draft_.root.refuse("expect", "all cases of a sweep must have the same number of checks");
  }
  return program;
}

bool SweepPlan::is_valid(std::size_t index) const {
  std::vector<double> values(axes_.size());
  values_of(index, values);
  CaseScenario made;
  try {
    make_case(index, values, made);
    return true;
  } catch (const KeyError&) {
    return false;
  }
}

// The first attempt gives each distribution its median.
Draft SweepPlan::stand_in_draft(std::size_t attempt) const {
  Draft draft = draft_of(attempt * cases_ / max_stand_ins);
  for (const Axis& axis : axes_) {
    if (!axis.is_drawn()) continue;
    const double quantile = attempt == 0 ? 0.5 : RandomStream(0, axis.key()).unit(attempt);
    assign(draft.root, axis.key(), axis.stand_in(quantile));
  }
  return draft;
}

// Returns the draft with the scenario's own values, except for those that decide its structure.
Draft SweepPlan::unvaried_draft() const {
  Draft draft = draft_;
  for (const std::size_t axis : structural_) {
    assign(draft.root, axes_[axis].key(), axes_[axis].node(0));
  }
  return draft;
}

// An invalid random draw is no reason to refuse a sweep. An error that remains whatever is drawn
// belongs to the scenario, and is refused as it is for a single run.
Scenario SweepPlan::find_sample() const {
  const std::size_t probes = std::min(cases_, max_probes);
  for (std::size_t probe = 0; probe < probes; ++probe) {
    const std::size_t index = probe * cases_ / probes;
    if (is_valid(index)) return compile_case(index);
  }
  if (probes == cases_ && std::ranges::none_of(axes_, &Axis::is_drawn)) return compile_case(0);
  std::exception_ptr first_refusal;
  for (std::size_t attempt = 0; attempt <= max_stand_ins; ++attempt) {
    try {
      return compile(simulator_.schema,
                     attempt < max_stand_ins ? stand_in_draft(attempt) : unvaried_draft());
    } catch (const InputError&) {
      if (!first_refusal) first_refusal = std::current_exception();
    }
  }
  std::rethrow_exception(first_refusal);
}

void SweepPlan::choose_sample(const Node& sweep) {
  sample_ = find_sample();
  auto source = std::make_shared<Source>(*sample_.source);
  source->toml = stored_scenario(sample_, variants_, draft_of(0).root, sweep);
  sample_.source = source;
}

void SweepPlan::find_used_models() {
  for (const Program& variant : variants_) used_ |= variant.base().used;
  // Whether a user's model is used may depend on a key that is varied, so some cases are tried.
  const Schema& schema = simulator_.schema;
  const std::size_t probes = std::min(cases_, max_probes);
  std::vector<double> values(axes_.size());
  CaseScenario made;
  const auto has_unused_own_model = [&] {
    return (used_ >> schema.built_in_models).count() <
           schema.models.size() - schema.built_in_models;
  };
  for (std::size_t probe = 0; probe < probes && has_unused_own_model(); ++probe) {
    const std::size_t index = probe * cases_ / probes;
    values_of(index, values);
    try {
      make_case(index, values, made);
      used_ |= made.scenario.used;
    } catch (const KeyError&) {
      continue;  // The case fails when its turn comes.
    }
  }
}

std::size_t SweepPlan::variant_of(std::size_t index) const {
  std::size_t variant = 0;
  std::size_t stride = 1;
  for (const std::size_t axis : structural_) {
    variant += axes_[axis].choice(index) * stride;
    stride *= axes_[axis].choices().size();
  }
  return variant;
}

void SweepPlan::values_of(std::size_t index, std::span<double> values) const {
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    values[axis] = axes_[axis].value(index);
  }
}

void SweepPlan::make_case(std::size_t index, std::span<const double> values,
                          CaseScenario& made) const {
  const std::size_t variant = variant_of(index);
  const Program& program = variants_[variant];
  for (const auto& [axis, slot] : program.slots()) {
    if (axes_[axis].is_drawn() && !slot.format.accepts(values[axis])) {
      throw KeyError(axes_[axis].key(), slot.format.refusal(values[axis]));
    }
  }
  if (std::exchange(made.variant, variant) != variant) made.scenario = program.base();
  if (program.make_case(values, made.scenario)) return;
  made.variant.reset();
  try {
    Draft draft = draft_of(index);
    made.scenario = make_single_case(simulator_.schema, draft);
  } catch (const InputError&) {
    // That error names paths, and none may go into a sweep's file.
    throw KeyError("sweep", "this case cannot be read; run it with --case to see why");
  }
}

Draft SweepPlan::draft_of(std::size_t index) const {
  Draft draft = draft_;
  for (const Axis& axis : axes_) assign(draft.root, axis.key(), axis.node(index));
  return draft;
}

Scenario SweepPlan::compile_case(std::size_t index) const {
  return compile(simulator_.schema, draft_of(index));
}

}  // namespace simrun
