"""Which keys matter most, against functions whose shares of variance are known."""
import numpy as np
import pytest

from simrun import open_sweep
from simrun.report.sweep.statistics import even_groups, first_order, wilson_interval
from simrun.report.sweep.study import Study

pytestmark = pytest.mark.release_only  # the work is Python's, whatever the build

RPM = "event[0].steps[0].speed_rpm"
DRIVE = """duration_s = 1
[[event]]
send = "MotorSequence"
steps = [{ speed_rpm = 100, duration_s = 1 }]
[[expect]]
summary = "final_x_m"
max = 2
"""


def effects(keys, values):
    return [first_order(even_groups(key, 50), values, np.arange(len(values))) for key in keys]


def test_ishigami_function():
    x, y, z = keys = np.random.default_rng(1).uniform(-np.pi, np.pi, (3, 100_000))
    values = np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z ** 4 * np.sin(x)
    values[::3] = np.nan
    variance = 49 / 8 + np.pi ** 4 / 50 + np.pi ** 8 / 1800 + 1 / 2
    shares = np.array([(1 + np.pi ** 4 / 50) ** 2 / 2, 49 / 8, 0]) / variance
    found = effects(keys, values)
    assert [each.share for each in found] == pytest.approx(shares, abs=0.01)
    assert found[1].trend == 0 and found[2].share == 0


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_directions_and_a_rare_step(scale):
    x, y = keys = np.random.default_rng(2).normal(size=(2, 20_000))
    found = effects(keys, scale * (2 * x - y))
    assert [each.share for each in found] == pytest.approx([0.8, 0.2], abs=0.02)
    assert [each.trend for each in found] == [1, -1]
    assert effects([x], scale * (x > 2))[0].trend == 1


def test_chance_is_not_an_effect_even_if_a_grid_repeats_the_draws():
    keys, values = np.split(np.random.default_rng(3).normal(size=(201, 100)), [200])
    trials = np.tile(np.arange(100), 30)
    found = [first_order(even_groups(key[trials], 10), values[0][trials], trials) for key in keys]
    assert sum(each.share > 0 for each in found) <= 3


def test_wilson_interval_ends_where_the_score_test_rejects():
    ends = np.array(wilson_interval(0.3, 40))
    assert (0.3 - ends) / np.sqrt(ends * (1 - ends) / 40) == pytest.approx([1.959964, -1.959964])


# The vehicle ends at x_m + rpm / 100, so the variances of the two add.
@pytest.mark.parametrize("design, start_share, tolerance, basis", [
    (f'vary = {{ "vehicle.x_m" = [0, 1], "{RPM}" = [100, 300] }}', 0.2, 1e-9,
     "they are not drawn"),
    (f'samples = 2000\nvary = {{ "vehicle.x_m" = {{ normal = [0, 1] }}, "{RPM}" = [100, 300] }}',
     0.5, 0.03, "from 2,000 random samples"),
    ('file = "cases.csv"\nvary = { "vehicle.x_m" = [0, 1] }', 0.2, 0.01, "they are not drawn"),
])
def test_shares_of_a_sweep(simrun, report, design, start_share, tolerance, basis):
    simrun.write("cases.csv", f"{RPM}\n" + "100\n300\n" * 20)
    simrun.write("s.toml", f"{DRIVE}[sweep]\n{design}\n")
    simrun("sweep", "s.toml", "-o", "s.h5", status=1)
    with open_sweep(simrun.folder / "s.h5") as sweep:
        study = Study(sweep)
        shares = {each.key: study.effect(each, study.summaries["final_x_m"]).share
                  for each in study.varied}
    assert shares == pytest.approx({"vehicle.x_m": start_share, RPM: 1 - start_share},
                                   abs=tolerance)
    page = report("s.h5")
    assert basis in page.text and "Passing" in page.inside["text"]
    assert f"{100 * shares[RPM]:.0f} %, rises" in page.inside["text"]
