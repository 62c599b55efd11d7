"""Fixtures for tests that use simrun as a user does: by its command line and its files."""
import json
import os
import subprocess
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parent.parent
HANG_S = 120


class Simrun:
    """Runs the program in `folder`, which relative paths start from."""

    def __init__(self, folder, *command):
        self.folder = folder
        self.command = [str(word) for word in command]

    def __call__(self, *arguments, status=0, **options):
        """Runs to the end and asserts the exit status. Options are those of subprocess.Popen."""
        with self.start(*arguments, **options) as process:
            try:
                out, err = process.communicate(timeout=HANG_S)
            finally:
                process.kill()
        assert process.returncode == status, f"{out}{err}"
        return subprocess.CompletedProcess(process.args, status, out, err)

    def start(self, *arguments, env=(), **options):
        usual = dict(cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        return subprocess.Popen([*self.command, *map(str, arguments)], encoding="utf-8",
                                env={**os.environ, **dict(env)}, **{**usual, **options})

    def launched_as(self, *command):
        """Another build, or this one under an emulator, in the same folder."""
        return Simrun(self.folder, *command)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def summary(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", "--no-log", **options).stdout)

    def refusal(self, *arguments, **options):
        """The message for bad input, which must leave no result."""
        before = self.files()
        done = self(*arguments, status=2, **options)
        assert done.stdout == "" and self.files() == before
        return done.stderr

    def log(self, *arguments, output="out.h5", **options):
        self(*arguments, "-o", output, **options)
        return self.open(output)

    def open(self, name):
        return h5py.File(self.folder / name)

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self):
        found = (path for path in self.folder.rglob("*") if path.is_file())
        return sorted(str(path.relative_to(self.folder)) for path in found)


@pytest.fixture
def simrun(tmp_path):
    """$SIMRUN, else build/simrun, in an empty folder."""
    return Simrun(tmp_path, Path(os.environ.get("SIMRUN", ROOT / "build/simrun")).resolve())


@pytest.fixture
def other_builds(simrun):
    """The programs in $SIMRUN_OTHER_BUILDS, which is a list like $PATH."""
    paths = [path for path in os.environ.get("SIMRUN_OTHER_BUILDS", "").split(os.pathsep) if path]
    if not paths:
        pytest.skip("SIMRUN_OTHER_BUILDS is not set; .ci/run sets it")
    return [simrun.launched_as(Path(path).resolve()) for path in paths]


@pytest.fixture
def ramp():
    return ROOT / "scenarios/ramp.toml"


@pytest.fixture
def shared():
    """The folder of outside data beside the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder
