"""Exported units, under an importer in ctypes. Their bits are compared with those of logs."""
import ctypes
import math
import os
import random
import re
import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from fmi_importer import (DISCARD, FUNCTIONS, LAST_SUCCESSFUL_TIME, OK, TERMINATED, WARNING,
                          Instance, Refused, Unit)

pytestmark = pytest.mark.release_only

SCENARIOS = Path(__file__).resolve().parents[3] / "scenarios"
ROBOT = 'extends = "simrun:delivery_robot"\nduration_s = 6\n'
PLAIN = "duration_s = 6\n"


@pytest.fixture
def export(simrun):
    def exported(scenario):
        if isinstance(scenario, str):
            scenario = simrun.write("vehicle.toml", scenario)
        simrun("export", scenario, "-o", "vehicle.fmu")
        return Unit(simrun.folder / "vehicle.fmu", simrun.folder / "unpacked 100%41 #é")
    return exported


def logged_rows(simrun, *arguments):
    """Returns a function from a tick to that row of the log, as `Instance.outputs` gives it."""
    with simrun.log(*arguments) as log:
        columns = {name: column[:] for name, column in log["signals"].items()}
    return lambda tick: {name: float(column[tick]).hex() for name, column in columns.items()}


def drive_events(commands):
    return "".join(f'[[event]]\nat_s = {time!r}\nsend = "Drive"\nspeed_mps = {speed!r}\n'
                   f"yaw_rate_rad_s = {yaw_rate!r}\n" for time, speed, yaw_rate in commands)


def test_the_archive_follows_the_standard_and_needs_only_the_c_library(simrun, export):
    unit = export(ROBOT)
    with zipfile.ZipFile(simrun.folder / "vehicle.fmu") as archive:
        assert "documentation/licenses/license.txt" in archive.namelist()
        for entry in archive.infolist():
            assert entry.extract_version <= 20 and entry.compress_type == zipfile.ZIP_DEFLATED
    assert (unit.library.fmi2GetVersion(), unit.library.fmi2GetTypesPlatform()) == (
        b"2.0", b"default")
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", unit.binary], text=True)
    assert set(symbols.split()[2::3]) == FUNCTIONS and len(FUNCTIONS) == 34
    for line in subprocess.check_output(["ldd", unit.binary], text=True).splitlines():
        assert re.search(r"vdso|ld-linux|lib[cm]\.so", line) or str(unit.binary.parent) in line


def test_the_description_follows_the_standard(export):
    unit = export('name = "3 <R&D> \\"é\\" \\u0001"\n' + ROBOT + "[gps]\n[imu]\n")
    root = unit.description
    assert root.get("modelName").startswith('3 <R&D> "é"')
    assert re.fullmatch(r"[A-Za-z_]\w*", unit.binary.stem, re.ASCII)
    assert [child.tag for child in root] == [
        "CoSimulation", "UnitDefinitions", "LogCategories", "DefaultExperiment", "ModelVariables",
        "ModelStructure"]
    assert unit.names("input") == ["speed_command_mps", "yaw_rate_command_rad_s"]
    assert {"duration_s", "drivetrain.mass_kg", "imu.seed"} <= set(unit.names("parameter"))
    variables = list(root.find("ModelVariables"))
    assert len({each.get("valueReference") for each in variables}) == len(unit.variables) == len(
        variables)
    for unknowns in ("Outputs", "InitialUnknowns"):
        assert [variables[int(each.get("index")) - 1].get("name")
                for each in root.find("ModelStructure").find(unknowns)] == unit.names("output")
    units = {each.get("name") for each in root.find("UnitDefinitions")}
    instance = unit.started()
    for name, variable in unit.variables.items():
        value, = variable
        assert re.fullmatch(r"[a-z]\w*(\.[a-z]\w*)*", name) and value.get("unit", "s") in units
        assert (value.get("start") is None) == (variable.get("causality") == "output")
        if value.get("start"):
            assert float(value.get("min", "-inf")) <= instance[name] == float(value.get("start"))
            assert instance[name] <= float(value.get("max", "inf"))


def test_equal_scenarios_give_equal_bytes(simrun):
    simrun.write("a/vehicle.toml", ROBOT)
    simrun.write("b/vehicle.toml", "# The same.\n" + ROBOT.replace("\n", "\r\n"))
    simrun("export", "a/vehicle.toml", "-o", "a.fmu")
    simrun("export", "b/vehicle.toml", "-o", "b.FMU", env={"TZ": "Asia/Tokyo"})
    assert simrun.read("a.fmu") == simrun.read("b.FMU")


@pytest.mark.parametrize("name", ["ramp", "drive_cycle", "gpx_route", "faults", "starter"])
def test_a_scenario_drives_itself_with_its_files_gone(simrun, export, name):
    copy = shutil.copytree(SCENARIOS, simrun.folder / "scenarios")
    with simrun.log(copy / f"{name}.toml", "--set", "log.every_s=0.01") as log:
        last = {name: float(column[-1]).hex() for name, column in log["signals"].items()}
    unit = export(copy / f"{name}.toml")
    shutil.rmtree(copy)
    instance = unit.started()
    assert instance.step_to(float.fromhex(last["time_s"])) == OK
    assert last.items() <= instance.outputs().items()


@pytest.mark.parametrize("vehicle", [PLAIN, ROBOT], ids=["plain", "physical"])
@pytest.mark.parametrize("start, step_us", [(0, 10_000), (0, 70_000), (0, 3_000), (-2.5, 25_000),
                                            (1.7e9, 100_000)])
def test_inputs_give_the_bits_of_drive_events(simrun, export, vehicle, start, step_us):
    dice = random.Random(step_us)
    commands = [(step * step_us / 1e6, dice.uniform(-1, 2), dice.uniform(-0.5, 0.5))
                for step in range(200_000 // step_us, 2_000_000 // step_us) if dice.random() < 0.7]
    own = drive_events([(0, 0.5, 0.1)])
    row = logged_rows(simrun, simrun.write("events.toml", vehicle + own + drive_events(commands)))
    instance = export(vehicle + own).started(start=start)
    by_time = {time: command for time, *command in commands}
    for step in range(2_500_000 // step_us):
        if command := by_time.get(step * step_us / 1e6):
            instance.drive(*command)
        assert instance.step_to(start + (step + 1) * (step_us / 1e6)) == OK
        assert instance.outputs() == row((step + 1) * step_us // 10_000)


def test_an_input_takes_over_even_at_its_start_value(export, ramp):
    instance = export(ramp).started()
    instance.step_to(0.5)
    instance.set({"speed_command_mps": 0})
    instance.step_to(6)
    assert instance["x_m"] == pytest.approx(0.5 * 0.4)


def test_parameters_give_the_bits_of_settings(simrun, export):
    unit = export("duration_s = 6\n[pack]\nchemistry = 'lfp'\nnominal_v = 48\ncapacity_ah = 20\n"
                  "[drivetrain]\nmass_kg = 80\n[imu]\n" + drive_events([(0, 1, 0)]))
    row = logged_rows(simrun, "vehicle.toml", "--set", "pack.capacity_ah=7", "--set",
                      "drivetrain.mass_kg=120", "--set", "imu.seed=5")
    instance = Instance(unit)
    # As some importers do, this sets every parameter, those that derive from the pack included.
    instance.set({name: instance[name] for name in unit.names("parameter")})
    instance.set({"pack.capacity_ah": 7, "imu.seed": 5})
    instance.call("EnterInitializationMode")
    assert instance["time_s"] == 0
    instance.set({"drivetrain.mass_kg": 120})
    instance.call("ExitInitializationMode")
    instance.step_to(6)
    assert instance.outputs() == row(600) and instance["drivetrain.mass_kg"] == 120

    instance.call("Reset")
    assert instance["drivetrain.mass_kg"] == 80
    instance.initialize().step_to(6)
    assert instance.outputs() == logged_rows(simrun, "vehicle.toml")(600) != row(600)


@pytest.mark.parametrize("parameters, stop, end", [
    ({}, None, 6), ({}, 50, 50), ({"duration_s": 8}, 50, 8), ({"vehicle.mps_per_rpm": 1}, 50, 50)])
def test_the_run_lasts_until_the_stop_time_or_its_duration(export, parameters, stop, end):
    instance = export(PLAIN).started(parameters, 0, stop)
    instance.drive(1, 0)
    assert instance.step_to(50) == (OK if end == 50 else DISCARD)
    assert (instance.status(TERMINATED), instance.status(LAST_SUCCESSFUL_TIME)) == (end < 50, end)
    assert instance["x_m"] == pytest.approx(end)
    instance.call("Terminate")


def test_a_stop_condition_ends_the_run(export):
    instance = export(PLAIN + "[[stop]]\nsignal = 'x_m'\nat_least = 1.005\n").started(start=10)
    instance.drive(1, 0)
    assert instance.step_to(15) == DISCARD and instance.status(TERMINATED)
    assert instance.status(LAST_SUCCESSFUL_TIME) == pytest.approx(11.01)
    assert "stop condition" in instance.log[-1][2]


def test_a_state_is_restored_with_its_waiting_command_here_and_in_another_process(simrun, export):
    unit = export(ROBOT + "[imu]\n")
    instance = unit.started({"drivetrain.mass_kg": 70}, 1, 20)
    state = instance.save()
    instance.step_to(2.003)
    instance.drive(1, 0.2)
    instance.step_to(2.006)
    assert instance.save(state).value == state.value
    instance.step_to(20)
    expected = instance.outputs()
    assert instance["distance_m"] > 10
    for _ in range(2):
        instance.call("Reset")
        instance.restore(state, 2.006)
        instance.step_to(20)
        assert instance.outputs() == expected

    simrun.write("state", instance.serialize(state))
    program = """if True:
        from pathlib import Path
        from fmi_importer import Instance, Unit
        instance = Instance(Unit("vehicle.fmu", Path("elsewhere").resolve()))
        instance.restore(instance.deserialize(Path("state").read_bytes()), 2.006)
        instance.step_to(20)
        print(instance.outputs())"""
    python = simrun.launched_as(sys.executable, "-c", program)
    assert python(env={"PYTHONPATH": os.path.dirname(__file__)}).stdout == f"{expected}\n"

    instance.call("FreeFMUstate", state)  # The mistake of some importers, which must do no harm.
    instance.call("FreeFMUstate", ctypes.byref(state))
    assert state.value is None


def test_a_state_from_before_initialization_keeps_its_mode_and_parameters(export):
    unit = export(PLAIN)
    first, second = Instance(unit), unit.started()
    first.set({"duration_s": 2})
    second.restore(second.deserialize(first.serialize(first.save())), 0)
    assert second.initialize().step_to(3) == DISCARD and second["time_s"] == 2


def test_bytes_that_are_no_state_of_this_unit_are_refused(export):
    instance = export(PLAIN).started()
    saved = instance.serialize(instance.save())
    for wrong in (b"", saved[:50], saved[:-1], b"x" + saved[1:], saved[:-1] + b"\xff",
                  saved[:104] + b"\xff" * 8 + saved[112:]):
        with pytest.raises(Refused, match="state"):
            instance.deserialize(wrong)
    instance.restore(instance.deserialize(saved + b"spare room"), 0)
    assert instance.step_to(1) == OK


def test_instances_run_side_by_side_on_threads(export):
    unit = export(ROBOT)

    def run(number):
        instance = unit.started({"drivetrain.mass_kg": 40 + number}, 0, 600)
        for step in range(1, 61):
            instance.drive(1 + math.sin(step + number), 0.1)
            instance.step_to(10 * step)
        return instance.outputs()

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(run, range(8)))
    assert together == [run(number) for number in range(8)]
    assert len({outputs["soc_percent"] for outputs in together}) == 8


def test_the_importers_rounding_mode_changes_nothing_and_is_kept(export):
    unit = export(ROBOT + drive_events([(0, 1, 0.3)]))
    usual, other = unit.started(), unit.started()
    usual.step_to(5)
    libm, upward = ctypes.CDLL("libm.so.6"), 0x800
    if libm.fesetround(upward) != 0:
        pytest.skip("this processor numbers its rounding modes in another way")
    try:
        other.step_to(5)
        assert libm.fegetround() == upward
    finally:
        libm.fesetround(0)
    assert other.outputs() == usual.outputs()


def test_mistakes_are_logged_and_stop_the_instance_until_it_is_reset(export):
    instance = Instance(export(PLAIN))
    reference = ctypes.byref(ctypes.c_uint(9999))
    for mistake, message in [
        (lambda: instance.drive(math.nan, 0), "speed_command_mps: must be a finite number"),
        (lambda: instance.set({"x_m": 1}), "x_m is an output"),
        (lambda: instance.set({"duration_s": -1}), "duration_s: must be"),
        (lambda: instance.set({"duration_s": 3}), "duration_s is fixed"),
        (lambda: instance.step_to(0), "above 0 s"),
        (lambda: instance.step_to(5.1), "after the stop time"),
        (lambda: instance.call("DoStep", 1, 1, 1), "the unit is at 0 s"),
        (lambda: instance.call("EnterInitializationMode"), "not allowed after initialization"),
        (lambda: instance.call("GetReal", reference, 1, reference), "reference 9999"),
        (lambda: instance.call("GetReal", None, 1, None), "null pointer"),
        (lambda: instance.call("GetString", reference, 1, reference), "no String"),
        (lambda: instance.call("SetFMUstate", None), "no such state"),
    ]:
        instance.initialize(stop=5)
        with pytest.raises(Refused, match=message):
            mistake()
        with pytest.raises(Refused, match="after an error"):
            instance.call("DoStep", 0, 1, 1)
        instance.call("Reset")
    with pytest.raises(Refused, match="fmi2ExitInitializationMode: .*min_voltage_v"):
        instance.initialize({"battery.min_voltage_v": 900})


def test_instantiation_reads_each_form_of_uri_and_refuses_what_is_wrong(export):
    unit = export(PLAIN)
    path = (unit.folder / "resources").as_uri().removeprefix("file://")
    for uri in (f"file:{path}", f"file://{path}/", f"file://localhost{path}"):
        assert unit.started(uri=uri).step_to(1) == OK
    for options, message in [({"name": ""}, "name"), ({"kind": 0}, "co-simulation"),
                             ({"guid": "%s #r1#"}, "%%s ##r1##"), ({"uri": "/a"}, "file: URI"),
                             ({"uri": f"file://{path}/absent"}, "scenario.toml")]:
        with pytest.raises(Refused, match=message):
            Instance(unit, **options)
    (unit.folder / "resources/scenario.toml").write_text("duration_s = 7")
    with pytest.raises(Refused, match="edited"):
        Instance(unit)


@pytest.mark.parametrize("logging", [False, True])
def test_the_models_warnings_reach_the_logger_when_logging_is_on(export, logging):
    instance = export(PLAIN + "[motor]\nmax_rpm = 100\n").started(logging=logging)
    instance.drive(50, 0)
    instance.step_to(1)
    assert [entry[:2] for entry in instance.log] == [(WARNING, "logStatusWarning")] * logging


def test_bad_exports_are_refused(simrun, ramp):
    simrun(ramp, "-o", "run.h5")
    simrun.write("bad.toml", "duration_s = -1")
    assert "from a scenario" in simrun.refusal("export", "run.h5", "-o", "a.fmu")
    assert "bad.toml:1: duration_s" in simrun.refusal("export", "bad.toml", "-o", "a.fmu")
    assert "--every" in simrun.refusal("export", ramp, "-o", "a.fmu", "--every", 1)
