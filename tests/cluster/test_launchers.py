"""Sweeps under a real mpirun and a real one-node Slurm, both on this machine alone."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from studies import merge, parts, saved, study, whole

PRIVATE_SLURM = Path(__file__).resolve().parents[2] / "scripts/private-slurm"
CANNOT_RUN_HERE = 77
HANG_S = 90
SWEEP = ("sweep", "s.toml", "-o", "out.h5")

on_slurm = pytest.mark.xdist_group("slurm")


@pytest.fixture(autouse=True)
def scenario(simrun):
    simrun.write("s.toml", study())


@pytest.fixture(scope="module")
def slurm():
    """The environment for its clients."""
    # The paths of sockets must be short, which pytest's folders are not.
    with tempfile.TemporaryDirectory(prefix="slurm-") as folder:
        start = subprocess.run([PRIVATE_SLURM, "start", folder], capture_output=True, text=True)
        if start.returncode == CANNOT_RUN_HERE:
            pytest.skip(start.stderr.strip())
        assert start.returncode == 0, start.stderr
        yield {"SLURM_CONF": f"{folder}/slurm.conf"}
        subprocess.run([PRIVATE_SLURM, "stop", folder], check=True)


def wait_for_jobs(simrun, slurm):
    deadline = time.monotonic() + HANG_S
    while simrun.launched_as("squeue")("--noheader", env=slurm).stdout:
        assert time.monotonic() < deadline
        time.sleep(0.2)


def mpirun(simrun, ranks):
    if not shutil.which("mpirun.openmpi"):
        pytest.skip("needs Open MPI; run scripts/install-packages cluster")
    return simrun.launched_as("mpirun.openmpi", "--allow-run-as-root", "--oversubscribe",
                              "--mca", "plm", "isolated", "--mca", "oob_tcp_if_include", "lo",
                              "-n", ranks, *simrun.command)


def test_mpirun_ranks_are_shards(simrun):
    printed = mpirun(simrun, 3)(*SWEEP).stdout
    assert sorted(re.findall(r"shard (\d/3)", printed)) == ["0/3", "1/3", "2/3"]
    assert saved(merge(simrun)) == 1000
    assert simrun.read("out.h5") == whole(simrun)


def test_a_lone_rank_merges(simrun):
    mpirun(simrun, 1)(*SWEEP, status=1)
    assert simrun.read("out.h5") == whole(simrun)


def test_pmi_ranks_are_shards_unless_told_otherwise(simrun):
    rank = {"PMI_RANK": "1", "PMI_SIZE": "4", "SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "2"}
    assert "shard 1/4" in simrun(*SWEEP, env=rank).stdout
    assert "shard 2/5" in simrun(*SWEEP, "--shard", "2/5", env=rank).stdout
    assert "PMI_RANK=4" in simrun.refusal(*SWEEP, env=rank | {"PMI_RANK": "4"})


@pytest.mark.release_only
def test_ranks_on_one_node_share_its_cores(simrun):
    def threads_started(ranks_on_node):
        traced = simrun.launched_as("strace", "-e", "trace=clone,clone3", *simrun.command)
        return merge(traced, env={"MPI_LOCALNRANKS": str(ranks_on_node)}).stderr.count("clone")

    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two cores")
    simrun.write("s.toml", study(20_000))
    assert threads_started(1) > 0 and threads_started(os.cpu_count()) == 0


@on_slurm
def test_the_private_slurm_listens_on_loopback_only(simrun, slurm):
    ports = re.findall(r"Port=(\d+)", Path(slurm["SLURM_CONF"]).read_text())
    listening = [simrun.launched_as("ss")("-Hltn", f"sport = :{port}").stdout for port in ports]
    assert [line.split()[3] for line in listening] == [f"127.0.0.1:{port}" for port in ports]
    assert len(ports) == 2


@on_slurm
def test_srun_ranks_are_shards_and_their_batch_script_merges(simrun, slurm):
    simrun.write("job.sh", '#!/bin/sh\nsrun "$@" && "$@"\n')
    simrun.launched_as("sbatch")("--ntasks=3", "--output=job.out", "job.sh", *simrun.command,
                                 *SWEEP, env=slurm)
    wait_for_jobs(simrun, slurm)
    printed = simrun.read("job.out").decode()
    assert "shard 2/3" in printed and "1000 of 1000 cases are saved" in printed
    assert simrun.read("out.h5") == whole(simrun)


@on_slurm
@pytest.mark.parametrize("name", ["it's \"50%j\" of $HOME `x`", "back\\slash 5%a\nEND"],
                         ids=["quotes", "backslash"])
def test_an_array_and_its_merge_in_an_awkward_folder(simrun, slurm, name):
    simrun.write(f"{name}/s.toml", study(60))
    simrun.folder /= name
    change = ("--set", 'name="it\'s $1"')
    simrun("sweep", "s.toml", *change, "-o", f"{name}.h5", "--logs", "--slurm", 3,
           "--sbatch=--comment=two words", "--sbatch", "--time=5", env=slurm)
    wait_for_jobs(simrun, slurm)
    (merged,) = (simrun.folder / f"{name}.h5.slurm").glob("merge*.out")
    assert "60 of 60 cases are saved" in merged.read_text()
    assert simrun.read(f"{name}.h5") == whole(simrun, *change)
    assert len(list((simrun.folder / f"{name}.logs").iterdir())) > 50


@on_slurm
def test_the_merge_makes_up_for_a_shard_that_was_cancelled(simrun, slurm):
    script = simrun(*SWEEP, "--slurm", 2, "--sbatch=--hold", "--dry-run").stdout
    assert simrun.files() == ["s.toml"]
    printed = simrun.launched_as("sh")(simrun.write("submit.sh", script), env=slurm).stdout
    array, merging = re.findall(r"job (\d+)", printed)
    simrun.launched_as("scancel")(f"{array}_1", env=slurm)
    simrun.launched_as("scontrol")("release", f"{array}_0,{merging}", env=slurm)
    wait_for_jobs(simrun, slurm)
    assert b"500 of 1000 cases are saved" in simrun.read(f"out.h5.slurm/merge-{merging}.out")
    assert simrun.read("out.h5") == whole(simrun) and parts(simrun) == []


@on_slurm
def test_a_refusal_by_sbatch_is_passed_on(simrun, slurm):
    done = simrun(*SWEEP, "--slurm", 2, "--sbatch=--partition=none", env=slurm, status=3)
    assert "invalid partition" in done.stderr and done.stdout == ""


def test_without_sbatch_there_is_a_message(simrun):
    done = simrun(*SWEEP, "--slurm", 2, env={"PATH": str(simrun.folder)}, status=3)
    assert "no sbatch" in done.stderr


@pytest.mark.parametrize("option", ["-a0-3%2", "--array=0,2-3", "--arr=0-4:3"])
def test_an_array_option_goes_to_the_shards_alone(simrun, option):
    script = simrun(*SWEEP, "--slurm", 4, f"--sbatch={option}", "--dry-run").stdout
    (line,) = [line for line in script.splitlines() if option in line]
    assert line.startswith("submit_shards ")


@pytest.mark.parametrize("option", ["--array=0-9", "-a4", "--ar=4,1%2", "--array", "-a1-x", "-Ha0"])
def test_array_tasks_that_are_no_shards_are_refused(simrun, option):
    assert option in simrun.refusal(*SWEEP, "--slurm", 4, f"--sbatch={option}", "--dry-run")


@pytest.mark.parametrize("inherited", [{}, {"PMI_RANK": "0", "PMI_SIZE": "4"}])
def test_the_rank_of_an_interactive_shell_makes_no_shard(simrun, inherited):
    shell = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4", "SLURM_PTY_PORT": "1", **inherited}
    merge(simrun, env=shell, stdin=subprocess.DEVNULL)
    assert simrun.read("out.h5") == whole(simrun)
    mpich = {"PMI_RANK": "0", "PMI_SIZE": "2", "MPI_LOCALNRANKS": "2"}
    assert "shard 0/2" in simrun(*SWEEP, env=shell | mpich).stdout


@on_slurm
@pytest.mark.parametrize("mpi", ["none", "pmi2"])
def test_commands_in_an_interactive_shell_and_its_batch_jobs_run_once(simrun, slurm, mpi):
    simrun.write("job.sh", '#!/bin/sh\n"$@" -o batch.h5\nsrun "$@" -o ranks.h5\n')
    simrun.write("shell.sh", """[ "$SLURM_PROCID" = 0 ] || exit 0
"$@" -o typed.h5 </dev/null
srun --overlap --ntasks=2 sh -c '"$@"; true' sh "$@" -o nested.h5 >nested.out
sbatch --ntasks=2 --output=job.out job.sh "$@"
""")
    keyboard, terminal = os.openpty()
    try:
        simrun.launched_as("srun")("--ntasks=2", f"--mpi={mpi}", "--pty", "sh", "shell.sh",
                                   *simrun.command, "sweep", "s.toml", env=slurm,
                                   stdin=terminal, stdout=terminal)
    finally:
        os.close(keyboard)
        os.close(terminal)
    wait_for_jobs(simrun, slurm)
    assert simrun.read("typed.h5") == simrun.read("batch.h5") == whole(simrun)
    for printed in ("nested.out", "job.out"):
        assert sorted(re.findall(rb"shard (\d/2)", simrun.read(printed))) == [b"0/2", b"1/2"]


@on_slurm
@pytest.mark.parametrize("option", ["--quiet", "--array=0-10%2"])
def test_more_shards_than_an_array_holds(simrun, slurm, option):
    printed = simrun(*SWEEP, "--slurm", 11, f"--sbatch={option}", "--json", env=slurm).stdout
    assert re.search(r"job \d+:\d+ \(11 shards\)", printed)
    wait_for_jobs(simrun, slurm)
    (merged,) = (simrun.folder / "out.h5.slurm").glob("merge*.out")
    assert "1000 of 1000 cases are saved" in merged.read_text()
    assert '"cases": 1000' in merged.read_text() and simrun.read("out.h5") == whole(simrun)


def test_split_arrays_hold_just_the_tasks_that_were_asked_for(simrun):
    script = simrun(*SWEEP, "--slurm", 5000, "--sbatch=-a7,900-2500:7,4999", "--dry-run").stdout
    shards = []
    for first, tasks in re.findall(r"^submit_shards (\d+) '?--array=([-\d:,]+)", script, re.M):
        for low, high, step in re.findall(r"(\d+)-(\d+):?(\d*)", tasks):
            assert int(high) <= 1000
            shards += [int(first) + task for task in range(int(low), int(high) + 1, int(step or 1))]
    assert shards == [7, *range(900, 2501, 7), 4999]


def test_the_merge_goes_to_the_cluster_that_took_the_array(simrun):
    """Several clusters need an accounting database, so a stand-in plays sbatch."""
    simrun.write("bin/sbatch", '#!/bin/sh\ncat >/dev/null\necho "$*" >>calls\necho "41;west"\n')
    (simrun.folder / "bin/sbatch").chmod(0o755)
    script = simrun(*SWEEP, "--slurm", 2, "--sbatch=--clusters=east,west", "--sbatch=-HQ",
                    "--dry-run").stdout
    simrun.launched_as("sh")(simrun.write("submit.sh", script),
                             env={"PATH": f"{simrun.folder}/bin:{os.environ['PATH']}"})
    _, merging = simrun.read("calls").decode().splitlines()
    assert merging.endswith(" -H --dependency=afterany:41 --clusters=west")


@pytest.mark.release_only
def test_a_node_counts_its_own_ranks(simrun):
    def threads_started(node):
        traced = simrun.launched_as("strace", "-e", "trace=clone,clone3", *simrun.command)
        step = {"SLURM_STEP_TASKS_PER_NODE": "2(x2),1,2", "SLURM_CPUS_ON_NODE": "2"}
        return merge(traced, env=step | {"SLURM_NODEID": str(node)}).stderr.count("clone")

    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two cores")
    simrun.write("s.toml", study(20_000))
    assert [threads_started(node) > 0 for node in range(4)] == [False, False, True, False]
