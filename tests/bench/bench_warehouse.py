"""An eight-hour shift with a charger, and the 4,800 cases that size its pack."""

from harness import ROOT, Row, Simrun, best_of, require

CASES = 16 * 300
SIZING = """
[sweep]
samples = 300
smallest = "pack.capacity_ah"
pass_rate_percent = 99
[sweep.vary]
"pack.capacity_ah" = { from = 10, to = 40, count = 16 }
"drivetrain.auxiliary_w" = { normal = [120, 10] }
"""


def rows(folder, repeats):
    example = (ROOT / "scenarios/warehouse_sizing.toml").read_text(encoding="utf-8")
    day = example[:example.index("\n[sweep]\n")]
    single = Simrun(folder, day, digest=False)
    (single_s,) = best_of(repeats, single)
    yield Row("An eight-hour shift, no log", f"{single_s * 1e3:.0f} ms", target="under 0.2 s",
              met=single_s < 0.2)

    sizing = Simrun(folder, day + SIZING, "sweep", ["--jobs", "2"], "sizing.h5")
    sizing_s = sizing()  # It is long enough to be timed once.
    laps = sizing.summary("laps")
    require(laps.size == CASES and all(laps > 250), "every case must work its whole shift")
    yield Row("Sizing its pack: 4,800 shifts, two cores", f"{sizing_s:.1f} s",
              target="under 29 s", met=sizing_s < 29)
    sizing.output.unlink()
    memory_mb = sizing.peak_memory_mb()
    yield Row("The memory of that sweep", f"{memory_mb:.0f} MB", target="under 100 MB",
              met=memory_mb < 100)
