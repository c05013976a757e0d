import numpy as np
import pytest

from benchmarks.rigs import simulate_hinge
from gaitfall_ros.analysis.signals import even_signals
from gaitfall_ros.fitting.joint.axis import (
    axes_apart_deg,
    error_bound_deg,
    fit_axes,
    select_accel_samples,
    select_gyro_samples,
)


@pytest.fixture(scope="module")
def after_long_rest():
    """Two minutes of rest, then 17 s of slow motion."""
    still = simulate_hinge(1, duration_s=120.0, rate_hz=50.0, bend_rad=0.0, swing_rad=(0, 0, 0))
    moving = simulate_hinge(1, duration_s=20.0, rate_hz=50.0, pace_hz=0.15)
    moving.first[:, 0] += 120.0
    moving.second[:, 0] += 120.0
    rows = [np.vstack([still.first, moving.first]), np.vstack([still.second, moving.second])]
    return even_signals(rows, 50.0), moving.axes


def test_gyroscope_selection_keeps_the_motion_that_a_long_rest_would_drown(after_long_rest):
    signals, _ = after_long_rest
    kept = signals[0].time[select_gyro_samples(*signals)]
    assert len(kept) == 1000
    assert np.mean(kept > 123.0) > 0.5


def test_accelerometer_selection_keeps_only_calm_samples():
    hinge = simulate_hinge(2, duration_s=120.0, rate_hz=50.0, pace_hz=0.3)
    signals = even_signals([hinge.first, hinge.second], 50.0)
    energy = np.min([np.sum(signal.gyro**2, axis=1) for signal in signals], axis=0)
    kept = select_accel_samples(*signals)
    assert len(kept) == 1000
    assert energy[kept].max() < 1.2 < np.quantile(energy, 0.7)


def test_the_constraints_alone_find_the_axis(after_long_rest):
    signals, truth = after_long_rest
    assert axes_apart_deg(fit_axes(*signals)[0].axes, truth) < 3.0


def test_the_error_bound_is_the_mean_plus_two_deviations_of_the_worse_axis():
    covariance = np.diag(np.radians([0.1, 0.1, 1.0, 1.0]) ** 2)
    rayleigh = np.sqrt(np.pi / 2) + 2 * np.sqrt(2 - np.pi / 2)
    assert error_bound_deg(covariance) == pytest.approx(rayleigh, rel=0.03)
