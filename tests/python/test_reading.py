"""The API for notebooks."""
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import simrun as api
from simrun.report import thinning


def test_import_needs_only_the_standard_library():
    code = "import simrun, sys; print({'numpy', 'h5py', 'matplotlib'} & set(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True,
                                      cwd=Path(api.__file__).parents[1])
    assert printed == "set()\n"


def test_run(simrun, ramp):
    simrun(ramp, "-o", "a.h5")
    with api.open_run(simrun.folder / "a.h5") as run:
        assert run.passed and run.unit("x_m") == "m" and run.scenario["duration_s"] == 6
        assert run.signal("x_m")[[100, 400, 600]] == pytest.approx([0.4, 4, 3.4])
        assert run.summary["distance_m"] == pytest.approx(4.6)
        assert run.message_columns("MotorSequence")["steps[4].speed_rpm"][0] == -60
        assert run.message_frame("Log").severity[0] == "Info"
        assert run.signal_frame("x_m").x_m[4.0] == pytest.approx(4)
        with pytest.raises(api.InputError, match="did you mean 'voltage_v'"):
            run.signal("voltage")
    with pytest.raises(api.InputError, match="holds a run"):
        api.open_sweep(simrun.folder / "a.h5")


def test_sweep(simrun, ramp):
    simrun.write("s.toml", f'extends = "{ramp}"\nexpect = []\n[sweep.vary]\n'
                 '"vehicle.mps_per_rpm" = [0.01, 0.02]\n"battery.min_voltage_v" = [10, 13]\n')
    simrun("sweep", "s.toml", "-o", "s.h5", status=1)
    with api.open_log(simrun.folder / "s.h5") as sweep:
        assert list(sweep.failures()) == [1, 3]
        frame = sweep.frame()
    assert list(frame.passed) == [True, False, True, False]
    assert list(frame.distance_m) == pytest.approx([4.6, np.nan, 9.2, np.nan], nan_ok=True)


def test_unusable_files_are_refused(simrun, ramp):
    simrun(ramp, "-o", "a.h5")
    whole = simrun.read("a.h5")
    simrun.write("cut.h5", whole[:len(whole) // 2])
    simrun.write("empty.h5", "")
    h5py.File(simrun.folder / "foreign.h5", "w").close()
    with h5py.File(simrun.folder / simrun.write("newer.h5", whole), "r+") as file:
        file.attrs["format_version"] = 2
    with h5py.File(simrun.folder / simrun.write("gutted.h5", whole), "r+") as file:
        del file["signals"]
    for name, words in {"cut.h5": "truncated", "empty.h5": "not an HDF5", "newer.h5": "upgrade",
                        "foreign.h5": "not a simrun log", "gutted.h5": "damaged",
                        "gone.h5": "No such file", ".": "not a file", ramp: "run the"}.items():
        assert words in simrun.refusal("report", name)


@pytest.mark.parametrize("seed", range(20))
def test_thinning_keeps_ends_and_peaks(seed, monkeypatch):
    monkeypatch.setattr(thinning, "BLOCK_ROWS", 700)
    draw = np.random.default_rng(seed)
    count = int(draw.integers(1, 20_000))
    rows, values = np.arange(count), draw.normal(size=count)
    values[draw.integers(count, size=count // 10)] = np.nan
    kept, thinned = thinning.thin(lambda part: [rows[part], values[part]], count, 50)
    assert len(kept) <= 200 and (kept[0], kept[-1]) == (0, count - 1) and all(np.diff(kept) > 0)
    np.testing.assert_array_equal(thinned, values[kept.astype(int)])
    for bucket in np.split(values, range(0, count, -(-count // 50))[1:]):
        if not np.isnan(bucket).all():
            assert np.nanmax(bucket) in thinned and np.nanmin(bucket) in thinned


def test_rows_are_sliced_as_numpy_does(simrun, ramp):
    simrun(ramp, "-o", "a.h5")
    ends = [None, -700, -5, 0, 3, 600, 700]
    with api.open_run(simrun.folder / "a.h5") as run:
        x_m, ticks = run.file["signals/x_m"][:], run.file["messages/PhysicsTick"]["tick"]
        for rows in (slice(a, b, step) for a in ends for b in ends for step in (None, 7, -1, -7)):
            assert np.array_equal(run.signal("x_m", rows), x_m[rows])
            assert np.array_equal(run.messages("PhysicsTick", rows)["tick"], ticks[rows])
        for rows in (slice(0, 5, 0), slice(0.5, 2), "all"):
            with pytest.raises((TypeError, ValueError), match="slice"):
                run.signal("x_m", rows)
