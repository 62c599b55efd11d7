"""Helpers for the tests of commands that read result files."""
import csv
import io
import shutil
from contextlib import contextmanager

import h5py

from samples import settings


def run(simrun, output, scenario, *changes, command="run", status=0):
    simrun(command, simrun.write("s.toml", scenario), *settings(*changes), "-o", output,
           status=status)
    return output


@contextmanager
def edited(simrun, original, copy):
    shutil.copy(simrun.folder / original, simrun.folder / copy)
    with h5py.File(simrun.folder / copy, "r+") as file:
        yield file


def exported(simrun, *arguments):
    return list(csv.DictReader(io.StringIO(simrun("export", *arguments).stdout)))
