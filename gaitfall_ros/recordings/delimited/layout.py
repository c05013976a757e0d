"""Finds, from the first lines of a text file, its separator, its header and where data starts."""

import itertools
import re
import statistics
from dataclasses import dataclass

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.clock import parse_date
from gaitfall_ros.recordings.delimited.names import reading_named
from gaitfall_ros.recordings.table import (
    GROUPED_NUMBER,
    MAX_COLUMNS,
    MAX_TITLE_LINES,
    MISSING,
    SEPARATORS,
    is_comment,
    parse_number,
    split_line,
)
from gaitfall_ros.recordings.units import size_of

_SAMPLE_LINES = 24
_AXIS = re.compile(r"[xyz]\b", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"k?N([ .·*]?m)?|[cm]?m|kg|m?V|[uµμ]T|[hk]?Pa|Hz|°C?|%|-")
# `ros2 topic echo --csv` prints a sensor_msgs/Imu with no header.
_ECHOED_IMU = (
    ["header.stamp.sec", "header.stamp.nanosec", "header.frame_id"]
    + (["-"] * 13 + ["gx", "gy", "gz"])
    + (["-"] * 9 + ["ax", "ay", "az"] + ["-"] * 9)
)


@dataclass(frozen=True)
class Layout:
    """`names` is empty for a file with no header. `sample` holds some early rows, as cells."""

    separator: str
    names: list[str]
    width: int
    title: str
    first_line: int
    sample: list[list[str]]

    def cells_of(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if _is_filled(row, column)]

    def holds_dates(self, column: int) -> bool:
        cells = self.cells_of(column)
        return sum(":" in cell for cell in cells) > len(cells) / 2

    def holds_values(self, column: int) -> bool:
        values, words = _count_values(self.cells_of(column))
        return values > words

    def is_shared(self, columns: list[int]) -> bool:
        """Whether other topics have rows of their own, which leave `columns` empty."""
        own = [row for row in self.sample if any(_is_filled(row, c) for c in columns)]
        others = [c for c, name in enumerate(self.names) if name and c not in columns]
        if not own:
            return len(others) > 1
        foreign = [c for c in others if not any(_is_filled(row, c) for row in own)]
        # A slow topic may have no row this early. One empty column alone is a place for notes.
        return len(foreign) > 1 or any(map(self.cells_of, foreign))

    def decimal_mark(self, column: int) -> str:
        """The mark that this column is seen to use, or else the file."""
        everywhere = (cell for row in self.sample for cell in row)
        return _decimal_mark(self.cells_of(column)) or _decimal_mark(list(everywhere)) or "."


def find_layout(lines: list[str], file_name: str) -> Layout:
    content = [line for line in lines if _is_content(line)]
    if not content:
        raise GaitfallError("the file is empty")
    late = _late_rows(content)
    separator = max(SEPARATORS, key=lambda each: _fit(late, each))
    if any(len(split_line(line, separator)) > MAX_COLUMNS for line in content[:1] + late[-2:]):
        raise GaitfallError(f"the file has more than the limit of {MAX_COLUMNS} columns")
    start = _start_of_run(lines, separator)
    sample = [split_line(line, separator) for line in lines[start:] if _is_content(line)][:200]
    width = statistics.mode(len(row) for row in sample)
    above = [(i, _header_cells(line, separator, width)) for i, line in enumerate(lines[:start])]
    above = [(i, cells) for i, cells in above if any(cells)]
    place, names = _header(above, width)
    if names:
        under = [(i, cells) for i, cells in above if i > place]
        start = next((i for i, cells in under if _is_data(cells)), start)
        names = _with_units(names, [cells for i, cells in under if i < start])
        names = _matched_to_rows(names, sample, separator)
        if not any(map(reading_named, names)):
            # A file of one sensor may say which in its own name only.
            names = [f"{file_name} {name}" if _AXIS.match(name) else name for name in names]
    elif width == len(_ECHOED_IMU) and _count_values([sample[0][2]])[0] == 0:
        names = _ECHOED_IMU
    return Layout(separator, names, width, "".join(lines[:start]), start, sample)


def _late_rows(content: list[str]) -> list[str]:
    """Lines far below any title, but above a footer or a logger's complaints."""
    ends = range(len(content), 0, -_SAMPLE_LINES // 4)
    is_row = (any(_is_data(split_line(content[e - 1], s)) for s in SEPARATORS) for e in ends)
    end = next(itertools.compress(ends, is_row), len(content))
    return content[:end][-_SAMPLE_LINES:]


def _is_filled(row: list[str], column: int) -> bool:
    return column < len(row) and row[column].lower() not in MISSING


def _is_content(line: str) -> bool:
    return bool(line.strip(' \t\n,;"\0')) and not is_comment(line.lstrip(' "'))


def _count_values(cells: list[str]) -> tuple[int, int]:
    """How many cells are numbers or dates, and how many are words."""
    filled = [cell for cell in cells if cell.lower() not in MISSING or cell.lower() == "nan"]
    values = sum(parse_number(c) is not None or parse_date(c) is not None for c in filled)
    return values, len(filled) - values


def _fit(lines: list[str], separator: str) -> tuple[float, float]:
    counts = [_count_values(split_line(line, separator)) for line in lines]
    return statistics.median(v for v, _ in counts), -statistics.median(w for _, w in counts)


def _is_data(cells: list[str]) -> bool:
    values, words = _count_values(cells)
    return values >= 2 and (values > words or values >= 6)


def _start_of_run(lines: list[str], separator: str) -> int:
    """The first of many rows of numbers on end. A title block may hold a few, too."""
    run: list[tuple[int, int]] = []
    longest = run
    for index, line in enumerate(lines[: MAX_TITLE_LINES + _SAMPLE_LINES]):
        if not _is_content(line):
            continue
        cells = split_line(line, separator)
        if _is_data(cells):
            run.append((index, len(cells)))
            longest = max(longest, run, key=len)
            if len(run) == _SAMPLE_LINES:
                break
        elif _count_values(cells)[1]:
            run = []
    if not longest:
        raise GaitfallError(
            "the file holds no rows of numbers"
            + f" in its first {MAX_TITLE_LINES} lines" * (len(lines) > MAX_TITLE_LINES)
        )
    width = statistics.mode(width for _, width in longest)
    return next(index for index, found in longest if found == width)


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    """A header may be commented out, and then need not use the rows' separator."""
    line = re.sub(r"^[\s\ufeff]*(#+|//|%)(?![,;\t]) *", "", line)
    # A unit belongs to the name before it.
    spaced = re.sub(r" +([(\[][^)\]]*[)\]])", lambda unit: unit[1].replace(" ", ""), line)
    splits = [split_line(spaced if each == " " else line, each) for each in SEPARATORS]
    own = splits[SEPARATORS.index(separator)]
    return own if len(own) > 1 else next((cells for cells in splits if len(cells) == width), own)


def _header(above: list[tuple[int, list[str]]], width: int) -> tuple[int, list[str]]:
    """The line that names the most sensor axes, or else the fullest line of words."""
    candidates = [(i, cells) for i, cells in above if not _is_data(cells)]
    for (_, upper), (i, lower) in itertools.pairwise(candidates[:]):
        # Sensors on one line, perhaps in merged cells, and their axes on the next.
        if sum(bool(_AXIS.match(cell)) for cell in lower) >= 3:
            heading, joined = "", []
            for column, cell in enumerate(lower):
                heading = "".join(upper[column : column + 1]) or heading
                joined.append(f"{heading} {cell}".strip())
            candidates.append((i, joined))

    def axes_named(candidate: tuple[int, list[str]]) -> tuple[int, int]:
        return sum(reading_named(cell) is not None for cell in candidate[1]), candidate[0]

    best = max(candidates, key=axes_named, default=None)
    if best and axes_named(best)[0] >= 3:
        return best
    full = [(i, c) for i, c in candidates if abs(len(c) - width) <= 1 and any(c[1:])]
    worded = [(i, c) for i, c in full if _count_values(c)[1]]
    # The last such line may hold units only.
    named = [(i, c) for i, c in worded if not _is_unit_row(c)] or worded[:1]
    return named[-1] if named else (-1, [])


def _is_unit_row(cells: list[str]) -> bool:
    units = sum(any(size_of(cell, kind) for kind in ("time", "accel", "gyro")) for cell in cells)
    others = sum(bool(_OTHER_UNIT.fullmatch(cell.strip("[]()"))) for cell in cells)
    return units > 0 and units + others >= min(3, len(cells) / 2)


def _with_units(names: list[str], under: list[list[str]]) -> list[str]:
    for cells in filter(_is_unit_row, under):
        units = cells + [""] * len(names)
        return [f"{n} [{u.strip('[]')}]" if u else n for n, u in zip(names, units, strict=False)]
    return names


def _matched_to_rows(names: list[str], sample: list[list[str]], separator: str) -> list[str]:
    filled = statistics.median(
        max(i + 1 for i, cell in enumerate(["-", *row]) if cell) - 1 for row in sample
    )
    if filled <= len(names):
        return names
    if filled == len(names) + 1 and [row[0] for row in sample[:3]] == ["1", "2", "3"]:
        return ["row", *names]  # R leaves its row numbers unnamed.
    if separator == "," and not any("." in cell for row in sample for cell in row):
        raise GaitfallError(
            f"the rows have {filled:g} cells under {len(names)} names, as when commas mark both "
            "columns and decimals; export it with semicolons or with decimal points"
        )
    return names + ["?"] * int(filled - len(names))


def _decimal_mark(cells: list[str]) -> str:
    for cell in cells:
        match = re.fullmatch(r"[-+−]?\d*([.,])\d+([eE][-+]?\d+)?", cell)
        if match and not GROUPED_NUMBER.fullmatch(cell):
            return match[1]
    return ""
