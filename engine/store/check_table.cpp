#include "engine/store/check_table.hpp"

#include "engine/store/column.hpp"

namespace simrun {
namespace {

struct CheckRow {
  double value;
  bool passed;
  Text<247> text;

  static constexpr auto fields() {
    using Self = CheckRow;
    return std::array{SIMRUN_FIELD(text, "", "The check in words"),
                      SIMRUN_FIELD(passed, "", "Whether it held"),
                      SIMRUN_FIELD(value, "", "The value nearest to failing, or furthest out")};
  }
};
static_assert(sizeof(CheckRow) == 256, "padding would put stray bytes in the file");

}  // namespace

void write_check_table(h5::Id file, std::span<const Check> checks,
                       std::span<const CheckResult> results) {
  h5::Column table(file, "checks", h5::type_for(type_of<CheckRow>));
  for (std::size_t index = 0; index < checks.size(); ++index) {
    const std::string text = checks[index].describe();
    const CheckRow row{results[index].value, results[index].passed, std::string_view(text)};
    table.append(std::as_bytes(std::span(&row, 1)));
  }
  table.close();
}

}  // namespace simrun
