"""simrun inside Python: a Simulation, a Batch and a whole run. Times are CPU times."""

import sys
import time
import tomllib

import numpy as np

import physical_work
from harness import ROOT, SIMRUN, Row, best_of, require
from numpy_vehicles import Vehicles

sys.path.insert(0, str(SIMRUN.parent / "share/simrun/python"))

import simrun  # noqa: E402

CASES = physical_work.CASES
DURATION_S = 600
SHUTTLE = tomllib.loads(physical_work.vehicle_toml()) | {"duration_s": DURATION_S}
del SHUTTLE["drivetrain"]["speed_tolerance_mps"]  # Only a profile uses it.
ROUNDS = 1200  # of commands, in each timing of a batch
RUNS = 200


def cpu_s(work, *arguments):
    start_s = time.process_time()
    work(*arguments)
    return time.process_time() - start_s


def commands():
    """A speed and a turn for each case, which differ from one round to the next."""
    dice = np.random.default_rng(1)
    speeds_mps = dice.uniform(4, 10, len(CASES)) + dice.uniform(0, 0.02, (8, len(CASES)))
    rates_rad_s = dice.uniform(-0.2, 0.2, (8, len(CASES)))
    return [(speeds_mps[at % 8], rates_rad_s[at % 8]) for at in range(ROUNDS)]


def control_one(sim):
    for tick in range(DURATION_S * 100):
        sim.send("Drive", speed_mps=5 + tick % 7 * 0.01, yaw_rate_rad_s=0.1)
        sim.step()
        sim["x_m"], sim["y_m"], sim["heading_rad"]


def control_batch(batch, rounds, ticks):
    for speeds_mps, rates_rad_s in rounds:
        batch.drive(speeds_mps, rates_rad_s)
        batch.step(ticks)
        batch["x_m"], batch["y_m"], batch["heading_rad"]


def control_peer(peer, rounds):
    for speeds_mps, rates_rad_s in rounds:
        peer.step(speeds_mps, rates_rad_s)


def simulation_row(repeats):
    seconds, = best_of(repeats, lambda: cpu_s(control_one, simrun.Simulation(SHUTTLE)))
    round_us = seconds * 1e6 / (DURATION_S * 100)
    return Row("Simulation in Python: a Drive, one step and three reads", f"{round_us:.2f} µs",
               target="5 µs", met=round_us <= 5)


def batch_rows(repeats):
    batch = simrun.Batch(SHUTTLE, cases=dict(zip(physical_work.GRID, CASES.T)))
    rounds = commands()
    peers = []
    # Like the batch, the sweep turns. It takes a new command only twice a minute.
    events = [{"send": "Drive", "at_s": at_s, "speed_mps": 4 + at_s % 7, "yaw_rate_rad_s": 0.1}
              for at_s in range(0, DURATION_S, 30)]

    def swept():
        return cpu_s(lambda: simrun.sweep(SHUTTLE | {"event": events}, vary=physical_work.GRID,
                                          jobs=1, progress=False)) / (DURATION_S * 100)

    def batched(ticks):
        batch.reset()
        return cpu_s(control_batch, batch, rounds, ticks) / (ROUNDS * ticks)

    def in_numpy():
        peers[:] = [Vehicles(CASES)]
        return cpu_s(control_peer, peers[0], rounds) / ROUNDS

    sweep_ns, tenth_ns, each_ns, numpy_ns = (seconds * 1e9 / len(CASES) for seconds in best_of(
        repeats, swept, lambda: batched(10), lambda: batched(1), in_numpy))
    for name in ("x_m", "y_m", "speed_mps", "energy_j", "soc_percent"):
        theirs = getattr(peers[0], name)
        error = np.max(np.abs(batch[name] - theirs)) / np.max(np.abs(theirs))
        require(error <= 5e-3, f"the batch and NumPy: {name} is {error:.1e} apart")

    title = "Batch of 4,096 physical vehicles, commanded and read"
    yield Row(f"{title} every 10 ticks", f"{tenth_ns:.1f} ns a vehicle and tick",
              f"a sweep: {sweep_ns:.1f} ns", f"{tenth_ns / sweep_ns:.2f}×", "at most 3×",
              tenth_ns <= 3 * sweep_ns)
    yield Row(f"{title} at every tick", f"{each_ns:.1f} ns a vehicle and tick",
              f"plain NumPy: {numpy_ns:.1f} ns", f"{each_ns / numpy_ns:.2f}×",
              "50 ns, and under 1×", each_ns <= 50 and each_ns < numpy_ns)


def run_row(repeats):
    def repeated(use):
        return lambda: cpu_s(lambda: [use(simrun.run(ROOT / "scenarios/ramp.toml"))
                                      for _ in range(RUNS)])

    summary_ms, signal_ms = (seconds * 1e3 / RUNS for seconds in best_of(
        repeats, repeated(lambda run: run.summary), repeated(lambda run: run.signal("x_m"))))
    return Row("simrun.run of the ramp", f"{summary_ms:.2f} ms",
               f"with reading a signal: {signal_ms:.1f} ms", target="1 ms", met=summary_ms <= 1)


def rows(folder, repeats):
    yield simulation_row(repeats)
    yield from batch_rows(repeats)
    yield run_row(repeats)
