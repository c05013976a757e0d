import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.fitting.wearer import step_factor
from gaitfall_ros.fitting.wearer.imu_walk import imu_walk
from gaitfall_ros.recordings.recording import recording_of
from gaitfall_ros.simulation import Scenario, Simulation


def simulated(duration_s=12.0):
    return Simulation(Scenario(duration_s=duration_s, rate_hz=50.0, speed_m_s=1.2))


def walk_of(rows, speed_m_s=None, distance_m=None):
    return imu_walk("walk", recording_of(rows), Parameters(), speed_m_s, distance_m, [])


def test_the_offline_velocity_is_close_to_the_truth():
    simulation = simulated()
    motion, truth = walk_of(simulation.read(), speed_m_s=1.2).motion, simulation.truth()
    true = Rotation.from_quat(truth[:, 4:]).apply(truth[:, 1:4], inverse=True)
    true = np.transpose([np.interp(motion.time_s, truth[:, 0], axis) for axis in true.T])
    assert np.sqrt(np.mean((motion.velocity - true) ** 2)) < 0.06


def test_a_known_distance_gives_the_k_that_measures_it():
    simulation = simulated()
    rows, distance_m = simulation.read(), simulation.truth()[:, 1].sum() / 50.0
    factor = walk_of(rows, distance_m=distance_m).measured[step_factor.FACTOR]
    strikes = step_factor.heel_strikes(rows, Parameters().updated({step_factor.FACTOR: factor}))
    assert step_factor.distance_m(strikes) == pytest.approx(distance_m, rel=0.01)
    with pytest.raises(GaitfallError, match="for any K, not 100 m"):
        walk_of(rows, distance_m=100.0)


def test_a_tilted_sensor_is_levelled_by_the_mounting():
    rows, tilt = simulated().read(), Rotation.from_euler("xyz", (5, 20, 0), degrees=True)
    rows[:, 1:] = tilt.apply(rows[:, 1:].reshape(-1, 3), inverse=True).reshape(-1, 6)
    walk = walk_of(rows)
    assert walk.measured["mounting.roll_pitch_yaw_deg"] == pytest.approx([5, 20, 0], abs=2.0)
    assert walk.imu[:, 1:4].mean(axis=0) == pytest.approx([0.0, 0.0, 9.81], abs=0.2)


def test_too_short_a_walk_is_refused_with_advice():
    with pytest.raises(GaitfallError, match="straight walk of 10 m"):
        walk_of(simulated(5.0).read())
