"""The estimate of range, against driving until the pack is empty."""
from pathlib import Path

import pytest

COLD_RANGE = Path(__file__).resolve().parents[2] / "scenarios/cold_range.toml"


@pytest.mark.release_only
@pytest.mark.parametrize("ambient_c", [0, 25])
def test_a_short_run_foresees_the_charge_that_diffusion_strands(simrun, ambient_c):
    options = ["--set", "expect=[]", "--set", f"environment.ambient_temp_c={ambient_c}"]
    whole = simrun.summary(COLD_RANGE, *options)
    assert whole["battery_empty_s"] is not None and whole["final_soc_percent"] > 5
    short = simrun.summary(COLD_RANGE, *options, "--set", "duration_s=900")
    assert short["range_km"] == pytest.approx(whole["distance_m"] / 1000, rel=0.04)
