import json

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.rigs import random_rotation, simulate_tumble, turned
from gaitfall_ros.cli.main import main
from gaitfall_ros.core.batch import sample_at
from gaitfall_ros.core.guard.input_guard import InputGuard
from gaitfall_ros.recordings.parameter_files import load_parameters
from gaitfall_ros.recordings.writing import write_imu
from gaitfall_ros.simulation import Scenario, Simulation


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def calibrate(*arguments):
    return CliRunner().invoke(main, ["calibrate", *arguments])


def test_two_runs_give_one_file_that_turns_raw_counts_into_body_axes(tmp_path):
    sensor = simulate_tumble(61, duration_s=60.0, counts=True)
    walk = Simulation(Scenario(duration_s=14.0, rate_hz=100.0)).read()
    raw = turned(walk, random_rotation(np.random.default_rng(0)))
    raw[:, 1:4] = raw[:, 1:4] @ np.linalg.inv(sensor.accel_matrix).T + sensor.accel_bias
    raw[:, 4:7] = raw[:, 4:7] @ np.linalg.inv(sensor.gyro_matrix).T + sensor.gyro_bias
    write_imu("turning.csv", sensor.rows)
    write_imu("walk.csv", raw)

    assert calibrate("turning.csv", "--out", "sensor.yaml", "--report", "a.html").exit_code == 0
    options = ["--params", "sensor.yaml", "--out", "worn.yaml", "--report", "b.html"]
    assert calibrate("walk.csv", "--mounting", *options).exit_code == 0

    guard = InputGuard(load_parameters(["worn.yaml"]))
    checked = [guard.update(sample_at(row, 0)) for row in raw.tolist()][100:]
    assert np.array([each.accel for each in checked]) == pytest.approx(walk[100:, 1:4], abs=0.4)
    assert np.array([each.gyro for each in checked]) == pytest.approx(walk[100:, 4:7], abs=0.03)
    assert "format_version: 1" in (tmp_path / "worn.yaml").read_text("utf-8")
    assert "Gyroscope noise" in (tmp_path / "a.html").read_text("utf-8")
    assert "forward" in (tmp_path / "b.html").read_text("utf-8")


def test_the_gyroscope_may_have_a_file_and_stamps_of_its_own():
    sensor = simulate_tumble(62, duration_s=60.0, rate_hz=200.0)
    np.savetxt("a.csv", sensor.rows[::2, :4], delimiter=",", header="time,ax,ay,az", comments="")
    gyro = sensor.rows[1::2, [0, 4, 5, 6]]
    np.savetxt("g.csv", gyro, delimiter=",", header="time,gx,gy,gz", comments="")
    result = json.loads(calibrate("a.csv", "--gyro-file", "g.csv", "--json").stdout)
    matrix = result["parameters"]["calibration.accel_matrix"]
    assert matrix == pytest.approx(sensor.accel_matrix.ravel(), abs=0.002)


def test_a_walk_is_refused_as_a_sensor_calibration_and_nothing_is_written(tmp_path):
    write_imu("walk.csv", Simulation(Scenario(duration_s=10.0, rate_hz=100.0)).read())
    run = calibrate("walk.csv", "--out", "sensor.yaml", "--json")
    assert run.exit_code == 2
    assert "--mounting" in json.loads(run.stdout)["error"]
    assert not (tmp_path / "sensor.yaml").exists()
