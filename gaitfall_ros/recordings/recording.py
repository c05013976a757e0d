"""Opens a recording of any kind as chunks of rows: time, ax, ay, az, gx, gy, gz."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.read_options import ReadOptions as ReadOptions

Array = NDArray[np.float64]


class Recording:
    """`warnings` is complete once the samples have been read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []

    def chunks(self) -> Iterator[Array]:
        try:
            yield np.loadtxt(self.path, delimiter=",", skiprows=1, ndmin=2)
        except (OSError, ValueError) as error:
            raise GaitfallError(f"cannot read {self.path}: {error}") from error

    def read(self) -> Array:
        return np.concatenate(list(self.chunks()))


def open_recording(path: str | Path, options: ReadOptions | None = None) -> Recording:
    return Recording(Path(path))
