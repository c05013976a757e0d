"""Parameters of an exoskeleton's joint with an IMU on each side."""

from dataclasses import dataclass

from gaitfall_ros.core.parameters.declaration import Group, numbers, text

_UNSET = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class JointParameters(Group):
    """From `gaitfall joint`, for the `joint_angle` node. Vectors are in each sensor's own axes."""

    prefix = "joint"

    name: str = text("joint", "The joint's name in `joint_states`.")
    axis_1: tuple[float, ...] = numbers(_UNSET, "", -1.0, 1.0, "The hinge axis, for sensor 1.")
    axis_2: tuple[float, ...] = numbers(_UNSET, "", -1.0, 1.0, "The same direction, for sensor 2.")
    position_1_m: tuple[float, ...] = numbers(_UNSET, "m", -5.0, 5.0, "From sensor 1 to the joint.")
    position_2_m: tuple[float, ...] = numbers(_UNSET, "m", -5.0, 5.0, "From sensor 2 to the joint.")
    zero_1: tuple[float, ...] = numbers(
        _UNSET, "", -1.0, 1.0, "A direction across the axis, for sensor 1."
    )
    zero_2: tuple[float, ...] = numbers(
        _UNSET, "", -1.0, 1.0, "The same direction, for sensor 2, when the angle is zero."
    )
