import math

import numpy as np
import pytest

from gaitfall_ros.core.batch import BatchRun
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.pipeline import Pipeline
from gaitfall_ros.core.states import DOWN, FALLING, STEADY, UNBALANCED
from gaitfall_ros.simulation import Scenario, Simulation

METHODS = ("learned", "rule")


def pipeline_with(**detector):
    return Pipeline(Parameters().updated({f"detector.{k}": v for k, v in detector.items()}))


def states_of(rows, pipeline=None):
    states = []
    BatchRun(pipeline or Pipeline()).feed(rows.ravel().tolist(), states=states)
    return states


def first_fall(states):
    return next((state for state in states if state.fall), None)


def simulated(fall="trip", rate_hz=100):
    return Simulation(Scenario(duration_s=10, fall=fall, rate_hz=rate_hz))


def example(data, name):
    return np.loadtxt(data / "examples" / f"{name}.csv", delimiter=",", skiprows=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("name", "impact_s"), [("trip", 8.555), ("slip_backward", 7.11)])
def test_real_falls_are_found_before_impact(data, method, name, impact_s):
    alarm = first_fall(states_of(example(data, name), pipeline_with(method=method)))
    assert 0.1 <= impact_s - alarm.time_s <= 1.5


@pytest.mark.parametrize("method", METHODS)
def test_sitting_down_quickly_is_no_fall(data, method):
    rows = example(data, "sit_down_quickly")
    assert first_fall(states_of(rows, pipeline_with(method=method))) is None


@pytest.mark.parametrize(("fall", "direction_rad"), [("trip", 0.0), ("slip", math.pi)])
def test_an_alarm_carries_its_direction_and_reasons(fall, direction_rad):
    balance = first_fall(states_of(simulated(fall).read())).balance
    assert math.cos(balance.direction_rad - direction_rad) > 0.8
    assert balance.descent_m_s > 0.2


def test_a_mirrored_fall_is_as_early_and_to_the_other_side(data):
    rows = example(data, "slip_backward")
    alarm, mirrored = (first_fall(states_of(r)) for r in (rows, rows * (1, 1, -1, 1, -1, 1, -1)))
    assert mirrored.time_s == pytest.approx(alarm.time_s, abs=0.05)
    assert mirrored.balance.direction_rad == pytest.approx(-alarm.balance.direction_rad, abs=0.3)


def test_the_lead_does_not_depend_on_the_sample_rate():
    times_s = [first_fall(states_of(simulated(rate_hz=r).read())).time_s for r in (50, 128, 1000)]
    assert np.ptp(times_s) < 0.07


def test_the_levels_come_in_order_and_the_last_one_stays():
    levels = [state.level for state in states_of(simulated().read())]
    assert list(dict.fromkeys(levels)) == [STEADY, UNBALANCED, FALLING, DOWN]
    assert set(levels[levels.index(DOWN) :]) == {DOWN}


def test_the_verdicts_so_far_do_not_depend_on_what_comes_next():
    rows = simulated().read()
    early, whole = states_of(rows[:690]), states_of(rows)
    assert [state.risk for state in early] == [state.risk for state in whole[:690]]
    assert max(state.risk for state in early) > 0.5


def test_a_higher_threshold_fires_later():
    rows = simulated().read()
    low, high = (first_fall(states_of(rows, pipeline_with(threshold=t))) for t in (0.1, 0.6))
    assert low.time_s < high.time_s


def test_a_gap_on_the_floor_keeps_the_alarm_and_a_reset_clears_it():
    rows = simulated().read()
    pipeline = Pipeline()
    states_of(rows[:-100], pipeline)
    assert all(state.fall for state in states_of(rows[-50:-10], pipeline))
    pipeline.clear_alarm()
    assert not any(state.fall for state in states_of(rows[-10:], pipeline))


def test_a_disturbed_step_is_unbalanced_for_a_moment_and_no_fall():
    rows = simulated("none").read()
    assert {state.level for state in states_of(rows)} == {STEADY}
    rows[750:790, 1] += 6.0 * np.sin(np.linspace(0, 2 * np.pi, 40))
    levels = [state.level for state in states_of(rows)]
    assert max(levels) == UNBALANCED
    assert 750 < levels.index(UNBALANCED) < 765
    assert levels[-1] == STEADY
