"""The examples in docs/examples/python run as users would run them, and their answers hold."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def numbers_printed_by(*arguments, folder):
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True,
                          env={**os.environ, "PYTHONPATH": str(ROOT / "scripts")})
    assert (done.returncode, done.stderr, list(folder.iterdir())) == (0, "", [])
    return [float(number) for number in re.findall(r"\d+\.?\d*", done.stdout)]


@pytest.fixture
def example(tmp_path):
    return lambda name: numbers_printed_by(ROOT / f"docs/examples/python/{name}.py",
                                           folder=tmp_path)


def test_scipy_finds_the_speed_that_the_equations_give(example):
    # A metre costs 35 W / v + (rolling + drag v^2) / 0.75, which is least where its slope is 0.
    drag_n_per_mps2 = 1.2 * 0.3 / 2
    speed_mps = (35 * 0.75 / (2 * drag_n_per_mps2)) ** (1 / 3)
    j_per_m = 35 / speed_mps + (35 * 9.80665 * 0.025 + drag_n_per_mps2 * speed_mps ** 2) / 0.75
    assert example("tune_speed")[:2] == pytest.approx([speed_mps, j_per_m / 3.6], rel=0.02)


def test_the_best_gains_follow_the_slalom(example):
    *gains, best_m, median_m = example("tune_follower")
    assert 1 < gains[0] < 1000 and 0.1 < gains[1] < 100 and best_m < 0.01 < median_m


def test_robots_queue_only_for_shared_chargers(example):
    _, loads, queued_min, lowest, _, own_loads, own_queued_min, own_lowest = example(
        "share_chargers")
    # A round trip is 60 m at 1.5 m/s at best.
    assert 0 < loads < own_loads < 6 * 4 * 3600 / 40
    assert own_queued_min == 0 < queued_min and 0 < lowest < own_lowest < 35


def test_the_manuals_code_runs_from_top_to_bottom(tmp_path):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/guides/python.md").read_text(),
                        re.MULTILINE | re.DOTALL)
    code = "".join(blocks).replace('"scenarios/', f'"{ROOT}/scenarios/')
    ending = "import os\nos.remove('session.h5')\nprint(len(commands), sim.tick / 10)"
    *_, final_x_m, sent, rounds = numbers_printed_by("-c", code + ending, folder=tmp_path)
    assert final_x_m == pytest.approx(3.4) and sent == rounds > 100
