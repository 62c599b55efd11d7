"""Message tables as PyTables and pandas read them."""
from pathlib import Path

import numpy as np
import pytest

from logs import edited

SCENARIOS = Path(__file__).resolve().parents[2] / "scenarios"
pytestmark = pytest.mark.filterwarnings("ignore:problems loading leaf")


def assert_same_fields(first, second):
    for name in first.dtype.names:
        if first[name].dtype.names:
            assert_same_fields(first[name], second[name])
        else:
            np.testing.assert_array_equal(first[name], second[name], name)


@pytest.mark.parametrize("scenario, message", [("fleet_mission", "MissionStatus"),
                                               ("rover_traverse", "DrivingBoardDiagnostics")])
def test_nested_tables_read_as_in_h5py(simrun, scenario, message):
    tables, pandas = pytest.importorskip("tables"), pytest.importorskip("pandas")
    with simrun.log(SCENARIOS / f"{scenario}.toml") as log:
        nested, flat = log["messages"][message][:], log["messages/MotorStatus"][:]
    with tables.open_file(simrun.folder / "out.h5") as file:
        assert_same_fields(nested, file.get_node("/messages", message)[:])
    frame = pandas.read_hdf(simrun.folder / "out.h5", "messages/MotorStatus")
    assert list(frame["speed_rpm"]) == list(flat["speed_rpm"])


@pytest.mark.parametrize("padding", ["20 20", "999999"])
def test_impossible_padding_is_refused(simrun, ramp, padding):
    simrun(ramp, "-o", "good.h5")
    with edited(simrun, "good.h5", "bad.h5") as log:
        log["messages/MotorSequence"].attrs["padding"] = padding
    assert "padding" in simrun.refusal("replay", "bad.h5")
