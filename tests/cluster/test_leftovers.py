"""What earlier sweeps left beside the output is used only if it is this sweep's, and sound."""

import shutil

import pytest
from studies import merge, parts, saved, shard, study


def logs(simrun, name="out"):
    return {log.name: log.read_bytes() for log in (simrun.folder / f"{name}.logs").iterdir()}


def fresh_logs(simrun):
    simrun("sweep", "s.toml", "-o", "fresh.h5", "--logs", status=1)
    return logs(simrun, "fresh")


@pytest.mark.parametrize("mishap", ["other scenario", "other input", "deleted", "cut", "gone"])
def test_saved_cases_whose_logs_are_wrong_are_redone(simrun, mishap):
    simrun.write("s.toml", study(20) + '[profile]\nfile = "p.csv"\n')
    simrun.write("p.csv", "time_s,rpm\n0,0\n6,100\n")
    shard(simrun, "0/1", "--logs")
    one = min((simrun.folder / "out.logs").iterdir())
    if mishap == "other scenario":
        merge(simrun, "--logs", "--set", "vehicle.x_m=1")
    elif mishap == "other input":
        simrun.write("p.csv", "time_s,rpm\n0,0\n6,101\n")
        merge(simrun, "--logs")
        simrun.write("p.csv", "time_s,rpm\n0,0\n6,100\n")
    elif mishap == "deleted":
        one.unlink()
    elif mishap == "cut":
        one.write_bytes(one.read_bytes()[:2000])
    else:
        shutil.rmtree(one.parent)
    assert saved(merge(simrun, "--logs")) == (4 if mishap in ("deleted", "cut") else 0)
    assert logs(simrun) == fresh_logs(simrun)


def test_logs_of_a_larger_sweep_go_and_other_files_stay(simrun):
    simrun.write("s.toml", study(30).replace("[0.5, 0.3]", "[0.5, 0]").replace("= 30\n[", "= 1\n["))
    merge(simrun, "--logs")
    for name in "case-25.h5.txt", "case-1.failed.h5", "case-26.failed.h5":
        simrun.write(f"out.logs/{name}", "mine")
    simrun.write("s.toml", study(10).replace("[0.5, 0.3]", "[0, 0.3]"))
    merge(simrun, "--logs")
    expected = fresh_logs(simrun)
    assert 0 < len(expected) < 10 and logs(simrun) == {**expected, "case-25.h5.txt": b"mine"}


def test_damaged_cases_are_not_counted_as_saved(simrun):
    simrun.write("s.toml", study())
    shard(simrun, "0/2")
    shard(simrun, "1/2")
    part = parts(simrun)[0]
    part.write_bytes(part.read_bytes()[:-9])
    assert saved(merge(simrun)) == 500


def test_the_interrupted_file_of_another_scenario_stays(simrun):
    simrun.write("s.toml", study(20))
    merge(simrun, "--set", "vehicle.x_m=1")
    (simrun.folder / "out.h5").rename(simrun.folder / "out.interrupted.h5")
    merge(simrun)
    assert "out.interrupted.h5" in simrun.files()
    merge(simrun, "--set", "vehicle.x_m=1")
    assert "out.interrupted.h5" not in simrun.files()
