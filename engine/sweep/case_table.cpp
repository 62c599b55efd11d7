#include "engine/sweep/case_table.hpp"

#include <map>

#include "engine/input/table.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

constexpr std::size_t max_distinct_texts = 1024;

bool is_blank(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (!table.text(row, column).empty()) return false;
  }
  return table.name(column).empty();
}

// One number makes a column numeric, so that a bad cell among numbers is reported as a bad number.
bool has_numbers(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const std::string_view cell = table.text(row, column);
    const bool is_percentage =
        cell.ends_with('%') &&
        parse_number(cell.substr(0, cell.find_first_not_of("+-.,0123456789")));
    if (is_percentage || parse_number(cell)) return true;
  }
  return false;
}

AxisValues read_texts(const Table& table, std::size_t column) {
  AxisValues values{.count = table.row_count()};
  std::map<std::string_view, std::uint32_t> known;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const std::string_view text = table.text(row, column);
    const auto [entry, is_new] = known.emplace(text, known.size());
    values.picks.push_back(entry->second);
    if (!is_new) continue;
    const Origin origin = Origin::named(table.place(row, column));
    if (known.size() > max_distinct_texts) {
      throw InputError(located(origin, "", "too many different texts in one column"));
    }
    const bool is_true = equal_ignoring_case(text, "true");
    values.choices.push_back(is_true || equal_ignoring_case(text, "false")
                                 ? Node::of_bool(is_true, origin)
                                 : Node::of_text(text, origin));
  }
  return values;
}

AxisValues read_numbers(const Table& table, std::size_t column, const Inputs::File& file) {
  // Only a refusal asks for a cell's place, so the table need not be kept for it.
  const auto origin_of = [file, column](std::size_t row) {
    Warnings given_before;
    return Origin::named(Table(*file.bytes, file.path, given_before).place(row, column));
  };
  return {.shape = AxisValues::Shape::Numbers,
          .count = table.row_count(),
          .numbers = table.numbers(column),
          .origin_of = origin_of};
}

}  // namespace

std::vector<Axis> read_case_table(const Inputs::File& file, Warnings& warnings) {
  const Table table(*file.bytes, file.path, warnings);
  std::vector<Axis> axes;
  for (std::size_t column = 0; column < table.column_count(); ++column) {
    if (is_blank(table, column)) continue;
    const Origin origin = Origin::named(table.heading_place(column));
    const std::string key = lower_case(table.name(column));
    if (key.ends_with(".file")) {
      throw InputError(located(origin, "", "a table cannot name files; list them in [sweep.vary]"));
    }
    axes.emplace_back(
        key, origin,
        has_numbers(table, column) ? read_numbers(table, column, file) : read_texts(table, column));
  }
  return axes;
}

}  // namespace simrun
