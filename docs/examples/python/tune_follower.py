"""Which gains keep the delivery robot closest to a slalom? 4,096 pairs are tried at once."""

import numpy as np

import simrun

AMPLITUDE_M, WAVES_PER_M = 1.0, 2 * np.pi / 12
SPEED_MPS = 1.5

grid = np.meshgrid(np.geomspace(1, 1000, 64), np.geomspace(0.1, 100, 64))
offset_gain, heading_gain = (axis.ravel() for axis in grid)

batch = simrun.Batch({"extends": "simrun:delivery_robot", "duration_s": 40}, cases=offset_gain.size)
squared_m2 = []
while not batch.is_over:
    phase_rad = WAVES_PER_M * batch["x_m"]
    offset_m = AMPLITUDE_M * (1 - np.cos(phase_rad)) - batch["y_m"]
    course_rad = np.arctan(AMPLITUDE_M * WAVES_PER_M * np.sin(phase_rad))
    turn_rad_s = offset_gain * offset_m + heading_gain * (course_rad - batch["heading_rad"])
    batch.drive(speed_mps=SPEED_MPS, yaw_rate_rad_s=turn_rad_s)
    batch.step(10)  # The controller runs at 10 Hz.
    squared_m2.append(offset_m ** 2)

rms_m = np.sqrt(np.mean(squared_m2, axis=0))
best = rms_m.argmin()
print(f"gains of {offset_gain[best]:.1f} and {heading_gain[best]:.1f} miss by {rms_m[best]:.4f} m; "
      f"the median pair misses by {np.median(rms_m):.4f} m")
