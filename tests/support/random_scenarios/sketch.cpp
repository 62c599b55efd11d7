#include "tests/support/random_scenarios/sketch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace simrun::test {

std::string between(double low, double high) { return fmt::format("<{:.9e}:{:.9e}>", low, high); }

std::string one_of(const std::vector<std::string>& names) {
  std::string pattern;
  for (const std::string& name : names) pattern += (pattern.empty() ? "('" : "|'") + name + "'";
  return pattern + ")";
}

std::vector<std::string> options_of(const std::string& pattern) {
  std::vector<std::string> options;
  if (pattern.rfind('(') != 0 || pattern.back() != ')') return options;
  for (std::size_t start = 1; start < pattern.size();) {
    const std::size_t end = pattern.find_first_of("|)", start);
    options.push_back(pattern.substr(start, end - start));
    start = end + 1;
  }
  return options;
}

std::string list_of(const std::string& pattern, int count) {
  std::string list = "[";
  for (int index = 0; index < count; ++index) list += (index == 0 ? "" : ", ") + pattern;
  return list + "]";
}

Sketch::Sketch(std::uint64_t seed)
    : dice(seed), duration_s(dice.whole(500, 3500) / 100.0), until_s(0.8 * duration_s) {
  values["duration_s"] = text(duration_s);
}

std::string Sketch::draw(const std::string& pattern) {
  std::string value = dice.fill(pattern);
  for (auto open = value.rfind('('); open != std::string::npos; open = value.rfind('(')) {
    const std::size_t length = value.find(')', open) - open + 1;
    const std::vector<std::string> options = options_of(value.substr(open, length));
    value.replace(open, length, pick(options));
  }
  return value;
}

void Sketch::set(const Setting& setting) {
  if (values.emplace(setting.key, draw(setting.pattern)).second) offer(setting);
}

void Sketch::offer(const Setting& setting) {
  if (setting.pattern.find_first_of("<(") == std::string::npos) return;
  const bool is_of_an_entry =
      setting.key.starts_with("event[") || setting.key.starts_with("expect[");
  (is_late && is_of_an_entry ? late_axes : early_axes).push_back(setting);
}

std::string Sketch::add(const std::string& list, const std::vector<Setting>& settings) {
  std::string entry = fmt::format("{}[{}]", list, list_lengths_[list]++);
  lists_ += fmt::format("\n[[{}]]\n", list);
  for (const Setting& setting : settings) {
    lists_ += fmt::format("{} = {}\n", setting.key, draw(setting.pattern));
    offer({entry + "." + setting.key, setting.pattern, setting.kind});
  }
  return entry;
}

std::string Sketch::send(const std::string& message, std::vector<Setting> fields,
                         AxisKind time_kind) {
  fields.insert(fields.begin(), {{"at_s", text(next_s)}, {"send", "'" + message + "'"}});
  std::string entry = add("event", fields);
  offer({entry + ".at_s", between(from_s, until_s), time_kind});
  sent.push_back({message, next_s});
  choose_next_time();
  return entry;
}

std::string Sketch::repeat(const std::string& message, std::vector<Setting> fields) {
  fields.push_back({"every_s", "(<0.01:0.5>|<0.5:5>|<1:3>)", AxisKind::Time});
  if (dice.one_in(2)) {
    fields.push_back({"until_s", between(until_s + 0.01, duration_s), AxisKind::Time});
  }
  return send(message, std::move(fields));
}

void Sketch::stop_at_goal() {
  if (!goal.empty()) add("stop", {{"when", "'" + std::exchange(goal, "") + "'"}});
}

std::string Sketch::add_file(const std::string& ending, const std::string& bytes) {
  std::string name = fmt::format("file{}.{}", files.size(), ending);
  files[name] = bytes;
  return name;
}

void Sketch::turn_late() {
  is_late = true;
  from_s = 0.7 * duration_s;
  until_s = 0.95 * duration_s;
  choose_next_time();
}

// Whole seconds make events meet each other, and the reports that go out at set rates.
void Sketch::choose_next_time() {
  next_s = dice.real(from_s, until_s);
  if (dice.one_in(3)) next_s = std::max(std::floor(next_s), from_s);
}

std::string Sketch::toml() const {
  std::string toml;
  for (const auto& [key, value] : values) {
    if (!has(key, ".")) toml += fmt::format("{} = {}\n", key, value);
  }
  for (const std::string& table : tables) {
    toml += fmt::format("\n[{}]\n", table);
    for (const auto& [key, value] : values) {
      if (!key.starts_with(table + ".")) continue;
      toml += fmt::format("{} = {}\n", key.substr(table.size() + 1), value);
    }
  }
  return toml + lists_;
}

}  // namespace simrun::test
