"""The one place where raw samples are checked, ahead of every filter."""

import math

from gaitfall_ros.core.geometry import ZERO, dot
from gaitfall_ros.core.health import HEALTHY
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import MAX_GAP_S
from gaitfall_ros.core.states import CheckedSample, ImuSample


class InputGuard:
    def __init__(self, parameters: Parameters) -> None:
        self._last = CheckedSample(-math.inf, 0.0, HEALTHY, ZERO, ZERO)
        self.rejected = 0

    def reset(self) -> None:
        self._last = CheckedSample(-math.inf, 0.0, HEALTHY, ZERO, ZERO)
        self.rejected = 0

    def update(self, sample: ImuSample) -> CheckedSample:
        last = self._last
        size = sample.time_s + dot(sample.accel, sample.accel) + dot(sample.gyro, sample.gyro)
        if not math.isfinite(size):
            self.rejected += 1
            return CheckedSample(sample.time_s, last.clock_s, HEALTHY, last.accel, last.gyro)
        dt = sample.time_s - last.time_s
        clock_s = last.clock_s + dt if 0.0 <= dt <= MAX_GAP_S else 0.0
        self._last = CheckedSample(sample.time_s, clock_s, HEALTHY, sample.accel, sample.gyro)
        return self._last
