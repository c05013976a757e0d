import numpy as np
import pytest

from benchmarks.calibration import held_out_errors, tumble_errors
from benchmarks.rigs import simulate_tumble
from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.fitting.calibration.sensor import calibrate_sensor


@pytest.mark.parametrize("form", [{}, {"counts": True}, {"rate_hz": 400.0}], ids=str)
def test_all_twelve_unknowns_and_the_gyroscope_are_found_within_their_deviation(form):
    truth = simulate_tumble(31, duration_s=60.0, **form)
    found = calibrate_sensor(truth.rows)
    accel_error, gyro_error = tumble_errors(found, truth)
    assert accel_error < found.accel_deviation_m_s2 < 0.04
    assert gyro_error < found.gyro_deviation < 0.004
    assert np.abs(found.gyro_of(truth.gyro_bias)).max() < 3 * found.gyro_bias_deviation_rad_s
    assert found.gyro_noise_density == pytest.approx(0.0003, rel=0.2)
    assert found.accel_noise_density == pytest.approx(0.002, rel=0.2)
    assert bool(found.warnings) == ("counts" in form)


def test_a_gyroscope_with_other_axes_is_brought_onto_the_accelerometer():
    truth = simulate_tumble(32, duration_s=60.0)
    swapped = truth.rows[:, [0, 1, 2, 3, 5, 4, 6]] * [1, 1, 1, 1, 1, 1, -1]
    found = calibrate_sensor(swapped)
    rates = (truth.rows[:, 4:] - truth.gyro_bias) @ truth.gyro_matrix.T
    assert found.gyro_of(swapped[:, 4:]) == pytest.approx(rates, abs=0.005)
    assert "reorders" in found.warnings[0]


def test_gaps_restart_the_filter_and_cost_little():
    truth = simulate_tumble(33)
    rows = truth.rows[truth.rows[:, 0] % 20.0 < 17.0]
    assert tumble_errors(calibrate_sensor(rows), truth)[0] < 0.02


@pytest.mark.parametrize(
    ("motion", "start", "reason"),
    [
        ({"turn_rad": (0.0, 0.0, 0.0)}, 0, "enough ways"),
        ({"turn_rad": (2.0, 0.0, 0.0)}, 0, "enough ways"),
        ({"shake_m": 0.05}, 0, "turn it slowly"),
        ({}, 600, "never lies still"),
    ],
    ids=str,
)
def test_a_motion_that_cannot_determine_the_answer_is_refused(motion, start, reason):
    with pytest.raises(GaitfallError, match=reason):
        calibrate_sensor(simulate_tumble(34, duration_s=45.0, **motion).rows[start:])


@pytest.mark.parametrize("gyro", ["dead", "one axis dead", "of another motion"])
def test_a_gyroscope_that_does_not_follow_the_motion_is_refused(gyro):
    rows = simulate_tumble(35, duration_s=45.0).rows
    if gyro == "of another motion":
        rows[:, 4:] = simulate_tumble(36, duration_s=45.0).rows[:, 4:]
    else:
        rows[:, 4 if gyro == "dead" else 6 :] = 0.0
    with pytest.raises(GaitfallError, match="gyroscope"):
        calibrate_sensor(rows)


def test_real_raw_counts_give_gravity_in_poses_left_out_of_the_fit(data):
    errors = held_out_errors(data, range(1))
    assert len(errors) >= 9
    assert np.sqrt(np.mean(errors**2)) < 0.005
