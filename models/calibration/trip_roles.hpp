// How the headings of measured trips name their columns. Each key is that of a flag.
#pragma once

#include "engine/input/column_roles.hpp"

namespace simrun::fit {

inline constexpr ColumnRole pack_power_role{
    .key = "power",
    .dimension = Dimension::power,
    .usual_unit = "watts",
    .names = "pack power, battery power, power",
    .words = "pack power, battery power, batt power, bat power, hv power, batterieleistung",
    .excluded = "max*, min, limit*, avail*, request*, heat*, cool*, aux*, charg*, discharg*"};

inline constexpr ColumnRole pack_current_role{
    .key = "current",
    .dimension = Dimension::current,
    .usual_unit = "amperes",
    .names = "pack current, battery current, current",
    .symbols = "i, amps",
    .words = "current, *strom",
    .preferred = "pack, hv, batt*",
    .excluded = "max*, min, limit*, motor, phase, left, right, heat*, aux*, 12v, charg*, cell"};

inline constexpr ColumnRole pack_voltage_role{
    .key = "voltage",
    .dimension = Dimension::voltage,
    .usual_unit = "volts",
    .names = "pack voltage, battery voltage, voltage",
    .symbols = "u, volts",
    .words = "voltage, *spannung",
    .preferred = "pack, hv, batt*",
    .excluded = "max*, min, limit*, motor, phase, left, right, heat*, aux*, 12v, charg*, cell"};

inline constexpr ColumnRole elevation_role{.key = "elevation",
                                           .dimension = Dimension::length,
                                           .usual_unit = "m",
                                           .names = "elevation, altitude",
                                           .words = "elevation, elev, altitude, höhe",
                                           .excluded = "gain, loss, accuracy, error, max*, min"};

inline constexpr ColumnRole yaw_rate_role{.key = "yaw-rate",
                                          .dimension = Dimension::angular_speed,
                                          .names = "yaw rate",
                                          .words = "yaw rate, yawrate, angular z, gierrate",
                                          .excluded = "max*, limit*, target, cmd, command*"};

inline constexpr ColumnRole air_temperature_role{
    .key = "temperature",
    .dimension = Dimension::temperature,
    .usual_unit = "degC",
    .names = "ambient, ambient temp, ambient temperature",
    .words = "ambient, amb, outside, outdoor, air temp, air temperature",
    .excluded = "pressure, humidity, light, intake, cabin, set*"};

inline constexpr ColumnRole extra_load_role{
    .key = "extra-load", .dimension = Dimension::power, .usual_unit = "W", .names = "extra load"};

// Without a column of extra load, these two make it up.
inline constexpr ColumnRole heating_role{.key = "extra-load",
                                         .dimension = Dimension::power,
                                         .words = "heating power, heater power, heizleistung",
                                         .excluded = "request*, target, max*, limit*"};
inline constexpr ColumnRole cooling_role{.key = "extra-load",
                                         .dimension = Dimension::power,
                                         .words = "aircon power, air con power, air conditioning",
                                         .excluded = "request*, target, max*, limit*, on, status"};

}  // namespace simrun::fit
