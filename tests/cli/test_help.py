"""The manual page and shell completion say what --help says, and work in real shells."""
import os
import pty
import re
import select
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts/completion"
HANG_S = 120


def offered(simrun, *words):
    kind, *lines = simrun("--complete", *words).stdout.splitlines()
    return kind, [line.partition("\t")[0] for line in lines]


def test_every_command_and_option_is_in_the_page_and_is_completed(simrun):
    page = simrun("reference", "man").stdout.replace("\\-", "-")
    sections = dict(re.findall(r"(?s)\.SS simrun (\w+)\n(.*?)\.EE", page))
    commands = re.findall(r"(?m)^  (\w+)  ", simrun("--help").stdout.partition("Subcommands")[2])
    assert "sweep" in commands and commands == list(sections) == offered(simrun, "")[1]
    for command in commands:
        options = set(re.findall(r"(?m)^  (?:-\w,)?(--[\w-]+)", simrun(command, "--help").stdout))
        assert set(offered(simrun, command, "--")[1]) == options
        listed = re.findall(r"\.TP\n\\fB(?:-\w, )?(--[\w-]+)", sections[command])
        assert {"--help", *listed} == options


@pytest.mark.skipif(not shutil.which("groff"), reason="groff is not installed")
def test_the_page_renders_without_warnings_and_keeps_its_examples(simrun):
    page = simrun.write("simrun.1", simrun("reference", "man").stdout)
    done = simrun.launched_as("groff")("-man", "-Tutf8", "-ww", "-P-cbou", page)
    assert done.stderr == ""
    for example in simrun("run", "--help").stdout.partition("Examples:\n")[2].splitlines():
        assert example in done.stdout


@pytest.mark.parametrize("words, kind, candidates", [
    (["s"], "files", ["serve", "sweep"]), (["--v"], "words", ["--version"]),
    (["run", ""], "files", []), (["a.toml", "--no"], "words", ["--no-log"]),
    (["run", "a.toml", "-o", ""], "files", []), (["sweep", "-j", ""], "words", []),
    (["sweep", "--lanes", "av"], "words", ["avx2", "avx512"]),
    (["fit", "--sheet", "x", ""], "words", ["battery", "vehicle"]),
    (["fit", "battery", "a.csv", ""], "files", []), (["reference", "k"], "words", ["keys"]),
    (["diff", "a", "b", ""], "words", ["--abs", "--rel", "--help"]),
    (["run", "--set", "dur"], "words", ["duration_s="]),
    (["a.toml", "--set", "batt"], "words", ["battery."]),
    (["run", "--set", "battery.res"], "words", ["battery.resistance_ohm="])], ids=str)
def test_what_may_come_next(simrun, words, kind, candidates):
    assert offered(simrun, *words) == (kind, candidates)


SHELLS = {
    "bash": (["--norc"], "source {}/simrun.bash"),
    "zsh": (["-f"], "cp {}/simrun.zsh _simrun; fpath+=($PWD); autoload compinit; compinit -uD"),
    "fish": (["--no-config"], "source {}/simrun.fish")}
TYPED = {
    "swe\t--dry\t--lanes ba\t": "sweep|--dry-run|--lanes|baseline|",
    "my\t--set batt\tres\t0.2 --no\t": "my robot.toml|--set|battery.resistance_ohm=0.2|--no-log|",
    "run --set profile.file=cyc\tto\t-o my\t": "run|--set|profile.file=cycles/town.csv|-o|"
                                               "my robot.toml|",
    "fit --credit a=b veh\t": "fit|--credit|a=b|vehicle|"}


def type_into(shell, keys, folder):
    """Runs the shell on a terminal of its own until it exits, and returns what it showed."""
    ours, theirs = pty.openpty()
    env = {"PATH": f"{folder}/bin:{os.environ['PATH']}", "HOME": str(folder), "TERM": "vt100"}
    shown = b""
    with subprocess.Popen(["setsid", "--ctty", "--wait", *shell], cwd=folder, env=env,
                          stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        os.write(ours, keys.encode())
        try:
            while select.select([ours], [], [], HANG_S)[0]:
                shown += os.read(ours, 4096)
        except OSError:
            pass  # the shell has closed its terminal
        finally:
            os.close(ours)
            process.kill()
    return shown.decode(errors="replace")


@pytest.mark.release_only
@pytest.mark.parametrize("shell", SHELLS)
def test_the_tab_key(simrun, shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    simrun.write("my robot.toml", "")
    simrun.write("cycles/town.csv", "")
    # This stands in front of the program, and writes down each command line in place of running it.
    simrun.write("bin/simrun", f"""#!/bin/sh
        [ "$1" != --complete ] || exec {shlex.join(simrun.command)} "$@"
        printf '%s|' "$@" >>lines; echo >>lines""")
    (simrun.folder / "bin/simrun").chmod(0o755)
    options, setup = SHELLS[shell]
    lines = [setup.format(shlex.quote(str(SCRIPTS))), *(f"simrun {keys}" for keys in TYPED), "exit"]
    shown = type_into([shell, *options, "-i"], "\n".join(lines) + "\n", simrun.folder)
    assert simrun.read("lines").decode().splitlines() == list(TYPED.values()), shown
