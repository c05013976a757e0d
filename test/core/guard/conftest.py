import numpy as np
import pytest

from gaitfall_ros.core.batch import sample_at
from gaitfall_ros.core.guard import InputGuard
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.simulation import Scenario, Simulation


class Guarded:
    """What the guard made of some rows."""

    def __init__(self, rows, settings=None, worn=True):
        guard = InputGuard(Parameters().updated(settings or {}), worn)
        flat = rows.ravel().tolist()
        samples = [guard.update(sample_at(flat, start)) for start in range(0, len(flat), 7)]
        self.rejected = guard.rejected
        self.rows = np.array([(each.time_s, *each.accel, *each.gyro) for each in samples])
        self.clock_s = np.array([each.clock_s for each in samples])
        self.codes = np.array([each.health.code for each in samples])
        self.reasons = {each.health.reason for each in samples} - {""}
        self.last = samples[-1].health


@pytest.fixture(scope="session")
def guarded():
    return Guarded


@pytest.fixture(scope="session")
def _walk():
    return Simulation(Scenario(15.0, rate_hz=100.0)).read()


@pytest.fixture
def walk(_walk):
    """Fifteen simulated seconds at 100 Hz, free to be damaged."""
    return _walk.copy()
