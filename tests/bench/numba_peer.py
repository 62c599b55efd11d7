"""The sweep as a Numba expert would write it: the peer that simrun must beat.

Cases are the inner loop, which LLVM vectorises. A block of them lies in one flat, aligned array
that stays in the first-level cache; constant offsets into it spare LLVM any aliasing checks. Each
pass does several ticks between loading and storing the state. Like simrun, it uses no fast-math.
"""

import os
import re
import time

import llvmlite.binding as llvm
import numpy as np

from work import CURRENT_EXPONENT, DEFAULTS, FINALS, TICKS_PER_S

# LLVM keeps to 256 bits on Intel CPUs that have 512 unless told otherwise before Numba loads.
_features = llvm.get_host_cpu_features()
if _features.get("avx512f"):
    os.environ.setdefault("NUMBA_CPU_FEATURES", _features.flatten() + ",-prefer-256-bit")

import numba  # noqa: E402

DT_S = 1 / TICKS_PER_S
BLOCK = 128
TICKS_PER_PASS = 4

# Where each row of a block starts: parameters in the order of DEFAULTS, state in that of FINALS,
# and what is constant during a step.
ROWS = 21
(MPS_PER_RPM, IDLE_A, COEFFICIENT, RESISTANCE, MAX_V, MIN_V, MOTOR_HEATING, MOTOR_COOLING,
 BATTERY_HEATING, BATTERY_COOLING, AMBIENT,
 X, VOLTAGE, ENERGY, MOTOR_TEMP, BATTERY_TEMP,
 ADVANCE, CHARGE, DROP, MOTOR_HEAT, BATTERY_HEAT) = range(0, ROWS * BLOCK, BLOCK)

compiled = numba.njit(error_model="numpy")
inlined = numba.njit(error_model="numpy", inline="always")


@inlined
def read(block, at):
    return block[np.uint64(at)]  # a signed index might count from the end, which stops vectorising


@inlined
def read_five(block, at):
    return (read(block, at), read(block, at + BLOCK), read(block, at + 2 * BLOCK),
            read(block, at + 3 * BLOCK), read(block, at + 4 * BLOCK))


@inlined
def write_five(block, at, values):
    block[np.uint64(at)] = values[0]
    block[np.uint64(at + BLOCK)] = values[1]
    block[np.uint64(at + 2 * BLOCK)] = values[2]
    block[np.uint64(at + 3 * BLOCK)] = values[3]
    block[np.uint64(at + 4 * BLOCK)] = values[4]


@inlined
def step_terms(block, i, rpm, load):
    charge_c = (read(block, IDLE_A + i) + read(block, COEFFICIENT + i) * load) * DT_S
    return (read(block, MPS_PER_RPM + i) * rpm * DT_S,
            charge_c,
            charge_c * read(block, RESISTANCE + i),
            read(block, MOTOR_HEATING + i) * abs(rpm),
            read(block, BATTERY_HEATING + i) * abs(rpm))


@inlined
def tick(block, i, state, terms):
    x_m, voltage_v, energy_j, motor_c, battery_c = state
    advance_m, charge_c, drop_v, motor_heat, battery_heat = terms
    ambient_c, min_v = read(block, AMBIENT + i), read(block, MIN_V + i)
    voltage_v -= drop_v
    voltage_v = voltage_v if voltage_v > min_v else min_v
    motor_c += (motor_heat - read(block, MOTOR_COOLING + i) * (motor_c - ambient_c)) * DT_S
    battery_c += (battery_heat - read(block, BATTERY_COOLING + i) * (battery_c - ambient_c)) * DT_S
    return x_m + advance_m, voltage_v, energy_j + voltage_v * charge_c, motor_c, battery_c


@compiled
def drive_sequence(block, rpm, load, ticks_per_step):
    for step in range(rpm.size):
        for i in range(BLOCK):
            write_five(block, ADVANCE + i, step_terms(block, i, rpm[step], load[step]))
        for _ in range(ticks_per_step // TICKS_PER_PASS):
            for i in range(BLOCK):
                state, terms = read_five(block, X + i), read_five(block, ADVANCE + i)
                for _ in range(TICKS_PER_PASS):
                    state = tick(block, i, state, terms)
                write_five(block, X + i, state)


@compiled
def drive_cycle(block, rpm, load):
    for now in range(0, rpm.size, 2):
        rpm_0, load_0, rpm_1, load_1 = rpm[now], load[now], rpm[now + 1], load[now + 1]
        i = 0
        while i < BLOCK:  # LLVM 14 does not vectorise this one as a `for` over a constant range
            state = tick(block, i, read_five(block, X + i), step_terms(block, i, rpm_0, load_0))
            write_five(block, X + i, tick(block, i, state, step_terms(block, i, rpm_1, load_1)))
            i += 1


def aligned_block():
    spare = np.zeros(ROWS * BLOCK + 8)
    start = -spare.ctypes.data % 64 // spare.itemsize
    return spare[start:start + ROWS * BLOCK]


def sweep(parameters, rpm, ticks_per_step):
    load = np.abs(rpm) ** CURRENT_EXPONENT
    finals = np.empty((len(FINALS), parameters.shape[1]))
    block = aligned_block()
    rows = block.reshape(ROWS, BLOCK)
    state = rows[X // BLOCK:ADVANCE // BLOCK]
    for first in range(0, parameters.shape[1], BLOCK):
        rows[:len(DEFAULTS)] = parameters[:, first:first + BLOCK]
        state[:] = 0
        rows[VOLTAGE // BLOCK] = rows[MAX_V // BLOCK]
        rows[MOTOR_TEMP // BLOCK] = rows[BATTERY_TEMP // BLOCK] = rows[AMBIENT // BLOCK]
        if ticks_per_step == 1:
            drive_cycle(block, rpm, load)
        else:
            drive_sequence(block, rpm, load, ticks_per_step)
        finals[:, first:first + BLOCK] = state
    return dict(zip(FINALS, finals))


class NumbaSweep:
    """Call it for the seconds that one sweep takes; compiling is done beforehand."""

    def __init__(self, work):
        is_cycle = work.ticks_per_step == 1
        spare_ticks = work.ticks % 2 if is_cycle else work.ticks_per_step % TICKS_PER_PASS
        if len(work.cases) % BLOCK or spare_ticks:
            raise ValueError("the Numba peer needs whole blocks of cases and whole passes of ticks")
        parameters = np.array([[case[name] for case in work.cases] for name in DEFAULTS])
        self.arguments = parameters, np.array(work.rpm, dtype=float), work.ticks_per_step
        self()
        kernel = drive_cycle if is_cycle else drive_sequence
        widths = re.findall(r"fmul <(\d+) x double>", kernel.inspect_llvm(kernel.signatures[0]))
        self.name = f"Numba {numba.__version__} ({max(map(int, widths), default=1)} lanes)"

    def __call__(self):
        start = time.perf_counter()
        self.finals = sweep(*self.arguments)
        return time.perf_counter() - start
