"""Pack-sizing sweeps of a physical vehicle on one core, against Numba and a bare vector loop."""

import numpy as np

import physical_work
import sweeps
import work
from harness import BareLoop, best_of, has_avx512, ratio_row, require

# The loop for each case is so slow that it runs a sample, and its time is scaled up.
# The stride shares no factor with the axes' lengths, so all of their values are met.
SAMPLE_EVERY = 31
SAMPLE_SIZE = 128

# Of a result's largest size in the sweep. Each contender renews the circuit's coefficients at its
# own pace, which shows most in the pack's loss and in what happens at a limit.
TOLERANCE = 5e-3
TIGHT = dict.fromkeys(("distance_m", "energy_j", "final_soc_percent", "max_motor_temp_c"), 2e-4)

VEHICLE_TICKS = len(physical_work.CASES) * work.SWEEP_S * work.TICKS_PER_S
CHARGING = '[charger]\ncurrent_a = 20\nmin_temp_c = -10\n[[event]]\nsend = "StartCharging"\n'


def require_same_results(simrun, peer, cases=slice(None)):
    for name, theirs in peer.finals.items():
        ours = simrun.summary(name)[cases]
        if name in ("max_speed_error_mps", "profile_missed_s") and np.isnan(ours).all():
            continue  # simrun reports these only for a profile
        error = np.max(np.abs(ours - theirs))
        require(error <= TIGHT.get(name, TOLERANCE) * np.max(np.abs(theirs)),
                f"simrun and {peer.name}: {name} is {error:.1e} apart")


def sweep_of(folder, driving, *options):
    sweep = sweeps.simrun_sweep(folder, physical_work.vehicle_toml() + driving, physical_work.GRID)
    sweep.command += options
    return sweep


def peer_rows(folder, repeats, kind, driving, targets_mps, at_most):
    from physical_peers import Peer, block_by_block, case_by_case  # slow to load

    cases = physical_work.CASES
    sample = np.arange(SAMPLE_SIZE) * SAMPLE_EVERY
    job = physical_work.BareWork(targets_mps)
    simrun, bare = sweep_of(folder, driving), BareLoop("vector", job)
    usual = Peer(case_by_case, cases[sample], targets_mps)
    by_hand = Peer(block_by_block, cases, targets_mps)
    simrun_s, bare_s, usual_s, by_hand_s = best_of(repeats, simrun, bare, usual, by_hand)
    require_same_results(simrun, usual, sample)
    require_same_results(simrun, by_hand)
    require_same_results(simrun, bare)
    title = f"4,096 physical cases × 600 s, {kind}, one core"
    yield ratio_row(title, simrun_s, f"{usual.name}, scaled from {SAMPLE_SIZE} cases",
                    usual_s * len(cases) / SAMPLE_SIZE, None, VEHICLE_TICKS)
    yield ratio_row(title, simrun_s, by_hand.name, by_hand_s, at_most, VEHICLE_TICKS)
    yield ratio_row(title, simrun_s, bare.name, bare_s, None, VEHICLE_TICKS)
    if has_avx512():
        simrun, bare = sweep_of(folder, driving, "--lanes", "avx2"), BareLoop("avx2", job)
        simrun_s, bare_s = best_of(repeats, simrun, bare)
        require_same_results(simrun, bare)
        yield ratio_row(f"{title}, AVX2", simrun_s, bare.name, bare_s, None, VEHICLE_TICKS)


def standing_rows(folder, repeats):
    parked, charging = sweep_of(folder, ""), sweep_of(folder, CHARGING)
    bare = BareLoop("vector", physical_work.BareWork(np.zeros(work.SWEEP_S * work.TICKS_PER_S)))
    parked_s, bare_s, charging_s = best_of(repeats, parked, bare, charging)
    require(all(charging.summary("charged_j") > 0), "every pack must charge")
    parked()  # The two sweeps write the same file.
    require_same_results(parked, bare)
    for kind, seconds in (("parked", parked_s), ("charging", charging_s)):
        yield ratio_row(f"4,096 physical cases × 600 s, {kind}, one core", seconds,
                        f"{bare.name}, parked", bare_s, None, VEHICLE_TICKS)


def rows(folder, repeats):
    yield from peer_rows(folder, repeats, "profile", *physical_work.profile(folder), at_most=1)
    yield from peer_rows(folder, repeats, "sequences", *physical_work.sequence(), at_most=0.8)
    yield from standing_rows(folder, repeats)
