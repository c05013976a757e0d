"""The latch: `fall` turns true at once, and stays true until the wearer is upright again."""

from typing import Final

from gaitfall_ros.core.states import DOWN, FALLING, STEADY

UPRIGHT_RAD: Final = 0.6
# Times fall between ticks, so that rounding never decides a comparison.
_RECOVERY_S: Final = 1.01
_LYING_RAD: Final = 1.0
_LANDED_S: Final = 0.31
_LONGEST_FALL_S: Final = 2.01
_SINKING_M_S: Final = 0.2


class Alarm:
    """`level` is `STEADY`, `FALLING` or `DOWN`."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.level: int = STEADY
        self._falling_s = 0.0
        self._landed_s = 0.0
        self._upright_s = 0.0

    def update(self, dt: float, at_risk: bool, tilt_rad: float, descent_m_s: float) -> None:
        """Only for moments that can be judged: bad data neither starts an alarm nor ends one."""
        if self.level == STEADY:
            if at_risk:
                self.level = FALLING
            return
        sinking = descent_m_s > _SINKING_M_S
        self._falling_s += dt
        self._landed_s = self._landed_s + dt if tilt_rad > _LYING_RAD and not sinking else 0.0
        self._upright_s = self._upright_s + dt if tilt_rad < UPRIGHT_RAD and not at_risk else 0.0
        if self._upright_s >= _RECOVERY_S:
            self.clear()
        elif self._landed_s >= _LANDED_S or self._falling_s >= _LONGEST_FALL_S:
            self.level = DOWN
