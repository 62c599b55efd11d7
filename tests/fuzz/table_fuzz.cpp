// Delimited text, with its numbers, times, units and headings.
#include "engine/input/table.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun {
namespace {

void fuzz_table(std::string_view bytes) {
  Warnings warnings;
  const Table table(bytes, "table.csv", warnings);
  require(table.numbers(0).size() == table.row_count(), "each row has a number");
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_table);
