import numpy as np
import pytest


@pytest.fixture(scope="session")
def rows():
    """Three seconds at 100 Hz in which no two columns are alike, to four decimals."""
    readings = np.random.default_rng(0).normal([0, 0, 9.8, 0, 0, 0], 1.0, (300, 6))
    rows = np.column_stack([np.arange(300) / 100, readings]).round(4)
    rows.flags.writeable = False
    return rows
