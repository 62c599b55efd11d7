// A fitted vehicle as text: the fragment, and the tables that are printed.
#pragma once

#include "models/calibration/trip_replay.hpp"

namespace simrun::fit {

/// The fragment without its heading.
std::string fragment_keys(const VehicleFit& fit);

/// Comments that say what the fragment was fitted from, and how well. `credit` may be empty.
std::string fragment_heading(std::span<const TripReplay> replays, std::string_view credit);

/// A line for each trip, and the mean errors.
std::string error_table(std::span<const TripReplay> replays);

/// A line for each value, with where it comes from.
std::string estimate_table(const VehicleFit& fit);

std::string verdict(const VehicleValue& value);

}  // namespace simrun::fit
