#include "engine/simulation/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "engine/scenario/faults.hpp"
#include "engine/simulation/own_models.hpp"
#include "engine/simulation/recorder.hpp"

namespace simrun {

void Scheduler::report_to(std::span<Listener* const> listeners, Recorder* recorder) {
  listeners_ = listeners;
  recorder_ = recorder;
  context_.is_heard = recorder != nullptr || !listeners.empty();
}

void Scheduler::bind(const Scenario& scenario) {
  const std::vector<std::byte>& changed = state().changed_tables;
  const auto& settings = scenario.params<RunSettings>();
  context_.scenario = &scenario;
  context_.tables = changed.empty() ? scenario.tables.data() : changed.data();
  script_ = scenario.script.get();
  stops_ = std::span(settings.stop).first(settings.stops);
  last_tick_ = scenario.ticks();
  held_signals_.clear();
  for (const std::size_t signal : simulator_.held_signals) {
    if (!scenario.has(simulator_.schema.signals[signal])) continue;
    held_signals_.push_back(&state().models.signal(signal));
  }
}

PageScope Scheduler::page_scope() const { return {script_->payloads.data(), state().kept_lists}; }

void Scheduler::start(const Scenario& scenario) {
  state().reset(scenario, simulator_);
  bind(scenario);
  const PageScope scope = page_scope();
  call(&ModelType::configure, scenario.used);
  call(&ModelType::start, scenario.used);
  drain();
  watch_stop_conditions();
  state().checks.see_row(scenario.checks, state().models, 0);
  if (recorder_ != nullptr) recorder_->add_row();
  fail_on_signal();
  finish_tick();
}

void Scheduler::resume(const Scenario& scenario, const RunState& state) {
  context_.state = state;
  redirect_pointers(simulator_, state, context_.state);
  context_.state.checks.find_next_edge(scenario.checks, state.tick);
  bind(scenario);
}

void Scheduler::settle(Tick steps, bool is_plant_finite, bool may_have_left_band) {
  const PageScope scope = page_scope();
  RunState& now = state();
  if (recorder_ != nullptr) {
    recorder_->add_stepped_rows(steps);
    simulator_.announce_steps(now.models.shared(), *recorder_, now.tick + 1, steps);
  }
  // Signals that models hold have kept their values through the rows before this one.
  if (steps > 1) now.checks.see_held_signals(scenario().checks, now.models);
  now.tick += steps;
  now.models.set_time(now.tick);
  if (is_plant_finite) {  // Models never see a state that is not.
    wake_due_models(may_have_left_band);
    now.checks.see_row(scenario().checks, now.models, now.tick);
  }
  if (recorder_ != nullptr) recorder_->close_row();
  if (!is_plant_finite || !holds_finite_signals()) fail_on_signal();
  if (has_more_to_settle()) finish_tick();
}

bool Scheduler::has_more_to_settle() const {
  const RunState& now = state();
  return !stops_.empty() || has_unjudged_change_ || !configured_tables_.empty() ||
         std::min(now.faults.next_tick(), now.timeline.next_tick(*script_)) <= now.tick;
}

void Scheduler::wake_due_models(bool may_have_left_band) {
  RunState& now = state();
  // What one model publishes can move a later one's alarm, so look again after each.
  for (ModelSet waiting = scenario().used;;) {
    ModelSet due = now.alarms.due_by_time(waiting, now.tick);
    if (std::exchange(may_have_left_band, true)) {
      due |= now.alarms.due_by_band(waiting, now.models.plant());
    }
    if (due.none()) return;
    const std::size_t model = std::countr_zero(due.to_ullong());
    waiting &= ~std::uint64_t{1} << model;
    now.alarms.clear(model);
    if (const auto wake = simulator_.models[model].wake) wake(context_, static_cast<Sender>(model));
    if (!context_.bus.is_empty()) drain();
  }
}

// The part of settling that follows the row. A second call finds nothing more to do, so messages
// from outside can end with it too.
void Scheduler::finish_tick() {
  RunState& now = state();
  if (!now.failure.empty()) return;
  judge_stop_conditions();
  while (now.faults.next_tick() <= now.tick) deliver(now.faults.pop().envelope());
  while (now.timeline.next_tick(*script_) <= now.tick) {
    const Event& event = script_->events[now.timeline.pop(*script_)];
    if (event.on_its_own) reconfigure();
    deliver(Envelope::of(*script_, event));
  }
  if (std::exchange(has_unjudged_change_, false)) validate_changes();
  reconfigure();
  if (now.failure.empty() && !holds_finite_signals()) fail_on_signal();
}

void Scheduler::deliver_from_outside(Envelope envelope) {
  const PageScope scope = page_scope();
  if (envelope.pages > 1) {
    const Schema& schema = simulator_.schema;
    const std::size_t page_bytes = schema.message(envelope.id).type->size;
    envelope.place = state().keep_list({envelope.payloads, envelope.pages * page_bytes});
  }
  deliver(envelope);
  finish_tick();
}

void Scheduler::deliver(const Envelope& envelope) {
  // Changes that follow each other take effect together, since they may make sense only together.
  if (envelope.id != SetParameter::info.id) reconfigure();
  context_.bus.post(envelope);
  drain();
  judge_stop_conditions();
}

void Scheduler::drain() {
  const Schema& schema = simulator_.schema;
  RunState& now = state();
  context_.bus.drain([&](const Envelope& envelope) {
    if (now.faults.withholds(envelope, schema, now.tick)) return;
    if (recorder_ != nullptr) recorder_->add_message(now.tick, envelope);
    for (Listener* listener : listeners_) listener->on_message(now.tick, envelope);
    if (const auto* change = envelope.as<SetParameter>()) return change_parameter(*change);
    if (const auto* fault = envelope.as<MessageFault>()) {
      return now.faults.begin(*fault, schema, now.tick);
    }
    context_.sender = envelope.sender;
    const ModelSet receivers = schema.message(envelope.id).receivers;
    for_each_model(receivers & scenario().used, [&](std::size_t model) {
      simulator_.models[model].receive(context_, static_cast<Sender>(model), envelope);
    });
  });
}

void Scheduler::call(ModelType::Hook ModelType::*hook, ModelSet models) {
  for_each_model(models, [&](std::size_t model) {
    if (const auto function = simulator_.models[model].*hook) {
      function(context_, static_cast<Sender>(model));
    }
  });
}

void Scheduler::change_parameter(const SetParameter& message) {
  std::vector<std::byte>& tables = state().changed_tables;
  if (tables.empty()) tables = scenario().tables;
  context_.tables = tables.data();
  if (configured_tables_.empty()) configured_tables_ = tables;
  change_of(message, scenario()).apply(tables);
  has_unjudged_change_ = true;
}

// A reaction such as planning a route anew moves the last digits of a result. So nobody reacts to
// values that are as they were, and only a sensor reacts to its own keys.
void Scheduler::reconfigure() {
  if (configured_tables_.empty()) return;
  ModelSet reacting;
  for (const TableSpec& table : simulator_.schema.tables) {
    const std::byte* before = &configured_tables_[table.offset];
    if (std::memcmp(before, context_.tables + table.offset, table.type->size) == 0) continue;
    reacting |= table.info.only_reports ? ModelSet().set(*table.model) : scenario().used;
  }
  configured_tables_.clear();
  if (reacting.none() || !state().failure.empty()) return;
  // Users' models may act in `configure`, and they always act after simrun's own.
  const ModelSet own = simulator_.schema.own_models();
  for (const ModelSet models : {scenario().used & ~own, scenario().used & own}) {
    call(&ModelType::configure, models);
    call(&ModelType::react_to_change, models & reacting);
  }
  drain();
  judge_stop_conditions();
}

Scenario Scheduler::changed_scenario() const {
  Scenario changed = scenario();
  if (!state().changed_tables.empty()) changed.tables = state().changed_tables;
  return changed;
}

// A script's changes were judged before the run, but not together with those sent from outside.
void Scheduler::validate_changes() {
  try {
    changed_scenario().validate_models();
  } catch (const KeyError& error) {
    state().failure = fmt::format("after the change at {} s, {} {}", to_seconds(state().tick),
                                  error.key, error.what());
  }
}

// Summaries and held signals change only when a model acts, but the plant's signals need a band.
void Scheduler::watch_stop_conditions() {
  for (const StopCondition& stop : stops_) {
    if (stop.signal.empty()) continue;
    const std::optional<std::uint32_t> value = simulator_.signals[stop.quantity].plant_value;
    if (!value) continue;
    state().alarms.add_band(
        {is_set(stop.at_most) ? std::nextafter(stop.at_most, infinity) : -infinity,
         is_set(stop.at_least) ? std::nextafter(stop.at_least, -infinity) : infinity, *value,
         Alarms::scheduler});
  }
}

void Scheduler::judge_stop_conditions() {
  const Schema& schema = simulator_.schema;
  for (const StopCondition& stop : stops_) {
    if (!stop.signal.empty()) {
      state().is_stopped |= stop.is_met_by(state().models.signal(stop.quantity));
      continue;
    }
    const std::size_t model = schema.summary[stop.quantity].model;
    summary_.resize(schema.summary.size());
    simulator_.models[model].summarise(context_, static_cast<Sender>(model),
                                       &summary_[schema.models[model].first_summary]);
    state().is_stopped |= is_set(summary_[stop.quantity]);
  }
}

bool Scheduler::holds_finite_signals() const {
  bool are_finite = true;
  for (const double* signal : held_signals_) are_finite &= std::isfinite(*signal);
  return are_finite;
}

// Fails the run if any signal is not finite, and names the first that is not.
void Scheduler::fail_on_signal() {
  RunState& now = state();
  const std::vector<Quantity>& signals = simulator_.schema.signals;
  for (std::size_t index = 0; index < signals.size(); ++index) {
    const double value = now.models.signal(index);
    if (std::isfinite(value) || !scenario().has(signals[index])) continue;
    now.failure =
        fmt::format("{} became {} at tick {} ({} s)", signals[index].name,
                    std::isnan(value) ? "NaN" : "infinite", now.tick, to_seconds(now.tick));
    return;
  }
}

void Scheduler::conclude(Outcome& outcome) {
  const PageScope scope = page_scope();
  const Schema& schema = simulator_.schema;
  outcome.ticks = state().tick;
  outcome.failure = state().failure;
  outcome.status = is_over() ? RunStatus::Complete : RunStatus::Interrupted;
  if (!outcome.failure.empty()) outcome.status = RunStatus::Failed;
  outcome.summary.assign(schema.summary.size(), unset);
  outcome.summary[0] = to_seconds(state().tick);
  for_each_model(scenario().used, [&](std::size_t model) {
    if (const auto summarise = simulator_.models[model].summarise) {
      summarise(context_, static_cast<Sender>(model),
                &outcome.summary[schema.models[model].first_summary]);
    }
  });
  state().checks.conclude(scenario().checks, outcome.summary, outcome.checks);
}

}  // namespace simrun
