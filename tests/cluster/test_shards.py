"""However a sweep is split, and whatever became of its parts, the merged file is the same."""

import json
import random
import re
import shlex
import shutil

import pytest

from studies import merge, parts, saved, shard, study, whole


def test_threads_give_the_same_bytes_and_leave_only_the_file(simrun):
    simrun.write("s.toml", study(20_000))
    merge(simrun, "--jobs", 2)
    assert simrun.read("out.h5") == whole(simrun)
    assert sorted(path.name for path in simrun.folder.iterdir()) == ["out.h5", "s.toml", "whole.h5"]


@pytest.mark.parametrize("cases, shards", [(40_000, 3), (100, 3), (10, 12)])
def test_shards_are_balanced_and_merge_to_the_same_bytes(simrun, cases, shards):
    simrun.write("s.toml", study(cases, duration_s=60))
    printed = [shard(simrun, f"{index}/{shards}").stdout for index in range(shards)]
    shares = [int(re.search(r"saved (\d+) cases", text)[1]) for text in printed]
    assert sum(shares) == cases and max(shares) - min(shares) <= 1
    assert not (simrun.folder / "out.h5").exists()
    suggested = shlex.split(printed[0].split("are done: simrun ")[1])
    assert saved(simrun(*suggested, status=1)) == cases
    assert simrun.read("out.h5") == whole(simrun)
    assert not (simrun.folder / "out.h5.parts").exists()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.release_only
def test_any_mixture_of_splits_merges(simrun, seed):
    dice = random.Random(seed)
    simrun.write("s.toml", study(dice.randrange(500, 30_000)))
    for _ in range(5):
        count = dice.randrange(2, 9)
        shard(simrun, f"{dice.randrange(count)}/{count}")
    assert saved(merge(simrun)) > 0
    assert simrun.read("out.h5") == whole(simrun)


def test_a_finished_shard_does_nothing_again(simrun):
    simrun.write("s.toml", study())
    shard(simrun, "1/2")
    before = [(part, part.stat().st_ino) for part in parts(simrun)]
    assert saved(shard(simrun, "1/2")) == 500
    assert [(part, part.stat().st_ino) for part in parts(simrun)] == before


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 0x40]) + data[place + 1:]


@pytest.mark.parametrize("damage", [
    lambda data: b"", lambda data: data[:len(data) // 2], lambda data: bytes(len(data)),
    lambda data: flipped(data, 6), lambda data: flipped(data, 50),
    lambda data: flipped(data, len(data) // 2), lambda data: flipped(data, len(data) - 2),
], ids=["empty", "cut", "zeros", "count", "table", "cell", "reason"])
def test_a_damaged_part_is_redone(simrun, damage):
    simrun.write("s.toml", study())
    shard(simrun, "0/2")
    shard(simrun, "1/2")
    part = parts(simrun)[0]
    part.write_bytes(damage(part.read_bytes()))
    assert merge(simrun).stderr.count(f"{part.name} is damaged") == 1
    assert simrun.read("out.h5") == whole(simrun)


@pytest.mark.parametrize("change", ["seed", "set", "input", "build"])
def test_foreign_parts_are_neither_used_nor_removed(simrun, change):
    text = study().replace("[sweep]", '[sweep]\nfile = "cases.csv"')
    simrun.write("s.toml", text)
    simrun.write("cases.csv", "battery.idle_current_a\n0.1\n0.2\n")
    shard(simrun, "0/2")
    theirs = parts(simrun)
    arguments = ["--set", "vehicle.x_m=1"] if change == "set" else []
    if change == "seed":
        simrun.write("s.toml", text.replace("seed = 3", "seed = 4"))
    if change == "input":
        simrun.write("cases.csv", "battery.idle_current_a\n0.1\n0.3\n")
    if change == "build":
        program = shutil.copy(simrun.command[0], simrun.folder / "rebuilt")
        # The linker's build ID follows the end of its note's header: the type 3 and the name GNU.
        image = bytearray(program.read_bytes())
        image[image.index(b"\3\0\0\0GNU\0") + 8] ^= 1
        program.write_bytes(image)
        simrun = simrun.launched_as(program)
    done = merge(simrun, *arguments)
    assert saved(done) == 0 and "different scenario, input file or build" in done.stderr
    assert parts(simrun) == theirs
    assert simrun.read("out.h5") == whole(simrun, *arguments)


def test_a_foreign_part_in_the_right_folder_is_not_used(simrun):
    simrun.write("s.toml", study())
    shard(simrun, "0/2", "--set", "vehicle.x_m=1")
    (theirs,) = parts(simrun)
    shard(simrun, "1/2")
    (ours,) = set(parts(simrun)) - {theirs}
    theirs.rename(ours.parent / theirs.name)
    assert saved(merge(simrun)) == 500
    assert simrun.read("out.h5") == whole(simrun)


@pytest.mark.release_only
@pytest.mark.skipif(not shutil.which("qemu-x86_64"), reason="needs qemu-user")
def test_parts_from_another_cpu_are_used(simrun):
    simrun.write("s.toml", study())
    shard(simrun.launched_as("qemu-x86_64", "-cpu", "Nehalem", *simrun.command), "0/2")
    assert saved(merge(simrun)) == 500
    assert simrun.read("out.h5") == whole(simrun)


@pytest.mark.release_only
def test_merges_at_once_do_no_harm(simrun):
    simrun.write("s.toml", study(60_000))
    shard(simrun, "0/3")
    shard(simrun, "2/3")
    merges = [simrun.start("sweep", "s.toml", "-o", "out.h5") for _ in range(3)]
    for process in merges:
        errors = process.communicate()[1]
        assert process.returncode == 1 and "error" not in errors and "warning" not in errors
    assert simrun.read("out.h5") == whole(simrun)


def test_logs_equal_those_of_single_cases_however_they_were_made(simrun):
    simrun.write("s.toml", study(60))
    shard(simrun, "0/3", "--logs")
    shard(simrun, "1/3")
    done = merge(simrun, "--logs", "--jobs", 2)
    assert saved(done) == 20
    assert simrun.read("out.h5") == whole(simrun)
    with simrun.open("out.h5") as sweep:
        valid = sorted(set(range(60)) - set(sweep["failures"]["index"]))
        energy_j = sweep["summary/energy_j"][:]
    logs = list((simrun.folder / "out.logs").iterdir())
    assert len(valid) < 60 and {log.name for log in logs} == {f"case-{k}.h5" for k in valid}
    for index in valid[::7]:
        with simrun.start("sweep", "s.toml", "--case", index, "-o", "one.h5", "--json") as case:
            assert json.loads(case.communicate()[0])["energy_j"] == energy_j[index]
        assert simrun.read("one.h5") == simrun.read(f"out.logs/case-{index}.h5")
    estimate_mb = float(re.search(r"logs of 40 cases need about ([\d.]+) MB", done.stderr)[1])
    assert estimate_mb == pytest.approx(40 * logs[0].stat().st_size / 1e6, rel=0.1)


def test_logs_that_cannot_fit_are_refused(simrun):
    simrun.write("s.toml", study(1_000_000_000, duration_s=3600))
    done = shard(simrun, "0/100", "--logs", status=3)
    assert "TB of disk" in done.stderr and simrun.files() == ["s.toml"]


@pytest.mark.parametrize("arguments", [
    "--shard 3/3", "--shard 0/0", "--shard=-1/3", "--shard 1", "--shard a/b", "--shard 1/2/3",
    "--shard ''", "--slurm 0", "--slurm 2 --shard 0/2", "--case 0 --logs", "--dry-run",
    "--sbatch=--time=1", "--slurm 2 --dry-run --sbatch time"])
def test_bad_usage_is_refused_by_name(simrun, arguments):
    simrun.write("s.toml", study())
    words = shlex.split(arguments)
    last_option = [word for word in words if word.startswith("--")][-1].split("=")[0]
    assert last_option in simrun.refusal("sweep", "s.toml", *words)


@pytest.mark.release_only
def test_a_million_cases_that_mostly_fail_take_under_256_mb(simrun):
    simrun.write("s.toml", study(1_000_000, duration_s=0.1).replace("[0.5, 0.3]", "[-0.3, 0.3]"))
    timed = simrun.launched_as("/usr/bin/time", "--format=%M", *simrun.command)
    for done in shard(timed, "0/2"), merge(timed):
        assert int(done.stderr.split()[-1]) * 1024 < 256e6
    with simrun.open("out.h5") as sweep:
        assert len(sweep["failures"]) > 800_000
    (simrun.folder / "out.h5").unlink()
