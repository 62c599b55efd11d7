#include "cli/console/differences.hpp"

#include <fmt/core.h>

#include "cli/console/console.hpp"

namespace simrun {
namespace {

constexpr std::size_t most_lines = 30;

std::string describe_place(Place place, bool of_sweeps) {
  return of_sweeps ? fmt::format("case {}", place)
                   : fmt::format("tick {} ({} s)", place, to_seconds(place));
}

void print_divergences(std::span<const Divergence> divergences, bool of_sweeps) {
  if (divergences.empty()) return;
  std::vector<std::string> first;
  std::vector<std::string> later;
  for (const auto& [place, what] : divergences) {
    if (place == divergences[0].place) {
      first.push_back(what);
    } else {
      later.push_back(fmt::format("{}  {}", describe_place(place, of_sweeps), what));
    }
  }
  print_list("first difference at " + describe_place(divergences[0].place, of_sweeps), first);
  print_list("others begin at", later);
}

void print_deviations(std::span<const Deviation> deviations, bool of_sweeps) {
  std::size_t width = 0;
  for (const Deviation& deviation : deviations) width = std::max(width, deviation.name.size());
  if (!deviations.empty()) fmt::print("largest differences:\n");
  for (const auto& [name, largest, place, first_beyond] : deviations) {
    fmt::print("  {:<{}}  {:<12} at {}{}\n", printable(name), width,
               is_set(largest) ? fmt::format("{:.6g}", largest) : "not a number",
               describe_place(place, of_sweeps), first_beyond ? "" : ", within the tolerance");
  }
}

}  // namespace

void print_list(std::string_view heading, std::span<const std::string> lines) {
  if (lines.empty()) return;
  fmt::print("{}:\n", heading);
  for (const std::string& line : lines.first(std::min(lines.size(), most_lines))) {
    fmt::print("  {}\n", printable(line));
  }
  if (lines.size() > most_lines) fmt::print("  and {} more\n", lines.size() - most_lines);
}

void print_differences(const Comparison& comparison, bool of_sweeps) {
  print_divergences(comparison.divergences, of_sweeps);
  print_deviations(comparison.deviations, of_sweeps);
  print_list("results that differ", comparison.other_differences);
  for (const std::string& note : comparison.notes) fmt::print("{}\n", printable(note));
}

}  // namespace simrun
