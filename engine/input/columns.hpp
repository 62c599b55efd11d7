// Finds a table's columns by the words of their headings, and reads them in base units. Drive
// cycles, routes, cycler logs and trips all share this. docs/tables.md gives the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/input/table.hpp"

namespace simrun {

/// A quantity that a reader wants from a table, and how headings name it. Each list is separated by
/// commas. Letter case, punctuation and a heading's unit never matter.
struct ColumnRole {
  std::string_view key;  ///< The name in messages, and of the option that chooses the column.
  Dimension dimension = Dimension::other;
  /// The unit of a column that states none. If this is empty, such a column is refused.
  std::string_view usual_unit;
  std::string_view names;    ///< Whole headings that leave no doubt: "speed, vehicle speed".
  std::string_view symbols;  ///< Whole headings that count only if none of `names` is there: "v".
  /// Failing those, a heading that has one of these words or phrases, and no unit of another kind.
  std::string_view words;
  std::string_view preferred;  ///< Words that decide between such headings, the strongest first.
  std::string_view excluded;   ///< Words that make it another quantity: "wind, limit".
  bool warns_of_usual_unit = true;
};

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

/// What becomes of cells without a value: empty ones, "-", "NaN", "N/A" and the like.
enum class Gaps : std::uint8_t { refuse, as_nan };

/// Whatever is wrong or ambiguous throws an InputError that names the place and the remedy.
class ColumnReader {
 public:
  /// `table` and `warnings` must outlive the reader.
  ColumnReader(const Table& table, Warnings& warnings, ColumnRemedies remedies = {});

  /// The chosen column, or else the one whose heading fits best. No column is given two roles.
  std::optional<TableColumn> find(const ColumnRole& role, const ColumnChoice& choice = {});
  TableColumn require(const ColumnRole& role, const ColumnChoice& choice = {});

  /// The unit that the user chose, or else the one that the table states, if any.
  [[nodiscard]] std::optional<Unit> stated_unit(const TableColumn& column) const;

  /// A value for each row, in the base unit of the role's dimension (see `Unit::to_base`).
  std::vector<double> numbers(const TableColumn& column, Gaps gaps = Gaps::refuse);

  /// Seconds since the first row that has a time, from numbers, clock times, dates or Unix time.
  /// Whether they may fall is for the caller to judge.
  std::vector<double> times_s(const TableColumn& column, Gaps gaps = Gaps::refuse);

  /// Adds to the account of the file, for example "skipped 3 rows without a speed".
  void note(std::string remark);

  /// The columns and units that were read, and all that was skipped or mended.
  [[nodiscard]] std::string account() const;

  /// Call this last. It gives the account as one warning, unless the file was read just as it is
  /// written, and warns of each unused column that looks as if it could have had a role.
  void report();

 private:
  const Table& table_;
  Warnings& warnings_;
  ColumnRemedies remedies_;
};

/// The time since the start of a recording or a schedule.
extern const ColumnRole time_role;

}  // namespace simrun
