import json

import numpy as np
import pytest
from click.testing import CliRunner

from gaitfall_ros.cli.main import main
from gaitfall_ros.recordings.writing import write_imu
from gaitfall_ros.simulation import Scenario, Simulation

SIMULATION = Simulation(Scenario(duration_s=12.0, rate_hz=100.0))
EPOCH_S = 1.7e9
methods = pytest.mark.parametrize("method", [(), ("--offline",)])


def gait(*arguments):
    return CliRunner().invoke(main, ["gait", *map(str, arguments)])


@pytest.fixture
def walk(tmp_path):
    write_imu(tmp_path / "walk.csv", SIMULATION.read() + np.r_[EPOCH_S, np.zeros(6)])
    return tmp_path / "walk.csv"


@methods
def test_steps_come_on_the_recordings_clock_with_side_length_and_speed(walk, method):
    result = json.loads(gait(walk, "--json", *method).stdout)
    steps, (bout,) = result["steps"], result["bouts"]
    truth = np.array(SIMULATION.heel_strikes())
    assert len(steps) == pytest.approx(len(truth), abs=2)
    for step in steps[2:]:
        time_s, side = truth[np.abs(truth[:, 0] + EPOCH_S - step["time_s"]).argmin()]
        assert step["time_s"] - EPOCH_S == pytest.approx(time_s, abs=0.1)
        assert step["side"] == ("left" if side > 0 else "right")
    assert steps[0]["length_m"] is steps[0]["speed_m_s"] is None
    assert bout["speed_m_s"] == pytest.approx(1.2, rel=0.2)


@methods
def test_sitting_down_gives_an_empty_result(data, method):
    file = data / "examples" / "sit_down_quickly.csv"
    run = gait(file, "--json", *method)
    assert (run.exit_code, json.loads(run.stdout)["steps"]) == (0, [])
    assert "no walking" in gait(file, *method).stdout


@methods
def test_wrong_units_are_an_error_and_spare_the_next_file(walk, tmp_path, method):
    write_imu(tmp_path / "g.csv", SIMULATION.read() / np.r_[1, 9.81, 9.81, 9.81, 1, 1, 1])
    run = gait(tmp_path / "g.csv", walk, *method)
    assert run.exit_code == 2
    assert "--accel-unit" in run.stderr
    assert "double support" in run.stdout
