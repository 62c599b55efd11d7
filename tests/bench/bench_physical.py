"""A pack-sizing sweep of a physical vehicle on one core, against two Numba peers."""

import numpy as np

import physical_work
import sweeps
import work
from harness import best_of, ratio_row, require

# The loop for each case is so slow that it runs a sample, and its time is scaled up.
# The stride shares no factor with the axes' lengths, so all of their values are met.
SAMPLE_EVERY = 31
SAMPLE_SIZE = 128

# Of a result's largest size in the sweep. Each contender renews the circuit's coefficients at its
# own pace, which shows most in the pack's loss and in what happens at a limit.
TOLERANCE = 5e-3
TIGHT = dict.fromkeys(("distance_m", "energy_j", "final_soc_percent", "max_motor_temp_c"), 2e-4)


def require_same_results(simrun, peer, cases):
    for name, theirs in peer.finals.items():
        ours = simrun.summary(name)[cases]
        if name in ("max_speed_error_mps", "profile_missed_s") and np.isnan(ours).all():
            continue  # simrun reports these only for a profile
        error = np.max(np.abs(ours - theirs)) / np.max(np.abs(theirs))
        require(error <= TIGHT.get(name, TOLERANCE),
                f"simrun and {peer.name}: {name} is {error:.1e} apart")


def rows(folder, repeats):
    from physical_peers import Peer, block_by_block, case_by_case  # slow to load

    cases = physical_work.CASES
    sample = np.arange(SAMPLE_SIZE) * SAMPLE_EVERY
    vehicle_ticks = len(cases) * work.SWEEP_S * work.TICKS_PER_S
    drives = {"profile": physical_work.profile(folder), "sequences": physical_work.sequence()}
    for kind, (driving, targets_mps) in drives.items():
        simrun = sweeps.simrun_sweep(folder, physical_work.vehicle_toml() + driving,
                                     physical_work.GRID)
        usual = Peer(case_by_case, cases[sample], targets_mps)
        by_hand = Peer(block_by_block, cases, targets_mps)
        simrun_s, usual_s, by_hand_s = best_of(repeats, simrun, usual, by_hand)
        require_same_results(simrun, usual, sample)
        require_same_results(simrun, by_hand, slice(None))
        title = f"4,096 physical cases × 600 s, {kind}, one core"
        yield ratio_row(title, simrun_s, f"{usual.name}, scaled from {SAMPLE_SIZE} cases",
                        usual_s * len(cases) / SAMPLE_SIZE, 0.5, vehicle_ticks)
        yield ratio_row(title, simrun_s, by_hand.name, by_hand_s, 0.5, vehicle_ticks)
