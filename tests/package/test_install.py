"""simrun as an installation, as a Debian package, and as a library under someone's own model."""
import ctypes
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SIMRUN", ROOT / "build/simrun")).resolve().parent
EXAMPLE = "share/doc/simrun/docs/examples/governor"
CODE_BLOCK = re.compile(r"(?s)```.*?```")

# One worker, so that the example is built once.
pytestmark = [pytest.mark.release_only, pytest.mark.xdist_group("install")]


def output_of(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place and then moved, so that nothing can rely on where it was."""
    folder = tmp_path_factory.mktemp("install")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def built_example(prefix, name):
    source = shutil.copytree((prefix / EXAMPLE).with_name(name), prefix.parent / "project" / name)
    output_of("cmake", "-S", source, "-B", source / "build", "-G", "Ninja",
              f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", source / "build")
    return source / "build" / name


@pytest.fixture(scope="module")
def governor_program(prefix):
    return built_example(prefix, "governor")


@pytest.fixture
def governor(simrun, governor_program, prefix):
    shutil.copy(prefix / EXAMPLE / "hot_run.toml", simrun.folder)
    return simrun.launched_as(governor_program)


def assert_runs_and_reports(simrun, prefix):
    installed = simrun.launched_as(prefix / "bin/simrun")
    summary = installed.summary(prefix / "share/simrun/scenarios/ramp.toml")
    assert summary["final_x_m"] == pytest.approx(3.4)
    installed("init")
    installed("scenario.toml")
    installed("report", "results/scenario.h5", "-o", "page.html")
    assert b"Permission is hereby granted" in installed.read("page.html")  # dygraphs' licence
    assert b"battery_empty_s" in installed.read("page.html")
    code = "import simrun, sys; print(simrun.run(sys.argv[1]).digest, simrun._native.__file__)"
    digest, module = output_of(
        sys.executable, "-B", "-c", code, prefix / "share/simrun/scenarios/ramp.toml",
        cwd=simrun.folder,
        env={**os.environ, "PYTHONPATH": str(prefix / "share/simrun/python")}).split(maxsplit=1)
    assert digest == summary["digest"] and module.startswith(str(prefix))
    installed("export", "scenario.toml", "-o", "installed.fmu")
    simrun("export", "scenario.toml", "-o", "built.fmu")
    assert installed.read("installed.fmu") == simrun.read("built.fmu")


def assert_is_documented(simrun, prefix):
    links = [page.parent / link for page in (prefix / "share/doc/simrun").rglob("*.md")
             for link in re.findall(r"]\((?!\w+://)([^)#]+)", CODE_BLOCK.sub("", page.read_text()))]
    assert any("scenarios" in link.parts for link in links)
    assert [link for link in links if not link.exists()] == []
    assert (prefix / "share/man/man1/simrun.1").read_text() == simrun("reference", "man").stdout
    for script in ("bash-completion/completions/simrun", "zsh/site-functions/_simrun",
                   "fish/vendor_completions.d/simrun.fish"):
        assert "--complete" in (prefix / "share" / script).read_text()


def test_an_installation_runs_and_reports_from_any_folder(simrun, prefix):
    assert_runs_and_reports(simrun, prefix)


def test_an_installation_does_not_point_into_the_checkout(prefix):
    for path in prefix.rglob("*"):
        assert prefix in path.resolve().parents
        if path.suffix in (".cmake", ".py", ".hpp") or path.parent.name == "bin":
            assert os.fsencode(ROOT) + b"/" not in path.read_bytes(), path


def test_the_debian_package_names_what_it_needs_and_works(simrun, tmp_path):
    output_of("cpack", "-B", tmp_path / "package", cwd=BUILD)
    package, = (tmp_path / "package").glob("simrun_*.deb")
    output_of("dpkg-deb", "--extract", package, tmp_path / "root")
    depends = {entry.split()[0]
               for entry in output_of("dpkg-deb", "--field", package, "Depends").split(",")}
    assert {"python3-h5py", "python3-matplotlib"} <= depends
    for program in (tmp_path / "root/usr/bin").iterdir():
        for line in output_of("objdump", "-p", program).splitlines():
            if "NEEDED" in line:
                owners = output_of("dpkg-query", "--search", f"*-linux-gnu/{line.split()[1]}")
                assert depends & {owner.split(":")[0] for owner in owners.splitlines()}, line
    assert (tmp_path / "root/usr/lib/python3/dist-packages/simrun/__init__.py").is_file()
    assert_runs_and_reports(simrun, tmp_path / "root/usr")
    assert_is_documented(simrun, tmp_path / "root/usr")
    assert (tmp_path / "root/usr/share/zsh/vendor-completions/_simrun").is_file()

    output_of("dpkg-deb", "--control", package, tmp_path / "control")
    python = tmp_path / "root/usr/share/simrun/python"
    packaged = set(python.rglob("*"))
    output_of(sys.executable, "-E", "-m", "compileall", python)
    assert set(python.rglob("*")) > packaged
    output_of(tmp_path / "control/prerm", "remove",
              env={**os.environ, "DPKG_ROOT": str(tmp_path / "root")})
    assert set(python.rglob("*")) == packaged


def test_an_installation_is_documented(simrun, prefix):
    assert_is_documented(simrun, prefix)


def test_only_links_to_absent_files_become_text(tmp_path):
    kept = "a; [b] [here](../README.md#top), [the web](https://example.org/x) [gone](gone.md)\\ [\n"
    for name in ("source/README.md", "source/cli/x.cpp", "copy/README.md",
                 "copy/docs/tutorial.md"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "source/docs").mkdir()
    (tmp_path / "source/docs/tutorial.md").write_text(
        kept + "[the\nloop](../cli/x.cpp#L3), [`x.cpp`](../cli/x.cpp).\n" + kept)
    (tmp_path / "run.cmake").write_text(f"""include("{ROOT}/scripts/cmake/manual.cmake")
        unlink_absent_files_in_pages("{tmp_path}/source" "{tmp_path}/copy")""")
    output_of("cmake", "-P", tmp_path / "run.cmake")
    assert (tmp_path / "copy/docs/tutorial.md").read_text() == (
        kept + "the\nloop (`cli/x.cpp` in the source), `cli/x.cpp`.\n" + kept)


def test_init_makes_a_folder(simrun):
    simrun("init", "new/deeper/")
    assert simrun.files() == ["new/deeper/scenario.toml"]


def test_init_writes_a_working_scenario_and_never_overwrites(simrun):
    simrun("init", "mine/first.toml")
    simrun("mine/first.toml")
    simrun("sweep", "mine/first.toml")
    simrun.write("mine/first.toml", "# edited")
    assert "exists already" in simrun.refusal("init", "mine/first.toml")
    assert simrun.read("mine/first.toml") == b"# edited"


def test_init_still_offers_the_basic_starter(simrun):
    simrun("init", "--basic")
    assert simrun.summary("scenario.toml")["route_time_s"] < 50


def test_an_own_model_acts_at_the_tick_that_the_equations_give(governor):
    # The excess over ambient is 100 (1 - 0.9995^n) K; it passes 40 K, then decays below 30 K.
    hot = math.ceil(math.log(0.6) / math.log(0.9995))
    cool = hot + math.ceil(math.log(30 / (100 * (1 - 0.9995 ** hot))) / math.log(0.9995))
    with governor.log("hot_run.toml") as log:
        assert np.flatnonzero(np.diff(log["signals/resting"]))[:2].tolist() == [hot - 1, cool - 1]
        assert log["signals/motor_rpm"][hot:hot + 2].tolist() == [1000, 0]
        assert log["messages/Cruise"]["speed_rpm"].tolist() == [1000]
        assert log["summary"].attrs["rests"] == (np.diff(log["signals/resting"]) > 0).sum()


def test_an_own_model_gets_validation(governor):
    assert "did you mean 'limit_c'" in governor.refusal(
        "hot_run.toml", "--set", "governor.limt_c=1")
    assert "hot_run.toml:6: governor.resume_c: must be below" in governor.refusal(
        "hot_run.toml", "--set", "governor.limit_c=40")


def test_an_own_model_gets_every_command(governor):
    with governor.log("sweep", "hot_run.toml", output="sweep.h5") as sweep:
        with governor.log("sweep", "hot_run.toml", "--case", 7, output="case.h5") as case:
            for key in ("rests", "energy_j", "max_motor_temp_c"):
                assert sweep["summary"][key][7] == case["summary"].attrs[key]
    governor("replay", "case.h5")
    governor("hot_run.toml", "-o", "other.h5")
    assert "governor.limit_c" in governor("diff", "case.h5", "other.h5", status=1).stdout
    assert "speed_rpm" in governor("export", "case.h5", "--messages", "Cruise").stdout
    governor("report", "case.h5", "-o", "case.html")
    governor("test", "hot_run.toml", "--update")
    governor("test", "hot_run.toml")
    assert "## Cruise" in governor("reference", "messages").stdout


def test_an_own_model_cannot_go_into_an_fmu(governor):
    assert "without 'governor'" in governor.refusal("export", "hot_run.toml", "-o", "hot_run.fmu")


def test_a_program_branches_saves_and_logs_a_simulation(simrun, prefix):
    program = built_example(prefix, "lookahead")
    shutil.copy(program.parents[1] / "climb.toml", simrun.folder)
    lookahead = simrun.launched_as(program)
    lookahead("first")
    # From 20 (1 - q) K, q = 0.9995^3000, the excess reaches 0.1 rpm (1 - q) + 20 (1 - q) q K.
    decay = 0.9995 ** 3000
    fastest = math.floor((40 / (1 - decay) - 20 * decay) / 0.1 / 10) * 10
    assert f"{fastest} rpm" in lookahead("second").stdout
    assert "reproduced" in simrun("replay", "climb.h5").stdout
    simrun.write("climb.toml", (simrun.read("climb.toml").decode().replace("200", "201")))
    assert "another scenario" in lookahead("second", status=2).stderr


def test_the_simulation_goes_into_a_shared_object_without_hdf5(prefix, tmp_path):
    (tmp_path / "plugin.cpp").write_text("""#include <simrun/simulation.hpp>
        extern "C" double final_x_m(const char* file) {
          simrun::Simulation simulation(file);
          simulation.run();
          return simulation.signal("x_m");
        }""")
    (tmp_path / "CMakeLists.txt").write_text("""cmake_minimum_required(VERSION 3.25)
        project(plugin CXX)
        find_package(simrun REQUIRED)
        add_library(plugin SHARED plugin.cpp)
        target_link_libraries(plugin PRIVATE simrun::simulation -Wl,--no-undefined)""")
    output_of("cmake", "-S", tmp_path, "-B", tmp_path, "-G", "Ninja",
              f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "hdf5" not in output_of("cmake", "--build", tmp_path, "--verbose").replace(
        str(tmp_path), "")
    final_x_m = ctypes.CDLL(tmp_path / "libplugin.so").final_x_m
    final_x_m.restype = ctypes.c_double
    assert final_x_m(os.fsencode(ROOT / "scenarios/ramp.toml")) == pytest.approx(3.4)
