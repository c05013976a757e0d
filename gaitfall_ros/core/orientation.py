"""The trunk's orientation from the gyroscope, with gravity to hold its inclination."""

from gaitfall_ros.core import geometry as g
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import RESTART, OrientationFilter, StepTimer
from gaitfall_ros.core.states import CheckedSample, TrunkState


class KalmanOrientation(OrientationFilter):
    def __init__(self, parameters: Parameters) -> None:
        self._timer = StepTimer()
        self._orientation = g.IDENTITY
        self._variance = 1.0

    def reset(self) -> None:
        self._timer.reset()

    def update(self, sample: CheckedSample) -> TrunkState:
        dt = self._timer.step(sample.clock_s)
        if dt == RESTART:
            self._orientation = g.aligning_with_up(sample.accel)
            self._variance = 1.0
        elif dt > 0.0:
            turned = g.multiply(self._orientation, g.from_rotation_vector(g.scale(sample.gyro, dt)))
            self._variance += 2e-4 * dt
            gain = self._variance / (self._variance + 2e-3 / dt)
            self._variance *= 1.0 - gain
            error = g.cross(g.rotate(turned, sample.accel), g.UP)
            correction = g.from_rotation_vector(g.scale(error, gain / g.GRAVITY))
            self._orientation = g.normalised(g.multiply(correction, turned))
        return TrunkState(
            sample.time_s,
            sample.clock_s,
            sample.health,
            self._orientation,
            sample.gyro,
            g.ZERO,
            sample.accel,
        )
