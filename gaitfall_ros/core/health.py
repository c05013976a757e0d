"""Whether the detector can judge, and if not, why. The codes are those of the ROS messages."""

from typing import Final

OK: Final = 0
STARTING: Final = 1
NO_DATA: Final = 2
LATE: Final = 3
BAD_TIME: Final = 4
BAD_DATA: Final = 5
BAD_UNITS: Final = 6
BAD_MOUNTING: Final = 7

HEALTH_NAMES: Final = (
    "ok",
    "starting",
    "no_data",
    "late",
    "bad_time",
    "bad_data",
    "bad_units",
    "bad_mounting",
)


class Health:
    """A code and a sentence with the cause and the cure. Only `OK` lets an alarm start.

    An `OK` with a reason is a warning: the detector judges, but the user should know.
    """

    def __init__(self, code: int, reason: str) -> None:
        self.code: Final = code
        self.reason: Final = reason


HEALTHY: Final = Health(OK, "")
SETTLING: Final = Health(STARTING, "the filters are settling")
