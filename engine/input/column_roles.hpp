// What a column of a table may be for, and how well each heading fits that.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/input/table.hpp"

namespace simrun {

/// A quantity that a reader wants from a table, and how headings name it. Each list is separated by
/// commas. Letter case, punctuation and a heading's unit never matter. In the lists of words,
/// "temp*" stands for any word that starts so, and "*time" for any that ends so.
struct ColumnRole {
  std::string_view key;  ///< The name in messages, and of the option that chooses the column.
  Dimension dimension = Dimension::other;
  /// The unit of a column that states none. If this is empty, such a column is refused.
  std::string_view usual_unit;
  std::string_view names;    ///< Whole headings that leave no doubt: "speed, vehicle speed".
  std::string_view symbols;  ///< Whole headings that count only if none of `names` is there: "v".
  /// Failing those, a heading that has one of these words or phrases, and no unit of another kind.
  std::string_view words;
  std::string_view preferred;  ///< Words that decide between equal fits, the strongest first.
  std::string_view excluded;   ///< Words that make it another quantity: "wind, limit".
  bool warns_of_usual_unit = true;
  /// For sensors, which have names such as "MEM01 [degC]": a unit of this dimension is enough, any
  /// other unit is taken for a label, and of equal fits the first is read.
  bool is_named_freely = false;
};

/// The time since the start of a recording or a schedule.
extern const ColumnRole time_role;
/// A vehicle's speed over the ground, or its motor's in rpm.
extern const ColumnRole vehicle_speed_role;
/// The slope of the road. Whoever reads it should check a column that states no unit.
extern const ColumnRole road_grade_role;

/// From the best to the worst.
enum class HeadingFit : std::uint8_t { name, symbol, words, unit_alone, wrong_unit };

struct ColumnMatch {
  struct Rank {
    HeadingFit fit = HeadingFit::name;
    std::size_t preference = 0;
    auto operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  std::size_t column = 0;
  Rank rank;
};

/// The columns whose headings fit the role, the best first.
std::vector<ColumnMatch> match_columns(const Table& table, const ColumnRole& role);

/// Whether the table has the heading that a user chose or, if that is empty, one that fits the
/// role.
bool has_column(const Table& table, const ColumnRole& role, std::string_view chosen);

/// The unit that a convention gives a heading: ROS states `linear.x` in m/s.
std::optional<Unit> implied_unit(std::string_view heading, Dimension dimension);

}  // namespace simrun
