"""A sweep of motor sequences on one core, against the bare vector loop and Numba."""

import sweeps
from harness import BareLoop, best_of, ratio_row, require_same_finals, start_up

TITLE = "4,096 cases × 600 s, sequences, one core"


def rows(folder, repeats):
    from numba_peer import NumbaSweep  # slow to load, and most benchmarks do without

    job = sweeps.sequence_work()
    simrun, bare, peer = sweeps.sequence_sweep(folder), BareLoop("vector", job), NumbaSweep(job)
    simrun_s, bare_s, peer_s, start_s = best_of(repeats, simrun, bare, peer, start_up(folder))
    require_same_finals(peer, bare)
    require_same_finals(simrun, bare)
    yield ratio_row(TITLE, simrun_s, bare.name, bare_s, 3, job.vehicle_ticks)
    yield ratio_row(TITLE, simrun_s, peer.name, peer_s, 1, job.vehicle_ticks)
    # Numba's time leaves out its own start, and its compiling.
    yield ratio_row("The same, less start-up", simrun_s - start_s, peer.name, peer_s, 1,
                    job.vehicle_ticks)
