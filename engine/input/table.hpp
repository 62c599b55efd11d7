// The one reader of CSV, its relatives and xlsx. docs/reference/tables.md says what it accepts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/input/table/units.hpp"
#include "engine/input/text.hpp"

namespace simrun {

inline constexpr std::size_t max_table_rows = 5'000'000;
inline constexpr std::size_t max_table_cells = 25'000'000;

struct TableRow;
class Table;

/// What becomes of cells without a value: empty ones, "-", "NaN", "N/A" and the like.
enum class Gaps : std::uint8_t { refuse, as_nan };

/// Which sheet of a workbook to read.
struct SheetChoice {
  std::string_view name;
  /// Without a name, the first visible sheet of the highest merit is read. By default, any sheet
  /// with numbers has merit.
  std::function<std::size_t(const Table&)> merit;
  std::string_view remedy = "move another to the front to read it";
};

/// "1 row" or "3 rows", for messages.
std::string counted(std::size_t count, std::string_view noun);

/// Named columns and at least one row, both counted from 0. It takes the size of its text plus
/// four bytes a cell. Whatever is wrong or ambiguous throws an InputError that names the place.
class Table {
 public:
  Table(std::string_view bytes, std::string_view file_name, Warnings& warnings,
        const SheetChoice& sheet = {});

  /// The file's name, followed by the sheet's in brackets if it is a workbook.
  [[nodiscard]] const std::string& source() const { return source_; }

  /// What was left out, for the reader to pass on: "skipped a footer of 2 lines".
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }

  [[nodiscard]] std::size_t row_count() const { return lines_.size(); }
  [[nodiscard]] std::size_t column_count() const { return columns_.size(); }

  /// The heading as written; it may be empty.
  [[nodiscard]] std::string_view name(std::size_t column) const { return columns_.at(column).name; }

  /// The column that a user asked for: the exact heading, or else the only one that matches
  /// if case, punctuation and a unit are ignored.
  [[nodiscard]] std::size_t column(std::string_view name) const;

  /// The unit as the cells, the units row or else the heading write it; empty if none does.
  [[nodiscard]] std::string_view unit_text(std::size_t column) const;

  /// The stated unit, if any. If it is not one of `dimension`, the error ends with `remedy`.
  [[nodiscard]] std::optional<Unit> unit(std::size_t column, Dimension dimension,
                                         std::string_view remedy) const;

  /// Without quotes and padding; valid until the table is moved or destroyed.
  [[nodiscard]] std::string_view text(std::size_t row, std::size_t column) const;

  [[nodiscard]] bool is_gap(std::size_t row, std::size_t column) const;
  [[nodiscard]] std::optional<std::size_t> first_filled_row(std::size_t column) const;
  [[noreturn]] void refuse_as_number(std::size_t row, std::size_t column) const;

  /// Finite, and in the column's own unit. The only unit that a cell may have is a percent sign.
  [[nodiscard]] double number(std::size_t row, std::size_t column) const;
  [[nodiscard]] std::vector<double> numbers(std::size_t column) const;

  /// The same, but cells may end in the unit that `unit_text` gives, which the caller must obey.
  [[nodiscard]] std::vector<double> quantities(std::size_t column, Gaps gaps) const;

  /// The start of a message about a cell or a heading: "cycle.csv:7: column 2 ('speed')".
  [[nodiscard]] std::string place(std::size_t row, std::size_t column) const;
  [[nodiscard]] std::string heading_place(std::size_t column) const;

  /// The start of a message about the header: "cycle.csv:1: among the columns 'a', 'b'".
  [[nodiscard]] std::string header_place() const;

 private:
  /// What the numbers that can be read in only one way show about a point or a comma.
  struct MarkUse {
    bool as_decimal = false;
    bool as_group = false;
  };
  struct Marks {
    MarkUse point;
    MarkUse comma;
  };
  struct Column {
    std::string name;
    std::string units_row_cell;
    std::string cell_unit;  ///< the one in its first cell with a value
    Marks marks;
  };

  Table() = default;
  static Table from_workbook(std::string_view bytes, std::string_view file_name,
                             const SheetChoice& choice);
  void read_text(std::string_view text, std::string_view source, char delimiter);
  void add_row(const TableRow& row);
  void survey_numbers(std::size_t column);
  [[nodiscard]] double number_in(std::size_t row, std::size_t column, std::string_view unit) const;
  [[nodiscard]] MarkUse use_of(char mark, std::size_t column) const;
  [[nodiscard]] std::string place_on_line(std::size_t line, std::size_t column) const;

  std::string source_;
  std::vector<std::string> remarks_;
  bool has_values_ = false;
  char delimiter_ = ',';
  std::size_t header_line_ = 0;
  std::vector<Column> columns_;
  Marks marks_;                                // of all columns together
  std::string cells_;                          // every cell's text, row after row
  std::vector<std::uint32_t> cell_bounds_{0};  // cell n lies between entries n and n + 1
  std::vector<std::uint32_t> lines_;           // of each row
};

}  // namespace simrun
