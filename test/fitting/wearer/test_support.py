import numpy as np
import pytest

from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.thesis.triangle import triangle_margin_m
from gaitfall_ros.fitting.wearer.support import Reach, fit_support

SPEEDS = np.array([0.7, 0.9, 1.1, 1.4, 1.8])
WELL_INSIDE = np.array([[0.3, 0.0]])


def length_line(ahead_m):
    reaches = [Reach(speed, ahead, 0.1) for speed, ahead in zip(SPEEDS, ahead_m, strict=False)]
    return fit_support(reaches, 1.1, WELL_INSIDE)["thesis.support_length_m"]


@pytest.mark.parametrize("trials", [2, 5])
def test_reach_that_is_linear_in_speed_gives_that_line(trials):
    assert length_line((0.1 + 0.35 * SPEEDS)[:trials]) == pytest.approx([0.1, 0.35], abs=1e-6)


def test_scatter_raises_the_line_above_the_trials():
    ahead_m = 0.1 + 0.35 * SPEEDS + (0.02, -0.02, 0.0, -0.02, 0.02)
    intercept, slope = length_line(ahead_m)
    assert np.all(intercept + slope * SPEEDS > ahead_m)


def test_one_speed_takes_the_published_slope():
    assert length_line([0.4]) == pytest.approx([0.4 - 0.316 * 0.7, 0.316])


def test_the_triangle_holds_the_sideways_swing_of_a_slow_moment():
    xcom = np.array([[0.45, 0.0], [0.25, 0.1]])
    values = fit_support([Reach(0.98, 0.45, 0.1)], 0.98, xcom)
    size = Parameters().updated({name: line.tolist() for name, line in values.items()}).thesis
    assert all(triangle_margin_m(x, y, *size.triangle_m) > 0.01 for x, y in xcom.tolist())
