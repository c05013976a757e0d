"""The centre of mass's velocity from the measured acceleration."""

from gaitfall_ros.core import geometry as g
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import RESTART, StepTimer, VelocityFilter
from gaitfall_ros.core.states import NO_SIDE, ComState, FootState, GaitEvent, TrunkState


class InertialVelocity(VelocityFilter):
    def __init__(self, parameters: Parameters) -> None:
        self._timer = StepTimer()
        self._velocity = g.ZERO
        self._side = NO_SIDE

    def reset(self) -> None:
        self._timer.reset()

    def update(
        self, trunk: TrunkState, event: GaitEvent | None, foot: FootState | None
    ) -> ComState:
        dt = self._timer.step(trunk.clock_s)
        if dt == RESTART:
            self._velocity = g.ZERO
            self._side = NO_SIDE
        else:
            force = g.rotate(g.tilt_of(trunk.orientation), trunk.specific_force)
            acceleration = g.sub(force, g.scale(g.UP, g.GRAVITY))
            self._velocity = g.add(g.scale(self._velocity, 1.0 - dt), g.scale(acceleration, dt))
        if event is not None:
            self._side = event.side
        return ComState(trunk, self._velocity, g.ZERO, 0.0, self._side, event)
