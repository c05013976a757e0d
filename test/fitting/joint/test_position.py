import numpy as np

from benchmarks.joints import errors_under_outliers, position_error_mm
from benchmarks.rigs import simulate_hinge
from gaitfall_ros.analysis.signals import even_signals
from gaitfall_ros.fitting.joint.position import CentreProblem


def test_outliers_move_the_sum_of_absolutes_least():
    errors = errors_under_outliers(21, 0.05)
    assert errors["sa"] < 3.0
    assert min(errors["ls"], errors["ss"]) > 3 * errors["sa"]


def test_slow_motion_widens_the_deviation_along_with_the_error():
    deviations = []
    for pace_hz in (0.5, 0.1):
        hinge = simulate_hinge(22, pace_hz=pace_hz)
        problem = CentreProblem(*even_signals([hinge.first, hinge.second], 50.0), hinge.axes)
        fit = problem.sum_of_absolutes(np.zeros((2, 3)))
        assert position_error_mm(fit.centres, hinge.centres, hinge.axes) < 3000 * fit.deviation_m
        deviations.append(fit.deviation_m)
    assert deviations[1] > 5 * deviations[0]
