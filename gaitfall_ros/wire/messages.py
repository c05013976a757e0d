"""Core states to and from the bytes of their messages. Live nodes and written bags share this.

The field order is that of `msg/`. Floats pass unchanged, so a stage gives the same result whether
its input came over a topic or from the stage before it.
"""

import math
from typing import NamedTuple

from gaitfall_ros.core.health import Health
from gaitfall_ros.core.states import (
    FALLING,
    ComState,
    FallState,
    FootState,
    GaitEvent,
    ImuSample,
    TrunkState,
)
from gaitfall_ros.wire.cdr import Reader, Stamp, Writer

TRUNK_FRAME = "trunk"
HEADING_FRAME = "heading"

_TRUNK = "d" * 16 + "B"
_COM = "d" * 7 + "b?Bbddd"
_FOOT = "d" * 6
_FALL_NUMBERS = 23
_FALL = "B?" + "d" * _FALL_NUMBERS
_IMU = "d" * 37
_NO_EVENT = GaitEvent(math.nan, 0, 0, math.nan, math.nan)


class Origin(NamedTuple):
    """The IMU sample behind a message: its exact stamp, and when it was sent (0 offline)."""

    stamp: Stamp
    sent_s: float = 0.0


def stamp_of(time_s: float) -> Stamp:
    """The nearest stamp, or zero for a time that no stamp can hold."""
    if not -(2.0**31) <= time_s < 2.0**31 - 1.0:
        return 0, 0
    whole = math.floor(time_s)
    carry, nanoseconds = divmod(round((time_s - whole) * 1e9), 10**9)
    return whole + carry, nanoseconds


def seconds_of(stamp: Stamp) -> float:
    return stamp[0] + stamp[1] / 1e9


def encode_trunk(trunk: TrunkState, origin: Origin) -> bytes:
    return _put_trunk(Writer(), trunk, origin)


def encode_com(com: ComState, origin: Origin) -> bytes:
    return _put_com(Writer(), com, origin)


def encode_foot(foot: FootState, origin: Origin) -> bytes:
    out = Writer()
    out.header(origin.stamp, HEADING_FRAME)
    out.put(_FOOT, *foot.stance_foot, *foot.next_foot)
    return _put_com(out, foot.com, origin)


def encode_gait_event(event: GaitEvent) -> bytes:
    out = Writer()
    out.header(stamp_of(event.time_s), HEADING_FRAME)
    out.put("Bbdd", event.kind, event.side, event.length_m, event.speed_m_s)
    return out.finish()


def encode_fall_state(state: FallState, origin: Origin) -> bytes:
    balance = state.balance
    numbers = [
        state.risk,
        balance.direction_rad,
        *balance.xcom,
        0.0,
        balance.margin_of_stability_m,
        balance.time_to_contact_s,
        balance.capture_margin_m,
        balance.tilt_rad,
        balance.descent_m_s,
        balance.height_lost_m,
    ]
    for x, y in balance.support:
        numbers += (x, y, 0.0)
    return _fall_state(origin.stamp, state.health, state.level, numbers)


def encode_no_verdict(stamp: Stamp, health: Health, level: int) -> bytes:
    """A `FallState` for when there is no sample to judge."""
    return _fall_state(stamp, health, level, [math.nan] * _FALL_NUMBERS)


def encode_bool(value: bool) -> bytes:
    out = Writer()
    out.put("?", value)
    return out.finish()


def encode_imu(sample: ImuSample, stamp: Stamp, frame: str = "imu_link") -> bytes:
    """A `sensor_msgs/Imu` as REP 145 asks of a raw one: no orientation, covariances unknown."""
    unknown = (0.0,) * 9
    no_orientation = (0.0, 0.0, 0.0, 1.0, -1.0, *unknown[1:])
    out = Writer()
    out.header(stamp, frame)
    out.put(_IMU, *no_orientation, *sample.gyro, *unknown, *sample.accel, *unknown)
    return out.finish()


def decode_imu(data: bytes) -> tuple[ImuSample, Stamp]:
    """A reading that its covariance of −1 marks as absent becomes NaN, which the guard rejects."""
    source = Reader(data)
    stamp = source.header()
    values = source.take(_IMU)
    absent = (math.nan, math.nan, math.nan)
    gyro = absent if values[16] == -1.0 else values[13:16]
    accel = absent if values[28] == -1.0 else values[25:28]
    return ImuSample(seconds_of(stamp), accel, gyro), stamp


def decode_trunk(data: bytes) -> tuple[TrunkState, Origin]:
    return _take_trunk(Reader(data))


def decode_com(data: bytes) -> tuple[ComState, Origin]:
    return _take_com(Reader(data))


def decode_foot(data: bytes) -> tuple[FootState, Origin]:
    source = Reader(data)
    source.header()
    feet = source.take(_FOOT)
    com, origin = _take_com(source)
    return FootState(com, feet[:3], feet[3:]), origin


def decode_heartbeat(data: bytes) -> tuple[int, int, float]:
    """The health code, level and direction of a `FallState`."""
    source = Reader(data)
    source.header()
    (health,) = source.take("B")
    source.text()
    level, _, _, direction_rad = source.take(_FALL[:4])
    return health, level, direction_rad


def _fall_state(stamp: Stamp, health: Health, level: int, numbers: list[float]) -> bytes:
    out = Writer()
    out.header(stamp, HEADING_FRAME)
    out.put("B", health.code)
    out.text(health.reason)
    out.put(_FALL, level, level >= FALLING, *numbers)
    return out.finish()


def _put_trunk(out: Writer, trunk: TrunkState, origin: Origin) -> bytes:
    out.header(origin.stamp, TRUNK_FRAME)
    out.put(
        _TRUNK,
        *trunk.orientation,
        *trunk.angular_velocity,
        *trunk.angular_acceleration,
        *trunk.specific_force,
        trunk.time_s,
        trunk.clock_s,
        origin.sent_s,
        trunk.health.code,
    )
    out.text(trunk.health.reason)
    return out.finish()


def _take_trunk(source: Reader) -> tuple[TrunkState, Origin]:
    stamp = source.header()
    values = source.take(_TRUNK)
    time_s, clock_s, sent_s, code = values[13:]
    health = Health(code, source.text())
    trunk = TrunkState(
        time_s, clock_s, health, values[:4], values[4:7], values[7:10], values[10:13]
    )
    return trunk, Origin(stamp, sent_s)


def _put_com(out: Writer, com: ComState, origin: Origin) -> bytes:
    event = com.event or _NO_EVENT
    out.header(origin.stamp, HEADING_FRAME)
    out.put(
        _COM,
        *com.velocity,
        *com.velocity_variance,
        com.walking_speed_m_s,
        com.stance_side,
        com.event is not None,
        event.kind,
        event.side,
        event.time_s,
        event.length_m,
        event.speed_m_s,
    )
    return _put_trunk(out, com.trunk, origin)


def _take_com(source: Reader) -> tuple[ComState, Origin]:
    source.header()
    values = source.take(_COM)
    speed_m_s, stance_side, has_event, kind, side, time_s, length_m, step_m_s = values[6:]
    event = GaitEvent(time_s, kind, side, length_m, step_m_s) if has_event else None
    trunk, origin = _take_trunk(source)
    return ComState(trunk, values[:3], values[3:6], speed_m_s, stance_side, event), origin
