#include "cli/python/batch_cases.hpp"

#include <fmt/core.h>

#include "engine/input/key_path.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

std::vector<Scenario> make_each(std::size_t count, auto make) {
  if (count > max_batch_cases) {
    throw InputError(
        fmt::format("a batch holds at most {} cases, and this has {}", max_batch_cases, count));
  }
  std::vector<Scenario> cases;
  cases.reserve(count);
  while (cases.size() < count) {
    try {
      cases.push_back(make(cases.size()));
    } catch (const KeyError& error) {
      throw InputError(fmt::format("case {}: {}: {}", cases.size(), error.key, error.what()));
    } catch (const InputError& error) {
      throw InputError(fmt::format("case {}: {}", cases.size(), error.what()));
    }
  }
  return cases;
}

// Returns none if a key chooses files, models or lists, since each case is then read by itself.
std::optional<Program> shared_program(const Schema& schema, Draft draft, const Node& columns) {
  for (int marker = 0; const Node& column : columns.items) {
    // As in a sweep, the highest value is tried, because it may change the scenario's shape.
    Node open = *std::ranges::max_element(column.items, {}, &Node::number);
    open.marker = marker++;
    assign(draft.root, column.key, std::move(open));
  }
  try {
    Program program(schema, draft);
    if (program.slots().size() == columns.items.size()) return program;
  } catch (const std::runtime_error&) {
    // Reading each case by itself finds the one that is at fault.
  }
  return std::nullopt;
}

}  // namespace

std::vector<Scenario> cases_of_columns(const Schema& schema, Draft draft, Node columns,
                                       std::size_t count) {
  for (const Node& column : columns.items) {
    require(count > 0 && column.items.size() == count, "each key has a value for each case");
  }
  draft.inputs.embed(columns);
  const std::optional<Program> program = shared_program(schema, draft, columns);
  std::vector<double> values(columns.items.size());
  return make_each(count, [&](std::size_t index) {
    if (program && index > 0) {
      for (const auto& [marker, slot] : program->slots()) {
        const Node& column = columns.items[marker];
        values[marker] = slot.format.read(column.items[index], column.key);
      }
      Scenario scenario = program->base();
      if (program->make_case(values, scenario)) return scenario;
    }
    Draft own = draft;
    for (const Node& column : columns.items) assign(own.root, column.key, column.items[index]);
    return compile(schema, std::move(own));
  });
}

std::vector<Scenario> cases_of_sweep(const Simulator& simulator, const Draft& draft) {
  const SweepPlan plan(simulator, draft);
  std::vector<double> values(plan.axes().size());
  return make_each(plan.cases(), [&](std::size_t index) {
    if (index == 0) return plan.compile_case(0);
    CaseScenario made;
    plan.values_of(index, values);
    plan.make_case(index, values, made);
    return made.scenario;
  });
}

}  // namespace simrun
