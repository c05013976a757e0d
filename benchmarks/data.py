"""Where the benchmarks find the real recordings."""

import os
from pathlib import Path


def data_folder() -> Path:
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("GAITFALL_DATA", default))
    if not folder.is_dir():
        raise SystemExit(f"no recordings at {folder}; set GAITFALL_DATA")
    return folder
