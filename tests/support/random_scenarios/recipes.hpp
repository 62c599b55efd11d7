// The steps that fill a sketch. Each file has a list of recipes, to which new things are added:
//
//   a number, bool or enum key   nothing, as it varies around its default; if that does not suit
//                                it, a line of `key_recipes` in keys.cpp
//   a list key                   a line of `key_recipes`
//   a model that a table adds    its table's name in `extra_tables` in vehicles.cpp
//   a new sort of vehicle        an entry of `vehicle_recipes` in vehicles.cpp
//   an inbound message           an entry of `command_recipes` or `incident_recipes` in events.cpp
//   a signal or summary key      nothing; a new unit may join `values_by_unit` in checks.cpp
#pragma once

#include "tests/support/random_scenarios/sketch.hpp"

namespace simrun::test {

// keys.cpp

/// Adds a table of the schema, once, with the keys that it needs and some of the others.
void add_table(Sketch& sketch, const std::string& table);

/// The keys of that table which a SetParameter may change, in full, with their patterns.
std::vector<Setting> changeable_keys(const std::string& table);

// vehicles.cpp

void add_vehicle(Sketch& sketch);
void add_speed_profile(Sketch& sketch);

// journeys.cpp

void send_route(Sketch& sketch);
void send_route_file(Sketch& sketch);
void send_mission(Sketch& sketch);
void send_trajectory(Sketch& sketch);

// shifts.cpp

void add_shift(Sketch& sketch);

/// These two do nothing on a vehicle that cannot take their messages.
void send_charging(Sketch& sketch);
void send_loads(Sketch& sketch);

// events.cpp

/// Sets the vehicle going, at or near the start.
void add_drive(Sketch& sketch);

/// A further command, or anything else that may happen on the way.
void add_incident(Sketch& sketch);

// faults.cpp

/// One or more of SetParameter and MessageFault.
void add_fault(Sketch& sketch);

// checks.cpp

void add_stops_and_checks(Sketch& sketch);

// sweeps.cpp

/// A [sweep] table of about 4 to 12 cases.
std::string any_sweep(Sketch& sketch);

/// At least 16 cases that differ only late in the run, at times crossed with an early key.
std::string late_sweep(Sketch& sketch);

}  // namespace simrun::test
