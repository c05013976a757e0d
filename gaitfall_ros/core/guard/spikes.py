"""Tells a glitch from an impact by what follows it."""

from typing import Final

from gaitfall_ros.core import geometry as g
from gaitfall_ros.core.geometry import Vec3

_ACCEL_LEAP_M_S2: Final = 25.0
_GYRO_LEAP_RAD_S: Final = 6.0
_RECENT_LEAP_FACTOR: Final = 1.5
_LEAP_MEMORY_S: Final = 0.7
_LONGEST_SPIKE_S: Final = 0.017


class SpikeCheck:
    """Withholds a reading that leaps far more than recent ones did, until the next ones vouch.

    If the signal comes straight back, it was a spike. If it stays away it was real, and the mean
    of what was withheld is passed on, so that an impact keeps its whole impulse.
    """

    def __init__(self) -> None:
        self.accel = g.ZERO
        self.gyro = g.ZERO
        self.vouched_for = 0
        self._started = False
        self._last_accel = g.ZERO
        self._last_gyro = g.ZERO
        self._accel_leap = 0.0
        self._gyro_leap = 0.0
        self._withheld = 0
        self._withheld_s = 0.0
        self._suspect_accel = g.ZERO
        self._suspect_gyro = g.ZERO

    def passes(self, accel: Vec3, gyro: Vec3, dt: float) -> bool:
        """If so, `accel` and `gyro` hold the reading, which stands for `vouched_for` more too."""
        accel_leap = g.norm(g.sub(accel, self._last_accel)) if self._started else 0.0
        gyro_leap = g.norm(g.sub(gyro, self._last_gyro)) if self._started else 0.0
        self._started = True
        if self._is_plausible(accel_leap, gyro_leap):
            self.accel, self.gyro, self.vouched_for = accel, gyro, 0
        elif self._persists(accel, gyro, dt):
            self.vouched_for = self._withheld - 1
        else:
            return False
        fading = 1.0 - dt / _LEAP_MEMORY_S
        self._accel_leap = max(self._accel_leap * fading, accel_leap)
        self._gyro_leap = max(self._gyro_leap * fading, gyro_leap)
        self._last_accel, self._last_gyro = accel, gyro
        self._withheld = 0
        return True

    def _is_plausible(self, accel_leap: float, gyro_leap: float) -> bool:
        return (
            accel_leap < _ACCEL_LEAP_M_S2 + _RECENT_LEAP_FACTOR * self._accel_leap
            and gyro_leap < _GYRO_LEAP_RAD_S + _RECENT_LEAP_FACTOR * self._gyro_leap
        )

    def _persists(self, accel: Vec3, gyro: Vec3, dt: float) -> bool:
        """Whether the signal has stayed away, and holds together as random numbers would not."""
        coherent = self._is_plausible(
            g.norm(g.sub(accel, self._suspect_accel)), g.norm(g.sub(gyro, self._suspect_gyro))
        )
        self._suspect_accel, self._suspect_gyro = accel, gyro
        self._withheld += 1
        self._withheld_s = dt if self._withheld == 1 else self._withheld_s + dt
        self.accel = g.blend(self.accel, accel, 1.0 / self._withheld)
        self.gyro = g.blend(self.gyro, gyro, 1.0 / self._withheld)
        return coherent and self._withheld > 1 and self._withheld_s > _LONGEST_SPIKE_S
