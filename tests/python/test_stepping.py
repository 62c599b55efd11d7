"""Simulation and Batch from Python. batch_test.cpp holds the batch to random scenarios."""
import copy
import math
import pickle
import signal
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_equal

import simrun as package
from simrun import Batch, InputError, Simulation, SimulationWarning

SCENARIOS = Path(__file__).resolve().parents[2] / "scenarios"
IDEAL = {"duration_s": 10}
ROBOT = {"extends": "simrun:delivery_robot", "duration_s": 30}


def signals_of(sim):
    return {name: sim[name] for name in sim.signal_names}


def assert_twins(batch, sims):
    for name in batch.signal_names:
        assert batch[name].tobytes() == np.array([sim[name] for sim in sims]).tobytes(), name


def test_a_simulation_drives_the_circle_that_it_is_sent():
    sim = Simulation(IDEAL)
    sim.send("Drive", speed_mps=1.0, yaw_rate_rad_s=0.1)
    assert sim.step(100) == sim.tick == 100
    assert (sim["distance_m"], sim["heading_rad"], sim.time_s) == pytest.approx((1, 0.1, 1))
    assert sim["x_m"] == pytest.approx(sum(0.01 * math.cos(0.001 * n) for n in range(100)))
    assert sim.step(5000) == 900 and sim.is_over and sim.passed
    assert sim.summary["distance_m"] == pytest.approx(10)


def test_messages_go_in_with_lists_and_come_out_as_dicts():
    sim = Simulation(IDEAL)
    sim.send("MotorSequence", cmd_id=7, steps=[{"speed_rpm": 10, "duration_s": 0.1}] * 30)
    sim.step(400)
    assert sim["x_m"] == pytest.approx(0.3)
    sim.send("KinematicsRequest")
    reply = sim.take_messages()[-1]
    assert (reply.tick, reply.name) == (400, "KinematicsData")
    assert reply["position_m"] == pytest.approx(0.3)
    assert sim.take_messages() == []


@pytest.mark.filterwarnings("ignore::simrun.SimulationWarning")
@pytest.mark.parametrize("path", sorted(SCENARIOS.glob("*.toml")), ids=lambda path: path.stem)
def test_copies_and_pickles_go_on_alike(path):
    sim = Simulation(path)
    sim.step(50)
    branches = [sim.copy(), copy.copy(sim), copy.deepcopy(sim), pickle.loads(pickle.dumps(sim))]
    sim.step(2000)
    for branch in branches:
        assert branch.tick == 50
        branch.step(2000)
        assert signals_of(branch) == signals_of(sim)


def test_a_driven_session_is_replayed(simrun):
    sim = Simulation(ROBOT)
    for _ in range(50):
        sim.drive(1.5, 1 - sim["heading_rad"])
        sim.step(10)
        sim = pickle.loads(pickle.dumps(sim))
    digest = sim.write_log(simrun.folder / "session.h5")
    assert "reproduced" in simrun("replay", "session.h5").stdout
    with package.open_run(simrun.folder / "session.h5") as run:
        assert (run.digest, run.message_count("Drive")) == (digest, 50)
        assert run.signal("y_m")[-1] == sim["y_m"] > 3


def test_a_models_warning_is_a_python_warning():
    with pytest.warns(SimulationWarning, match="9 m/s is clamped") as caught:
        Simulation(ROBOT).drive(9)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("misuse, cause", [
    (lambda sim: sim.send("Drvie"), "did you mean 'Drive'"),
    (lambda sim: sim.send(None), "named by text"),
    (lambda sim: sim.send("Drive", speed=1), "speed_mps"),
    (lambda sim: sim.drive(math.nan), "speed_mps"),
    (lambda sim: sim.drive(1, math.inf), "yaw_rate_rad_s"),
    (lambda sim: sim.drive(np.ones(2)), "found a list"),
    (lambda sim: sim.step(-1), "at least 0"),
    (lambda sim: sim.step(1.5), "whole number"),
    (lambda sim: sim.step(2 ** 70), "at most"),
    (lambda sim: sim["x"], "unknown signal"),
    (lambda sim: sim[0], "named by text"),
])
def test_misuse_leaves_a_simulation_as_it_was(misuse, cause):
    sim = Simulation(IDEAL)
    with pytest.raises(InputError, match=cause):
        misuse(sim)
    assert sim.step() == sim.tick == 1 and sim["x_m"] == 0


@pytest.mark.parametrize("make", [Simulation, lambda tables: Batch(tables, cases=2)])
def test_use_after_the_end_is_refused(make):
    stepped = make(IDEAL)
    stepped.run()
    for use in (stepped.step, lambda: stepped.drive(1), lambda: stepped.send("Steering")):
        with pytest.raises(InputError, match="is over"):
            use()
    assert np.all(stepped["time_s"] == 10)


@pytest.mark.filterwarnings("ignore::simrun.SimulationWarning")  # The pack may run empty meanwhile.
@pytest.mark.parametrize("make", [Simulation, lambda tables: Batch(tables, cases=2)])
def test_what_is_being_stepped_cannot_be_touched(make):
    stepped = make(ROBOT | {"duration_s": 1e8})
    earlier = signal.signal(signal.SIGALRM, lambda *_: stepped.drive(1))
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(RuntimeError, match="being stepped"):
            stepped.run()
    finally:
        signal.signal(signal.SIGALRM, earlier)
    stepped.drive(1)


@pytest.mark.filterwarnings("ignore::simrun.SimulationWarning")
@pytest.mark.parametrize("other_key, other_values", [
    ("environment.ambient_temp_c", np.linspace(-10, 40, 40)),
    ("battery.cells_in_series", [6, 7] * 20),
    ("cell.rc", [[], [{"resistance_ohm": 0.01, "time_constant_s": 5}]] * 20),
], ids=["numbers", "whole numbers", "lists"])
def test_each_case_equals_its_own_simulation(other_key, other_values):
    dice = np.random.default_rng(1)
    columns = {"drivetrain.payload_kg": np.arange(40.0), other_key: other_values}
    scenario = ROBOT | {"stop": [{"signal": "distance_m", "at_least": 6}],
                        "expect": [{"signal": "current_a", "max": 4}]}
    batch = Batch(scenario, cases=columns)
    starts = [Simulation(scenario, set=dict(zip(columns, row))) for row in zip(*columns.values())]
    sims = [sim.copy() for sim in starts]
    for turn in range(120):
        speeds_mps, rates_rad_s = dice.uniform(-0.5, 2.5, 40), dice.uniform(-2, 2, 40)
        batch.drive(speeds_mps, rates_rad_s)
        batch.step(10)
        for sim, *command in zip(sims, speeds_mps, rates_rad_s):
            if not sim.is_over:
                sim.drive(*command)
                sim.step(10)
        if turn % 25 == 24:
            mask, sources = dice.random(40) < 0.2, dice.integers(0, 40, 10)
            batch.reset(mask)
            sims = [start.copy() if chosen else sim
                    for start, sim, chosen in zip(starts, sims, mask)]
            batch.copy_cases(sources, slice(10))
            sims[:10] = [sims[source].copy() for source in sources]
        assert_twins(batch, sims)
    assert 0 < batch.finished.sum() < 40
    assert batch.finished.tolist() == [sim.is_over for sim in sims]
    assert batch.ticks.tolist() == [sim.tick for sim in sims]
    assert batch.passed().tolist() == [sim.passed for sim in sims]
    assert_equal(batch.summary("energy_j"), [sim.summary["energy_j"] for sim in sims])


def test_a_batch_of_a_scenarios_sweep_gives_the_sweeps_results():
    batch = Batch(SCENARIOS / "cooling_sweep.toml")
    batch.run()
    swept = package.sweep(SCENARIOS / "cooling_sweep.toml").table()
    assert_equal(batch.table(), {name: swept[name] for name in batch.frame()})


def test_messages_go_to_chosen_cases():
    batch = Batch(IDEAL, cases=4)
    batch.drive([1, 2], cases=[3, 0])
    batch.send("Drive", speed_mps=np.array([3.0]), cases=np.arange(4) == 1)
    batch.send("Steering", yaw_rate_rad_s=0.5, cases=-1)
    batch.drive(9, cases=[])
    batch.step(100)
    assert batch["distance_m"] == pytest.approx([2, 3, 0, 1])
    assert batch["heading_rad"] == pytest.approx([0, 0, 0, 0.5])
    batch.copy_cases(1)
    assert batch["x_m"] == pytest.approx([3] * 4) and batch.tick == 100


def test_a_lock_holds_against_commands_at_every_tick():
    batch = Batch(ROBOT | {"protection": {"motor_derate_c": 25.01, "motor_fault_c": 25.02}},
                  cases={"environment.ambient_temp_c": [25, 0]})
    for _ in range(1000):
        batch.drive(1.5)
        batch.step()
    assert np.isnan(batch.summary("overheated_s")).tolist() == [False, True]
    assert batch["speed_mps"] == pytest.approx([0, 1.5])


def test_a_case_that_breaks_down_is_named(ramp):
    batch = Batch(ramp, cases={"vehicle.mps_per_rpm": [0.01, 1e306]})
    with pytest.warns(SimulationWarning, match="1 of the cases broke down"):
        batch.run()
    assert batch.passed().tolist() == [True, False]
    assert list(batch.failures()) == [1] and "x_m became infinite" in batch.failures()[1]


@pytest.mark.parametrize("cases, cause", [
    (None, "sweep: is missing"), (0, "at least 1"), (10 ** 9, "at most"), ({}, "one length"),
    ({"drivetrain.payload_kg": []}, "at least 1"),
    ({"drivetrain.payload_kg": 3}, "goes in `set`"),
    ({"drivetrain.payload_kg": [1, 2], "drivetrain.mass_kg": [1]}, "one length"),
    ({"drivetrain.payload": [1, 2]}, "did you mean 'payload_kg'"),
    ({"drivetrain.payload_kg": [1, 2, math.nan]}, "case 2: .*payload_kg"),
    ({"drivetrain.payload_kg": [1, -2]}, "case 1: .*payload_kg"),
    ({"drivetrain.payload_kg": np.ones((2, 2))}, "found a list"),
    ({"protection.motor_fault_c": [130, 10]}, "case 1: .*protection"),
])
def test_bad_cases_are_refused(cases, cause):
    with pytest.raises(InputError, match=cause):
        Batch(ROBOT, cases=cases)


@pytest.mark.parametrize("misuse, cause", [
    (lambda batch: batch.drive([1, 2]), r"or 3, one for each chosen case; found the shape \(2,\)"),
    (lambda batch: batch.drive(np.ones((3, 1))), "found the shape"),
    (lambda batch: batch.drive([1, 1, math.nan]), "case 2: speed_mps must be a finite number"),
    (lambda batch: batch.drive([1, 1e9, 1]), "case 1: speed_mps must be from"),
    (lambda batch: batch.drive(1, [0, 0, -math.inf]), "case 2: yaw_rate_rad_s"),
    (lambda batch: batch.drive(np.ma.masked_equal([1, 2, 1], 2)), "case 1: speed_mps must be"),
    (lambda batch: batch.drive("fast"), "expected numbers"),
    (lambda batch: batch.drive(None), "expected numbers"),
    (lambda batch: batch.drive(1, cases=[3]), "cannot choose among the 3 cases"),
    (lambda batch: batch.drive(1, cases=[True, False]), "cannot choose"),
    (lambda batch: batch.reset([0.5]), "cannot choose"),
    (lambda batch: batch.copy_cases([0, 1]), "sources"),
    (lambda batch: batch.send("Drive", speed_mps=np.array([1, 1, math.nan])), "speed_mps"),
    (lambda batch: batch.send("SetParameter", key="motor.max_rpm", value=np.array([9, 9, 0])),
     "case 2: .*must be"),
    (lambda batch: batch.step(-1), "at least 0"),
    (lambda batch: batch["x"], "no signal 'x'"),
    (lambda batch: batch.summary("energy"), "did you mean 'energy_j'"),
])
def test_misuse_leaves_a_batch_as_it_was(misuse, cause):
    batch = Batch(IDEAL, cases=3)
    with pytest.raises(InputError, match=cause):
        misuse(batch)
    batch.step()
    assert batch.ticks.tolist() == [1, 1, 1] and not batch["x_m"].any()
