// A fit as text: the fragment, and the tables that are printed.
#pragma once

#include "models/calibration/bench.hpp"
#include "models/calibration/cell_fit.hpp"

namespace simrun::fit {

/// The fragment without its heading.
std::string fragment_keys(const CellFit& fit);

/// Comments that say what the fragment was fitted from, and how well. `credit` may be empty.
std::string fragment_heading(std::span<const Replay> replays, std::string_view credit);

/// A line for each discharge.
std::string error_table(std::span<const Replay> replays);

/// A line for each value, with how well the data determine it.
std::string estimate_table(const CellFit& fit);

std::string verdict(const Estimate& estimate);

/// A fragment's first lines, as TOML comments.
std::string heading_comment(std::string_view title, std::string_view errors,
                            std::string_view credit);

/// A dash if the value is unset.
std::string figure(double value, int decimals);

/// A user's text, and a file's name, fit for a terminal, a comment or a log.
std::string one_line(std::string_view text);
std::string file_label(const Discharge& discharge);

}  // namespace simrun::fit
