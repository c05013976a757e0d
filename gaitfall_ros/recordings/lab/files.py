"""Sorts the files of a command line into trials."""

from collections.abc import Sequence
from pathlib import Path

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.lab.opensim import read_mot, read_trc
from gaitfall_ros.recordings.lab.trial import Trial
from gaitfall_ros.recordings.table import plain_name

_MARKER_SUFFIXES = (".c3d", ".trc")
_FORCE_SUFFIXES = (".mot", ".sto")


def is_lab_file(file: str) -> bool:
    return Path(file).suffix.lower() in _MARKER_SUFFIXES + _FORCE_SUFFIXES


def read_trials(files: Sequence[str], encoding: str | None = None) -> list[Trial]:
    """A trial for each C3D or TRC file. A MOT file goes with the TRC file it is named after."""
    trcs = [file for file in files if Path(file).suffix.lower() == ".trc"]
    mots = [file for file in files if Path(file).suffix.lower() in _FORCE_SUFFIXES]
    forces = _paired(trcs, mots)
    trials = []
    for file in files:
        if Path(file).suffix.lower() == ".c3d":
            from gaitfall_ros.recordings.lab.c3d import read_c3d

            trials.append(read_c3d(file))
        elif file in trcs:
            trial = read_trc(file, encoding)
            if file in forces:
                trial.plates = read_mot(forces[file], trial.warnings, encoding)
            trials.append(trial)
    return trials


def _paired(trcs: list[str], mots: list[str]) -> dict[str, str]:
    def likeness(trc: str, mot: str) -> tuple[int, bool]:
        markers, forces = Path(trc), Path(mot)
        name = plain_name(markers.stem)
        shared = len(name) if f"_{name}_" in f"_{plain_name(forces.stem)}_" else 0
        return shared, markers.parent == forces.parent

    if mots and not trcs:
        raise GaitfallError(f"{mots[0]} holds only forces; give its TRC file of markers too")
    by_name = {max(trcs, key=lambda trc: likeness(trc, mot)): mot for mot in mots}
    if len(by_name) == len(mots) and all(likeness(*pair)[0] for pair in by_name.items()):
        return by_name
    if len(mots) == len(trcs):
        return dict(zip(trcs, mots, strict=True))
    raise GaitfallError(
        "cannot tell which MOT file goes with which TRC file; name them alike, as walk1.trc and "
        "walk1_grf.mot, or give one of each for every trial, in order"
    )
