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
TICKS_PER_PASS = 6

# Where each row of a block starts: parameters in the order of DEFAULTS, state in that of FINALS,
# and what is constant during a step.
ROWS = 27
(MPS_PER_RPM, IDLE_A, COEFFICIENT, RESISTANCE, MAX_V, MIN_V, MOTOR_HEATING, MOTOR_RETAINED,
 BATTERY_HEATING, BATTERY_RETAINED, AMBIENT, COS, SIN,
 X, Y, DISTANCE, VOLTAGE, ENERGY, MOTOR_EXCESS, BATTERY_EXCESS,
 DX, DY, PATH, CHARGE, DROP, MOTOR_GAIN, BATTERY_GAIN) = range(0, ROWS * BLOCK, BLOCK)

compiled = numba.njit(error_model="numpy")
inlined = numba.njit(error_model="numpy", inline="always")


@inlined
def read(block, at):
    return block[np.uint64(at)]  # a signed index might count from the end, which stops vectorising


@inlined
def read_seven(block, at):
    return (read(block, at), read(block, at + BLOCK), read(block, at + 2 * BLOCK),
            read(block, at + 3 * BLOCK), read(block, at + 4 * BLOCK), read(block, at + 5 * BLOCK),
            read(block, at + 6 * BLOCK))


@inlined
def write_seven(block, at, values):
    block[np.uint64(at)] = values[0]
    block[np.uint64(at + BLOCK)] = values[1]
    block[np.uint64(at + 2 * BLOCK)] = values[2]
    block[np.uint64(at + 3 * BLOCK)] = values[3]
    block[np.uint64(at + 4 * BLOCK)] = values[4]
    block[np.uint64(at + 5 * BLOCK)] = values[5]
    block[np.uint64(at + 6 * BLOCK)] = values[6]


@inlined
def step_terms(block, i, rpm, load):
    advance_m = read(block, MPS_PER_RPM + i) * (rpm * DT_S)
    charge_c = (read(block, IDLE_A + i) + read(block, COEFFICIENT + i) * load) * DT_S
    return (advance_m * read(block, COS + i),
            advance_m * read(block, SIN + i),
            abs(advance_m),
            charge_c,
            charge_c * read(block, RESISTANCE + i),
            read(block, MOTOR_HEATING + i) * (abs(rpm) * DT_S),
            read(block, BATTERY_HEATING + i) * (abs(rpm) * DT_S))


@inlined
def tick(block, i, state, terms):
    x_m, y_m, distance_m, voltage_v, energy_j, motor_k, battery_k = state
    dx_m, dy_m, path_m, charge_c, drop_v, motor_gain_k, battery_gain_k = terms
    min_v = read(block, MIN_V + i)
    voltage_v -= drop_v
    voltage_v = voltage_v if voltage_v > min_v else min_v
    return (x_m + dx_m, y_m + dy_m, distance_m + path_m, voltage_v, energy_j + voltage_v * charge_c,
            motor_k * read(block, MOTOR_RETAINED + i) + motor_gain_k,
            battery_k * read(block, BATTERY_RETAINED + i) + battery_gain_k)


@compiled
def drive_sequence(block, rpm, load, ticks_per_step):
    for step in range(rpm.size):
        for i in range(BLOCK):
            write_seven(block, DX + i, step_terms(block, i, rpm[step], load[step]))
        for _ in range(ticks_per_step // TICKS_PER_PASS):
            for i in range(BLOCK):
                state, terms = read_seven(block, X + i), read_seven(block, DX + i)
                for _ in range(TICKS_PER_PASS):
                    state = tick(block, i, state, terms)
                write_seven(block, X + i, state)


@compiled
def drive_cycle(block, rpm, load):
    for now in range(0, rpm.size, 2):
        rpm_0, load_0, rpm_1, load_1 = rpm[now], load[now], rpm[now + 1], load[now + 1]
        i = 0
        while i < BLOCK:  # LLVM 14 does not vectorise this one as a `for` over a constant range
            state = tick(block, i, read_seven(block, X + i), step_terms(block, i, rpm_0, load_0))
            write_seven(block, X + i, tick(block, i, state, step_terms(block, i, rpm_1, load_1)))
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
    state = rows[X // BLOCK:DX // BLOCK]
    for first in range(0, parameters.shape[1], BLOCK):
        rows[:len(DEFAULTS)] = parameters[:, first:first + BLOCK]
        state[:] = 0
        rows[VOLTAGE // BLOCK] = rows[MAX_V // BLOCK]
        for cooling in (MOTOR_RETAINED, BATTERY_RETAINED):
            rows[cooling // BLOCK] = 1 - rows[cooling // BLOCK] * DT_S
        if ticks_per_step == 1:
            drive_cycle(block, rpm, load)
        else:
            drive_sequence(block, rpm, load, ticks_per_step)
        state[-2:] += rows[AMBIENT // BLOCK]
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
