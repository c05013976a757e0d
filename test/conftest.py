import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def missing(reason):
    """Skip for want of something, except in CI, where every test must run."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    folder = Path(os.environ.get("GAITFALL_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        missing(f"no recordings at {folder}; set GAITFALL_DATA")
    return folder
