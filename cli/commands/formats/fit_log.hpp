// The HDF5 file of a fit, which `simrun report` draws. docs/reference/log-format.md has its layout.
#pragma once

#include <filesystem>

#include "models/calibration/bench.hpp"
#include "models/calibration/cell_fit.hpp"
#include "models/calibration/trip_replay.hpp"

namespace simrun::fit {

void write_fit_log(const std::filesystem::path& target, std::string_view name,
                   const std::string& fragment, const CellFit& fit,
                   std::span<const Replay> replays);

void write_fit_log(const std::filesystem::path& target, std::string_view name,
                   const std::string& fragment, const VehicleFit& fit,
                   std::span<const TripReplay> replays);

}  // namespace simrun::fit
