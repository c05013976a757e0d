"""What a user can say about a recording that the file leaves open."""

from dataclasses import dataclass

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.units import ACCEL_UNITS, GYRO_UNITS, TIME_UNITS

MIN_RATE_HZ = 4.0
MAX_RATE_HZ = 4000.0


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is the command-line option of the same name, and wins over what the file says."""

    topic: str | None = None
    rate_hz: float | None = None
    columns: str | None = None
    time_unit: str | None = None
    accel_unit: str | None = None
    gyro_unit: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not MIN_RATE_HZ <= self.rate_hz <= MAX_RATE_HZ:
            raise GaitfallError(
                f"--rate is {self.rate_hz:g}; it takes {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz"
            )
        units = {"time_unit": TIME_UNITS, "accel_unit": ACCEL_UNITS, "gyro_unit": GYRO_UNITS}
        for name, known in units.items():
            if (unit := getattr(self, name)) not in (None, *known):
                raise GaitfallError(f"{name} is {unit!r}; it takes one of {', '.join(known)}")
