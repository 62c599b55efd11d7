#include "cli/exports/named_signal.hpp"

#include <cctype>
#include <set>

namespace simrun {

std::vector<NamedSignal> open_signals(const StoredLog& run, std::span<const std::string> names) {
  std::set<std::string> opened{"time_s"};
  std::set<std::string> taken{"time_s", "header", "name"};  // The formats use these.
  std::vector<NamedSignal> signals;
  for (const std::string& stored : names) {
    if (!opened.insert(stored).second) continue;
    std::string name = stored;
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    if (std::isalpha(name[0]) == 0) name.insert(0, "signal_");
    while (!taken.insert(name).second) name += "_2";
    signals.push_back({name, StoredSignal(run, stored)});
  }
  return signals;
}

std::vector<std::string> missing_signals(const StoredLog& run, std::vector<std::string> wanted) {
  const std::vector<std::string> stored = run.signal_names();
  std::erase_if(wanted, [&](const std::string& name) { return std::ranges::count(stored, name); });
  return wanted;
}

}  // namespace simrun
