#include "engine/sweep/branches.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "engine/simulation/own_models.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {
namespace {

// A trunk is run without vector lanes, which costs about as much as this many cases in them.
constexpr std::size_t least_family_members = 12;
// Sharing fewer steps than this saves less than copying the state costs.
constexpr Tick least_shared_ticks = 200;
// Trunks end only at so many evenly spaced ticks, so that cases with nearby times share one.
constexpr Tick branch_points = 64;
// This bounds the memory: beyond it, all families are forgotten before the next block.
constexpr std::size_t most_families = 1024;

bool is_time_of(const Slot& slot, Slot::Area area, std::size_t index, std::string_view name) {
  return slot.area == area && slot.index == index && slot.format.field->name == name;
}

}  // namespace

Branches::Branches(const SweepPlan& plan)
    : plan_(plan), spacing_ticks_(std::max<Tick>(plan.sample().ticks() / branch_points, 1)) {
  for (std::size_t variant = 0; variant < plan.variants(); ++variant) {
    const Program& program = plan.program(variant);
    std::vector<Onset>& onsets = onsets_.emplace_back(plan.axes().size());
    for (const auto& [axis, slot] : program.slots()) {
      onsets[axis] = onset_of(slot, program);
      can_branch_ |= onsets[axis].time_axis || onsets[axis].tick > least_shared_ticks;
    }
  }
}

Branches::Onset Branches::onset_of(const Slot& slot, const Program& program) {
  if (slot.area == Slot::Area::Tables) return {0};
  const bool is_check = slot.area == Slot::Area::Checks;
  const std::string_view name = slot.format.field->name;
  // A check's limits are not looked at until the run has ended.
  if (is_check && name != "at_s" && name != "from_s" && name != "until_s") return {never};
  // A check's time matters from that time on, and anything about an event from its first delivery.
  const auto area = is_check ? Slot::Area::Checks : Slot::Area::EventTimes;
  for (const auto& [axis, other] : program.slots()) {
    if (is_time_of(other, area, slot.index, is_check ? name : "at_s")) {
      return {.time_axis = static_cast<std::size_t>(axis)};
    }
  }
  return {to_ticks(program.base().script->events[slot.index].at_s)};
}

void Branches::visit_families(std::size_t variant, std::span<const double> values, auto visit) {
  onset_ticks_.clear();
  for (const auto& [tick, time_axis] : onsets_[variant]) {
    // A draw may be out of range. Such a case is refused later.
    onset_ticks_.push_back(time_axis ? to_ticks(std::clamp(values[*time_axis], 0.0, max_time_s))
                                     : tick);
  }
  const auto last_tick_before = [&](Tick onset) {
    return onset == never ? never - 1 : (onset - 1) / spacing_ticks_ * spacing_ticks_;
  };
  for (Tick later = never;;) {
    Tick shared = 0;
    for (const Tick onset : onset_ticks_) {
      if (last_tick_before(onset) < later) shared = std::max(shared, last_tick_before(onset));
    }
    if (shared < least_shared_ticks) return;
    key_.assign({static_cast<std::int64_t>(variant), shared});
    for (std::size_t axis = 0; axis < values.size(); ++axis) {
      key_.push_back(
          std::bit_cast<std::int64_t>(onset_ticks_[axis] > shared ? unset : values[axis]));
    }
    if (visit(key_, shared)) return;
    later = shared;
  }
}

void Branches::expect(const CaseRange& cases) {
  if (!can_branch_) return;
  if (families_.size() > most_families) families_.clear();
  std::vector<double> values(plan_.axes().size());
  for (std::size_t index = cases.first; index < cases.end(); ++index) {
    plan_.values_of(index, values);
    visit_families(plan_.variant_of(index), values, [&](const FamilyKey& key, Tick /*shared*/) {
      ++families_[key].members;
      return false;
    });
  }
}

const RunState* Branches::trunk_for(std::size_t variant, std::span<const double> values,
                                    const Scenario& scenario, const std::atomic<bool>& stop) {
  if (!can_branch_) return nullptr;
  const RunState* found = nullptr;
  visit_families(variant, values, [&](const FamilyKey& key, Tick shared) {
    Family& family = families_[key];
    if (family.members < least_family_members) return false;
    if (!family.trunk) {
      Run run(plan_.simulator(), scenario, {}, Rows::Skip);
      while (run.tick() < shared && !run.is_over()) {
        if (stop.load(std::memory_order_relaxed)) return true;
        run.advance(std::min(shared - run.tick(), longest_stretch_ticks));
      }
      if (!why_not_plain(plan_.simulator(), run.state()).empty()) {
        can_branch_ = false;  // Cases could come to share what such a model points to.
        return true;
      }
      family.trunk = std::make_unique<RunState>(run.state());
      family.tables = scenario.tables;
    }
    // A late event can still decide a value that is derived from it, such as the start pose.
    if (std::memcmp(family.tables.data(), scenario.tables.data(), scenario.tables.size()) == 0) {
      found = family.trunk.get();
    }
    return found != nullptr;
  });
  return found;
}

}  // namespace simrun
