"""Reads the pages of the manual, and follows their commands as a reader would."""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SIMRUN = Path(os.environ.get("SIMRUN", ROOT / "build/simrun")).resolve()
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
HANG_S = 300


def blocks(text):
    """The language and the content of each fenced block."""
    return FENCE.findall(text)


def prose(text):
    return FENCE.sub("", text)


def sections(page):
    """The text under each second-level heading. What comes before the first is under ""."""
    parts = re.split(r"^## (.*)$", (ROOT / page).read_text(encoding="utf-8"), flags=re.MULTILINE)
    return dict(zip(["", *parts[1::2]], parts[::2]))


def numbers(text):
    """Leaves out the digits in names, such as HDF5, and in the targets of links."""
    return set(re.findall(r"(?<![\w.])\d+(?:[.,]\d+)*", re.sub(r"\]\([^)]*\)", "]", text)))


def unproven_numbers(text):
    """The numbers in the prose of `text` that none of its blocks has."""
    shown = [content for _, content in blocks(text)]
    return numbers(prose(text)) - numbers("\n".join(shown))


def missing_lines(excerpt, whole):
    """The lines of an excerpt that `whole` lacks, or has only in another order."""
    def lines(text):
        return [" ".join(line.split()) for line in text.splitlines() if line.strip()]

    rest = iter(lines(whole))
    return [line for line in lines(excerpt) if line not in rest]


class Shell:
    """Runs commands in bash with `simrun` on the PATH, and keeps the folder between them."""

    def __init__(self, home):
        self.folder = home
        self.folder_note = home / ".folder"
        (home / ".bin").mkdir()
        (home / ".bin/simrun").symlink_to(SIMRUN)
        inherited = {name: value for name, value in os.environ.items()
                     if not name.startswith("GIT_")}
        self.environment = {**inherited, "HOME": str(home), "PYTHONPATH": str(ROOT / "scripts"),
                            "PATH": f"{home}/.bin{os.pathsep}{os.environ['PATH']}"}

    def run(self, commands):
        """Returns all output. A command must succeed, unless its comment gives another status."""
        output = ""
        for command in commands.splitlines():
            done = subprocess.run(
                ["bash", "-c", f"trap 'pwd > \"$0\"' EXIT\n{command}", self.folder_note],
                cwd=self.folder, env=self.environment, encoding="utf-8", timeout=HANG_S,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            stated = re.search(r"# exits with (\d)", command)
            assert done.returncode == (int(stated[1]) if stated else 0), command + done.stdout
            self.folder = Path(self.folder_note.read_text().rstrip("\n"))
            output += done.stdout
        return output
