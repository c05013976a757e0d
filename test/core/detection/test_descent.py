import numpy as np
import pytest

from gaitfall_ros.core.detection.descent import Descent

UPRIGHT = (0.0, 0.0, 1.0)


def run(descent, accelerations, bias=0.0, turn_rate=0.0):
    for acceleration in accelerations:
        descent.update(0.02, 9.81 + bias + float(acceleration), UPRIGHT, turn_rate)


@pytest.mark.parametrize("bias", [-0.7, 0.0, 0.7])
def test_a_drop_is_measured_whatever_the_accelerometers_bias(bias):
    descent = Descent()
    run(descent, np.zeros(100), bias)
    assert descent.speed_m_s == pytest.approx(0.0, abs=0.01)
    run(descent, np.full(20, -5.0), bias, turn_rate=1.0)
    assert descent.speed_m_s == pytest.approx(-2.0, rel=0.15)
    assert descent.height_lost_m == pytest.approx(0.4, rel=0.15)


def test_the_bounce_of_a_long_walk_adds_up_to_no_lost_height():
    descent = Descent()
    run(descent, 2.0 * np.sin(np.arange(0, 300, 0.02) * 4 * np.pi), bias=0.4, turn_rate=0.5)
    assert descent.height_lost_m < 0.04


def test_a_long_walk_that_tilts_with_each_bounce_teaches_no_bias_to_a_later_lean():
    descent = Descent()
    for phase in (np.arange(0, 1200, 0.02) * 4 * np.pi).tolist():
        tilt = 0.05 * np.cos(phase)
        descent.update(0.02, 9.81 + 3.0 * np.cos(phase), (np.sin(tilt), 0.0, np.cos(tilt)), 1.0)
    descent.update(0.02, 9.81, (-1.0, 0.0, 0.0), 1.0)
    assert descent.acceleration_m_s2 == pytest.approx(0.0, abs=0.3)
