#include "cli/cluster/array_option.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "engine/core/error.hpp"

namespace simrun {
namespace {

std::optional<std::string_view> tasks_of(std::string_view option) {
  if (option.starts_with("--")) {
    const std::string_view name = option.substr(0, option.find_first_of("= "));
    if (!name.starts_with("--ar") || !std::string_view("--array").starts_with(name)) return {};
    return option.substr(std::min(name.size() + 1, option.size()));
  }
  if (!option.starts_with("-a")) return {};
  return option.substr(std::min(option.find_first_not_of(' ', 2), option.size()));
}

bool take(std::string_view& text, char mark) {
  if (!text.starts_with(mark)) return false;
  text.remove_prefix(1);
  return true;
}

bool take(std::string_view& text, std::size_t& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  text.remove_prefix(end - text.data());
  return error == std::errc();
}

struct TaskRange {
  std::size_t first = 0;
  std::size_t last = 0;  // It is one of the tasks.
  std::size_t step = 1;
};

struct TaskList {
  std::vector<TaskRange> ranges;
  std::size_t highest = 0;
  std::string_view throttle;  // Such as "%2".
};

// Reads a list such as "0,4-15:4%2", or returns nothing if it is not one.
std::optional<TaskList> read_tasks(std::string_view tasks) {
  TaskList list;
  do {
    auto& [first, last, step] = list.ranges.emplace_back(TaskRange{});
    if (!take(tasks, first)) return {};
    last = first;
    if (take(tasks, '-') && (!take(tasks, last) || last < first)) return {};
    if (take(tasks, ':') && (!take(tasks, step) || step == 0)) return {};
    last -= (last - first) % step;
    list.highest = std::max(list.highest, last);
  } while (take(tasks, ','));
  list.throttle = tasks;
  std::size_t at_once = 0;
  if ((take(tasks, '%') && !take(tasks, at_once)) || !tasks.empty()) return {};
  return list;
}

// Lists the tasks from `low` to `high`, counted from `low`.
std::string tasks_between(const TaskList& list, std::size_t low, std::size_t high) {
  std::string text;
  for (const auto& [first, last, step] : list.ranges) {
    if (last < low) continue;
    const std::size_t from = first >= low ? first : last - (last - low) / step * step;
    const std::size_t to = std::min(last, high);
    if (from > to) continue;
    text +=
        fmt::format("{}{}-{}", text.empty() ? "" : ",", from - low, to - (to - from) % step - low);
    if (step > 1) text += fmt::format(":{}", step);
  }
  return text;
}

}  // namespace

bool is_array_option(std::string_view option) { return tasks_of(option).has_value(); }

void check_array_option(std::string_view option, std::size_t shards) {
  // Short flags can be joined, as in -Ha0-3, and then one option would be for different jobs.
  const std::size_t letter = option.find_first_not_of("HOQsvW", 1);
  if (letter > 1 && letter < option.size() && option[letter] == 'a') {
    throw InputError(fmt::format("--sbatch={}: give -a in an --sbatch of its own", option));
  }
  const auto tasks = tasks_of(option);
  if (!tasks) return;
  const auto list = read_tasks(*tasks);
  if (list && list->highest < shards) return;
  throw InputError(fmt::format(
      "--sbatch={0}: with --slurm {1}, list tasks from 0 to {2}, as in --sbatch=--array=0-{2}%2",
      option, shards, shards - 1));
}

std::vector<JobArray> split_array(std::string_view option, std::size_t max_array_size) {
  const TaskList list = read_tasks(tasks_of(option).value_or("")).value_or(TaskList{});
  const bool is_throttled = !list.throttle.empty();
  if (list.highest < max_array_size) return {{0, std::string(option), is_throttled}};
  std::vector<JobArray> arrays;
  for (std::size_t low = 0; low <= list.highest; low += max_array_size) {
    const std::string tasks = tasks_between(list, low, low + max_array_size - 1);
    if (tasks.empty()) continue;
    arrays.push_back({low, fmt::format("--array={}{}", tasks, list.throttle), is_throttled});
  }
  return arrays;
}

}  // namespace simrun
