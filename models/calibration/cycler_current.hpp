// The direction and the size of the current in a cycler's log, judged by its other columns.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/input/columns.hpp"
#include "models/calibration/cycler_log.hpp"

namespace simrun::fit {

/// If the current has one sign both ways, and a column says which rows charge and which discharge,
/// this makes discharges positive and returns that column. There is a current for each row.
std::optional<std::size_t> sign_by_state(const Table& table, std::span<double> current_a);

/// Whether voltage falls with a positive current.
bool positive_discharges(std::span<const Sample> samples);

/// Whether a steady current of one sign both fills and empties the cell, so that it has no sign.
bool charges_and_discharges_alike(std::span<const Sample> samples);

/// The charge of all discharges, as the cycler counted it and as current and time give it.
struct ChargeCheck {
  std::size_t column = 0;
  double counted_ah = 0;
  double integrated_ah = 0;

  [[nodiscard]] double ratio() const { return counted_ah / integrated_ah; }
};

/// Compares with the column of capacity that agrees best, if there is one. `rows` gives each
/// sample's row in the table.
std::optional<ChargeCheck> check_charge(const Table& table, std::span<const Sample> samples,
                                        std::span<const std::size_t> rows);

}  // namespace simrun::fit
