"""Drives a pipeline over many samples at compiled speed, and keeps what happened."""

from typing import Final

from gaitfall_ros.core.pipeline import Pipeline
from gaitfall_ros.core.states import FallState, GaitEvent, ImuSample

TRACE_COLUMNS: Final = (
    "time",
    "qx",
    "qy",
    "qz",
    "qw",
    "vx",
    "vy",
    "vz",
    "foot_x",
    "foot_y",
    "xcom_x",
    "xcom_y",
    "margin_of_stability",
    "tilt",
    "risk",
    "level",
    "health",
    "fall",
)


def sample_at(flat: list[float], start: int) -> ImuSample:
    """The sample at `start` in rows of time, ax, ay, az, gx, gy, gz laid end to end."""
    accel = (flat[start + 1], flat[start + 2], flat[start + 3])
    return ImuSample(flat[start], accel, (flat[start + 4], flat[start + 5], flat[start + 6]))


def _trace_row(state: FallState) -> list[float]:
    com, balance = state.foot.com, state.balance
    return [
        state.time_s,
        *com.trunk.orientation,
        *com.velocity,
        state.foot.stance_foot[0],
        state.foot.stance_foot[1],
        *balance.xcom,
        balance.margin_of_stability_m,
        balance.tilt_rad,
        state.risk,
        float(state.level),
        float(state.health.code),
        float(state.fall),
    ]


class BatchRun:
    """Feeds chunks to a pipeline. The results do not depend on where the chunks are cut."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._fall = False
        self.alarms: list[FallState] = []
        self.events: list[GaitEvent] = []

    def feed(self, flat: list[float], trace: list[float] | None = None) -> None:
        """Run the samples in `flat`, adding a row of `TRACE_COLUMNS` for each to `trace`."""
        for start in range(0, len(flat), 7):
            state = self._pipeline.update(sample_at(flat, start))
            if state.fall and not self._fall:
                self.alarms.append(state)
            self._fall = state.fall
            event = state.foot.com.event
            if event is not None:
                self.events.append(event)
            if trace is not None:
                trace.extend(_trace_row(state))
