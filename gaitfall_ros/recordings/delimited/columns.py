"""Chooses which columns of a table hold time and each sensor."""

import difflib
import itertools
import re
from dataclasses import dataclass

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.delimited.layout import Layout
from gaitfall_ros.recordings.delimited.names import reading_named, time_merit, unit_in
from gaitfall_ros.recordings.read_options import ReadOptions
from gaitfall_ros.recordings.source import SENSOR_NAMES, Request, shared_start
from gaitfall_ros.recordings.table import parse_number, plain_name

_SENSOR_ROLES = [sensor[0] + axis for sensor in SENSOR_NAMES for axis in "xyz"]
_MAX_DEVICES = 32
_DEVICE = re.compile(r"(.*_)?(device|sensor|imu|node|tag|mac|topic|frame_id)(_?(name|id|no))?|id")
_HOW = "give --columns in order, as time,ax,ay,az,gx,gy,gz with - for others, or as ax=NAME,..."


@dataclass(frozen=True)
class Choice:
    """Columns by number. `times` holds every one that might be the time, likeliest first."""

    times: list[int]
    sensors: dict[str, list[int]]
    extra: list[int]
    warnings: list[str]


def choose_columns(layout: Layout, request: Request, options: ReadOptions) -> Choice:
    names, warnings = layout.names, []
    if options.columns:
        roles = _given_roles(options.columns, layout, request)
    elif "?" in names:
        raise GaitfallError(f"the rows have more cells than the header has names; {_HOW}")
    elif not names:
        roles = _plain_roles(layout, request)
        rest = ", and the rest were left out" if len(roles) < layout.width else ""
        warnings.append(f"there is no header; the columns were taken as {','.join(roles)}{rest}")
    else:
        roles = {}
    sensors = {}
    for sensor in request.sensors:
        given = [roles[role] for axis in "xyz" if (role := sensor[0] + axis) in roles]
        found = given or _named_axes(names, sensor, options.topic, set(roles.values()))
        if len(found) == 3:
            sensors[sensor] = found
        elif given or sensor in request.required:
            raise GaitfallError(_lacking(names, sensor))
    extra = [
        roles[name] if name in roles else _column_called(name, names) for name in request.extra
    ]
    if "time" in roles:
        return Choice([roles["time"]], sensors, extra, warnings)
    taken = {*extra, *(column for axes in sensors.values() for column in axes)}
    partner = names[min(taken)] if names and taken and min(taken) < len(names) else ""
    times = [i for i, name in enumerate(names) if i not in taken and time_merit(name)]

    def merit(column: int) -> tuple[bool, bool, int, bool]:
        # In a file of several topics, the stamp that counts is the sensor's own.
        name = names[column]
        is_own = shared_start(name, partner) >= name.find("header")
        is_time = time_merit(name) > 1
        return is_own, is_time and not layout.holds_dates(column), time_merit(name), is_time

    return Choice(sorted(times, key=merit, reverse=True), sensors, extra, warnings)


def choose_device(layout: Layout, topic: str | None) -> tuple[int, str] | None:
    """Where several devices take turns in one table: the column that tells, and the one wanted."""
    for column, name in enumerate(layout.names):
        cells = layout.cells_of(column) if _DEVICE.fullmatch(plain_name(name)) else []
        devices = sorted(set(cells))
        turns = sum(a != b for a, b in itertools.pairwise(cells))
        if 1 < len(devices) < turns / 2 and len(devices) <= _MAX_DEVICES:
            wanted = [each for each in devices if each == topic]
            wanted = wanted or [each for each in devices if topic and topic in each]
            if len(wanted) != 1:
                choices = " or ".join(devices)
                raise GaitfallError(f"the rows are of several devices; give --topic {choices}")
            return column, wanted[0]
    return None


def stated_scale(names: list[str], columns: list[int], sensor: str) -> list[float | None]:
    """For each axis, the size in SI of the unit in its name."""
    scales = []
    for column in columns:
        name = "".join(names[column : column + 1])
        reading = reading_named(name)
        scales.append(reading.scale if reading else unit_in(name, sensor))
    return scales


def _plain_roles(layout: Layout, request: Request) -> dict[str, int]:
    """The plain order, for a file with no header, if its columns can be read no other way."""
    has_time = layout.holds_dates(0) or _rises(layout, 0)
    room = (layout.width - has_time) // 3
    sensors = request.sensors[: max(room, len(request.required))]
    roles = [
        *["time"] * has_time,
        *(s[0] + axis for s in sensors for axis in "xyz"),
        *request.extra,
    ]
    spare = layout.width - len(roles)
    if not 0 <= spare <= 2 * has_time or (spare and _rises(layout, 1)):
        raise GaitfallError(
            f"there is no header to say what the {layout.width} columns are; {_HOW}"
        )
    return {role: column for column, role in enumerate(roles)}


def _rises(layout: Layout, column: int) -> bool:
    values = [parse_number(cell) or 0.0 for cell in layout.cells_of(column)]
    steps = [b - a for a, b in itertools.pairwise(values)]
    return sum(step < 0.0 for step in steps) <= 0.2 * sum(step > 0.0 for step in steps)


def _given_roles(text: str, layout: Layout, request: Request) -> dict[str, int]:
    roles: dict[str, int] = {}
    known = ["time", *_SENSOR_ROLES, *request.extra]
    for place, entry in enumerate(text.split(",")):
        role, is_named, name = (part.strip() for part in entry.partition("="))
        if role in ("", "-", "_"):
            continue
        if role not in known or role in roles:
            raise GaitfallError(f"--columns has {role!r}; it takes {', '.join(known)}, once each")
        if is_named and (name in layout.names or not name.isdecimal()):
            roles[role] = _column_called(name, layout.names)
        else:
            roles[role] = int(name) - 1 if is_named else place
        if not 0 <= roles[role] < max(layout.width, len(layout.names)):
            raise GaitfallError(f"--columns puts {role} outside the columns 1 to {layout.width}")
    if len(set(roles.values())) < len(roles):
        raise GaitfallError("--columns gives one column two meanings")
    return roles


def _column_called(name: str, names: list[str]) -> int:
    for spell in (str, plain_name, lambda each: plain_name(re.split(r"[(\[]", each)[0])):
        found = [column for column, each in enumerate(names) if spell(each) == spell(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise GaitfallError(f"{len(found)} columns are called {name}; {_HOW}")
    near = "".join(f" (is it {each}?)" for each in difflib.get_close_matches(name, names, n=1))
    raise GaitfallError(f"there is no column {name}{near}; the header has {_listed(names)}")


def _named_axes(names: list[str], sensor: str, topic: str | None, taken: set[int]) -> list[int]:
    families: dict[tuple[int, tuple[str, ...]], list[tuple[str, int]]] = {}
    for column, name in enumerate(names):
        reading = reading_named(name)
        if reading and reading.sensor == sensor and column not in taken:
            # The axes of one sensor may differ in their unit, or in whether they state it.
            family = tuple(word for word in reading.family if len(word) > 1 or word.isdigit())
            families.setdefault((reading.merit, family), []).append((reading.axis, column))
    whole = {key: sorted(axes) for key, axes in families.items() if len(dict(axes)) == 3}
    if topic and len(whole) > 1:
        for pattern in (rf"^/?{re.escape(topic.strip('/'))}[/.]", re.escape(topic)):
            matching = {k: a for k, a in whole.items() if re.search(pattern, names[a[0][1]], re.I)}
            if matching:
                whole = matching
                break
    best = [axes for (merit, _), axes in whole.items() if merit == max(whole)[0]]
    if len(best) > 1:
        firsts = _listed([names[axes[0][1]] for axes in best])
        raise GaitfallError(
            f"there are {len(best)} {SENSOR_NAMES[sensor]}s ({firsts}); choose one with --topic "
            "and a part of its name, or with --columns"
        )
    if best and len(best[0]) > 3:
        raise GaitfallError(f"the {SENSOR_NAMES[sensor]}'s columns appear twice; {_HOW}")
    return [column for _, column in best[0]] if best else []


def _lacking(names: list[str], sensor: str) -> str:
    wanted = ", ".join(sensor[0] + axis for axis in "xyz")
    header = f" among {_listed(names)}" if names else ""
    return f"no {SENSOR_NAMES[sensor]} ({wanted}) was found{header}; if there is one, {_HOW}"


def _listed(names: list[str]) -> str:
    names = list(filter(None, names))
    return ", ".join(name[:60] for name in names[:12]) + ", ..." * (len(names) > 12)
