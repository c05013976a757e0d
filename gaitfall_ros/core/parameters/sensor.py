"""Parameters of the sensor: what it sends, its calibration and how it is strapped on."""

from dataclasses import dataclass

from gaitfall_ros.core.parameters.declaration import Group, number, numbers, text

_IDENTITY = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)
_ZERO = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class ImuParameters(Group):
    """What the driver sends."""

    prefix = "imu"

    rate_hz: float = number(
        0.0,
        "Hz",
        0.0,
        2000.0,
        "The sample rate, for a stream without usable stamps; 0 uses stamps.",
    )
    accel_unit: str = text("m/s^2", "The accelerometer's unit.", ("m/s^2", "g"))
    gyro_unit: str = text("rad/s", "The gyroscope's unit.", ("rad/s", "deg/s"))


@dataclass(frozen=True)
class CalibrationParameters(Group):
    """From `gaitfall calibrate`: true = matrix · (reading − bias), after `imu`'s units."""

    prefix = "calibration"

    accel_matrix: tuple[float, ...] = numbers(_IDENTITY, "", -1e3, 1e3, "3×3, row by row.")
    accel_bias: tuple[float, ...] = numbers(_ZERO, "m/s²", -1e8, 1e8, "In sensor axes.")
    gyro_matrix: tuple[float, ...] = numbers(_IDENTITY, "", -1e3, 1e3, "3×3, row by row.")
    gyro_bias: tuple[float, ...] = numbers(_ZERO, "rad/s", -1e8, 1e8, "In sensor axes.")


@dataclass(frozen=True)
class MountingParameters(Group):
    """How the sensor sits on the body."""

    prefix = "mounting"

    axes: str = text("x,y,z", "The sensor axes that point forward, left and up, such as `z,-x,-y`.")
    roll_pitch_yaw_deg: tuple[float, ...] = numbers(
        _ZERO,
        "deg",
        -360.0,
        360.0,
        "The sensor's rotation in the body frame, applied after `axes`.",
    )
