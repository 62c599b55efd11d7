"""A sweep on the UDDS drive cycle on one core, against the bare vector loop and Numba."""

import sweeps
import work
from harness import ROOT, BareLoop, Row, best_of, ratio_row, require_same_finals

TITLE = "4,096 cases × 600 s, UDDS, one core"
UDDS = "../shared/data/cycles/udds.csv"


def rows(folder, repeats):
    path = (ROOT / UDDS).resolve()
    if not path.exists():
        yield Row(TITLE, f"skipped: no {UDDS}")
        return
    from numba_peer import NumbaSweep  # slow to load, and most benchmarks do without

    job = work.cycle(path, work.grid_cases())
    simrun = sweeps.simrun_sweep(folder, work.profile_toml(path), work.GRID)
    bare, peer = BareLoop("vector", job), NumbaSweep(job)
    simrun_s, bare_s, peer_s = best_of(repeats, simrun, bare, peer)
    require_same_finals(peer, bare)
    # Where in a tick the cycle is sampled moves totals a little; temperatures peak before the end.
    require_same_finals(simrun, bare, tolerance=1e-3, names=("x_m", "voltage_v", "energy_j"))
    for other, other_s in ((bare, bare_s), (peer, peer_s)):
        row = ratio_row(TITLE, simrun_s, other.name, other_s, vehicle_ticks=job.vehicle_ticks)
        row.target, row.met = "1 ns a tick", simrun_s <= 1e-9 * job.vehicle_ticks
        yield row
