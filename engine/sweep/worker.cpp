#include "engine/sweep/worker.hpp"

#include <algorithm>
#include <bit>

#include "engine/simulation/run.hpp"

namespace simrun {

SweepWorker::SweepWorker(const SweepPlan& plan, const BlockLayout& layout, Target target)
    : plan_(plan), layout_(layout), target_(target), branches_(plan), values_(plan.axes().size()) {
  require(target <= widest_target(), "this CPU cannot run that target");
  for (std::size_t variant = 0; variant < plan.variants(); ++variant) {
    equations_.push_back(&plan.simulator().equations(plan.program(variant).base()));
  }
}

bool SweepWorker::run(Block& block, const std::atomic<bool>& stop) {
  block_ = &block;
  stop_ = &stop;
  branches_.expect(block);
  for (auto equations = equations_.begin(); equations != equations_.end(); ++equations) {
    const bool is_new = std::find(equations_.begin(), equations, *equations) == equations;
    if (is_new && !run_cases_of(**equations)) return false;
  }
  std::ranges::sort(block.failures, {}, &CaseFailure::index);
  return true;
}

bool SweepWorker::run_cases_of(const Equations& equations) {
  Lanes lanes(equations, target_, memo_);
  while (cases_.size() < lanes.count()) cases_.emplace_back(plan_.simulator());
  running_ = &equations;
  next_case_ = block_->first;
  clock_ = 0;
  due_.fill(never);
  for (std::size_t lane = 0; lane < lanes.count(); ++lane) take_next_case(lane, lanes);
  Due next = find_next_due(lanes.count());
  while (!stop_->load(std::memory_order_relaxed)) {
    if (next.tick == never) return true;
    clock_ += lanes.advance(std::min(next.tick - clock_, longest_stretch_ticks));
    const LaneSet waiting = lanes.tripped() | (clock_ == next.tick ? next.lanes : 0);
    next.lanes &= ~waiting;
    const bool is_next_known = next.lanes != 0;
    for (LaneSet rest = waiting; rest != 0; rest &= rest - 1) {
      const std::size_t lane = std::countr_zero(rest);
      settle(lane, lanes);
      if (is_next_known) next.include(lane, due_[lane]);
    }
    if (!is_next_known) next = find_next_due(lanes.count());
  }
  return false;
}

SweepWorker::Due SweepWorker::find_next_due(std::size_t lanes) const {
  Due next;
  for (std::size_t lane = 0; lane < lanes; ++lane) next.include(lane, due_[lane]);
  return next;
}

void SweepWorker::settle(std::size_t lane, Lanes& lanes) {
  LaneCase& one = cases_[lane];
  Scheduler& scheduler = one.scheduler;
  RunState& state = scheduler.state();
  if (!lanes.is_finite(lane)) {
    // A run on its own finds the very tick and signal at which the case broke down.
    write_results(one, run_to_end(plan_.simulator(), one.made.scenario, {}, Rows::Skip));
    return take_next_case(lane, lanes);
  }
  lanes.store(lane, state.models.plant());
  lanes.store_extremes(lane, state.checks.followed());
  scheduler.settle(clock_ - one.settled_at, true, (lanes.tripped() >> lane & 1U) != 0);
  if (scheduler.is_over()) {
    scheduler.conclude(outcome_);
    write_results(one, outcome_);
    return take_next_case(lane, lanes);
  }
  lanes.load(lane, state.models.plant(), scheduler.edits());
  lanes.load_bands(lane, state.alarms.bands(), state.alarms.band_changes());
  lanes.load_extremes(lane, state.checks.followed());
  send_on(lane);
}

void SweepWorker::take_next_case(std::size_t lane, Lanes& lanes) {
  LaneCase& one = cases_[lane];
  while (next_case_ < block_->end()) {
    one.index = next_case_++;
    if (equations_[plan_.variant_of(one.index)] != running_ || !start_case(one)) continue;
    RunState& state = one.scheduler.state();
    lanes.enter(lane, state.models.plant(), state.alarms.bands(), state.checks.followed());
    return send_on(lane);
  }
  lanes.clear(lane);
  due_[lane] = never;
}

// Returns false if the case needs no lane: it is invalid, or already over.
bool SweepWorker::start_case(LaneCase& one) {
  plan_.values_of(one.index, values_);
  for (std::size_t axis = 0; axis < values_.size(); ++axis) {
    block_->cell(BlockLayout::parameter(axis), one.index) = values_[axis];
  }
  try {
    plan_.make_case(one.index, values_, one.made);
  } catch (const KeyError& error) {
    block_->cell(layout_.passed(), one.index) = 0;
    block_->failures.push_back({one.index, error.key + ": " + error.what()});
    return false;
  }
  const auto& [scenario, variant] = one.made;
  const RunState* trunk =
      variant ? branches_.trunk_for(*variant, values_, scenario, *stop_) : nullptr;
  if (trunk != nullptr) {
    one.scheduler.resume(scenario, *trunk);
    ++branched_cases_;
  } else {
    one.scheduler.start(scenario);
  }
  if (!one.scheduler.is_over()) return true;
  one.scheduler.conclude(outcome_);
  write_results(one, outcome_);
  return false;
}

// Lets the lane run until its scheduler next has something to do.
void SweepWorker::send_on(std::size_t lane) {
  LaneCase& one = cases_[lane];
  one.settled_at = clock_;
  due_[lane] = clock_ + one.scheduler.quiet_ticks();
}

void SweepWorker::write_results(const LaneCase& one, const Outcome& outcome) {
  const auto cell = [&](std::size_t column) -> double& { return block_->cell(column, one.index); };
  cell(layout_.passed()) = outcome.passed() ? 1 : 0;
  if (outcome.status == RunStatus::Failed) {
    block_->failures.push_back({one.index, outcome.failure});
    return;
  }
  for (std::size_t key = 0; key < layout_.summary_keys.size(); ++key) {
    cell(layout_.summary(key)) = outcome.summary[layout_.summary_keys[key]];
  }
  const Scenario& scenario = one.made.scenario;
  for (std::size_t check = 0; check < layout_.checks; ++check) {
    const double value = outcome.checks[check].value;
    cell(layout_.check_value(check)) = value;
    cell(layout_.check_margin(check)) = scenario.checks[check].margin(value, scenario.ticks());
  }
}

}  // namespace simrun
