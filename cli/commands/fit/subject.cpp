#include "cli/commands/fit/subject.hpp"

#include <fmt/core.h>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {

std::vector<double> value_for_each_log(std::string_view flag, std::span<const std::string> texts,
                                       std::size_t logs, double low, double high,
                                       std::string_view unit) {
  if (texts.size() > 1 && texts.size() != logs) {
    throw InputError(fmt::format("give {} once, or once for each log", flag));
  }
  std::vector<double> values;
  for (const std::string& text : texts) {
    const auto number = parse_number(text);
    if (!number || !(number->value >= low && number->value <= high)) {
      throw InputError(fmt::format("{} must be from {:.0f} to {:.0f} {}, not {}", flag, low, high,
                                   unit, in_quotes(text)));
    }
    values.push_back(number->value);
  }
  const double common = values.empty() ? unset : values.front();
  values.resize(logs, common);
  return values;
}

}  // namespace simrun
