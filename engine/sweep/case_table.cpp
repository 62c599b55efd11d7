#include "engine/sweep/case_table.hpp"

#include <fmt/format.h>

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

/// Whether at most `typos` letters that are added, lost, changed or swapped turn `a` into `b`.
bool is_within_typos(std::string_view a, std::string_view b, std::size_t typos) {
  while (!a.empty() && !b.empty() && a[0] == b[0]) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  if (a.empty() || b.empty() || typos == 0) return std::max(a.size(), b.size()) <= typos;
  const auto skipping = [&](std::size_t of_a, std::size_t of_b) {
    return is_within_typos(a.substr(of_a), b.substr(of_b), typos - 1);
  };
  const bool is_swap = a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0];
  return skipping(1, 0) || skipping(0, 1) || skipping(1, 1) || (is_swap && skipping(2, 2));
}

/// Whether a heading is a key or was meant as one. Reading the scenario will then judge it.
bool resembles_key(std::string_view heading, const Schema& schema) {
  const bool is_path = heading.find(' ') == std::string_view::npos &&
                       heading.find_first_of(".[") < heading.size() - 1;
  if (is_path || equal_ignoring_case(heading, "name")) return true;
  const std::string whole = comparable(heading);
  const auto resembles = [&](const std::string& name) {
    return !name.empty() && is_within_typos(whole, name, std::min<std::size_t>(name.size() / 5, 2));
  };
  for (const TableSpec& table : schema.tables) {
    for (const Field& field : table.type->fields) {
      const std::string name = comparable(field.name);
      if (resembles(comparable(table.info.name) + name)) return true;
      // A key without its table, or without its unit too. Short ones such as "file" say too little.
      const std::size_t joint = field.name.rfind('_');
      if (joint == std::string_view::npos) continue;
      if (resembles(name) || whole == comparable(field.name.substr(0, joint))) return true;
    }
  }
  return false;
}

// One number makes a column numeric, so that a bad cell among numbers is reported as a bad number.
bool has_numbers(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const auto [number, unit] = split_quantity(table.text(row, column));
    if (parse_number(number) && (unit.empty() || unit == "%")) return true;
  }
  return false;
}

/// Whether the cells repeat the unit that ends the key, as "600 kg" does under `payload_kg`.
bool cells_have_unit_of_key(const Table& table, std::size_t column) {
  const std::string_view unit = split_quantity(table.text(0, column)).unit;
  return !unit.empty() && comparable(unit) == comparable(split_heading(table.name(column)).unit);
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

AxisValues read_numbers(const Table& table, std::size_t column, const Inputs::File& file,
                        std::string_view sheet) {
  // Only a refusal asks for a cell's place, so the table need not be kept for it.
  const auto origin_of = [file, column, sheet_name = std::string(sheet)](std::size_t row) {
    Warnings given_before;
    return Origin::named(
        Table(*file.bytes, file.path, given_before, {sheet_name}).place(row, column));
  };
  return {.shape = AxisValues::Shape::Numbers,
          .count = table.row_count(),
          .numbers = cells_have_unit_of_key(table, column) ? table.quantities(column, Gaps::refuse)
                                                           : table.numbers(column),
          .origin_of = origin_of};
}

}  // namespace

std::vector<Axis> read_case_table(const Inputs::File& file, Warnings& warnings,
                                  const Schema& schema, std::string_view sheet) {
  const Table table(*file.bytes, file.path, warnings, {sheet});
  if (!table.remarks().empty()) {
    warnings.push_back(fmt::format("{}: {}", table.source(), fmt::join(table.remarks(), "; ")));
  }
  std::vector<Axis> axes;
  for (std::size_t column = 0; column < table.column_count(); ++column) {
    if (is_blank(table, column)) continue;
    if (!resembles_key(table.name(column), schema)) {
      warnings.push_back(table.heading_place(column) +
                         " is no key of a scenario, so it is ignored");
      continue;
    }
    const Origin origin = Origin::named(table.heading_place(column));
    const std::string key = lower_case(table.name(column));
    if (key.ends_with(".file")) {
      throw InputError(located(origin, "", "a table cannot name files; list them in [sweep.vary]"));
    }
    const bool is_numeric = has_numbers(table, column) || cells_have_unit_of_key(table, column);
    axes.emplace_back(
        key, origin,
        is_numeric ? read_numbers(table, column, file, sheet) : read_texts(table, column));
  }
  return axes;
}

}  // namespace simrun
