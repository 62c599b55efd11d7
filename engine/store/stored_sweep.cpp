#include "engine/store/stored_sweep.hpp"

#include <fmt/core.h>

namespace simrun {

StoredSweep::StoredSweep(const StoredLog& log) : failures_(log.table("/failures")) {
  const auto add = [&](const std::string& path, const std::string& title) {
    const StoredTable& values = columns_.emplace_back(Column{path, title, log.table(path)}).values;
    if (values.rows() != log.header().cases || values.find("") == nullptr) {
      values.refuse(fmt::format("it is not one value for each of {} cases", log.header().cases));
    }
  };
  const std::vector<std::string> summary = log.names("/summary");
  for (const std::string& key : log.names("/parameters")) {
    const bool is_taken = std::binary_search(summary.begin(), summary.end(), key);
    add("/parameters/" + key, is_taken ? "parameters/" + key : key);
  }
  for (const std::string& key : summary) add("/summary/" + key, key);
  const std::size_t checks = log.names("/checks").size();
  for (std::size_t check = 0; check < checks; ++check) {
    for (const char* part : {"value", "margin"}) {
      add(fmt::format("/checks/{}/{}", check, part), fmt::format("expect[{}].{}", check, part));
    }
  }
  add("/passed", "passed");
}

StoredSweep::Column* StoredSweep::find(std::string_view path) {
  const auto found = std::find_if(columns_.begin(), columns_.end(),
                                  [&](const Column& column) { return column.path == path; });
  return found != columns_.end() ? &*found : nullptr;
}

std::string StoredSweep::failure(std::size_t index) {
  for (; next_failure_ < failures_.rows(); ++next_failure_) {
    const std::byte* row = failures_.row(next_failure_);
    const std::size_t failed = failures_.cell("index", Type::Kind::Signed).integer(row);
    if (failed == index) return failures_.cell("reason", Type::Kind::Text).text(row);
    if (failed > index) break;
  }
  return {};
}

}  // namespace simrun
