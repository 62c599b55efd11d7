"""simrun.run and simrun.sweep give what the command line gives."""
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_equal

import simrun as package
from simrun import InputError, SimulationWarning

ROOT = Path(__file__).resolve().parents[2]
SCENARIOS = ROOT / "scenarios"
ENDLESS = {"extends": "simrun:delivery_robot", "duration_s": 1e8, "log": {"every_s": 1000}}
OHMS = {"battery.resistance_ohm": [0.1, 0.2, 0.3]}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))


@pytest.mark.filterwarnings("ignore::simrun.SimulationWarning")
@pytest.mark.parametrize("name", ["ramp", "gpx_route", "drive_cycle", "fleet_mission", "faults"])
def test_a_run_equals_the_command_lines_log(simrun, name):
    run = package.run(SCENARIOS / f"{name}.toml", set={"environment.ambient_temp_c": 21})
    assert run.rows > 1 and list(simrun.folder.iterdir()) == []
    simrun(SCENARIOS / f"{name}.toml", "--set", "environment.ambient_temp_c=21", "-o", "cli.h5",
           status=0 if run.passed else 1)
    with package.open_run("cli.h5") as logged:
        for fact in set(vars(logged)) - {"path", "file"} | {"passed", "scenario"}:
            assert_equal(getattr(run, fact), getattr(logged, fact), fact)
        for name in logged.signal_names:
            assert_equal(run.signal(name), logged.signal(name))
        for name in logged.message_names:
            assert_equal(run.message_columns(name), logged.message_columns(name))


def test_a_log_has_the_command_lines_bytes(simrun, ramp):
    assert package.run(ramp, log="python.h5").path == Path("python.h5")
    simrun(ramp, "-o", "cli.h5")
    assert simrun.read("python.h5") == simrun.read("cli.h5")


def test_a_dict_is_read_as_a_file_in_the_working_folder_is(simrun, monkeypatch):
    monkeypatch.chdir(SCENARIOS)
    for name in ("drive_cycle.toml", "gpx_route.toml"):
        tables = tomllib.loads(Path(name).read_text())
        assert package.run(tables).digest == simrun.summary(SCENARIOS / name)["digest"]


def test_settings_may_be_nested_and_numpy(ramp):
    plain = package.run(ramp, set={"battery.resistance_ohm": 0.25, "motor.max_rpm": 200})
    nested = package.run(ramp, set={"battery": {"resistance_ohm": np.float32(0.25)},
                                    "motor": {"max_rpm": np.int64(200)}})
    assert nested.digest == plain.digest != package.run(ramp).digest


def test_a_result_outlives_its_files_and_can_be_pickled(tmp_path):
    folder = shutil.copytree(SCENARIOS, tmp_path / "copy")
    run = package.run(folder / "drive_cycle.toml")
    shutil.rmtree(folder)
    again = pickle.loads(pickle.dumps(run))
    assert again.signal("distance_m")[-1] == run.summary["distance_m"] > 0


def test_a_sweep_equals_the_command_lines(simrun):
    study = package.sweep(SCENARIOS / "cooling_sweep.toml", jobs=2)
    assert list(simrun.folder.iterdir()) == []
    package.sweep(SCENARIOS / "cooling_sweep.toml", log="python.h5").close()
    simrun.start("sweep", SCENARIOS / "cooling_sweep.toml", "-o", "cli.h5").communicate()
    assert simrun.read("python.h5") == simrun.read("cli.h5")
    with package.open_sweep("cli.h5") as logged:
        assert study.digest == logged.digest
        assert_equal(study.table(), logged.table())


def test_vary_takes_arrays_and_distributions(ramp):
    study = package.sweep(ramp, vary={"vehicle.mps_per_rpm": np.array([0.01, 0.02])})
    assert study.summary("final_x_m") == pytest.approx([3.4, 6.8])
    assert study.frame()["passed"].tolist() == [True, False]
    drawn = package.sweep(ramp, vary={"vehicle.mps_per_rpm": {"uniform": [1, 2]}}, samples=50)
    assert drawn.cases == 50
    assert drawn.summary("final_x_m") == pytest.approx(340 * drawn.parameter("vehicle.mps_per_rpm"))


def test_a_sweep_that_sizes_a_key_has_an_answer(ramp):
    # The ramp's check wants 3.4 m, which only this gearing gives.
    gearings = {"vehicle.mps_per_rpm": [0.005, 0.01, 0.02]}
    assert package.sweep(ramp, vary=gearings, smallest="vehicle.mps_per_rpm").answer == 0.01
    assert package.sweep(ramp, vary=gearings).answer is None


def test_a_sweep_can_be_pickled(ramp):
    study = package.sweep(ramp, vary=OHMS)
    assert_equal(pickle.loads(pickle.dumps(study)).table(), study.table())


def test_warnings_point_at_the_caller(ramp):
    with pytest.warns(SimulationWarning, match="at 3.00 s: motor: 160 rpm is clamped") as caught:
        package.run(ramp, set={"motor.max_rpm": 150})
    assert caught[0].filename == __file__
    with pytest.warns(SimulationWarning, match="past the end"):
        package.sweep(ramp, set={"event[0].at_s": 7}, vary=OHMS)


def test_a_run_that_breaks_down_says_so(ramp):
    with pytest.warns(SimulationWarning, match="broke down: x_m became infinite"):
        run = package.run(ramp, set={"vehicle.mps_per_rpm": 1e306})
    assert (run.status, run.passed) == ("failed", False)
    assert np.isinf(run.signal("x_m")[-1])


def circular():
    tables = {}
    tables["battery"] = tables
    return tables


@pytest.mark.parametrize("scenario, options, cause", [
    ("absent.toml", {}, "cannot read absent.toml"),
    ("a\0b", {}, "not the name of a file"),
    (7, {}, "a file's name or a dict"),
    ({"duration_s": -1}, {}, "^scenario: duration_s: must be"),
    ({"duration_s": float("nan")}, {}, "^scenario: duration_s"),
    ({"duration_s": 1, "extends": "absent.toml"}, {}, "^scenario: extends: cannot read"),
    ({"duration_s": None}, {}, "duration_s: expected .* found None"),
    ({"duration_s": 10 ** 30}, {}, "too large"),
    ({"name": "\ud800"}, {}, "not valid Unicode"),
    ({1: 2}, {}, "keys must be text"),
    (circular(), {}, "nested over 32 deep"),
    ({"duration_s": 1}, {"set": {"battery.resistance": 1}}, "did you mean 'resistance_ohm'"),
    ({"duration_s": 1}, {"set": ["duration_s=2"]}, "set: expected a dict"),
    ({"duration_s": 1}, {"log": "s.toml"}, "give it that ending"),
], ids=lambda value: value if isinstance(value, str) and value.isprintable() else "")
def test_bad_input_is_refused(simrun, scenario, options, cause):
    with pytest.raises(InputError, match=cause):
        package.run(scenario, **options)
    assert simrun.files() == []


@pytest.mark.parametrize("options, cause", [
    ({}, "sweep: is missing"), ({"vary": OHMS, "jobs": 0}, "jobs must be at least 1"),
    ({"vary": OHMS, "sample": 3}, "did you mean 'samples'"),
    ({"vary": {"battery.resistance_ohm": [1, float("nan")]}}, "resistance_ohm"),
])
def test_a_bad_sweep_is_refused(ramp, options, cause):
    with pytest.raises(InputError, match=cause):
        package.sweep(ramp, **options)


@pytest.mark.parametrize("work", [
    lambda: package.run(ENDLESS, log="kept.h5"),
    lambda: package.sweep(ENDLESS, vary={"drivetrain.payload_kg": [0, 1]}, log="kept.h5"),
    lambda: package.sweep(ENDLESS, vary={"drivetrain.payload_kg": [0, 1]}),
    lambda: package.Simulation(ENDLESS).run(),
    lambda: package.Batch(ENDLESS, cases=3).run(),
], ids=["run", "logged sweep", "sweep", "Simulation", "Batch"])
def test_ctrl_c_stops_long_work_while_other_threads_run(simrun, work):
    """The thread that sends the signal could not do so if the work held the GIL."""
    simrun.write("kept.h5", "an earlier result")
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            work()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)
    assert simrun.read("kept.h5") == b"an earlier result"


def test_progress_is_reported_and_may_stop_the_work():
    def stop(done, total):
        raise LookupError(done, total)

    with pytest.raises(LookupError) as raised:
        package.run(ENDLESS, progress=stop)
    assert 0 < raised.value.args[0] < raised.value.args[1] == 1e8


def test_the_progress_line_is_drawn_and_wiped(capsys, monkeypatch):
    monkeypatch.setattr("simrun.progress.QUIET_S", 0)
    with package.progress.reporting(True, "cases") as show:
        show(1000, 4000)
    assert capsys.readouterr().err.split("\r") == [
        "", " 25%  1,000 of 4,000 cases, 0 s left", " " * 36, ""]


def test_threads_run_and_read_side_by_side(ramp):
    ends = []

    def work():
        ends.extend(package.run(ramp).signal("x_m")[-1] for _ in range(10))

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert ends == pytest.approx([3.4] * 40)


def test_results_show_as_tables_and_figures(ramp):
    pytest.importorskip("matplotlib").use("agg")
    run = package.run(ramp, set={"name": "<b>"})
    assert "&lt;b&gt;" in run._repr_html_() and "<td>3.4</td>" in run._repr_html_()
    assert run.plot("x_m").axes[0].lines[0].get_ydata().max() == pytest.approx(4)
    study = package.sweep(ramp, vary={"vehicle.mps_per_rpm": np.arange(1, 31) / 100})
    assert "1 of 30 cases passed" in study._repr_html_() and "…" in study._repr_html_()
    passed, failed = study.plot("final_x_m").axes[0].lines
    assert passed.get_ydata() == pytest.approx([3.4]) and len(failed.get_ydata()) == 29


def python_output(code, path):
    return subprocess.check_output([sys.executable, "-c", code], text=True,
                                   env={**os.environ, "PYTHONPATH": str(path)})


def test_the_functions_share_their_names_with_released_modules():
    code = """import simrun.run, simrun.sweep
from simrun.run import Check
from simrun.sweep import Sweep
print(simrun.run.Check is Check, simrun.sweep.Sweep is Sweep, simrun.run({"duration_s": 1}).ticks)
"""
    assert python_output(code, ROOT / "scripts") == "True True 100\n"


def test_logs_are_read_without_the_native_module(simrun, ramp, tmp_path):
    shutil.copytree(ROOT / "scripts/simrun", tmp_path / "a/b/simrun")
    simrun(ramp, "-o", "ramp.h5")
    code = """from simrun import *
import simrun.bus
print(open_run("ramp.h5").ticks)
try: run("ramp.toml")
except ImportError as error: print(error)
"""
    assert python_output(code, tmp_path / "a/b").startswith("600\nthis copy of simrun reads logs")


def test_the_stubs_declare_just_what_the_module_has():
    import ast
    from simrun.native import native

    def declared(body):
        names = {node.target.id if isinstance(node, ast.AnnAssign) else getattr(node, "name", "_")
                 for node in body}
        return {name for name in names if name[0] != "_"}

    def public(thing):
        return {name for name in vars(thing) if name[0] != "_"}

    stubs = ast.parse((ROOT / "scripts/simrun/_native.pyi").read_text()).body
    assert declared(stubs) == public(native)
    for node in stubs:
        if isinstance(node, ast.ClassDef) and node.name[0] != "_":
            assert declared(node.body) == public(getattr(native, node.name))
