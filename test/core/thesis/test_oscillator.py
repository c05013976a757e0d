import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from gaitfall_ros.core.health import HEALTHY
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.states import CheckedSample
from gaitfall_ros.core.thesis.oscillator import OscillatorOrientation, Oscillators

OMEGA = 2.0 * math.pi * 1.16


def pitch_deg(pitch_rates, rate_hz, lean_deg=0.0):
    stage = OscillatorOrientation(
        Parameters().updated({"thesis.steady_roll_pitch_deg": (0.0, lean_deg)})
    )
    quaternions = [
        stage.update(
            CheckedSample(0.0, row / rate_hz, HEALTHY, (0.0, 0.0, 9.81), (0.0, rate, 0.0))
        ).orientation
        for row, rate in enumerate(pitch_rates.tolist())
    ]
    assert np.linalg.norm(quaternions, axis=1) == pytest.approx(1.0)
    return Rotation.from_quat(quaternions).as_euler("xyz", degrees=True)[:, 1]


def test_the_oscillators_are_the_kalman_filter_of_appendix_a():
    dt = 1.0 / 120.0
    step = expm(np.array([[0.0, 1.0], [-(OMEGA**2), 0.0]]) * dt)
    state, covariance = np.zeros((2, 4)), 0.1 * np.eye(2)
    oscillators = Oscillators(1.16, 0.05)
    for measured in np.random.default_rng(0).normal(size=(100, 4)):
        state, covariance = step @ state, step @ covariance @ step.T + 0.05 * np.eye(2)
        gain = covariance[:, 0] / (covariance[0, 0] + 1.0)
        state = state + np.outer(gain, measured - state[0])
        covariance = covariance - np.outer(gain, covariance[0])
        assert oscillators.update(tuple(measured.tolist()), dt, dt) == pytest.approx(state[0])


@pytest.mark.parametrize("rate_hz", [50.0, 120.0, 1000.0])
def test_sway_about_the_steady_lean_is_followed_at_any_rate(rate_hz):
    time_s = np.arange(0.0, 8.0, 1.0 / rate_hz)
    rates = math.radians(3.0) * OMEGA * np.sin(OMEGA * time_s)
    estimate = pitch_deg(rates, rate_hz, lean_deg=20.0)[time_s > 5.0]
    truth = 20.0 - 3.0 * np.cos(OMEGA * time_s[time_s > 5.0])
    assert np.sqrt(np.mean((estimate - truth) ** 2)) < 1.7


def test_a_gyroscope_bias_does_not_make_it_drift():
    assert np.abs(pitch_deg(np.full(3000, 0.02), 50.0)).max() < 2.0
