"""Where the feet are: placed from the velocity at heel strike, then fixed in the world."""

from gaitfall_ros.core import geometry as g
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import RESTART, FootPlacer, StepTimer
from gaitfall_ros.core.states import HEEL_STRIKE, ComState, FootState


class LinearFootPlacer(FootPlacer):
    def __init__(self, parameters: Parameters) -> None:
        self._height_m: float = parameters.wearer.com_height_m
        self._timer = StepTimer()
        self._foot = g.ZERO

    def reset(self) -> None:
        self._timer.reset()

    def update(self, com: ComState) -> FootState:
        dt = self._timer.step(com.trunk.clock_s)
        landing = (0.25 * com.velocity[0], 0.5 * com.velocity[1], -self._height_m)
        if dt == RESTART or (com.event is not None and com.event.kind == HEEL_STRIKE):
            self._foot = landing
        else:
            self._foot = g.blend(g.sub(self._foot, g.scale(com.velocity, dt)), landing, dt)
        return FootState(com, self._foot, landing)
