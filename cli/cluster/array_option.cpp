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

// Of a list such as "0,4-15:4%2"; nothing if it is not one.
std::optional<std::size_t> highest_task(std::string_view tasks) {
  std::size_t highest = 0;
  do {
    std::size_t first = 0;
    if (!take(tasks, first)) return {};
    std::size_t last = first;
    std::size_t step = 1;
    if (take(tasks, '-') && (!take(tasks, last) || last < first)) return {};
    if (take(tasks, ':') && (!take(tasks, step) || step == 0)) return {};
    highest = std::max(highest, last - (last - first) % step);
  } while (take(tasks, ','));
  std::size_t at_once = 0;
  if ((take(tasks, '%') && !take(tasks, at_once)) || !tasks.empty()) return {};
  return highest;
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
  const auto highest = highest_task(*tasks);
  if (highest && *highest < shards) return;
  throw InputError(fmt::format(
      "--sbatch={0}: with --slurm {1}, list tasks from 0 to {2}, as in --sbatch=--array=0-{2}%2",
      option, shards, shards - 1));
}

}  // namespace simrun
