#include "engine/sweep/worker.hpp"

#include "engine/simulation/run.hpp"

namespace simrun {

SweepWorker::SweepWorker(const SweepPlan& plan, const BlockLayout& layout, Target target)
    : plan_(plan), layout_(layout), target_(target), values_(plan.axes().size()) {
  require(target <= widest_target(), "this CPU cannot run that target");
  for (std::size_t variant = 0; variant < plan.variants(); ++variant) {
    equations_.push_back(&plan.simulator().equations(plan.blank(variant)));
  }
}

bool SweepWorker::run(Block& block, const std::atomic<bool>& stop) {
  for (auto equations = equations_.begin(); equations != equations_.end(); ++equations) {
    const bool is_new = std::find(equations_.begin(), equations, *equations) == equations;
    if (is_new && !run_cases_of(**equations, block, stop)) return false;
  }
  std::sort(block.failures.begin(), block.failures.end(),
            [](const CaseFailure& a, const CaseFailure& b) { return a.index < b.index; });
  return true;
}

bool SweepWorker::run_cases_of(const Equations& equations, Block& block,
                               const std::atomic<bool>& stop) {
  Lanes lanes(equations, equations.vector[static_cast<std::size_t>(target_)], memo_);
  while (seats_.size() < lanes.count()) seats_.emplace_back(plan_.simulator());
  block_ = &block;
  running_ = &equations;
  next_case_ = block.first;
  clock_ = 0;
  due_.fill(never);
  for (std::size_t lane = 0; lane < lanes.count(); ++lane) refill(lane, lanes);

  while (!stop.load(std::memory_order_relaxed)) {
    const Tick due = *std::min_element(due_.begin(), due_.begin() + lanes.count());
    if (due == never) return true;
    clock_ += lanes.advance(std::min(due - clock_, longest_stretch_ticks));
    LaneSet waiting = lanes.tripped();
    for (std::size_t lane = 0; lane < lanes.count(); ++lane) {
      waiting |= LaneSet{due_[lane] == clock_} << lane;
    }
    for (; waiting != 0; waiting &= waiting - 1) attend(std::countr_zero(waiting), lanes);
  }
  return false;
}

void SweepWorker::attend(std::size_t lane, Lanes& lanes) {
  Seat& seat = seats_[lane];
  Scheduler& scheduler = seat.scheduler;
  const bool is_finite = lanes.is_finite(lane);
  if (is_finite) {
    lanes.store(lane, scheduler);
    scheduler.finish_steps(clock_ - seat.seen);
  }
  if (is_finite && scheduler.holds_finite_signals()) {
    scheduler.deliver_events();
    if (!scheduler.is_over()) return resume(lane, lanes);
    scheduler.conclude(outcome_);
    note(seat, outcome_);
  } else {
    rerun_alone(seat);
  }
  refill(lane, lanes);
}

void SweepWorker::refill(std::size_t lane, Lanes& lanes) {
  Seat& seat = seats_[lane];
  while (next_case_ < block_->first + block_->count) {
    seat.index = next_case_++;
    const std::size_t variant = plan_.variant_of(seat.index);
    if (equations_[variant] == running_ && start_case(seat, variant)) return resume(lane, lanes);
  }
  lanes.clear(lane);
  due_[lane] = never;
}

// False if the case needs no lane: it is invalid, or over before its first step.
bool SweepWorker::start_case(Seat& seat, std::size_t variant) {
  plan_.values_of(seat.index, values_);
  for (std::size_t axis = 0; axis < values_.size(); ++axis) {
    block_->cell(BlockLayout::parameter(axis), seat.index) = values_[axis];
  }
  if (std::exchange(seat.variant, variant) != variant) seat.scenario = plan_.blank(variant);
  try {
    plan_.fill(variant, values_, seat.scenario);
  } catch (const KeyError& error) {
    block_->cell(layout_.passed(), seat.index) = 0;
    block_->failures.push_back({seat.index, error.key + ": " + error.what()});
    return false;
  }
  seat.scheduler.start(seat.scenario);
  seat.scheduler.deliver_events();
  if (!seat.scheduler.is_over()) return true;
  rerun_alone(seat);
  return false;
}

void SweepWorker::resume(std::size_t lane, Lanes& lanes) {
  Seat& seat = seats_[lane];
  lanes.load(lane, seat.scheduler);
  seat.seen = clock_;
  due_[lane] = clock_ + seat.scheduler.quiet_ticks();
}

// A run on its own finds the very tick and signal at which a case broke down.
void SweepWorker::rerun_alone(const Seat& seat) {
  note(seat, run_to_end(plan_.simulator(), seat.scenario, {}, Rows::Skip));
}

void SweepWorker::note(const Seat& seat, const Outcome& outcome) {
  const auto cell = [&](std::size_t column) -> double& { return block_->cell(column, seat.index); };
  cell(layout_.passed()) = outcome.passed() ? 1 : 0;
  if (outcome.status == Status::Failed) {
    block_->failures.push_back({seat.index, outcome.failure});
    return;
  }
  for (std::size_t key = 0; key < layout_.summary_keys.size(); ++key) {
    cell(layout_.summary(key)) = outcome.summary[layout_.summary_keys[key]];
  }
  for (std::size_t check = 0; check < layout_.checks; ++check) {
    const double value = outcome.checks[check].value;
    cell(layout_.check_value(check)) = value;
    cell(layout_.check_margin(check)) = seat.scenario.checks[check].margin(value);
  }
}

}  // namespace simrun
