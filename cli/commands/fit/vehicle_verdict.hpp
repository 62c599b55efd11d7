// Says when a fitted vehicle cannot be trusted, and whether its base or its trips are at fault.
#pragma once

#include "models/calibration/trip_replay.hpp"

namespace simrun::fit {

/// Prints warnings, and throws InputError if the vehicle is of no use.
void judge_vehicle(const VehicleFit& fit, const KnownVehicle& known,
                   std::span<const TripReplay> replays);

}  // namespace simrun::fit
