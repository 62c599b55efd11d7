"""The messages of the vehicle bus. This is the output of `simrun reference python`."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from simrun.bus import codec


class Severity(IntEnum):
    Debug = 0
    Info = 1
    Warn = 2
    Error = 3


@dataclass(frozen=True)
class Log(codec.Message):
    """A remark from any model."""

    ID = 0
    SIZE = 288
    LAYOUT = (
        codec.Field("text", 0, codec.Text(255)),
        codec.Field("severity", 255, codec.Choice(Severity)),
        codec.Field("component", 256, codec.Text(32)),
    )

    #: The remark
    text: str = ""
    #: Warn and Error also go to standard error
    severity: Severity = Severity.Info
    #: The model that made it
    component: str = ""


@dataclass(frozen=True)
class StateRequest(codec.Message):
    """Asks for StateData."""

    ID = 2
    SIZE = 1
    LAYOUT = (
        codec.Field("reserved", 0, codec.Number("B")),
    )

    #: Ignored
    reserved: int = 0


class SystemState(IntEnum):
    Init = 0
    Ready = 1
    Executing = 2
    Stopping = 3
    Fault = 4


@dataclass(frozen=True)
class StateData(codec.Message):
    """The lifecycle state."""

    ID = 3
    SIZE = 1
    LAYOUT = (
        codec.Field("state", 0, codec.Choice(SystemState)),
    )

    #: Executing while a command runs; Stopping while mass carries on after it; Fault while
    #: overheated
    state: SystemState = SystemState.Init


@dataclass(frozen=True)
class MotorSubCmd(codec.Struct):
    SIZE = 8
    LAYOUT = (
        codec.Field("speed_rpm", 0, codec.Number("h")),
        codec.Field("duration_us", 4, codec.Number("I")),
    )

    #: Negative in reverse (rpm)
    speed_rpm: int
    #: How long to hold it (us)
    duration_us: int


@dataclass(frozen=True)
class MotorSequence(codec.Message):
    """Speeds to hold in turn. It pre-empts any other command; an empty one stops the motor."""

    ID = 10
    SIZE = 48
    LAYOUT = (
        codec.Field("cmd_id", 0, codec.Number("I")),
        codec.Field("steps", 8, codec.Array(codec.Nested(MotorSubCmd), 5),
                    count=(4, codec.Number("B"))),
    )

    #: Comes back in replies
    cmd_id: int = 0
    #: In order
    steps: Sequence[MotorSubCmd] = ()


@dataclass(frozen=True)
class KinematicsRequest(codec.Message):
    """Asks for KinematicsData."""

    ID = 20
    SIZE = 1
    LAYOUT = (
        codec.Field("reserved", 0, codec.Number("B")),
    )

    #: Ignored
    reserved: int = 0


@dataclass(frozen=True)
class KinematicsData(codec.Message):
    """Position and speed after the last step."""

    ID = 21
    SIZE = 16
    LAYOUT = (
        codec.Field("cmd_id", 0, codec.Number("I")),
        codec.Field("elapsed_us", 4, codec.Number("I")),
        codec.Field("position_m", 8, codec.Number("f")),
        codec.Field("speed_mps", 12, codec.Number("f")),
    )

    #: The latest command
    cmd_id: int = 0
    #: Since cmd_id changed; it saturates (us)
    elapsed_us: int = 0
    #: Along x (m)
    position_m: float = 0
    #: 0 once the motor has stopped (m/s)
    speed_mps: float = 0


@dataclass(frozen=True)
class PowerRequest(codec.Message):
    """Asks for PowerData."""

    ID = 30
    SIZE = 1
    LAYOUT = (
        codec.Field("reserved", 0, codec.Number("B")),
    )

    #: Ignored
    reserved: int = 0


@dataclass(frozen=True)
class PowerData(codec.Message):
    """The pack after the last step."""

    ID = 31
    SIZE = 16
    LAYOUT = (
        codec.Field("cmd_id", 0, codec.Number("I")),
        codec.Field("voltage_v", 4, codec.Number("f")),
        codec.Field("current_a", 8, codec.Number("f")),
        codec.Field("state_of_charge", 12, codec.Number("B")),
    )

    #: The latest command
    cmd_id: int = 0
    #: Pack voltage (V)
    voltage_v: float = 0
    #: Idle current once the motor has stopped (A)
    current_a: float = 0
    #: Rounded down (%)
    state_of_charge: int = 0


@dataclass(frozen=True)
class ThermalRequest(codec.Message):
    """Asks for ThermalData."""

    ID = 40
    SIZE = 1
    LAYOUT = (
        codec.Field("reserved", 0, codec.Number("B")),
    )

    #: Ignored
    reserved: int = 0


@dataclass(frozen=True)
class ThermalData(codec.Message):
    """Temperatures after the last step."""

    ID = 41
    SIZE = 8
    LAYOUT = (
        codec.Field("motor_temp_c", 0, codec.Number("f")),
        codec.Field("battery_temp_c", 4, codec.Number("f")),
    )

    #: Motor (degC)
    motor_temp_c: float = 0
    #: Pack (degC)
    battery_temp_c: float = 0


@dataclass(frozen=True)
class EnvironmentAck(codec.Message):
    """A region has been accepted."""

    ID = 50
    SIZE = 4
    LAYOUT = (
        codec.Field("region_id", 0, codec.Number("I")),
    )

    #: As it was sent
    region_id: int = 0


@dataclass(frozen=True)
class Point2D(codec.Struct):
    SIZE = 8
    LAYOUT = (
        codec.Field("x", 0, codec.Number("f")),
        codec.Field("y", 4, codec.Number("f")),
    )

    #: Along x (m)
    x: float = 0
    #: Along y (m)
    y: float = 0


@dataclass(frozen=True)
class EnvironmentRequest(codec.Message):
    """A tuned route stands in no region. At most every 0.5 s."""

    ID = 51
    SIZE = 8
    LAYOUT = (
        codec.Field("target_location", 0, codec.Nested(Point2D)),
    )

    #: Where the vehicle is
    target_location: Point2D = Point2D()


@dataclass(frozen=True)
class BoundingBox2D(codec.Struct):
    SIZE = 16
    LAYOUT = (
        codec.Field("min_pt", 0, codec.Nested(Point2D)),
        codec.Field("max_pt", 8, codec.Nested(Point2D)),
    )

    #: The corner with the lowest x and y
    min_pt: Point2D = Point2D()
    #: The opposite corner
    max_pt: Point2D = Point2D()


@dataclass(frozen=True, kw_only=True)
class EnvironmentData(codec.Message):
    """Conditions in a region. One that is left out is that of `[environment]`, and logs as NaN."""

    ID = 52
    SIZE = 36
    LAYOUT = (
        codec.Field("region_id", 0, codec.Number("I")),
        codec.Field("bounds", 4, codec.Nested(BoundingBox2D)),
        codec.Field("ambient_temp_c", 20, codec.Number("f")),
        codec.Field("incline_percent", 24, codec.Number("f")),
        codec.Field("surface_friction", 28, codec.Number("f")),
        codec.Field("max_speed_rpm", 32, codec.Number("f")),
    )

    #: It replaces an earlier region with this id
    region_id: int = 0
    #: Edges included; all zero means everywhere
    bounds: BoundingBox2D = BoundingBox2D()
    #: Air temperature (degC)
    ambient_temp_c: float
    #: Rise over run; positive uphill (%)
    incline_percent: float
    #: Coefficient of friction
    surface_friction: float
    #: Speed of tuned routes; 0 for none (rpm)
    max_speed_rpm: float = 0


class DriveMode(IntEnum):
    Eco = 0
    Performance = 1
    ManualTuning = 2


@dataclass(frozen=True)
class Vector3(codec.Struct):
    SIZE = 12
    LAYOUT = (
        codec.Field("x", 0, codec.Number("f")),
        codec.Field("y", 4, codec.Number("f")),
        codec.Field("z", 8, codec.Number("f")),
    )

    #: First
    x: float = 0
    #: Second
    y: float = 0
    #: Third
    z: float = 0


@dataclass(frozen=True)
class ManeuverNode(codec.Struct):
    SIZE = 12
    LAYOUT = (
        codec.Field("target_pos", 0, codec.Nested(Point2D)),
        codec.Field("timeout_ms", 8, codec.Number("H")),
    )

    #: Before the transform
    target_pos: Point2D
    #: Time allowed for this node; 0 for no limit (ms)
    timeout_ms: int = 0


@dataclass(frozen=True)
class AutoDriveCommand(codec.Message):
    """Nodes to visit in order. It pre-empts any other command."""

    ID = 60
    SIZE = 180
    LAYOUT = (
        codec.Field("route_name", 0, codec.Text(32)),
        codec.Field("mode", 32, codec.Choice(DriveMode)),
        codec.Field("p_gain", 36, codec.Number("f")),
        codec.Field("use_environment_tuning", 40, codec.Number("?")),
        codec.Field("route_transform", 44, codec.Array(codec.Nested(Vector3), 3)),
        codec.Field("route", 84, codec.Array(codec.Nested(ManeuverNode), 8),
                    count=(80, codec.Number("B"))),
    )

    #: For the log
    route_name: str = ""
    #: Multiplies the speed by 0.75, 1.10 or p_gain. With autopilot.speed_mps, the default is
    #: ManualTuning
    mode: DriveMode = DriveMode.Eco
    #: The factor for ManualTuning
    p_gain: float = 1
    #: Obey regions' speeds, and slow down on slopes
    use_environment_tuning: bool = False
    #: Rows of a matrix on [x, y, 1]; all zero for none
    route_transform: Sequence[Vector3] = (Vector3(),) * 3
    #: In order
    route: Sequence[ManeuverNode] = ()


@dataclass(frozen=True)
class ManeuverStats(codec.Struct):
    SIZE = 16
    LAYOUT = (
        codec.Field("initial_energy_mj", 0, codec.Number("f")),
        codec.Field("final_energy_mj", 4, codec.Number("f")),
        codec.Field("energy_per_meter_mj", 8, codec.Number("f")),
        codec.Field("total_energy_used_mj", 12, codec.Number("f")),
    )

    #: Used by the run, at the leg's start (mJ)
    initial_energy_mj: float = 0
    #: Used by the run, at its end (mJ)
    final_energy_mj: float = 0
    #: 0 if the vehicle did not move (mJ/m)
    energy_per_meter_mj: float = 0
    #: Used on the leg (mJ)
    total_energy_used_mj: float = 0


@dataclass(frozen=True)
class EnvId(codec.Struct):
    SIZE = 4
    LAYOUT = (
        codec.Field("id", 0, codec.Number("I")),
    )

    #: A region_id
    id: int = 0


@dataclass(frozen=True)
class AutoDriveStatus(codec.Message):
    """Sent at each node, and when a route ends short of one."""

    ID = 61
    SIZE = 156
    LAYOUT = (
        codec.Field("cmd_id", 0, codec.Number("I")),
        codec.Field("current_node_idx", 4, codec.Number("B")),
        codec.Field("route_complete", 5, codec.Number("?")),
        codec.Field("node_stats", 8, codec.Array(codec.Nested(ManeuverStats), 8),
                    count=(6, codec.Number("B"))),
        codec.Field("environment_ids", 140, codec.Array(codec.Nested(EnvId), 4),
                    count=(136, codec.Number("B"))),
    )

    #: The route's: one more than the command before it
    cmd_id: int = 0
    #: The node just reached or missed; it saturates
    current_node_idx: int = 0
    #: Whether all nodes have been reached
    route_complete: bool = False
    #: The last eight nodes reached
    node_stats: Sequence[ManeuverStats] = ()
    #: The first four regions that tuned the route
    environment_ids: Sequence[EnvId] = ()


@dataclass(frozen=True)
class Drive(codec.Message):
    """A speed and a turn, which hold until the next command. It pre-empts any other command."""

    ID = 84
    SIZE = 16
    LAYOUT = (
        codec.Field("speed_mps", 0, codec.Number("d")),
        codec.Field("yaw_rate_rad_s", 8, codec.Number("d")),
    )

    #: Negative in reverse (m/s)
    speed_mps: float = 0
    #: Positive to the left (rad/s)
    yaw_rate_rad_s: float = 0


@dataclass(frozen=True)
class StepRequest(codec.Message):
    """Takes steps under `--lockstep`, and asks for StepDone."""

    ID = 90
    SIZE = 4
    LAYOUT = (
        codec.Field("ticks", 0, codec.Number("I")),
    )

    #: How many; 0 only reads the clock, and works under any clock
    ticks: int = 1


@dataclass(frozen=True)
class StepDone(codec.Message):
    """Follows all that was sent during those steps."""

    ID = 91
    SIZE = 16
    LAYOUT = (
        codec.Field("tick", 0, codec.Number("q")),
        codec.Field("datagrams", 8, codec.Number("I")),
        codec.Field("has_more", 12, codec.Number("?")),
        codec.Field("is_over", 13, codec.Number("?")),
    )

    #: Steps taken since the start
    tick: int = 0
    #: Sent to this client since the last StepDone
    datagrams: int = 0
    #: It stopped early: ask for the steps that are left, even if 0
    has_more: bool = False
    #: The session has ended, and nothing more is answered
    is_over: bool = False


@dataclass(frozen=True)
class PoseRequest(codec.Message):
    """Asks for PoseData."""

    ID = 92
    SIZE = 1
    LAYOUT = (
        codec.Field("reserved", 0, codec.Number("B")),
    )

    #: Ignored
    reserved: int = 0


@dataclass(frozen=True)
class PoseData(codec.Message):
    """Where the vehicle is, and how it moved in the last step."""

    ID = 93
    SIZE = 48
    LAYOUT = (
        codec.Field("tick", 0, codec.Number("q")),
        codec.Field("x_m", 8, codec.Number("d")),
        codec.Field("y_m", 16, codec.Number("d")),
        codec.Field("heading_rad", 24, codec.Number("d")),
        codec.Field("speed_mps", 32, codec.Number("d")),
        codec.Field("yaw_rate_rad_s", 40, codec.Number("d")),
    )

    #: Steps taken since the start
    tick: int = 0
    #: Position along x (m)
    x_m: float = 0
    #: Position along y, to the left of x (m)
    y_m: float = 0
    #: Anticlockwise from x; it is not wrapped (rad)
    heading_rad: float = 0
    #: Along the heading; negative in reverse (m/s)
    speed_mps: float = 0
    #: Positive to the left (rad/s)
    yaw_rate_rad_s: float = 0
