#include "engine/simulation/batch.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "engine/fields/value.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {
namespace {

// Tells whether a command was delivered and drew nothing but its usual reply. A lock, a change of
// commander and a fault each show as another message, or as none.
class CommandWitness final : public Listener {
 public:
  explicit CommandWitness(const Shortcut& shortcut) : shortcut_(shortcut) {}

  void on_message(Tick /*tick*/, const Envelope& envelope) override {
    if (envelope.id == shortcut_.command_id) {
      ++commands_;
    } else if (envelope.id != shortcut_.reply_id) {
      has_seen_more_ = true;
    }
  }

  [[nodiscard]] bool saw_plain_obedience() const { return commands_ == 1 && !has_seen_more_; }

 private:
  const Shortcut& shortcut_;
  int commands_ = 0;
  bool has_seen_more_ = false;
};

// A model that listens to the commands or their replies must hear every one.
bool is_overheard(const Shortcut& shortcut, const Scenario& scenario) {
  const auto receivers = [&](std::uint16_t id) {
    return (scenario.schema->message(id).receivers & scenario.used).count();
  };
  return receivers(shortcut.command_id) != 1 || receivers(shortcut.reply_id) != 0;
}

}  // namespace

Batch::Batch(const Simulator& simulator, std::vector<Scenario> scenarios, const Shortcut& shortcut,
             Target target)
    : simulator_(simulator), scenarios_(std::move(scenarios)), shortcut_(shortcut) {
  require(target <= widest_target(), "this CPU cannot run that target");
  require(simulator.schema.message(shortcut.command_id).type->size <= Shortcut::max_bytes,
          "a case has room for one command");
  if (scenarios_.empty()) throw InputError("a batch needs at least one case");
  const Equations& equations = simulator.equations(scenarios_[0]);
  for (std::size_t index = 0; index < scenarios_.size(); ++index) {
    if (&simulator.equations(scenarios_[index]) != &equations) {
      throw InputError(fmt::format(
          "cases 0 and {} have different kinds of battery or drivetrain; make a batch of each kind",
          index));
    }
    if (groups_.empty() || index == groups_.back().first_case + groups_.back().lanes.count()) {
      groups_.push_back({Lanes(equations, target, memo_), index});
      groups_.back().due.fill(never);
    }
    Group& group = groups_.back();
    const auto lane = static_cast<std::uint8_t>(index - group.first_case);
    places_.push_back({.group = &group, .plant = group.lanes.plant(lane), .lane = lane});
    used_by_all_ &= scenarios_[index].used;
  }
  // This is a second loop so that the lanes lie next to each other in memory.
  for (std::size_t index = 0; index < size(); ++index) {
    schedulers_.emplace_back(simulator).start(scenarios_[index]);
    enter_lane(index);
  }
}

void Batch::step(Tick ticks) {
  if (ticks < 0) throw InputError(fmt::format("cannot take {} steps", ticks));
  for (Group& group : groups_) step_group(group, ticks);
}

void Batch::step_group(Group& group, Tick ticks) {
  const std::span due(group.due.data(), group.lanes.count());
  while (ticks > 0 && group.running != 0) {
    const Tick first_due = *std::min_element(due.begin(), due.end());
    const Tick taken = group.lanes.advance_while_finite(
        std::min({ticks, first_due - group.clock, longest_stretch_ticks}), group.running);
    group.clock += taken;
    ticks -= taken;
    LaneSet waiting = (group.lanes.tripped() | group.lanes.broken()) & group.running;
    for (std::size_t lane = 0; first_due == group.clock && lane < due.size(); ++lane) {
      waiting |= LaneSet{due[lane] == group.clock} << lane;
    }
    for (; waiting != 0; waiting &= waiting - 1) {
      const std::size_t index = group.first_case + std::countr_zero(waiting);
      catch_up(index);
      send_on(index);
    }
  }
}

// Puts a state that its scheduler has just started or resumed into the case's lane.
void Batch::enter_lane(std::size_t index) {
  Place& place = places_[index];
  Group& group = *place.group;
  RunState& state = schedulers_[index].state();
  running_ += std::exchange(place.is_running, true) ? 0 : 1;
  group.running |= LaneSet{1} << place.lane;
  place.started_at = group.clock - state.tick;
  place.takes_shortcut = place.has_undelivered = false;
  group.lanes.enter(place.lane, state.models.plant(), state.alarms.bands(),
                    state.checks.followed());
  send_on(index);
}

// Brings a running case's scheduler up to its lane. Each call is followed by `send_on`.
void Batch::catch_up(std::size_t index) {
  Place& place = places_[index];
  Scheduler& scheduler = schedulers_[index];
  RunState& state = scheduler.state();
  // No model has acted since the scheduler's tick, so the command finds them as it would have.
  if (std::exchange(place.has_undelivered, false)) {
    require(deliver_as_predicted(scheduler, place.undelivered.data()),
            "the shortcut does to the plant what the command's receiver does");
  }
  place.takes_shortcut = false;
  const Tick steps = place.group->clock - place.started_at - state.tick;
  if (steps == 0) return;
  const Lanes& lanes = place.group->lanes;
  lanes.store(place.lane, state.models.plant());
  lanes.store_extremes(place.lane, state.checks.followed());
  scheduler.settle(steps, lanes.is_finite(place.lane));
}

// Lets the lane run until its scheduler next has something to do, or leaves it idle.
void Batch::send_on(std::size_t index) {
  Place& place = places_[index];
  Group& group = *place.group;
  Scheduler& scheduler = schedulers_[index];
  RunState& state = scheduler.state();
  if (scheduler.is_over()) {
    place.is_running = place.takes_shortcut = false;
    --running_;
    breakdowns_ += state.failure.empty() ? 0 : 1;
    group.running &= ~(LaneSet{1} << place.lane);
    group.due[place.lane] = never;
    return group.lanes.clear(place.lane);
  }
  group.lanes.load(place.lane, state.models.plant(), scheduler.edits());
  group.lanes.load_bands(place.lane, state.alarms.bands(), state.alarms.band_changes());
  group.lanes.load_extremes(place.lane, state.checks.followed());
  group.due[place.lane] = group.clock + scheduler.quiet_ticks();
}

void Batch::refuse_unknown(Cases cases) const {
  for (const std::size_t index : cases) {
    if (index < size()) continue;
    throw InputError(fmt::format("there is no case {}; they are from 0 to {}", index, size() - 1));
  }
}

void Batch::send(Cases cases, std::span<const Envelope> messages) {
  require(cases.size() == messages.size(), "there is a message for each case");
  refuse_unknown(cases);
  for (std::size_t at = 0; at < cases.size(); ++at) {
    if (is_over(cases[at])) continue;
    try {
      Run(simulator_, scenario(cases[at]), schedulers_[cases[at]].state()).validate(messages[at]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("case {}: {}", cases[at], error.what()));
    }
  }
  for (std::size_t at = 0; at < cases.size(); ++at) {
    const std::size_t index = cases[at];
    if (is_over(index)) continue;
    catch_up(index);
    if (!schedulers_[index].is_over()) schedulers_[index].deliver_from_outside(messages[at]);
    send_on(index);
  }
}

void Batch::refuse_out_of_range(Cases cases, std::span<const std::byte> commands) const {
  const Type& type = *simulator_.schema.message(shortcut_.command_id).type;
  require(commands.size() == cases.size() * type.size, "there is a command for each case");
  for (const Field& field : type.fields) {
    const Range range = limits(*field.type, field.range);
    for (std::size_t at = 0; at < cases.size(); ++at) {
      double value = 0;
      std::memcpy(&value, &commands[at * type.size + field.offset], sizeof value);
      const bool is_well_inside = value > range.low && value < range.high;
      if (is_well_inside || is_over(cases[at]) || fits(*field.type, field.range, value)) continue;
      throw InputError(fmt::format("case {}: {} must be {}, not {}", cases[at], field.name,
                                   std::isfinite(value) ? describe(range) : "a finite number",
                                   value));
    }
  }
}

void Batch::command(Cases cases, std::span<const std::byte> commands) {
  refuse_unknown(cases);
  refuse_out_of_range(cases, commands);
  const std::size_t bytes = simulator_.schema.message(shortcut_.command_id).type->size;
  for (std::size_t at = 0; at < cases.size(); ++at) {
    Place& place = places_[cases[at]];
    const std::byte* command = &commands[at * bytes];
    if (place.takes_shortcut) {
      shortcut_.write(command, place.plant);
      place.group->lanes.note_edit(place.lane);
      std::memcpy(place.undelivered.data(), command, bytes);
      place.has_undelivered = true;
      ++shortcuts_taken_;
    } else if (place.is_running) {
      try_command(cases[at], command);
    }
  }
}

// Delivers a command in full, and learns from what happens whether the next may take the shortcut.
void Batch::try_command(std::size_t index, const std::byte* command) {
  Scheduler& scheduler = schedulers_[index];
  catch_up(index);
  if (!scheduler.is_over()) {
    CommandWitness witness(shortcut_);
    const std::array<Listener*, 1> listeners{&witness};
    scheduler.report_to(listeners, nullptr);
    const bool is_as_predicted = deliver_as_predicted(scheduler, command);
    scheduler.report_to({}, nullptr);
    places_[index].takes_shortcut = is_as_predicted && witness.saw_plain_obedience() &&
                                    !is_overheard(shortcut_, scheduler.scenario());
  }
  send_on(index);
}

// Delivers a command, and returns whether the shortcut would have left the same plant.
bool Batch::deliver_as_predicted(Scheduler& scheduler, const std::byte* command) const {
  const std::span<const double> plant = scheduler.state().models.plant();
  std::array<double, ValueSet::capacity> predicted;
  std::ranges::copy(plant, predicted.begin());
  shortcut_.write(command, {predicted.data(), 1});
  scheduler.deliver_from_outside({command, 1, shortcut_.command_id, outside});
  return std::memcmp(predicted.data(), plant.data(), plant.size_bytes()) == 0;
}

void Batch::reset(Cases cases) {
  refuse_unknown(cases);
  for (const std::size_t index : cases) {
    schedulers_[index].start(scenarios_[index]);
    enter_lane(index);
  }
}

void Batch::copy(Cases sources, Cases cases) {
  require(sources.size() == cases.size(), "there is a source for each case");
  refuse_unknown(sources);
  refuse_unknown(cases);
  std::vector<std::pair<const Scenario*, RunState>> branches;
  branches.reserve(sources.size());
  for (const std::size_t source : sources) branches.emplace_back(&scenario(source), state(source));
  for (std::size_t at = 0; at < cases.size(); ++at) {
    schedulers_[cases[at]].resume(*branches[at].first, branches[at].second);
    enter_lane(cases[at]);
  }
}

const RunState& Batch::state(std::size_t index) {
  if (!is_over(index)) {
    catch_up(index);
    send_on(index);
  }
  return schedulers_[index].state();
}

// A copy is finished in place of the case itself, which can then go on.
Outcome Batch::outcome(std::size_t index) {
  return Run(simulator_, scenario(index), state(index)).finish();
}

Tick Batch::tick(std::size_t index) const {
  const Place& place = places_[index];
  return place.is_running ? place.group->clock - place.started_at : schedulers_[index].state().tick;
}

void Batch::read(std::size_t signal, std::span<double> values) const {
  require(values.size() == size(), "there is room for each case");
  const Quantity& quantity = simulator_.schema.signals.at(signal);
  const std::optional<std::uint32_t> in_plant = simulator_.signals[signal].plant_value;
  const bool all_have_it = used_by_all_[quantity.model];
  for (std::size_t index = 0; index < size(); ++index) {
    const Place& place = places_[index];
    if (!all_have_it && !scenario(index).has(quantity)) {
      values[index] = unset;
    } else if (in_plant && place.is_running) {
      values[index] = place.plant[*in_plant];
    } else {
      values[index] =
          signal == 0 ? to_seconds(tick(index)) : schedulers_[index].state().models.signal(signal);
    }
  }
}

}  // namespace simrun
