"""The physical vehicle's equations for Numba, in stages that both peers share.

All that the sweep does not vary is a constant to the compiler, and the vehicle never steers.
simrun has neither advantage. Like simrun, this uses no fast-math.
"""

import math

from numba_peer import DT_S, inlined  # before Numba itself, which it sets up

from numba import float64, njit
from numba.extending import intrinsic

from physical_work import (CELL, DRAG, DRIVE, FAST, FAST_KEPT, GRADE, IN_SERIES,
                           INITIAL_SOC_PERCENT, LAG_KEPT, LEAST_SHARE, MOTOR_SHARE_PER_K,
                           NORMAL_MPS2, OCV_V, PACK_SHARE_PER_K, PROTECTION, RESISTANCE_FACTOR,
                           ROAD, SLOW, SLOW_KEPT, THERMAL)

PIECES = OCV_V.size - 1

# Inlined by LLVM, which compiles far sooner. The stages vectorise only if Numba inlines them.
helper = njit(error_model="numpy", forceinline=True)


def chooser(comparison):
    """`a if a < b else b` or its like, as one instruction and without a branch to inline."""
    def choose(context, builder, signature, arguments):
        return builder.select(builder.fcmp_ordered(comparison, *arguments), *arguments)

    return intrinsic(lambda _, a, b: (float64(float64, float64), choose))


least, most = chooser("<"), chooser(">")


@helper
def clamp(a, low, high):
    return least(most(a, low), high)


@helper
def begin(case):
    """A case's constants (body, pack) and its state (motion, ledger, charge, records)."""
    in_parallel, ambient_c, payload_kg = case[0], case[1], case[2]
    mass_kg = DRIVE.mass_kg + payload_kg
    weight_n = mass_kg * NORMAL_MPS2
    a_per_percent = CELL.capacity_ah * in_parallel * 36 / DT_S
    body = (mass_kg / DT_S, DT_S / mass_kg, weight_n * DRIVE.rolling_resistance, weight_n * GRADE,
            weight_n * ROAD.surface_friction, mass_kg * DRIVE.max_brake_mps2)
    pack = (in_parallel, ambient_c, a_per_percent, 1 / a_per_percent,
            DT_S / (CELL.heat_capacity_j_k * IN_SERIES * in_parallel))
    return (body, pack, (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0, 0.0),
            (INITIAL_SOC_PERCENT, 0.0, 0.0, 0.0, 0.0),
            (0.0, 0.0, look_up(INITIAL_SOC_PERCENT)[0], 0.0, 0.0))


@helper
def look_up(percent):
    """The pack's open-circuit voltage, its slope, and the factor on resistances."""
    place = percent * (PIECES / 100)
    piece = min(max(int(place), 0), PIECES - 1)
    rise_v = (OCV_V[piece + 1] - OCV_V[piece]) * IN_SERIES
    low, high = RESISTANCE_FACTOR[piece], RESISTANCE_FACTOR[piece + 1]
    return (OCV_V[piece] * IN_SERIES + rise_v * (place - piece), rise_v * (PIECES / 100),
            low + (high - low) * clamp(place - piece, 0.0, 1.0))


@helper
def coefficients(pack, charge):
    """The circuit at this charge and temperature: two look-ups and four exponentials."""
    in_parallel, ambient_c, _, percent_per_a, _ = pack
    soc, lag, _, _, pack_k = charge
    cold = 1 / (ambient_c + pack_k + 273.15) - 1 / 298.15
    ocv_v, slope, factor = look_up(soc - lag)
    scale = factor * IN_SERIES / in_parallel
    series_ohm = CELL.resistance_ohm * math.exp(CELL.activation_k * cold) * scale
    fast_ohm = FAST.resistance_ohm * math.exp(FAST.activation_k * cold) * scale
    slow_ohm = SLOW.resistance_ohm * math.exp(SLOW.activation_k * cold) * scale
    lag_gain = (CELL.diffusion_percent_per_a * (1 - LAG_KEPT) / in_parallel
                * math.exp(CELL.diffusion_activation_k * cold))
    fast_gain, slow_gain = fast_ohm * (1 - FAST_KEPT), slow_ohm * (1 - SLOW_KEPT)
    step_ohm = series_ohm + fast_gain + slow_gain + slope * (percent_per_a + lag_gain)
    return (ocv_v - slope * (soc - lag), slope, step_ohm, 1 / step_ohm, series_ohm, fast_gain,
            slow_gain, lag_gain, 1 / fast_ohm, 1 / slow_ohm, look_up(soc)[0] - ocv_v)


@inlined
def offer(pack, circuit, charge, motor_k):
    """What the pack and derating allow in this tick."""
    in_parallel, ambient_c, a_per_percent, _, _ = pack
    at_zero_v, slope, ohm, siemens = circuit[:4]
    soc, lag, fast_v, slow_v, pack_k = charge
    emf_v = at_zero_v + slope * (soc - lag * LAG_KEPT) - fast_v * FAST_KEPT - slow_v * SLOW_KEPT
    floor_v = most(emf_v * 0.5, CELL.min_voltage_v * IN_SERIES)
    out_a = clamp(least((emf_v - floor_v) * siemens, soc * a_per_percent),
                  0.0, CELL.max_discharge_a * in_parallel)
    in_a = clamp(least((CELL.max_voltage_v * IN_SERIES - emf_v) * siemens,
                       (100 - soc) * a_per_percent), 0.0, CELL.max_charge_a * in_parallel)
    over = most((ambient_c + motor_k - PROTECTION.motor_derate_c) * MOTOR_SHARE_PER_K,
                (ambient_c + pack_k - PROTECTION.battery_derate_c) * PACK_SHARE_PER_K)
    return (emf_v, out_a * (emf_v - out_a * ohm), in_a * (emf_v + in_a * ohm),
            clamp(1 - over, LEAST_SHARE, 1.0))


@inlined
def drive(body, supply, motion, target_mps):
    """Moves the vehicle. Gives its motion and the power at the wheels."""
    n_per_mps, mps_per_n, rolling_n, slope_n, grip_n, brake_n = body
    _, out_w, _, share = supply
    speed_mps, along_m, path_m, air_j, error_mps, missed_ticks = motion
    way = -1.0 if (target_mps if speed_mps == 0 else speed_mps) < 0 else 1.0
    from_mps = speed_mps * way
    wanted_mps = clamp(target_mps * way, 0.0, from_mps + DRIVE.max_accel_mps2 * DT_S)
    power_w = clamp((out_w - DRIVE.auxiliary_w) * DRIVE.efficiency, 0.0, DRIVE.max_power_w * share)
    most_n = least(grip_n, power_w / ((from_mps + most(wanted_mps, from_mps)) * 0.5 + 1e-12))
    air_n = DRAG * from_mps * from_mps
    resistance_n = rolling_n + air_n + slope_n * way
    wanted_n = (wanted_mps - from_mps) * n_per_mps + resistance_n
    force_n = clamp(wanted_n, clamp(resistance_n - brake_n, -grip_n, 0.0), most_n)
    to_mps = most(wanted_mps + (force_n - wanted_n) * mps_per_n, 0.0)
    mean_mps = (from_mps + to_mps) * 0.5
    step_m = mean_mps * DT_S
    off_mps = abs(target_mps - to_mps * way)
    return ((to_mps * way, along_m + step_m * way, path_m + step_m, air_j + air_n * step_m,
             most(off_mps, error_mps),
             missed_ticks + (1.0 if off_mps > DRIVE.speed_tolerance_mps else 0.0)),
            force_n * mean_mps)


@inlined
def convert(circuit, supply, ledger, wheel_w):
    """Shares that power between motor and brakes. Gives the ledger and the pack's current."""
    emf_v, out_w, in_w, share = supply
    motor_k, peak_k, brakes_w, loss_w, auxiliary_w = ledger
    served_w = least(out_w, DRIVE.auxiliary_w)
    regen_w = least(DRIVE.max_regen_w * share, (served_w + in_w) * (1 / DRIVE.efficiency))
    shaft_w = most(most(wheel_w, wheel_w * DRIVE.regen_fraction), -regen_w)
    electric_w = most(shaft_w * (1 / DRIVE.efficiency), shaft_w * DRIVE.efficiency)
    motor_k = (motor_k * (1 - THERMAL.motor_cooling_per_s * DT_S)
               + (electric_w - shaft_w) * (DT_S / DRIVE.motor_heat_capacity_j_k))
    pack_w = electric_w + served_w
    root_v = math.sqrt(most(emf_v * emf_v - 4 * circuit[2] * pack_w, 0.0))
    return ((motor_k, most(motor_k, peak_k), brakes_w + (shaft_w - wheel_w),
             loss_w + (electric_w - shaft_w), auxiliary_w + served_w),
            2 * pack_w / (emf_v + root_v))


@inlined
def draw(pack, circuit, charge, records, emf_v, current_a):
    """Takes the current from the pack. Gives its charge and records."""
    _, _, _, percent_per_a, k_per_w = pack
    (_, _, ohm, _, series_ohm, fast_gain, slow_gain, lag_gain, fast_siemens, slow_siemens,
     lag_v) = circuit
    soc, lag, fast_v, slow_v, pack_k = charge
    energy_w, loss_w, min_v, max_a, peak_k = records
    voltage_v = emf_v - current_a * ohm
    fast_v = fast_v * FAST_KEPT + fast_gain * current_a
    slow_v = slow_v * SLOW_KEPT + slow_gain * current_a
    heat_w = (current_a * (current_a * series_ohm + lag_v) + fast_v * fast_v * fast_siemens
              + slow_v * slow_v * slow_siemens)
    pack_k = pack_k * (1 - THERMAL.battery_cooling_per_s * DT_S) + heat_w * k_per_w
    return ((clamp(soc - current_a * percent_per_a, 0.0, 100.0),
             lag * LAG_KEPT + lag_gain * current_a, fast_v, slow_v, pack_k),
            (energy_w + voltage_v * current_a, loss_w + heat_w, least(voltage_v, min_v),
             most(current_a, max_a), most(pack_k, peak_k)))


@helper
def finals(body, pack, motion, ledger, charge, records):
    _, along_m, path_m, air_j, error_mps, missed_ticks = motion
    return (path_m, body[2] * path_m, air_j, body[3] * along_m, ledger[2] * DT_S, ledger[3] * DT_S,
            ledger[4] * DT_S, records[0] * DT_S, records[1] * DT_S, charge[0], records[2],
            records[3], pack[1] + ledger[1], pack[1] + records[4], error_mps, missed_ticks * DT_S)
