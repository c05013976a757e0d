"""Heel strikes, from outside if any are supplied, else from the trunk's acceleration."""

import math

from gaitfall_ros.core import geometry as g
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import RESTART, StepTimer
from gaitfall_ros.core.states import HEEL_STRIKE, LEFT, GaitEvent, TrunkState


class GaitEventDetector:
    def __init__(self, parameters: Parameters) -> None:
        self._timer = StepTimer()
        self._supplied: list[GaitEvent] = []
        self._outside = False
        self._rise = 0.0
        self._since_s = 0.0
        self._side = LEFT

    def reset(self) -> None:
        self._timer.reset()
        self._supplied.clear()
        self._outside = False

    def supply(self, event: GaitEvent) -> None:
        """Queue an event from insoles or the exoskeleton, for the first sample at or after it."""
        self._supplied.append(event)
        self._outside = True

    def update(self, trunk: TrunkState) -> GaitEvent | None:
        dt = self._timer.step(trunk.clock_s)
        if self._outside:
            due = self._supplied and self._supplied[0].time_s <= trunk.time_s
            return self._supplied.pop(0) if due else None
        if dt == RESTART:
            self._rise = self._since_s = 0.0
            return None
        before = self._rise
        vertical = g.rotate(trunk.orientation, trunk.specific_force)[2] - g.GRAVITY
        self._rise += (vertical - before) * dt / (0.03 + dt)
        self._since_s += dt
        if before < 0.6 <= self._rise and self._since_s > 0.3:
            self._since_s = 0.0
            self._side = -self._side
            return GaitEvent(trunk.time_s, HEEL_STRIKE, self._side, math.nan, math.nan)
        return None
