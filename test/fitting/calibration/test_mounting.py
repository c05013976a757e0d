import csv

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks.calibration import degrees_apart
from benchmarks.rigs import random_rotation, simulate_tumble, turned
from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.guard.conversion import sensor_to_body
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.fitting.calibration.mounting import calibrate_mounting
from gaitfall_ros.recordings.recording import open_recording
from gaitfall_ros.simulation import Scenario, Simulation


@pytest.fixture(scope="module")
def walk():
    return Simulation(Scenario(duration_s=14.0, rate_hz=100.0)).read()


@pytest.mark.parametrize(
    "angles", [(0, 0, 0), (180, 0, 0), (0, 0, 180), (0, 90, 0), (45, 45, 45), (-130, 20, 77)]
)
def test_the_parameters_undo_any_way_of_strapping_it_on(walk, angles):
    turn = Rotation.from_euler("xyz", angles, degrees=True)
    found = calibrate_mounting(turned(walk, turn)).parameters()
    mounting = Parameters().updated({k: np.asarray(v).tolist() for k, v in found.items()}).mounting
    assert degrees_apart(np.array(sensor_to_body(mounting)), turn.inv().as_matrix()) < 2.0


def test_a_walk_without_a_stand_is_less_sure_of_up_and_says_so(walk):
    found = calibrate_mounting(walk[400:])
    assert found.tilt_deviation_deg > calibrate_mounting(walk).tilt_deviation_deg
    assert "no still stand" in found.warnings[0]


def test_standing_or_turning_by_hand_is_refused_with_advice(walk):
    for rows in (walk[:190], walk[:450], simulate_tumble(1, duration_s=30.0).rows):
        with pytest.raises(GaitfallError, match="walk 10 m"):
            calibrate_mounting(rows)


def test_a_sensor_that_slips_during_the_walk_is_refused():
    rows = Simulation(Scenario(duration_s=24.0, rate_hz=100.0)).read()
    rows[1300:] = turned(rows[1300:], Rotation.from_euler("x", 60, degrees=True))
    with pytest.raises(GaitfallError, match="moved on the body"):
        calibrate_mounting(rows)


def test_real_walks_turned_at_random_agree_and_face_forward(data):
    random = np.random.default_rng(0)
    files = sorted((data / "gait" / "voisard").glob("*-1.csv"))
    assert len(files) == 13
    for file in files:
        rows, turn = open_recording(file).read(), random_rotation(random)
        plain, moved = calibrate_mounting(rows), calibrate_mounting(turned(rows, turn))
        assert degrees_apart(moved.matrix @ turn.as_matrix(), plain.matrix) < 1.0
        assert plain.matrix[1, 1] > np.cos(np.radians(15.0))


def test_real_jogging_is_not_taken_for_walking_backwards(data):
    with (data / "falls" / "index.csv").open() as index:
        trials = [row for row in csv.DictReader(index) if row["description"] == "Jogging slowly"]
    assert len(trials) >= 20
    for trial in trials:
        counts = np.load(data / "falls" / trial["file"])[trial["key"]][:3000]
        readings = counts * np.repeat([float(trial["accel_scale"]), float(trial["gyro_scale"])], 3)
        with pytest.raises(GaitfallError, match="without running"):
            calibrate_mounting(np.column_stack([np.arange(len(counts)) / 200.0, readings]))
