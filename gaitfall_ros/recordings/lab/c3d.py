"""C3D files, through ezc3d, which also turns the plates' channels into forces in the lab's axes."""

import faulthandler
import math
import struct
import sys
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import ezc3d
import numpy as np

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.lab.trial import Plate, Trial
from gaitfall_ros.recordings.text import reading

_BLOCK_BYTES = 512
_C3D_KEY = 0x50
_MIPS = 86
# Several times what a sound file takes on a slow computer.
_CPU_S, _CPU_S_PER_BYTE = 2.0, 3e-6
_MEMORY_BYTES, _MEMORY_PER_BYTE = 256 << 20, 400
_EZC3D_ERRORS = (OSError, RuntimeError, ValueError, IndexError, MemoryError)


def read_c3d(path: str | Path) -> Trial:
    stated_frames = _stated_frames(path)
    # Some damage to a file's parameters crashes ezc3d or sends it allocating without end, so it
    # reads in a process of its own.
    try:
        with ProcessPoolExecutor(1) as reader:
            return reader.submit(_read, path, stated_frames).result()
    except BrokenExecutor:
        raise GaitfallError(f"{path} is a damaged C3D file; export it again") from None


def _limit_this_process(file_bytes: int) -> None:
    faulthandler.disable()  # The parent reports a crash, in the user's terms.
    if sys.platform == "linux":
        import resource

        # This fails only without /proc, or where a lower limit already holds.
        with suppress(OSError, ValueError):
            cpu_s = math.ceil(time.process_time() + _CPU_S + _CPU_S_PER_BYTE * file_bytes)
            resource.setrlimit(resource.RLIMIT_CPU, (cpu_s, cpu_s))
            held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            memory = held + _MEMORY_BYTES + _MEMORY_PER_BYTE * file_bytes
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))


def _read(path: str | Path, stated_frames: int) -> Trial:
    _limit_this_process(Path(path).stat().st_size)
    warnings: list[str] = []
    try:
        file = _open(path, warnings)
    except _EZC3D_ERRORS as error:
        raise GaitfallError(f"{path} is a damaged C3D file ({error}); export it again") from error
    point, header = file["parameters"]["POINT"], file["header"]["points"]
    positions = file["data"]["points"][:3].transpose(1, 2, 0)
    frames, rate_hz = positions.shape[1], header["frame_rate"]
    if not positions.size or not rate_hz > 0.0:
        raise GaitfallError(f"{path} holds no marker positions; reconstruct and label it first")
    if frames < stated_frames:
        warnings.append(
            f"{path} is cut short: it has {frames} of the {stated_frames} frames it states"
        )
        frames -= 1  # The last may be half there.
    # Past 255 markers, the names go on in LABELS2.
    names = [name for key in point if key.startswith("LABELS") for name in point[key]["value"]]
    markers = {name: rows[:frames] for name, rows in zip(names, positions, strict=False)}
    start_s = header["first_frame"] / rate_hz
    plates = []
    for plate in dict(file["data"]).get("platform", ()):
        force, centre = plate["force"].T, plate["center_of_pressure"].T
        time_s = start_s + np.arange(len(force)) / file["header"]["analogs"]["frame_rate"]
        plates.append(Plate(time_s, force, centre))
    unit = "".join(point["UNITS"]["value"][:1])
    return Trial(str(path), start_s + np.arange(frames) / rate_hz, markers, unit, plates, warnings)


def _open(path: str | Path, warnings: list[str]) -> Any:
    try:
        return ezc3d.c3d(str(path), extract_forceplat_data=True)
    except _EZC3D_ERRORS as error:
        file = ezc3d.c3d(str(path))
        warnings.append(f"{path}: its force plates cannot be read ({error})")
        return file


def _stated_frames(path: str | Path) -> int:
    """From the header itself, since ezc3d counts only the frames that it finds."""
    with reading(path), Path(path).open("rb") as file:
        head = file.read(_BLOCK_BYTES)
        if len(head) < _BLOCK_BYTES or head[1] != _C3D_KEY or head[0] == 0:
            raise GaitfallError(f"{path} is empty or not a C3D file; export it again")
        file.seek((head[0] - 1) * _BLOCK_BYTES + 3)
        order = ">" if file.read(1) == bytes([_MIPS]) else "<"
        first, last, data_block = struct.unpack_from(f"{order}HH6xH", head, 6)
        if file.seek(0, 2) <= max(data_block, head[0]) * _BLOCK_BYTES:
            raise GaitfallError(f"{path} is cut short before its first frame; export it again")
    # The count is 16 bits wide, and a longer file leaves it at its most.
    return int(last - first + 1) if last < 0xFFFF else 0
