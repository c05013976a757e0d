import numpy as np
import pytest
from click.testing import CliRunner
from scipy.spatial.transform import Rotation

from gaitfall_ros.cli.main import main

POSE = Rotation.from_rotvec([2.5, 0.4, 1.0])


def orient(folder, *options, gravity=9.81, header="time,ax,ay,az,gx,gy,gz,mx,my,mz", lost=()):
    """Run on three seconds of a still sensor that is nearly upside down."""
    world = [[0.0, 0.0, gravity], [0.0, 0.0, 0.0], [0.0, 20.0, -43.0]]
    readings = np.random.default_rng(0).normal(POSE.inv().apply(world).ravel(), 0.002, (300, 9))
    readings[list(lost), 0] = np.nan
    rows = np.c_[np.arange(300) / 100.0, readings][:, : header.count(",") + 1]
    np.savetxt(folder / "imu.csv", rows, delimiter=",", header=header, comments="")
    arguments = ["orient", str(folder / "imu.csv"), "--out", str(folder / "q.csv"), *options]
    return CliRunner().invoke(main, arguments)


def errors(folder):
    assert (folder / "q.csv").read_text().startswith("time,qx,qy,qz,qw\n")
    rows = np.loadtxt(folder / "q.csv", delimiter=",", skiprows=1)
    assert rows[:, 0] == pytest.approx(np.arange(300) / 100.0)
    return Rotation.from_quat(rows[:, 1:]) * POSE.inv()


def test_a_magnetometer_gives_the_whole_orientation_for_every_sample(tmp_path):
    run = orient(tmp_path, lost=[100, 101])
    assert "magnetic north" in run.stdout
    assert "2 of 300 samples were rejected" in run.stderr
    assert errors(tmp_path).magnitude().max() < 0.01


@pytest.mark.parametrize(
    ("options", "header"), [((), "time,ax,ay,az,gx,gy,gz"), (("--no-mag",), None)]
)
def test_without_a_magnetometer_only_the_heading_is_free(tmp_path, options, header):
    run = orient(tmp_path, *options, **({"header": header} if header else {}))
    assert "drifts" in run.stdout
    turns = errors(tmp_path).as_rotvec()
    assert np.abs(turns[:, :2]).max() < 0.01
    assert np.abs(turns[:, 2]).min() > 0.1


def test_wrong_units_are_refused_and_leave_no_file(tmp_path):
    run = orient(tmp_path, gravity=1.0)
    assert run.exit_code == 2
    assert "--accel-unit" in run.stderr
    assert not (tmp_path / "q.csv").exists()
