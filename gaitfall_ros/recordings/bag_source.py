from pathlib import Path

from gaitfall_ros.recordings.csv_source import CsvSource

BagSource = CsvSource


def is_bag(path: Path) -> bool:
    return False
