#include "engine/input/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/math.hpp"
#include "engine/core/names.hpp"
#include "engine/input/time_column.hpp"

namespace simrun {
namespace {

std::string remedy_for(std::string_view pattern, const ColumnRole& role) {
  return fmt::format(fmt::runtime(pattern), role.key);
}

constexpr std::size_t max_rival_warnings = 3;

}  // namespace

ColumnReader::ColumnReader(const Table& table, Warnings& warnings, ColumnRemedies remedies)
    : table_(table), warnings_(warnings), remedies_(remedies), remarks_(table.remarks()) {}

std::vector<ColumnMatch> ColumnReader::unused_matches(const ColumnRole& role) const {
  std::vector<ColumnMatch> matches = match_columns(table_, role);
  std::erase_if(matches, [&](const ColumnMatch& each) { return has_role(each.column); });
  return matches;
}

bool ColumnReader::has_role(std::size_t column) const {
  return std::ranges::count(used_, column, &TableColumn::index) > 0;
}

std::optional<TableColumn> ColumnReader::find(const ColumnRole& role, const ColumnChoice& choice,
                                              const Suits& suits) {
  if (!choice.heading.empty()) {
    const std::size_t chosen = table_.column(choice.heading);
    if (!table_.first_filled_row(chosen)) table_.refuse_as_number(0, chosen);
    return claim({chosen, role, choice.unit});
  }
  std::vector<ColumnMatch> matches = unused_matches(role);
  if (matches.empty()) return std::nullopt;
  const std::size_t likeliest = matches.front().column;
  std::erase_if(matches,
                [&](const ColumnMatch& each) { return !table_.first_filled_row(each.column); });
  if (matches.empty()) {
    note(fmt::format("left out {}, which is empty", in_quotes(table_.name(likeliest))));
    return std::nullopt;
  }

  const auto column_of = [&](const ColumnMatch& match) {
    return TableColumn{match.column, role, choice.unit};
  };
  const auto is_suitable = [&](const ColumnMatch& each) {
    return !suits || suits(column_of(each));
  };
  auto best = std::ranges::find_if(matches, is_suitable);
  if (best == matches.end()) return claim(column_of(matches.front()));
  for (auto other = best + 1; other != matches.end() && !role.is_named_freely; ++other) {
    if (other->rank != best->rank) break;
    if (!is_suitable(*other) || agree(column_of(*best), column_of(*other))) continue;
    throw InputError(fmt::format("{} and column {} ({}) could both be meant; {}",
                                 table_.heading_place(best->column), other->column + 1,
                                 in_quotes(table_.name(other->column)),
                                 remedy_for(remedies_.heading, role)));
  }
  const TableColumn found = column_of(*best);
  is_inferred_ |= best->rank.fit >= HeadingFit::words;
  // Logs have several clocks, and a bare symbol such as "rpm" says too little to be missed.
  for (auto other = best + 1; other != matches.end() && role.dimension != Dimension::time;
       ++other) {
    if (other->rank.fit == HeadingFit::symbol || agree(found, column_of(*other))) continue;
    if (rivals_.size() < max_rival_warnings * (used_.size() + 1))
      rivals_.push_back({other->column, found});
  }
  return claim(found);
}

TableColumn ColumnReader::require(const ColumnRole& role, const ColumnChoice& choice,
                                  const Suits& suits) {
  if (auto column = find(role, choice, suits)) return *column;
  const std::string remedy = remedy_for(remedies_.heading, role);
  if (const auto empty = unused_matches(role); !empty.empty()) {
    throw InputError(fmt::format("{} is empty; {}", table_.heading_place(empty[0].column), remedy));
  }
  throw InputError(
      fmt::format("{}, none is known as the {}; {}", table_.header_place(), role.key, remedy));
}

TableColumn ColumnReader::claim(const TableColumn& column) {
  const auto taken = std::ranges::find(used_, column.index, &TableColumn::index);
  if (taken != used_.end()) {
    throw InputError(fmt::format("{} cannot be both {} and {}; {}",
                                 table_.heading_place(column.index), taken->role.key,
                                 column.role.key, remedy_for(remedies_.heading, column.role)));
  }
  return used_.emplace_back(column);
}

/// Whether two columns hold the same values, but for their units and rounding.
bool ColumnReader::agree(const TableColumn& a, const TableColumn& b) const {
  const bool is_time = a.role.dimension == Dimension::time;
  const auto values_of = [&](const TableColumn& column) {
    Warnings unheard;
    ColumnReader trial(table_, unheard);
    return is_time ? trial.times_s(column, Gaps::as_nan) : trial.numbers(column, Gaps::as_nan);
  };
  try {
    const std::vector<double> ones = values_of(a);
    const std::vector<double> others = values_of(b);
    double largest = 0;
    double widest = 0;
    for (std::size_t row = 0; row < ones.size(); ++row) {
      largest = std::max(largest, std::abs(ones[row]));  // std::max passes over a second NaN.
      widest = std::max(widest, std::abs(ones[row] - others[row]));
      if (!is_set(ones[row]) && is_set(others[row])) return false;
    }
    return widest <= (is_time ? 1e-3 : 5e-3) * largest;
  } catch (const InputError&) {
    return false;
  }
}

std::optional<Unit> ColumnReader::stated_unit(const TableColumn& column) const {
  const ColumnRole& role = column.role;
  const std::string remedy = remedy_for(remedies_.unit, role);
  if (!column.chosen_unit.empty()) {
    if (const auto unit = find_unit(role.dimension, column.chosen_unit)) return unit;
    throw InputError(fmt::format("{}: {} is not a unit of {}; {} (one of {})",
                                 table_.heading_place(column.index), in_quotes(column.chosen_unit),
                                 role.key, remedy, unit_names(role.dimension)));
  }
  if (role.dimension == Dimension::other) return Unit{Dimension::other, ""};
  const std::string_view written = table_.unit_text(column.index);
  // The heading "v" is a speed's symbol, not volts.
  const bool may_be_no_unit = written == table_.name(column.index) || role.is_named_freely;
  if (written.empty() || (may_be_no_unit && !find_unit(role.dimension, written))) {
    return implied_unit(table_.name(column.index), role.dimension);
  }
  return table_.unit(column.index, role.dimension, remedy);
}

Unit ColumnReader::settle_unit(const TableColumn& column, const std::optional<Unit>& stated) {
  const ColumnRole& role = column.role;
  const std::string place = table_.heading_place(column.index);
  const std::string remedy =
      fmt::format("{} (one of {})", remedy_for(remedies_.unit, role), unit_names(role.dimension));
  if (stated) {
    const auto written = find_unit(role.dimension, table_.unit_text(column.index));
    if (written && written->name != stated->name) {
      warnings_.push_back(fmt::format("{} states {}, but is read in {} as you asked", place,
                                      written->name, stated->name));
    }
    return *stated;
  }
  const auto usual = find_unit(role.dimension, role.usual_unit);
  if (!usual) throw InputError(fmt::format("{} states no unit; {}", place, remedy));
  if (role.warns_of_usual_unit) {
    warnings_.push_back(
        fmt::format("{} states no unit, so it is read as {}; {}", place, role.usual_unit, remedy));
  }
  return *usual;
}

std::vector<double> ColumnReader::converted(std::vector<double> values, const TableColumn& column,
                                            const Unit& unit, std::string_view form) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] = unit.to_base(values[row]);
    if (!std::isinf(values[row])) continue;
    throw InputError(fmt::format("{}: {} is too large", table_.place(row, column.index),
                                 in_quotes(table_.text(row, column.index))));
  }
  std::string reading = fmt::format("{} {}", column.role.key, in_quotes(table_.name(column.index)));
  if (!form.empty()) {
    reading.append(" ").append(form);
  } else if (!unit.name.empty()) {
    reading.append(" in ").append(unit.name);
  }
  readings_.push_back(std::move(reading));
  return values;
}

std::vector<double> ColumnReader::numbers(const TableColumn& column, Gaps gaps) {
  const Unit unit = settle_unit(column, stated_unit(column));
  return converted(table_.quantities(column.index, gaps), column, unit, "");
}

std::vector<double> ColumnReader::times_s(const TableColumn& column, Gaps gaps, TimeOrigin origin) {
  // Above clock times, brackets hold a pattern such as "h:min:s.ms" rather than a unit.
  const bool is_clock = holds_clock_times(table_, column.index);
  const auto stated = is_clock && column.chosen_unit.empty() ? std::nullopt : stated_unit(column);
  TimeColumn time =
      read_time_column(table_, column.index, stated, gaps, remedy_for(remedies_.unit, column.role));
  is_inferred_ |= time.is_inferred;
  const auto first = std::ranges::find_if(time.values, is_set);
  if (origin == TimeOrigin::first_row && first != time.values.end()) {
    const double start = *first;
    for (double& value : time.values) value -= start;
  }
  const Unit unit = is_clock && time.unit ? *time.unit : settle_unit(column, time.unit);
  return converted(std::move(time.values), column, unit, time.form);
}

void ColumnReader::note(std::string remark) { remarks_.push_back(std::move(remark)); }

std::string ColumnReader::account() const {
  const std::string columns = fmt::format("{}", fmt::join(readings_, ", "));
  return remarks_.empty() ? columns : fmt::format("{}; {}", columns, fmt::join(remarks_, "; "));
}

void ColumnReader::warn_of_unused_columns() {
  for (const auto& [column, winner] : rivals_) {
    if (has_role(column)) continue;
    warnings_.push_back(fmt::format("{} is not used, as the {} is taken from {}; otherwise {}",
                                    table_.heading_place(column), winner.role.key,
                                    in_quotes(table_.name(winner.index)),
                                    remedy_for(remedies_.heading, winner.role)));
  }
  rivals_.clear();
}

void ColumnReader::report() {
  if (is_inferred_ || !remarks_.empty()) {
    warnings_.push_back(fmt::format("{} was read with {}", table_.source(), account()));
  }
  warn_of_unused_columns();
}

std::size_t fill_gaps(std::span<double> values) {
  const auto first = std::ranges::find_if(values, is_set);
  if (first == values.end()) return 0;
  std::size_t gaps = 0;
  double held = *first;
  for (double& value : values) {
    gaps += is_set(value) ? 0 : 1;
    held = value = is_set(value) ? value : held;
  }
  return gaps;
}

void keep_rows(std::vector<double>& values, std::span<const std::size_t> rows) {
  if (values.empty()) return;
  for (std::size_t at = 0; at < rows.size(); ++at) values[at] = values[rows[at]];
  values.resize(rows.size());
}

}  // namespace simrun
