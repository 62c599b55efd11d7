"""The physical vehicle's equations in plain NumPy, with an array entry for each case.

As in physical_equations.py, all that the cases share is a constant, and the circuit's coefficients
are held for a second. It keeps no energy balance and no peaks, which simrun does.
"""

import math

import numpy as np

from physical_work import (CELL, DRAG, DRIVE, DT_S, FAST, FAST_KEPT, GRADE, IN_SERIES,
                           INITIAL_SOC_PERCENT, LAG_KEPT, LEAST_SHARE, MOTOR_SHARE_PER_K, OCV_V,
                           PACK_SHARE_PER_K, PROTECTION, RESISTANCE_FACTOR, ROAD, SLOW, SLOW_KEPT,
                           THERMAL)

RENEWAL_TICKS = 100
PERCENTS = np.linspace(0, 100, OCV_V.size)


def clamp(values, low, high):
    return np.minimum(np.maximum(values, low), high)  # quicker than np.clip


class Vehicles:
    """They only drive forwards, and their turns are never limited."""

    def __init__(self, cases):
        self.in_parallel, self.ambient_c, payload_kg = np.ascontiguousarray(cases.T)
        mass_kg = DRIVE.mass_kg + payload_kg
        weight_n = mass_kg * 9.80665 / math.sqrt(1 + GRADE ** 2)
        self.n_per_mps, self.mps_per_n = mass_kg / DT_S, DT_S / mass_kg
        self.road_n = weight_n * (DRIVE.rolling_resistance + GRADE)
        self.grip_n, self.brake_n = weight_n * ROAD.surface_friction, mass_kg * DRIVE.max_brake_mps2
        self.percent_per_a = DT_S / (CELL.capacity_ah * self.in_parallel * 36)
        self.k_per_w = DT_S / (CELL.heat_capacity_j_k * IN_SERIES * self.in_parallel)
        self.most_out_a = CELL.max_discharge_a * self.in_parallel
        self.most_in_a = CELL.max_charge_a * self.in_parallel
        (self.x_m, self.y_m, self.heading_rad, self.speed_mps, self.energy_j, self.lag, self.fast_v,
         self.slow_v, self.motor_k, self.pack_k) = np.zeros((10, len(cases)))
        self.soc_percent = np.full(len(cases), INITIAL_SOC_PERCENT)
        self.tick = 0

    def renew_circuit(self):
        cold = 1 / (self.ambient_c + self.pack_k + 273.15) - 1 / 298.15
        surface = self.soc_percent - self.lag
        ocv_v = np.interp(surface, PERCENTS, OCV_V) * IN_SERIES
        self.slope = (ocv_v - np.interp(surface - 1e-3, PERCENTS, OCV_V) * IN_SERIES) / 1e-3
        self.at_zero_v = ocv_v - self.slope * surface
        self.lag_v = np.interp(self.soc_percent, PERCENTS, OCV_V) * IN_SERIES - ocv_v
        scale = np.interp(surface, PERCENTS, RESISTANCE_FACTOR) * IN_SERIES / self.in_parallel
        self.series_ohm, self.fast_ohm, self.slow_ohm = (
            part.resistance_ohm * np.exp(part.activation_k * cold) * scale
            for part in (CELL, FAST, SLOW))
        self.fast_gain = self.fast_ohm * (1 - FAST_KEPT)
        self.slow_gain = self.slow_ohm * (1 - SLOW_KEPT)
        self.lag_gain = (CELL.diffusion_percent_per_a * (1 - LAG_KEPT) / self.in_parallel
                         * np.exp(CELL.diffusion_activation_k * cold))
        self.ohm = (self.series_ohm + self.fast_gain + self.slow_gain
                    + self.slope * (self.percent_per_a + self.lag_gain))

    def step(self, target_mps, yaw_rate_rad_s):
        if self.tick % RENEWAL_TICKS == 0:
            self.renew_circuit()
        self.tick += 1
        self.lag *= LAG_KEPT
        self.fast_v *= FAST_KEPT
        self.slow_v *= SLOW_KEPT
        emf_v = (self.at_zero_v + self.slope * (self.soc_percent - self.lag)
                 - self.fast_v - self.slow_v)
        out_a = clamp((emf_v - CELL.min_voltage_v * IN_SERIES) / self.ohm, 0, self.most_out_a)
        in_a = clamp((CELL.max_voltage_v * IN_SERIES - emf_v) / self.ohm, 0, self.most_in_a)
        over = np.maximum(
            (self.ambient_c + self.motor_k - PROTECTION.motor_derate_c) * MOTOR_SHARE_PER_K,
            (self.ambient_c + self.pack_k - PROTECTION.battery_derate_c) * PACK_SHARE_PER_K)
        share = clamp(1 - over, LEAST_SHARE, 1)
        wheel_w = self.move(target_mps, yaw_rate_rad_s, out_a * (emf_v - out_a * self.ohm), share)
        self.draw(wheel_w, emf_v, in_a * (emf_v + in_a * self.ohm), share)

    def move(self, target_mps, yaw_rate_rad_s, out_w, share):
        from_mps = self.speed_mps
        wanted_mps = np.minimum(target_mps, from_mps + DRIVE.max_accel_mps2 * DT_S)
        power_w = clamp((out_w - DRIVE.auxiliary_w) * DRIVE.efficiency, 0,
                        DRIVE.max_power_w * share)
        fastest_mps = (from_mps + np.maximum(wanted_mps, from_mps)) * 0.5 + 1e-12
        resistance_n = self.road_n + DRAG * from_mps * from_mps
        wanted_n = (wanted_mps - from_mps) * self.n_per_mps + resistance_n
        force_n = clamp(wanted_n, clamp(resistance_n - self.brake_n, -self.grip_n, 0),
                        np.minimum(self.grip_n, power_w / fastest_mps))
        self.speed_mps = np.maximum(wanted_mps + (force_n - wanted_n) * self.mps_per_n, 0)
        mean_mps = (from_mps + self.speed_mps) * 0.5
        step_m = mean_mps * DT_S
        self.x_m += step_m * np.cos(self.heading_rad)
        self.y_m += step_m * np.sin(self.heading_rad)
        self.heading_rad += yaw_rate_rad_s * DT_S
        return force_n * mean_mps

    def draw(self, wheel_w, emf_v, in_w, share):
        regen_w = np.minimum(DRIVE.max_regen_w * share,
                             (DRIVE.auxiliary_w + in_w) / DRIVE.efficiency)
        shaft_w = np.maximum(np.maximum(wheel_w, wheel_w * DRIVE.regen_fraction), -regen_w)
        electric_w = np.maximum(shaft_w / DRIVE.efficiency, shaft_w * DRIVE.efficiency)
        self.motor_k *= 1 - THERMAL.motor_cooling_per_s * DT_S
        self.motor_k += (electric_w - shaft_w) * (DT_S / DRIVE.motor_heat_capacity_j_k)
        pack_w = electric_w + DRIVE.auxiliary_w
        current_a = 2 * pack_w / (emf_v + np.sqrt(emf_v * emf_v - 4 * self.ohm * pack_w))
        self.fast_v += self.fast_gain * current_a
        self.slow_v += self.slow_gain * current_a
        self.lag += self.lag_gain * current_a
        self.soc_percent -= current_a * self.percent_per_a
        self.energy_j += pack_w * DT_S
        heat_w = (current_a * (current_a * self.series_ohm + self.lag_v)
                  + self.fast_v ** 2 / self.fast_ohm + self.slow_v ** 2 / self.slow_ohm)
        self.pack_k *= 1 - THERMAL.battery_cooling_per_s * DT_S
        self.pack_k += heat_w * self.k_per_w
