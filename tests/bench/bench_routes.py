"""A sweep of 8-node planar routes on one core, against the bare vector loop on a straight line."""

import sweeps
import work
from harness import BareLoop, best_of, ratio_row, require


def rows(folder, repeats):
    job = sweeps.sequence_work()
    simrun, bare = sweeps.route_sweep(folder), BareLoop("vector", job)
    simrun_s, bare_s = best_of(repeats, simrun, bare)
    route_time_s = simrun.summary("route_time_s")
    require(route_time_s.size == len(job.cases) and all(route_time_s > 0.9 * work.SWEEP_S),
            "every route must finish, and in the last tenth of the run")
    yield ratio_row("4,096 cases × 600 s, 8-node routes, one core", simrun_s, bare.name, bare_s, 8,
                    job.vehicle_ticks)
