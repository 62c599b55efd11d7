"""Six robots carry goods for four hours. How much work do they lose to sharing two chargers?"""

import numpy as np

import simrun

ROBOT = {
    "duration_s": 4 * 3600,
    "drivetrain": {"mass_kg": 120, "auxiliary_w": 120},
    "pack": {"chemistry": "LFP", "nominal_v": 48, "capacity_ah": 8},
    "charger": {},
}
# Places are x + iy, in metres.
PICK, DROP, DOCK = 60, 60 + 30j, 0
LOW_PERCENT, FULL_PERCENT = 35, 80


def work_a_shift(chargers: int) -> str:
    robots = simrun.Batch(ROBOT, cases={"battery.initial_soc_percent": np.linspace(45, 70, 6)})
    goal = np.full(6, PICK, complex)
    is_charging = np.zeros(6, bool)
    loads, queued_s = 0, 0

    while not robots.is_over:
        percent = robots["soc_percent"]
        way = goal - (robots["x_m"] + 1j * robots["y_m"])
        is_there = np.abs(way) < 0.5

        # A robot that has dropped its load fetches the next, or goes to the dock if it is low.
        has_picked, has_dropped = is_there & (goal == PICK), is_there & (goal == DROP)
        is_queueing = is_there & (goal == DOCK) & ~is_charging
        is_charged = is_charging & (percent >= FULL_PERCENT)
        robots.send("Payload", mass_kg=80, cases=has_picked)
        robots.send("Payload", mass_kg=0, cases=has_dropped)
        robots.send("StopCharging", cases=is_charged)
        is_charging &= ~is_charged
        goal[has_picked] = DROP
        goal[has_dropped | is_charged] = PICK
        goal[has_dropped & (percent < LOW_PERCENT)] = DOCK

        # The dispatcher gives each free charger to the emptiest robot in the queue.
        queue = np.flatnonzero(is_queueing)[percent[is_queueing].argsort()]
        served = queue[:chargers - is_charging.sum()]
        robots.send("StartCharging", current_a=8, until_percent=100, cases=served)
        is_charging[served] = True
        loads += has_dropped.sum()
        queued_s += len(queue) - len(served)

        # Each robot turns towards its goal, and slows down as it gets there.
        turn_rad = np.angle(way * np.exp(-1j * robots["heading_rad"])) * ~is_there
        speed_mps = np.minimum(1.5, np.abs(way) / 2) * np.maximum(np.cos(turn_rad), 0) * ~is_there
        robots.drive(speed_mps, yaw_rate_rad_s=turn_rad)
        robots.step(100)

    return (f"{chargers} chargers: {loads} loads, {queued_s / 60:.0f} min in the queue, "
            f"lowest charge {robots.summary('min_soc_percent').min():.0f} %")


print(work_a_shift(chargers=2))
print(work_a_shift(chargers=6))
