"""`extends = "simrun:NAME"` is the file of that name in scenarios/vehicles/."""

import shutil
from pathlib import Path

import pytest

VEHICLES = Path(__file__).resolve().parents[2] / "scenarios/vehicles"


@pytest.mark.parametrize("name", sorted(path.stem for path in VEHICLES.glob("*.toml")))
def test_a_shipped_file_reads_like_its_source(simrun, name):
    scenarios = []
    for base in (f"simrun:{name}", f"{VEHICLES}/{name}.toml"):
        simrun.write("s.toml", f'extends = "{base}"\nduration_s = 1\nexpect = []\n')
        with simrun.log("s.toml") as log:
            scenarios.append((log["scenario"][()], log.attrs["digest"]))
    assert scenarios[0] == scenarios[1]


def test_a_lone_program_finds_them_and_its_log_replays(simrun):
    alone = simrun.launched_as(shutil.copy(simrun.command[0], simrun.folder / "alone"))
    simrun.write("lg_m50.toml", "this is not the shipped cell")
    simrun.write("s.toml", 'extends = ["simrun:lg_m50", "simrun:shuttle.toml"]\nduration_s = 1\n')
    alone("s.toml", "-o", "out.h5")
    assert "reproduced" in alone("replay", "out.h5").stdout


def test_an_unknown_name_is_refused(simrun):
    simrun.write("s.toml", 'extends = "simrun:shutle"\nduration_s = 1\n')
    assert "no vehicle or cell 'shutle'; did you mean 'shuttle'" in simrun.refusal("s.toml")
