"""What to simulate."""

from dataclasses import dataclass
from typing import Final

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.parameters.declaration import Declaration

FALLS: Final = ("none", "trip", "slip")
WALK_START_S: Final = 2.0
_EARLIEST_FALL_S: Final = 4.0
_FALL_TO_END_S: Final = 4.0
_LIMITS: Final = {
    "duration_s": Declaration(0.0, "", "s", 1.0, 1e6),
    "rate_hz": Declaration(0.0, "", "Hz", 10.0, 4000.0),
    "speed_m_s": Declaration(0.0, "", "m/s", 0.4, 2.0),
    "height_m": Declaration(0.0, "", "m", 0.8, 2.5),
    "noise": Declaration(0.0, "", "", 0.0, 100.0),
    "seed": Declaration(0.0, "", "", 0.0, 2.0**63),
    "fall": Declaration("", "", choices=FALLS),
}


@dataclass(frozen=True)
class Scenario:
    """Stand for two seconds, then walk straight on until the end or the fall.

    `fall_at_s` is when the foot catches or slides: by default, four seconds before the end.
    `noise` scales the sensor's noise and bias, and 0 gives a perfect sensor.
    """

    duration_s: float = 15.0
    fall: str = "none"
    fall_at_s: float | None = None
    rate_hz: float = 200.0
    speed_m_s: float = 1.2
    height_m: float = 1.7
    noise: float = 1.0
    seed: int = 0

    def __post_init__(self) -> None:
        for name, limits in _LIMITS.items():
            limits.check(name, getattr(self, name))
        if self.fall == "none" and self.fall_at_s is not None:
            raise GaitfallError("a time for the fall is given, but no fall; choose trip or slip")
        onset_s = self.onset_s
        if onset_s is not None and not _EARLIEST_FALL_S <= onset_s <= self.duration_s - 1.0:
            raise GaitfallError(
                f"a fall at {onset_s:g} s does not fit in {self.duration_s:g} s: it needs "
                f"{_EARLIEST_FALL_S:g} s before it and 1 s after; lengthen the walk or move it"
            )

    @property
    def onset_s(self) -> float | None:
        """When balance is lost, if it is."""
        if self.fall == "none":
            return None
        return self.duration_s - _FALL_TO_END_S if self.fall_at_s is None else self.fall_at_s
