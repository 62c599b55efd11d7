"""At what speed does the delivery robot use the least energy for each kilometre?

Driving slowly wastes energy on the computer and the lights, and driving fast wastes it on the air.
"""

from scipy.optimize import minimize_scalar

import simrun


def wh_per_km(speed_mps: float) -> float:
    run = simrun.run({
        "extends": "simrun:delivery_robot",
        "duration_s": 1200,
        "motor": {"max_rpm": 8000},
        "event": [{"send": "Drive", "speed_mps": speed_mps}],
    })
    return run.summary["energy_j"] / 3.6 / run.summary["distance_m"]


best = minimize_scalar(wh_per_km, bounds=(1, 6), method="bounded", options={"xatol": 0.01})
print(f"{best.x:.2f} m/s takes {best.fun:.2f} Wh/km, found in {best.nfev} runs")
