import json

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.rigs import simulate_hinge
from gaitfall_ros.cli.main import main
from gaitfall_ros.fitting.joint.axis import axes_apart_deg
from gaitfall_ros.recordings.parameter_files import write_parameter_file
from gaitfall_ros.recordings.writing import write_imu


@pytest.fixture
def record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def record(**motion):
        hinge = simulate_hinge(51, duration_s=15.0, rate_hz=50.0, **motion)
        write_imu("thigh.csv", hinge.first)
        write_imu("shank.mcap", hinge.second)
        return hinge

    return record


def joint(*options):
    return CliRunner().invoke(main, ["joint", "thigh.csv", "shank.mcap", *options])


def test_saved_parameters_give_the_same_angle_without_a_fit(record, tmp_path):
    hinge = record()
    run = joint("--json", "--out", "knee.yaml", "--out", "fitted.csv", "--report", "knee.html")
    result = json.loads(run.stdout)
    assert (run.exit_code, result["accepted"], result["file"]) == (0, True, "thigh.csv")
    assert axes_apart_deg(np.array([result["axis_1"], result["axis_2"]]), hinge.axes) < 0.5
    assert result["position_1_m"] == pytest.approx(hinge.centres[0], abs=0.01)
    assert "Accepted" in (tmp_path / "knee.html").read_text("utf-8")

    again = joint("--params", "knee.yaml", "--out", "replayed.csv")
    assert ("not fitted" in again.stdout, again.stderr) == (True, "")
    assert (tmp_path / "replayed.csv").read_text() == (tmp_path / "fitted.csv").read_text()


def test_parameters_that_do_not_belong_to_the_recordings_are_warned_of(record, tmp_path):
    first, second = record().axes.tolist()
    swapped = {"joint.axis_1": second, "joint.axis_2": first}
    zeros = {f"joint.zero_{n}": np.cross(first, second).tolist() for n in (1, 2)}
    values = swapped | zeros | {"calibration.gyro_bias": [0.1, 0.0, 0.0]}
    write_parameter_file(tmp_path / "knee.yaml", values, "")
    warned = joint("--params", "knee.yaml").stderr
    assert "order of the fit" in warned
    assert "applied to neither" in warned


def test_a_refusal_gives_advice_and_no_axis_and_fails_only_if_output_was_due(record, tmp_path):
    record(bend_rad=0.0)
    run = joint("--json", "--report", "knee.html")
    result = json.loads(run.stdout)
    assert (run.exit_code, result["accepted"], result["axis_1"]) == (0, False, None)
    assert "bend the joint" in result["reason"]
    assert "Refused" in (tmp_path / "knee.html").read_text("utf-8")
    assert joint("--out", "knee.yaml").exit_code == 2
    assert not (tmp_path / "knee.yaml").exists()


def test_output_never_replaces_a_recording(record):
    record()
    run = joint("--out", "thigh.csv")
    assert run.exit_code == 2
    assert "would overwrite" in run.stderr
