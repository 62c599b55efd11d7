#include "engine/analysis/regression/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "engine/core/names.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view usual_baselines = "results/baselines";
constexpr std::string_view usual_scenarios = "scenarios";

fs::path real_path(const fs::path& path) {
  std::error_code unresolved;
  const fs::path real = fs::weakly_canonical(fs::absolute(path), unresolved);
  return unresolved ? fs::absolute(path) : real;
}

bool is_present(const fs::path& path) {
  std::error_code unknown;
  return fs::exists(path, unknown);
}

bool is_folder(const fs::path& path) {
  std::error_code unknown;
  return fs::is_directory(path, unknown);
}

fs::path common_folder(const fs::path& a, const fs::path& b) {
  fs::path common;
  for (auto x = a.begin(), y = b.begin(); x != a.end() && y != b.end() && *x == *y; ++x, ++y) {
    common /= *x;
  }
  return common;
}

// Returns `folder` or its nearest parent for which `is_wanted` holds, or else an empty path.
fs::path climb(fs::path folder, auto is_wanted) {
  for (; !is_wanted(folder); folder = folder.parent_path()) {
    if (!folder.has_relative_path()) return {};
  }
  return folder;
}

fs::path project_root(const fs::path& folder, const fs::path& baselines) {
  fs::path marked = climb(folder, [](const fs::path& above) {
    return is_folder(above / usual_baselines) || is_present(above / ".git");
  });
  if (!marked.empty()) return marked;
  if (!baselines.empty()) return common_folder(folder, real_path(baselines));
  // The rest matters only until the first update creates results/baselines, which the search above
  // then finds.
  if (fs::path here = fs::current_path(); common_folder(folder, here) == here) return here;
  const fs::path scenarios =
      climb(folder, [](const fs::path& above) { return above.filename() == usual_scenarios; });
  return scenarios.empty() ? folder : scenarios.parent_path();
}

void walk(const fs::path& folder, const fs::path& baselines, std::set<fs::path>& seen,
          Listing& listing) {
  if (!seen.insert(real_path(folder)).second) return;
  std::error_code error;
  std::set<fs::path> entries;
  for (fs::directory_iterator entry(folder, error); entry != fs::directory_iterator();
       entry.increment(error)) {
    if (!entry->path().filename().string().starts_with('.')) entries.insert(entry->path());
  }
  if (error) {
    listing.errors.push_back(fmt::format("cannot read {}: {}", folder.string(), error.message()));
  }
  for (const fs::path& entry : entries) {
    std::error_code unknown;
    if (!is_folder(entry)) {
      if (lower_case(entry.extension().string()) == ".toml") listing.files.push_back(entry);
    } else if (!full_path(entry).string().ends_with(fmt::format("/{}", usual_baselines)) &&
               !fs::equivalent(entry, baselines, unknown)) {
      walk(entry, baselines, seen, listing);
    }
  }
}

}  // namespace

Listing list_scenarios(const fs::path& path, const fs::path& baselines) {
  if (!is_present(path)) return {{}, {fmt::format("{}: no such file or folder", path.string())}};
  if (!is_folder(path)) return {{path}};
  Listing listing;
  std::set<fs::path> seen;
  walk(path, baselines, seen, listing);
  return listing;
}

fs::path full_path(const fs::path& file) {
  return real_path(fs::absolute(file).parent_path()) / file.filename();
}

BaselinePlace place_baseline(const fs::path& scenario, const fs::path& baselines) {
  const fs::path file = full_path(scenario);
  const fs::path root = project_root(file.parent_path(), baselines);
  const fs::path from_root = file.lexically_relative(root);
  const bool is_usual = from_root.has_parent_path() && *from_root.begin() == usual_scenarios;
  const fs::path folder = baselines.empty()
                              ? (root / usual_baselines).lexically_proximate(fs::current_path())
                              : baselines;
  return {folder / (is_usual ? from_root.lexically_relative(usual_scenarios) : from_root), root,
          from_root};
}

}  // namespace simrun
