#include "engine/store/sweep_sizing.hpp"

#include <fmt/format.h>

#include "engine/store/column.hpp"

namespace simrun {
namespace {

template <class Number>
void write_numbers(h5::Id group, std::string_view name, const std::vector<Number>& numbers) {
  h5::Column column(group, name, h5::type_for(type_of<Number>));
  column.append(std::as_bytes(std::span(numbers)));
  column.close();
}

}  // namespace

void write_sizing(h5::Id file, const Sizing& sizing) {
  h5::set_attribute(file, "answer", sizing.answer);
  h5::Handle group = h5::create_group(file, "sizing");
  h5::set_attribute(group, "key", sizing.key);
  h5::set_attribute(group, "goal", sizing.goal.word());
  h5::set_attribute(group, "pass_rate_percent", sizing.goal.pass_rate_percent);
  h5::set_attribute(group, "samples", static_cast<std::int64_t>(sizing.samples));
  h5::set_attribute(group, "sentence", sizing.sentence);
  h5::set_attribute(group, "notes", fmt::format("{}", fmt::join(sizing.notes, "\n")));

  std::vector<std::int64_t> first_cases;
  std::vector<double> answers;
  std::vector<std::int64_t> passed;
  std::vector<std::int64_t> cases;
  for (const Sizing::Combination& combination : sizing.combinations) {
    first_cases.push_back(static_cast<std::int64_t>(combination.first_case));
    answers.push_back(combination.answer);
    for (const PassCount& count : combination.counts) {
      passed.push_back(static_cast<std::int64_t>(count.passed));
      cases.push_back(static_cast<std::int64_t>(count.cases));
    }
  }
  write_numbers(group, "values", sizing.values);
  write_numbers(group, "first_case", first_cases);
  write_numbers(group, "answers", answers);
  write_numbers(group, "passed", passed);
  write_numbers(group, "cases", cases);
  group.close();
}

}  // namespace simrun
