"""One run without a log, against the bare scalar loop; and what starting the program costs."""

import work
from harness import (BareLoop, Row, Simrun, best_of, ratio_row, require, require_same_finals,
                     start_up)

HOURS = 50  # long enough for start-up to be a small part


def rows(folder, repeats):
    start_up_s, = best_of(repeats, start_up(folder))
    yield Row("Start-up, included in simrun's times unless a row says otherwise",
              f"{start_up_s * 1e3:.1f} ms")

    job = work.sequence(HOURS * 3600, [work.case(work.LONG_RUN)], step_s=60)
    scenario = work.settings_toml(HOURS * 3600, work.LONG_RUN) + work.sequence_toml(job)
    simrun, bare = Simrun(folder, scenario), BareLoop("scalar", job)
    plain = Simrun(folder, scenario, digest=False)
    simrun_s, plain_s, bare_s = best_of(repeats, simrun, plain, bare)
    require(f"{simrun.summary('energy_j')[0]:.6g}" in plain.printed, "the two runs differ")
    require_same_finals(simrun, bare)
    yield ratio_row(f"{HOURS} h of motor sequences, no log", plain_s, bare.name, bare_s, 3,
                    job.vehicle_ticks)
    yield ratio_row("The same with `--json`, which hashes every row for the digest", simrun_s,
                    bare.name, bare_s, 3, job.vehicle_ticks)
