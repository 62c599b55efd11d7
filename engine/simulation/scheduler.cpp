#include "engine/simulation/scheduler.hpp"

#include <cmath>

#include "engine/simulation/recorder.hpp"

namespace simrun {

Scheduler::Scheduler(const Simulator& simulator)
    : schema_(simulator.schema), shared_(simulator.make_shared()), signals_{&time_s_} {
  context_.plant = shared_->plant();
  for (const auto make : simulator.make_models) {
    models_.push_back(make(*shared_, context_, static_cast<Sender>(models_.size())));
    models_.back()->list_signals(signals_);
  }
  for (std::size_t signal = 1; signal < signals_.size(); ++signal) {
    if (!is_among(signals_[signal], context_.plant)) held_signals_.push_back(signal);
  }
}

void Scheduler::start(const Scenario& scenario, Recorder* recorder) {
  recorder_ = recorder;
  used_ = scenario.used;
  last_tick_ = scenario.ticks();
  time_s_ = 0;
  context_.scenario = &scenario;
  context_.tick = 0;
  context_.is_recorded = recorder != nullptr;
  context_.alarms.reset();
  faults_.reset();
  timeline_.start(*scenario.script);
  checks_.start(scenario.checks, signals_, context_.plant);

  shared_->reset();
  for_each_model(used_, [&](std::size_t model) {
    models_[model]->reset();
    models_[model]->configure();
  });
  for_each_model(used_, [&](std::size_t model) { models_[model]->start(); });
  drain();
  checks_.see_row(0);

  const auto& settings = scenario.params<RunSettings>();
  stops_ = std::span(settings.stop).first(settings.stops);
  if (!stops_.empty()) watch_stop_conditions();
}

// Summaries and held signals change only when a model acts; the plant's signals need a band.
void Scheduler::watch_stop_conditions() {
  context_.alarms.clear(Alarms::scheduler);
  for (const StopCondition& stop : stops_) {
    if (holds(stop)) last_tick_ = context_.tick;
    if (stop.signal.empty() || !is_among(signals_[stop.quantity], context_.plant)) continue;
    context_.alarms.add_band(
        {Alarms::scheduler, static_cast<std::size_t>(signals_[stop.quantity] - plant().data()),
         is_set(stop.at_most) ? std::nextafter(stop.at_most, infinity) : -infinity,
         is_set(stop.at_least) ? std::nextafter(stop.at_least, -infinity) : infinity});
  }
}

bool Scheduler::holds(const StopCondition& stop) {
  if (!stop.signal.empty()) return stop.is_met_by(*signals_[stop.quantity]);
  const std::size_t model = schema_.summary[stop.quantity].model;
  summary_.resize(schema_.summary.size());
  models_[model]->summarise(&summary_[schema_.models[model].first_summary]);
  return is_set(summary_[stop.quantity]);
}

void Scheduler::deliver_events() {
  while (faults_.next_tick() <= context_.tick) deliver(faults_.pop());
  while (timeline_.next_tick() <= context_.tick) deliver(timeline_.pop());
  if (needs_configuring_) configure_anew();
}

void Scheduler::deliver(const Envelope& envelope) {
  if (needs_configuring_ && envelope.id != SetParameter::info.id) configure_anew();
  context_.bus.post(envelope);
  drain();
  if (!stops_.empty()) watch_stop_conditions();
}

void Scheduler::drain() {
  context_.bus.drain([&](const Envelope& envelope) {
    if (faults_.withholds(envelope, schema_, context_.tick)) return;
    if (recorder_ != nullptr) recorder_->add_message(context_.tick, envelope);
    if (is_fault(envelope.id)) return carry_out(envelope);
    context_.sender = envelope.sender;
    const ModelSet receivers = schema_.messages[schema_.message_index(envelope.id)].receivers;
    for_each_model(receivers & used_,
                   [&](std::size_t model) { models_[model]->receive(envelope); });
  });
}

void Scheduler::carry_out(const Envelope& fault) {
  if (const auto* change = fault.as<SetParameter>()) {
    if (context_.scenario != &changed_) changed_ = *context_.scenario;
    context_.scenario = &changed_;
    apply(*change, changed_);
    needs_configuring_ = true;
  } else {
    faults_.begin(*fault.as<MessageFault>(), schema_, context_.tick);
  }
}

// Once for changes that follow each other, which may make sense only together.
void Scheduler::configure_anew() {
  needs_configuring_ = false;
  for_each_model(used_, [&](std::size_t model) { models_[model]->configure(); });
  drain();
}

Tick Scheduler::quiet_ticks() const {
  const Tick next = std::min({last_tick_, timeline_.next_tick(), faults_.next_tick(),
                              context_.alarms.next_tick(), checks_.next_tick()});
  return std::max<Tick>(next - context_.tick, 1);
}

void Scheduler::move_clock(Tick steps) {
  context_.tick += steps;
  time_s_ = to_seconds(context_.tick);
}

void Scheduler::finish_steps(Tick steps) {
  if (steps > 1) checks_.see_held_signals();  // as they were in the rows before this one
  move_clock(steps);

  // What one model publishes can move a later one's alarm, so look again after each.
  for (ModelSet waiting = used_;;) {
    const ModelSet due = context_.alarms.due(context_.tick, context_.plant) & waiting;
    if (due.none()) break;
    const std::size_t model = std::countr_zero(due.to_ulong());
    waiting &= ~ModelSet() << (model + 1);
    context_.alarms.clear(model);
    models_[model]->wake();
    drain();
  }
  checks_.see_row(context_.tick);
  if (!stops_.empty()) watch_stop_conditions();
}

bool Scheduler::holds_finite_signals() const {
  return std::all_of(held_signals_.begin(), held_signals_.end(), [&](std::size_t signal) {
    return !used_[schema_.signals[signal].model] || std::isfinite(*signals_[signal]);
  });
}

void Scheduler::conclude(Outcome& outcome) {
  outcome.ticks = context_.tick;
  outcome.summary.assign(schema_.summary.size(), unset);
  outcome.summary[0] = time_s_;
  for_each_model(used_, [&](std::size_t model) {
    models_[model]->summarise(outcome.summary.data() + schema_.models[model].first_summary);
  });
  checks_.conclude(outcome.summary, outcome.checks);
}

}  // namespace simrun
