#include "cli/fmi/instance.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fields/value.hpp"
#include "engine/scenario/log_message.hpp"
#include "engine/scenario/slot.hpp"

namespace simrun::fmi {
namespace {

// For each Mode, how a refusal describes it.
constexpr auto moments =
    name_list("before initialization", "during initialization", "after initialization",
              "after the scenario has ended", "after fmi2Terminate",
              "after an error, until fmi2Reset or fmi2SetFMUstate");

// A long step is taken in pieces, so that unread messages do not pile up.
constexpr Tick longest_piece_ticks = 1000;

std::byte* place_of(const Variable& input, Drive& inputs) {
  return reinterpret_cast<std::byte*>(&inputs) + input.place;
}

}  // namespace

void Instance::expect(std::initializer_list<Mode> modes) const {
  if (std::ranges::count(modes, state_.mode) > 0) return;
  throw InputError(fmt::format("not allowed {}", moments[static_cast<std::size_t>(state_.mode)]));
}

void Instance::set_up(double start_s, std::optional<double> stop_s) {
  expect({Mode::Instantiated});
  if (!std::isfinite(start_s)) throw InputError("the start time must be a finite number");
  if (stop_s && !(*stop_s >= start_s)) {
    throw InputError(fmt::format("the stop time must be {} s or later, not {}", start_s, *stop_s));
  }
  state_.clock = {start_s, stop_s.value_or(infinity), start_s};
  state_.simulation.reset();
}

void Instance::enter_initialization() {
  expect({Mode::Instantiated});
  state_.mode = Mode::Initialization;
}

void Instance::exit_initialization() {
  expect({Mode::Initialization});
  for (const std::string& warning : packed_.new_warnings(simulation())) warn_(warning);
  state_.keeps_messages = is_logging_;
  if (!is_logging_) simulation().keep_no_messages();
  advance_to(0);
  state_.mode = Mode::Stepping;
}

void Instance::terminate() {
  expect({Mode::Stepping, Mode::Ended});
  state_.mode = Mode::Terminated;
}

Simulation& Instance::simulation() {
  if (!state_.simulation) state_.start(packed_);
  return *state_.simulation;
}

const Variable& Instance::variable(NumberType type, std::size_t reference) const {
  const bool wants_integer = type == NumberType::Integer;
  const std::vector<Variable>& all = packed_.variables();
  if (reference >= all.size() || all[reference].is_integer != wants_integer) {
    throw InputError(fmt::format("no {} variable has the value reference {}",
                                 wants_integer ? "Integer" : "Real", reference));
  }
  return all[reference];
}

double Instance::get(NumberType type, std::size_t reference) {
  const Variable& wanted = variable(type, reference);
  if (wanted.causality == Causality::Output) return simulation().signal(wanted.place);
  if (wanted.causality == Causality::Input) {
    return load_scalar(*wanted.field->type, place_of(wanted, state_.inputs));
  }
  // Parameters may contradict each other until all are set, so this makes no simulation.
  if (state_.simulation) return value_in(state_.simulation->scenario(), wanted);
  const auto setting = state_.settings.find(reference);
  return setting == state_.settings.end() ? wanted.start : setting->second;
}

void Instance::set(NumberType type, std::size_t reference, double value) {
  expect({Mode::Instantiated, Mode::Initialization, Mode::Stepping});
  const Variable& target = variable(type, reference);
  if (target.causality == Causality::Output) throw InputError(target.name + " is an output");
  const ScalarFormat format{target.field, target.field->type};
  const bool is_input = target.causality == Causality::Input;
  if ((is_input || value != target.start) && !format.accepts(value)) {
    throw InputError(fmt::format("{}: {}", target.name, format.refusal(value)));
  }
  if (!is_input) return set_parameter(reference, value);
  format.store(place_of(target, state_.inputs), value);
  state_.are_inputs_new = true;
}

// Some importers set every parameter to its start value. That must not pin the derived ones.
void Instance::set_parameter(std::size_t reference, double value) {
  const Variable& parameter = packed_.variables()[reference];
  Settings settings = state_.settings;
  settings[reference] = value;
  if (value == parameter.start) settings.erase(reference);
  if (settings == state_.settings) return;
  if (state_.mode == Mode::Stepping) {
    throw InputError(parameter.name + " is fixed once initialization has ended");
  }
  state_.settings = std::move(settings);
  state_.simulation.reset();
}

bool Instance::step(double now_s, double step_s) {
  expect({Mode::Stepping});
  ImporterClock& clock = state_.clock;
  const double end_s = now_s + step_s;
  if (!(std::abs(now_s - clock.now_s) <= clock.slack_s(clock.now_s))) {
    throw InputError(
        fmt::format("the step starts at {} s, but the unit is at {} s", now_s, clock.now_s));
  }
  if (!(step_s > 0 && std::isfinite(end_s))) {
    throw InputError(fmt::format("the step must be finite and above 0 s, not {}", step_s));
  }
  if (end_s > clock.stop_s + clock.slack_s(end_s)) {
    throw InputError(
        fmt::format("the step ends at {} s, after the stop time of {} s", end_s, clock.stop_s));
  }
  // The command takes effect at the tick that an event at this time would.
  if (std::exchange(state_.are_inputs_new, false)) {
    send_due_command();
    state_.command = state_.inputs;
    state_.command_tick = std::max(clock.tick_from(now_s), simulation().tick());
  }
  const Tick last_tick = clock.tick_until(end_s);
  advance_to(last_tick);
  if (simulation().tick() >= last_tick) {
    clock.now_s = end_s;
    return true;
  }
  clock.now_s = std::max(now_s, clock.start_s + to_seconds(simulation().tick()));
  state_.mode = Mode::Ended;
  const bool has_lasted = simulation().tick() == simulation().scenario().ticks();
  warn_(fmt::format("the scenario ended after {} s, as it {}", to_seconds(simulation().tick()),
                    has_lasted ? "reached its duration_s" : "met a stop condition"));
  return false;
}

bool Instance::has_ended() const {
  return state_.mode == Mode::Ended ||
         (state_.mode == Mode::Terminated && state_.simulation && state_.simulation->is_over());
}

// A command waits until a step leaves its tick, since a log's row also precedes that tick's events.
void Instance::advance_to(Tick tick) {
  Simulation& run = simulation();
  pass_on_warnings();
  while (run.tick() < tick && !run.is_over()) {
    send_due_command();
    run.step(std::min({tick, state_.command_tick, run.tick() + longest_piece_ticks}) - run.tick());
    pass_on_warnings();
  }
  if (!run.is_over()) return;
  if (const std::string why = run.outcome().failure; !why.empty()) throw InputError(why);
}

void Instance::send_due_command() {
  if (state_.command_tick > simulation().tick()) return;
  state_.command_tick = never;
  if (!simulation().is_over()) simulation().send(state_.command);
}

void Instance::pass_on_warnings() {
  if (!state_.keeps_messages) return;
  for (const OutboundMessage& message : simulation().take_messages()) {
    if (!is_logging_ || !message.is<Log>()) continue;
    const Log log = message.as<Log>();
    if (log.severity < Severity::Warn) continue;
    warn_(fmt::format("at {:.2f} s: {}: {}", to_seconds(message.tick()), log.component.view(),
                      log.text.view()));
  }
}

UnitState* Instance::find(const void* snapshot) {
  const auto found = snapshots_.find(snapshot);
  if (found == snapshots_.end()) {
    throw InputError("this instance holds no such state; serialize one to pass it to another");
  }
  return found->second.get();
}

void* Instance::save(void* snapshot) {
  if (snapshot == nullptr) return keep(state_);
  *find(snapshot) = state_;
  return snapshot;
}

void* Instance::keep(UnitState state) {
  auto snapshot = std::make_unique<UnitState>(std::move(state));
  void* handle = snapshot.get();
  snapshots_.emplace(handle, std::move(snapshot));
  return handle;
}

}  // namespace simrun::fmi
