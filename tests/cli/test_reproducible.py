"""Same scenario, same bytes; same digest on any build, CPU and number of workers."""
import itertools
import platform
import re
import time
from pathlib import Path

import numpy as np
import pytest

from samples import SWEEPS, write_sweep

EXAMPLES = sorted((Path(__file__).parents[2] / "scenarios").glob("*.toml"))
WORK = [pytest.param("run", path, id=path.stem) for path in EXAMPLES] + [
    pytest.param("sweep", path, id=f"sweep-{path.stem}")
    for path in EXAMPLES if "\n[sweep" in path.read_text()] + [
    pytest.param(command, kind, id=f"{command}-{kind}")
    for command, kind in itertools.product(["run", "sweep"], SWEEPS)]

x86_only = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs an x86-64 CPU")


def digest(simrun, command, scenario, **options):
    file = write_sweep(simrun, scenario) if scenario in SWEEPS else scenario
    if command == "run":
        return simrun.summary(file, **options)["digest"]
    status = int(Path(file).stem == "pack_sizing")  # its smallest packs are meant to fail
    # A hundred whole shifts would take minutes under an emulator. These still charge once.
    shorter = ["--set", "duration_s=600", "--set", "battery.initial_soc_percent=30.2",
               "--set", "expect[2].min=1"]
    settings = shorter if Path(file).stem == "warehouse_sizing" else []
    return re.search("digest ([0-9a-f]{32})",
                     simrun(command, file, *settings, status=status, **options).stdout)[1]


@pytest.mark.parametrize("command, scenario", WORK)
@pytest.mark.release_only
def test_other_builds_agree(simrun, other_builds, command, scenario):
    for other in other_builds:
        assert digest(other, command, scenario) == digest(simrun, command, scenario)


@x86_only
@pytest.mark.release_only
@pytest.mark.parametrize("command, scenario", WORK)
def test_older_cpus_agree(simrun, command, scenario):
    expected = digest(simrun, command, scenario)
    no_fma = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-AVX512F"}
    assert digest(simrun, command, scenario, env=no_fma) == expected
    nehalem = simrun.launched_as("qemu-x86_64", "-cpu", "Nehalem", *simrun.command)
    assert digest(nehalem, command, scenario) == expected


@x86_only
@pytest.mark.release_only
def test_lanes_that_the_cpu_lacks_are_refused(simrun):
    nehalem = simrun.launched_as("qemu-x86_64", "-cpu", "Nehalem", *simrun.command)
    assert "no avx2" in nehalem.refusal("sweep", write_sweep(simrun, "route"), "--lanes", "avx2")


def test_bytes_depend_on_neither_clock_nor_folder(simrun):
    work = list(itertools.product(["run", "sweep"], SWEEPS))
    for command, kind in work:
        simrun(command, write_sweep(simrun, kind), "-o", f"{command}-{kind}.h5")
    time.sleep(1.1)  # HDF5 would keep times in seconds
    for command, kind in work:
        file = simrun.folder / write_sweep(simrun, kind, "far/a way")
        simrun(command, file, cwd=simrun.folder / "far",
               env={"TZ": "Asia/Tokyo", "MALLOC_PERTURB_": "90"})
        assert simrun.read(f"far/results/{kind}.h5") == simrun.read(f"{command}-{kind}.h5")


@pytest.mark.parametrize("lanes, flag", [("baseline", ""), ("avx2", "avx2"), ("avx512", "avx512f")])
@pytest.mark.parametrize("kind", SWEEPS)
def test_bytes_depend_on_neither_lanes_nor_jobs(simrun, kind, lanes, flag):
    if flag not in Path("/proc/cpuinfo").read_text():
        pytest.skip(f"this CPU has no {lanes}")
    file = write_sweep(simrun, kind)
    simrun("sweep", file, "-o", "usual.h5")
    for jobs in (1, 2):
        simrun("sweep", file, "-o", "out.h5", "--lanes", lanes, "--jobs", jobs)
        assert simrun.read("out.h5") == simrun.read("usual.h5")


def test_bytes_of_a_sweep_of_many_blocks(simrun, ramp):
    grid = 'sweep.vary={ "battery.resistance_ohm" = { from = 0.1, to = 1, count = 20000 } }'
    for jobs in (1, 2, 5):
        simrun("sweep", ramp, "--set", grid, "--set", "expect=[]", "--set", "duration_s=0.1",
               "-j", jobs, "-o", f"{jobs}.h5")
    assert simrun.read("1.h5") == simrun.read("2.h5") == simrun.read("5.h5")


@pytest.mark.parametrize("kind", SWEEPS)
def test_a_case_equals_its_row(simrun, kind):
    file = write_sweep(simrun, kind)
    sweep = simrun.log("sweep", file)
    assert sweep["passed"][:].tolist() == [True] * 114
    for case in (0, 41, 113):
        simrun("sweep", file, "--case", case)
        log = simrun.open(f"results/{kind}.case-{case}.h5")
        np.testing.assert_equal(dict(log["summary"].attrs),
                                {name: column[case] for name, column in sweep["summary"].items()})
        chosen = [f"--set={key}={column[case]:.17g}" for key, column in sweep["parameters"].items()]
        assert simrun.summary(file, *chosen)["digest"] == log.attrs["digest"]


def test_last_key_varies_fastest(simrun):
    parameters = simrun.log("sweep", write_sweep(simrun, "sequence"))["parameters"]
    keys = ["battery.current_exponent", "thermal.motor_cooling_per_s",
            "event[0].steps[0].speed_rpm"]
    grid = list(itertools.product([1.2, 1.4, 1.6], np.linspace(0.02, 0.2, 19), [100, 250]))
    np.testing.assert_allclose(np.transpose([parameters[key] for key in keys]), grid, rtol=1e-14)
