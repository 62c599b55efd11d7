// Finds a table's columns by the words of their headings, and reads them in base units. Drive
// cycles, routes, cycler logs and trips all share this. docs/reference/tables.md gives the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/input/column_roles.hpp"

namespace simrun {

/// What a user said about a column. Whatever is empty is left to the header.
struct ColumnChoice {
  std::string heading;
  std::string unit;
};

/// What messages tell users to do about a column. "{0}" stands for the role's key.
struct ColumnRemedies {
  std::string_view heading = "rename the column of the {0}";
  std::string_view unit = "state the unit in the heading";
};

/// A column that has been given a role.
struct TableColumn {
  std::size_t index = 0;
  ColumnRole role;
  std::string chosen_unit;
};

enum class TimeOrigin : std::uint8_t { first_row, as_written };

/// Whatever is wrong or ambiguous throws an InputError that names the place and the remedy.
class ColumnReader {
 public:
  /// `table` and `warnings` must outlive the reader.
  ColumnReader(const Table& table, Warnings& warnings, ColumnRemedies remedies = {});

  /// Judges a column by its cells. One that does not suit is taken only if none does.
  using Suits = std::function<bool(const TableColumn&)>;

  /// The chosen column, or else the one whose heading fits best and that is not empty. Equal fits
  /// are refused unless their values agree. No column is given two roles.
  std::optional<TableColumn> find(const ColumnRole& role, const ColumnChoice& choice = {},
                                  const Suits& suits = {});
  TableColumn require(const ColumnRole& role, const ColumnChoice& choice = {},
                      const Suits& suits = {});

  /// The unit that the user chose, or else the one that the table states, if any.
  [[nodiscard]] std::optional<Unit> stated_unit(const TableColumn& column) const;

  /// A value for each row, in the base unit of the role's dimension (see `Unit::to_base`).
  std::vector<double> numbers(const TableColumn& column, Gaps gaps = Gaps::refuse);

  /// Seconds, from numbers, clock times, dates or Unix time. Whether they may fall is for the
  /// caller to judge.
  std::vector<double> times_s(const TableColumn& column, Gaps gaps = Gaps::refuse,
                              TimeOrigin origin = TimeOrigin::first_row);

  /// Adds to the account of the file, for example "skipped 3 rows without a speed".
  void note(std::string remark);

  /// The columns and units that were read, and all that was skipped or mended.
  [[nodiscard]] std::string account() const;

  /// Warns of the columns that looked as if they could have had a role, but lost it to another.
  void warn_of_unused_columns();

  /// Call this last. It gives the account as one warning, unless the file was read just as it is
  /// written, and then warns of unused columns.
  void report();

 private:
  struct Rival {
    std::size_t column;
    TableColumn winner;
  };

  [[nodiscard]] std::vector<ColumnMatch> unused_matches(const ColumnRole& role) const;
  [[nodiscard]] bool has_role(std::size_t column) const;
  [[nodiscard]] bool agree(const TableColumn& a, const TableColumn& b) const;
  TableColumn claim(const TableColumn& column);
  Unit settle_unit(const TableColumn& column, const std::optional<Unit>& stated);
  std::vector<double> converted(std::vector<double> values, const TableColumn& column,
                                const Unit& unit, std::string_view form);

  const Table& table_;
  Warnings& warnings_;
  ColumnRemedies remedies_;
  std::vector<TableColumn> used_;
  std::vector<Rival> rivals_;
  std::vector<std::string> readings_;  // one for each column that was read
  std::vector<std::string> remarks_;
  bool is_inferred_ = false;  // A column or a form of time was taken on less than plain evidence.
};

/// Gives each NaN the last value before it, or else the first after it. Returns their number.
std::size_t fill_gaps(std::span<double> values);

/// Keeps just the values at `rows`, which must rise. No values stay no values.
void keep_rows(std::vector<double>& values, std::span<const std::size_t> rows);

}  // namespace simrun
