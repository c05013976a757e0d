"""A physical rule: the XCoM is far from the body while the body descends."""

import math

from gaitfall_ros.core import geometry as g
from gaitfall_ros.core.health import OK, SETTLING
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import RESTART, FallDetector, StepTimer
from gaitfall_ros.core.states import FALLING, STEADY, Balance, FallState, FootState


class RuleDetector(FallDetector):
    def __init__(self, parameters: Parameters) -> None:
        self._pendulum_s: float = math.sqrt(parameters.wearer.com_height_m / g.GRAVITY)
        self._timer = StepTimer()
        self._level = STEADY

    def reset(self) -> None:
        self._timer.reset()

    def clear_alarm(self) -> None:
        self._level = STEADY

    def update(self, foot: FootState) -> FallState:
        trunk, velocity = foot.com.trunk, foot.com.velocity
        if self._timer.step(trunk.clock_s) == RESTART:
            self._level = STEADY
        health = SETTLING if trunk.health.code == OK and trunk.clock_s < 0.5 else trunk.health
        xcom = (velocity[0] * self._pendulum_s, velocity[1] * self._pendulum_s)
        reach = math.hypot(xcom[0], xcom[1])
        tilt = math.acos(g.clamp(g.rotate(trunk.orientation, g.UP)[2], -1.0, 1.0))
        risk = g.clamp(0.5 * min(reach / 0.2, -velocity[2] / 0.7), 0.0, 1.0)
        if risk >= 0.5 and health.code == OK:
            self._level = FALLING
        elif tilt < 0.3 and velocity[2] > 0.0:
            self._level = STEADY
        balance = Balance(
            xcom,
            0.2 - reach,
            max(0.2 - reach, 0.0) * self._pendulum_s / (reach + 1e-3),
            0.6 - reach,
            math.atan2(xcom[1], xcom[0]),
            tilt,
            -velocity[2],
            0.0,
            ((0.2, 0.2), (-0.2, 0.2), (-0.2, -0.2), (0.2, -0.2)),
        )
        return FallState(foot, health, self._level, risk, balance)
