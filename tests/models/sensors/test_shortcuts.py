"""What sensors read must not depend on which shortcut the kernel takes."""
import pytest

TURN_THEN_STRAIGHT = """duration_s = 3
battery.model = "{model}"
{drivetrain}
[imu]
[[event]]
send = "MotorSequence"
steps = [{{ speed_rpm = 100, duration_s = 3 }}]
[[event]]
send = "Steering"
yaw_rate_rad_s = 0.5
[[event]]
at_s = 1
send = "Steering"
yaw_rate_rad_s = 0
"""


@pytest.mark.parametrize("model, drivetrain", [
    ("power_law", ""), ("circuit", ""), ("circuit", "drivetrain.mass_kg = 10")])
def test_the_gyro_reads_zero_once_a_turn_has_ended(simrun, model, drivetrain):
    name = simrun.write("turn.toml", TURN_THEN_STRAIGHT.format(model=model, drivetrain=drivetrain))
    with simrun.log(name) as log:
        imu = log["messages/SensorBoardIMUInfo"][:]
    turning = (imu["tick"] > 0) & (imu["tick"] <= 100)
    assert imu["gyro_z"][turning] == pytest.approx(0.5)
    assert len(imu) > turning.sum() > 0 and not imu["gyro_z"][~turning].any()
