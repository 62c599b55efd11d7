#include <fmt/format.h>

#include <deque>
#include <set>

#include "engine/analysis/compare/kinds.hpp"
#include "engine/analysis/compare/messages.hpp"
#include "engine/analysis/compare/values.hpp"

namespace simrun {
namespace {

bool holds(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

// What one run's file has under "signals" or "messages", and what its [log] asked for.
class Kept {
 public:
  Kept(const StoredLog& log, const Node& scenario, const std::string& group)
      : names(log.names("/" + group)) {
    const Node* settings = scenario.find("log");
    selection_ = settings != nullptr ? settings->find(group) : nullptr;
  }

  /// Whether the file leaves this name out by its [log] settings, so that its absence says nothing
  /// about the run.
  [[nodiscard]] bool leaves_out(const std::string& name) const {
    if (selection_ == nullptr || holds(names, name)) return false;
    return std::none_of(selection_->items.begin(), selection_->items.end(),
                        [&](const Node& item) { return equal_ignoring_case(item.text, name); });
  }

  std::vector<std::string> names;

 private:
  const Node* selection_;
};

class RunComparer {
 public:
  RunComparer(const StoredLog& a, const StoredLog& b, Allowance tolerance)
      : a_(a),
        b_(b),
        tolerance_(tolerance),
        scenario_a_(a.draft().root),
        scenario_b_(b.draft().root),
        last_tick_(std::min(a.header().ticks, b.header().ticks)) {}

  Comparison compare() {
    compare_signals();
    compare_messages();
    if (a_.header().ticks != b_.header().ticks) {
      result_.divergences.push_back(
          {last_tick_ + 1,
           fmt::format("length: {} against {} ticks", a_.header().ticks, b_.header().ticks)});
      result_.notes.push_back(fmt::format("lengths differ: compared up to tick {}", last_tick_));
    }
    compare_summaries();
    return std::move(result_);
  }

 private:
  // The names that either file has and neither leaves out.
  std::vector<std::string> comparable(const std::string& group) {
    const Kept in_a(a_, scenario_a_, group);
    const Kept in_b(b_, scenario_b_, group);
    std::set<std::string> all(in_a.names.begin(), in_a.names.end());
    all.insert(in_b.names.begin(), in_b.names.end());
    std::vector<std::string> names;
    std::vector<std::string> left_out;
    for (const std::string& name : all) {
      (in_a.leaves_out(name) || in_b.leaves_out(name) ? left_out : names).push_back(name);
    }
    if (!left_out.empty()) {
      result_.notes.push_back(fmt::format("not compared, as only one log keeps these {}: {}", group,
                                          fmt::join(left_out, ", ")));
    }
    return names;
  }

  void compare_signals() {
    const std::vector<std::string> names_a = a_.signal_names();
    const std::vector<std::string> names_b = b_.signal_names();
    std::deque<StoredTable> tables;
    std::vector<ColumnComparer> signals;
    for (const std::string& name : comparable("signals")) {
      if (holds(names_a, name) && holds(names_b, name)) {
        signals.emplace_back(name, tables.emplace_back(a_.signal(name)),
                             tables.emplace_back(b_.signal(name)), tolerance_);
      } else if (name != "time_s") {
        const StoredLog& owner = holds(names_a, name) ? a_ : b_;
        result_.divergences.push_back({0, fmt::format("{}: only in {}", name, owner.path())});
      }
    }
    follow_common_ticks(signals);
    for (const ColumnComparer& signal : signals) signal.report_to(result_);
  }

  void follow_common_ticks(std::span<ColumnComparer> signals) {
    StoredTable times_a = a_.signal("time_s");
    StoredTable times_b = b_.signal("time_s");
    Tick common = 0;
    for (std::size_t row_a = 0, row_b = 0; row_a < times_a.rows() && row_b < times_b.rows();) {
      const Tick tick_a = tick_in(times_a, row_a);
      const Tick tick_b = tick_in(times_b, row_b);
      if (tick_a == tick_b) {
        for (ColumnComparer& signal : signals) signal.add(tick_a, row_a, row_b);
        ++common;
      }
      if (tick_a <= tick_b) ++row_a;
      if (tick_b <= tick_a) ++row_b;
    }
    if (common <= last_tick_) {
      result_.notes.push_back(fmt::format("thinned: signals were compared at {} common ticks of {}",
                                          common, last_tick_ + 1));
    }
  }

  void compare_messages() {
    std::vector<MessageDivergence> found;
    for (const std::string& name : comparable("messages")) {
      if (auto first = compare_message(name, a_, b_, last_tick_, tolerance_))
        found.push_back(*first);
    }
    std::stable_sort(
        found.begin(), found.end(),
        [](const MessageDivergence& x, const MessageDivergence& y) { return x.seq < y.seq; });
    // One more message renumbers all that follow, which is not worth a line for each.
    const auto is_order_only = [](const MessageDivergence& message) {
      return message.is_order_only;
    };
    if (!std::all_of(found.begin(), found.end(), is_order_only))
      std::erase_if(found, is_order_only);
    for (const MessageDivergence& message : found)
      result_.divergences.push_back(message.divergence);
  }

  void compare_summaries() {
    const std::map<std::string, double> summary_b = b_.summary();
    for (const auto& [key, value] : a_.summary()) {
      const auto other = summary_b.find(key);
      if (other == summary_b.end() || tolerance_.accepts(value, other->second)) continue;
      result_.other_differences.push_back(
          fmt::format("summary {}: {} against {}", key, value, other->second));
    }
  }

  const StoredLog& a_;
  const StoredLog& b_;
  Allowance tolerance_;
  Node scenario_a_;
  Node scenario_b_;
  Tick last_tick_;  // The last tick that both runs reach.
  Comparison result_;
};

}  // namespace

Comparison compare_runs(const StoredLog& a, const StoredLog& b, Allowance tolerance) {
  return RunComparer(a, b, tolerance).compare();
}

}  // namespace simrun
