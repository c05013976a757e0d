import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.spatial.transform import Rotation

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.states import LEFT
from gaitfall_ros.simulation import Scenario, Simulation


@pytest.mark.parametrize("fall", ["none", "trip", "slip"])
def test_a_perfect_sensor_integrates_to_the_truth(fall):
    simulation = Simulation(Scenario(8.0, fall, rate_hz=500.0, noise=0.0))
    samples, truth = simulation.read(), simulation.truth()
    attitude = Rotation.from_quat(truth[:, 4:])

    acceleration = attitude.apply(samples[:, 1:4]) - [0.0, 0.0, 9.81]
    velocity = truth[0, 1:4] + cumulative_trapezoid(acceleration, samples[:, 0], axis=0, initial=0)
    assert np.abs(velocity - truth[:, 1:4]).max() < 0.02

    turned = attitude[0]
    for turn in Rotation.from_rotvec((samples[1:, 4:] + samples[:-1, 4:]) / 1000.0):
        turned = turned * turn
    assert (turned.inv() * attitude[-1]).magnitude() < 1e-3


@pytest.mark.parametrize(("fall", "forward_reading"), [("trip", -9.8), ("slip", 9.8)])
def test_a_fall_peaks_at_its_impact_and_ends_lying_still(fall, forward_reading):
    simulation = Simulation(Scenario(10.0, fall))
    samples = simulation.read()
    peak_s = samples[np.linalg.norm(samples[:, 1:4], axis=1).argmax(), 0]
    assert peak_s == pytest.approx(simulation.impact_s, abs=0.011)
    assert samples[-200:, 1] == pytest.approx(forward_reading, abs=0.3)
    assert simulation.heel_strikes()[-1][0] < simulation.impact_s - 0.5


def test_the_body_brakes_after_each_heel_strike_and_sways_towards_that_foot():
    simulation = Simulation(Scenario(20.0, speed_m_s=1.0))
    time_s, forward, sideways = simulation.truth()[:, :3].T
    assert forward[time_s > 4.0].mean() == pytest.approx(1.0, abs=0.01)
    for strike_s, side in simulation.heel_strikes()[1:-1]:
        assert np.interp(strike_s, time_s, forward) > np.interp(strike_s + 0.25, time_s, forward)
        assert (np.interp(strike_s, time_s, sideways) > 0.0) == (side == LEFT)


def test_the_seed_decides_the_result():
    first, again, other = (Simulation(Scenario(3.0, seed=seed)).read() for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other, atol=0.1)


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"rate_hz": float("nan")}, "rate_hz"),
        ({"fall": "stumble"}, "trip, slip"),
        ({"fall": "trip", "duration_s": 5.0}, "lengthen"),
        ({"fall_at_s": 6.0}, "no fall"),
    ],
)
def test_an_impossible_scenario_is_refused_with_its_cause(settings, named):
    with pytest.raises(GaitfallError, match=named):
        Scenario(**settings)
