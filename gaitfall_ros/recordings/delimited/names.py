"""What the name of a column says that it holds."""

import functools
import re
from dataclasses import dataclass

from gaitfall_ros.recordings.units import size_of, words_of

_STEMS = {
    "gyro": r"g[yi]r(o|os|oscope|oskop)?|gyrometer|ang(ular)?(vel(ocity)?|rate|speed)|angular"
    r"|omega|rot(ation)?rate|drehrate",
    "accel": r"acc?(l|el|eleration|elerations|elerometer|elerometers|elero|e)?(?<!^a)|gf|gforce"
    r"|lin(ear)?acc(el(eration)?)?|beschleunigung|accélération|aceleración",
    "mag": r"mag(n|net|netic|netometer|neticfield)?|compass",
}
# Too short to mean a sensor, unless they lead the name or stand right before its axis.
_INITIALS = {"a": "accel", "m": "mag", "h": "mag", "b": "mag"} | dict.fromkeys(
    ("g", "gy", "w", "ω", "as", "rate"), "gyro"
)
_ANY_STEM = "|".join([*_STEMS.values(), *_INITIALS])
_NOT_READINGS = re.compile(
    r"\b(cov|covariance|var|variance|std|bias|offset|orientation|quat|euler|angle|delta|inc|jerk"
    r"|angular acc\w*|twist|cmd)\b"
)
# Where a file holds a sensor twice, these words mark the better and the worse.
_BETTER = {"total", "gf", "wr"}
_WORSE = {"free", "user", "uncal", "uncalibrated", "hr", "earth", "global", "world", "motion"}
# Mobilise-D's anatomical axes: forward, to the right, and up.
_ANATOMICAL = {"pa": ("x", 1.0), "ml": ("y", -1.0), "is": ("z", 1.0)}

_BRACKETED = re.compile(r"\[(?![xyzXYZ]\])(.*)\]|\((?![xyzXYZ]\))(.*)\)")
_TIME = re.compile(
    r"\b(t|ts|\w*time(stamps?|s)?|stamp|date|elapsed|epoch?|utc|unix|clock|zeit\w*|temps|tiempo"
    r"|tempo|tijd|时间|時間)\b"
)
_COUNTER = re.compile(
    r"\b(\w*counter|count|cnt|samples?|index|idx|frames?|seq|sequence|packet|tick|row|n|nr|no|i)\b"
)


@dataclass(frozen=True)
class Reading:
    """One axis of a sensor. The three axes of one sensor share a `family`."""

    sensor: str
    axis: str
    family: tuple[str, ...]
    scale: float | None
    sign: float

    @property
    def merit(self) -> int:
        return len(_BETTER.intersection(self.family)) - len(_WORSE.intersection(self.family))


@functools.lru_cache(maxsize=1024)
def reading_named(name: str) -> Reading | None:
    """Understands `ax`, `Acc_X`, `Gyroscope X (deg/s)`, `/imu/angular_velocity/x` and the like."""
    words = [part for word in words_of(_without_brackets(name)) for part in _split_axis(word)]
    axes = [i for i, word in enumerate(words) if word in ("x", "y", "z", *_ANATOMICAL)]
    if not axes or _NOT_READINGS.search(" ".join(words)):
        return None
    place = max(axes, key=lambda i: (len(words[i]) == 1, i))
    sensor = _sensor_in(words, place)
    if not sensor:
        return None
    axis, sign = _ANATOMICAL.get(words[place], (words[place], 1.0))
    scale = unit_in(name, sensor) or _trailing_unit(words[1:place], sensor)
    if words[0] == "gf":
        scale = size_of("g", sensor)
    if words[0] == "gyr" and words[place] in _ANATOMICAL:
        scale = scale or size_of("deg/s", sensor)
    return Reading(sensor, axis, (*words[:place], *words[place + 1 :]), scale, sign)


def unit_in(name: str, quantity: str) -> float | None:
    """The size of the unit that `name` gives in brackets, or else ends with."""
    for bracketed in _BRACKETED.findall(name):
        if size := size_of("".join(bracketed), quantity):
            return size
    return _trailing_unit(words_of(name), quantity)


def has_brackets(name: str) -> bool:
    return bool(_BRACKETED.search(name))


def time_merit(name: str) -> int:
    """How surely `name` is the samples' own time: 0 for not at all, and 1 for a counter."""
    words = " ".join(words_of(_without_brackets(name)))
    if re.search(
        r"\b(delta|diff|dt|step|interval|period|zone|frame id|year|month|utc nano)\b", words
    ):
        return 0
    if re.search(r"\bstamp\b.*\b(nanosecs?|nsecs?)$", words):
        return 0  # The second half of a ROS stamp.
    if "header stamp" in words or words == "sample time fine":
        return 4
    if _TIME.search(words) or size_of(words, "time"):
        return 3 if re.fullmatch(r"(t|time|time ?stamp)( \w{1,2})?", words) else 2
    return int(bool(_COUNTER.search(words)))


def _without_brackets(name: str) -> str:
    # An axis in brackets, as in `acc[x]`, is no unit, and the z of 100Hz is no axis.
    name = re.sub(r"\d ?Hz", " ", name.replace("gF", "gf"), flags=re.IGNORECASE)
    return _BRACKETED.sub(" ", name)


def _split_axis(word: str) -> tuple[str, ...]:
    if match := re.fullmatch(f"(?P<stem>{_ANY_STEM})(?P<axis>[xyz])", word):
        return match["stem"], match["axis"]
    if match := re.fullmatch(f"(?P<axis>[xyz])(?P<stem>{'|'.join(_STEMS.values())})", word):
        return match["stem"], match["axis"]
    return (word,)


def _sensor_in(words: list[str], axis_place: int) -> str | None:
    # The last stem counts, since a topic such as /gyro_board comes before the field's name.
    for place in reversed(range(len(words))):
        for sensor, stem in _STEMS.items():
            pair = "".join(words[place : place + 2])
            if re.fullmatch(stem, words[place]) or re.fullmatch(stem, pair):
                return sensor
    return _INITIALS.get(words[axis_place - 1]) or _INITIALS.get(words[0])


def _trailing_unit(words: list[str], quantity: str) -> float | None:
    sizes = (size_of(" ".join(words[start:]), quantity) for start in range(len(words)))
    return next(filter(None, sizes), None)
