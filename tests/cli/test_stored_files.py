"""What all commands that read result files share: old files open, and bad ones are refused."""
import fcntl
import random
from pathlib import Path

import h5py
import pytest

from logs import edited, exported, run
from samples import SEQUENCE

STORED = Path(__file__).resolve().parents[1] / "fixtures/format-1"


def commands(file):
    return [("diff", file, file), ("replay", file), ("export", file)]


def assert_refused(simrun, file, reason):
    for command in commands(file):
        message = simrun.refusal(*command)
        assert file in message and reason in message


@pytest.fixture
def good(simrun):
    return run(simrun, "good.h5", SEQUENCE, "log.compress=true")


def test_missing_and_foreign_files(simrun, good):
    assert_refused(simrun, "gone.h5", "No such file")
    assert_refused(simrun, ".", "not a regular file")
    assert_refused(simrun, "s.toml", "not a simrun log")
    assert_refused(simrun, simrun.write("empty.h5", ""), "not a simrun log")
    h5py.File(simrun.folder / "other.h5", "w").close()
    assert_refused(simrun, "other.h5", "not a simrun log")


@pytest.mark.parametrize("length", [9, 2000, -1])
def test_truncated_files(simrun, good, length):
    assert_refused(simrun, simrun.write("cut.h5", simrun.read(good)[:length]), "truncated")


@pytest.mark.parametrize("attribute, value, reason", [
    ("format_version", 2, "format version 2"), ("ticks", 5, "last tick"), ("kind", "x", "kind"),
    ("status", "x", "status"), ("ticks", [1, 2], "single value"), ("digest", 3, "damaged")])
def test_wrong_attributes(simrun, good, attribute, value, reason):
    with edited(simrun, good, "bad.h5") as log:
        log.attrs[attribute] = value
    assert_refused(simrun, "bad.h5", reason)


@pytest.mark.parametrize("rows", [5, 10**12])
def test_wrong_lengths(simrun, good, rows):
    with edited(simrun, good, "bad.h5") as log:
        log["signals/x_m"].resize([rows])
    assert_refused(simrun, "bad.h5", "/signals/x_m")


def test_links_to_other_files(simrun, good):
    with edited(simrun, good, "bad.h5") as log:
        del log["signals/x_m"]
        log["signals/x_m"] = h5py.ExternalLink(good, "/signals/x_m")
    assert_refused(simrun, "bad.h5", "/signals/x_m")


def test_random_damage_never_crashes(simrun, good):
    dice = random.Random(1)
    statuses = set()
    for _ in range(40):
        data = bytearray(simrun.read(good))
        for _ in range(8):
            data[dice.randrange(len(data))] = dice.randrange(256)
        with simrun.start("diff", good, simrun.write("bad.h5", bytes(data)), errors="replace") as p:
            p.communicate()
        statuses.add(p.returncode)
    assert 2 in statuses and statuses <= {0, 1, 2}


def test_locked_file(simrun, good):
    with open(simrun.folder / good) as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        for command in commands(good):
            simrun(*command, env={"HDF5_USE_FILE_LOCKING": "TRUE"})


@pytest.mark.parametrize("name", ["run.h5", "sweep.h5"])
def test_format_1_compares_and_replays(simrun, name):
    simrun("diff", STORED / name, STORED / name)
    # A later release may reword a message and so change the digest, but it must run the scenario.
    with simrun.start("replay", STORED / name, "-o", "new.h5") as process:
        out, err = process.communicate()
    old, new = h5py.File(STORED / name), simrun.open("new.h5")
    assert process.returncode == (old.attrs["digest"] != new.attrs["digest"]), out + err
    assert new.attrs["ticks"] == old.attrs["ticks"]


def test_format_1_exports_whole(simrun):
    log, sweep = h5py.File(STORED / "run.h5"), h5py.File(STORED / "sweep.h5")
    for file, group in (log, "signals"), (sweep, "summary"):
        rows = exported(simrun, file.filename)
        for name, values in file[group].items():
            assert [repr(float(row[name])) for row in rows] == list(map(repr, values[:].tolist()))
    assert "AutoDriveCommand" in log["messages"]
    for name, table in log["messages"].items():
        rows = exported(simrun, log.filename, "--messages", name)
        assert [int(row["seq"]) for row in rows] == list(table["seq"])
    assert "reproduced case 1" in simrun("replay", sweep.filename, "--case", 1).stdout
