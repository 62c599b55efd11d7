"""The Python package as pip installs it, in a fresh environment and with its source gone."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SIMRUN", ROOT / "build/simrun")).resolve().parent
USE = """import sys, simrun
sim = simrun.Simulation({"extends": "simrun:delivery_robot", "duration_s": 1})
assert sys.modules["simrun._native"].__file__.startswith(sys.argv[1])
print(f"{simrun.run('ramp.toml').signal('x_m')[-1]:.3f}")
"""

pytestmark = pytest.mark.release_only


def output_of(*command, cwd=None, **variables):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, cwd=cwd,
                          env=inherited | variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of all that a build reads."""
    copy = tmp_path / "source"
    for folder in ("cli", "engine", "models", "scenarios", "scripts"):
        shutil.copytree(ROOT / folder, copy / folder,
                        ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    shutil.copy(ROOT / "CMakeLists.txt", copy)
    return copy


@pytest.fixture
def python(tmp_path):
    """A new environment. It takes pip, NumPy and h5py from the system, so it needs no network."""
    output_of(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip",
              tmp_path / "venv")
    shutil.copy(ROOT / "scenarios/ramp.toml", tmp_path)
    return tmp_path / "venv/bin/python"


def assert_runs_a_scenario(python, folder):
    assert output_of(python, "-c", USE, folder, cwd=folder) == "3.400\n"


def pip_install(python, what, **variables):
    output_of(python, "-m", "pip", "install", "--no-index", "--no-build-isolation",
              "--no-cache-dir", "--ignore-installed", "--no-deps", what, **variables)


def test_the_wheel_runs_a_scenario(simrun, source, python, tmp_path):
    output_of(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path,
              source / "scripts", SIMRUN_BUILD_FOLDER=str(BUILD))
    shutil.rmtree(source)
    wheel, = tmp_path.glob("simrun-*-cp3*-linux_*.whl")
    assert wheel.name.split("-")[:2] == simrun("--version").stdout.split()
    pip_install(python, wheel)
    assert_runs_a_scenario(python, tmp_path)
    package, = tmp_path.glob("venv/lib/*/site-packages/simrun")
    assert all((package / name).is_file() for name in (
        "py.typed", "_native.pyi", "report/plots/zoom.js", "report/dygraphs/dygraph.min.js",
        "report/dygraphs/LICENSE.txt"))


def test_pip_builds_it_from_a_git_url(source, python, tmp_path):
    for command in (["init"], ["add", "."], ["commit", "-m", "Copy the source"]):
        output_of("git", "-c", "user.name=test", "-c", "user.email=test@localhost", *command,
                  cwd=source)
    # With the flags of the tested build, ccache has every object already.
    werror = re.search(r"SIMRUN_WERROR:BOOL=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]
    pip_install(python, f"git+file://{source}#subdirectory=scripts",
                CMAKE_ARGS=f"-DSIMRUN_WERROR={werror}")
    shutil.rmtree(source)
    assert_runs_a_scenario(python, tmp_path)


def test_without_the_libraries_pip_installs_a_reader(simrun, source, python, tmp_path):
    pip_install(python, source / "scripts", CMAKE_ARGS="-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON")
    assert list(tmp_path.glob("venv/**/_native*.so")) == []
    simrun("ramp.toml", "-o", "ramp.h5")
    code = "import simrun; print(simrun.open_run('ramp.h5').ticks)"
    assert output_of(python, "-c", code, cwd=tmp_path) == "600\n"
