import json
import re
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from rosbags.highlevel import AnyReader

from gaitfall_ros.cli import detect as detect_module
from gaitfall_ros.cli.main import main
from gaitfall_ros.recordings.writing import write_imu
from gaitfall_ros.simulation import Scenario, Simulation

TRIP = Simulation(Scenario(duration_s=9, fall="trip", rate_hz=100))
ROWS = TRIP.read()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_imu("trip.csv", ROWS)
    write_imu("walk.csv", ROWS[:450])
    return tmp_path


def detect(*arguments):
    return CliRunner().invoke(main, ["detect", *map(str, arguments)])


def results(*arguments):
    run = detect(*arguments, "--json")
    lines = run.stdout.splitlines()
    return run.exit_code, [json.loads(line, parse_constant=pytest.fail) for line in lines]


def alarms(*arguments):
    status, [result] = results(*arguments)
    assert status == 0, result
    return [fall["time_s"] for fall in result["falls"]]


def test_the_summary_gives_steps_and_each_alarm_with_its_reasons():
    run = detect("trip.csv", "walk.csv")
    assert run.exit_code == 0
    assert re.search(r"trip.csv: 1 fall in 9.0 s\n  \d+ steps.*\n  fall at .* forward", run.stdout)
    assert "margin of stability" in run.stdout
    assert "walk.csv: no falls in 4.5 s" in run.stdout


def test_json_has_a_line_a_file_and_a_bad_file_stops_no_other():
    write_imu("short.csv", ROWS[:30])
    status, (missing, trip, short, walk) = results("no.csv", "./trip.csv", "short.csv", "walk.csv")
    assert status == 2
    assert missing == {"file": "no.csv", "warnings": [], "error": "there is no file no.csv"}
    assert short.keys() == {"file", "warnings", "error"}
    assert (trip["file"], trip["duration_s"], trip["warnings"]) == ("./trip.csv", 8.99, [])
    assert TRIP.impact_s - 1.5 < trip["falls"][0]["time_s"] < TRIP.impact_s
    assert walk["falls"] == []


def test_even_a_bug_stops_no_other_file(monkeypatch):
    real = detect_module.open_recording
    monkeypatch.setattr(
        detect_module, "open_recording", lambda f, o: real(f, o) if f == "walk.csv" else 1 / 0
    )
    status, (first, second) = results("trip.csv", "walk.csv")
    assert (status, "ZeroDivisionError" in first["error"], second["falls"]) == (2, True, [])


@pytest.mark.parametrize("name", ["trip.mcap", "trip.db3", "trip.bag", "trip"])
def test_a_bag_gives_the_alarm_of_the_csv(name):
    write_imu(name, ROWS)
    assert alarms(name) == pytest.approx(alarms("trip.csv"))


def test_units_axes_and_rate_need_no_parameter_file():
    sensor = (
        ROWS[:, [3, 2, 1, 6, 5, 4]] * np.repeat([1 / 9.80665, 180 / np.pi], 3) * ([1, -1, 1] * 2)
    )
    np.savetxt("raw.txt", sensor)
    options = ["--rate", "100", "--accel-unit", "g", "--gyro-unit", "deg/s", "--axes", "z,-y,x"]
    assert alarms("raw.txt", *options) == pytest.approx(alarms("trip.csv"))


def test_a_bad_parameter_is_refused_before_any_file(folder):
    (folder / "me.yaml").write_text("/**:\n  ros__parameters:\n    wearer.heigth_m: 1.8\n")
    run = detect("trip.csv", "--params", "thesis", "--params", "me.yaml")
    assert (run.exit_code, "did you mean wearer.height_m" in run.output) == (2, True)


def test_supplied_heel_strikes_are_the_steps(folder):
    (folder / "insoles.csv").write_text("time;side\n2,5;left\n3,1;right\n4,2;left\n")
    assert results("walk.csv", "--heel-strikes", "insoles.csv")[1][0]["step_count"] == 3


def test_csv_output_has_a_row_a_sample():
    [alarm_s] = alarms("trip.csv", "--out", "out.csv")
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(table["time"], ROWS[:, 0])
    assert {"vx", "vy", "vz"} < set(table.dtype.names)
    assert table["time"][table["fall"] == 1][0] == alarm_s


def test_bag_output_decodes_by_its_own_definitions(folder):
    [alarm_s] = alarms("trip.csv", "--out", "out.mcap")
    topics = {}
    with AnyReader([folder / "out.mcap"]) as bag:
        for connection, time_ns, data in bag.messages():
            message = bag.deserialize(data, connection.msgtype)
            topics.setdefault(connection.topic, []).append((time_ns / 1e9, message))
    for name in ("/trunk_state", "/com_state", "/foot_state", "/fall_state"):
        assert len(topics[name]) == len(ROWS)
    assert next(time_s for time_s, state in topics["/fall_state"] if state.fall) == alarm_s
    assert next(time_s for time_s, fall in topics["/fall"] if fall.data) == alarm_s
    assert topics["/gait_event"]
    assert alarms("out.mcap") == pytest.approx([alarm_s])


@pytest.mark.parametrize("out", ["out.csv", "out.mcap", "short.csv", "out.xlsx"])
def test_a_failed_run_changes_no_file(folder, out):
    write_imu("short.csv", ROWS[:30])
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert detect("short.csv", "--out", out).exit_code == 2
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_output_never_replaces_the_input(folder):
    before = (folder / "trip.csv").read_bytes()
    assert "would overwrite the input" in detect("trip.csv", "--out", folder / "trip.csv").output
    assert (folder / "trip.csv").read_bytes() == before


def test_text_from_a_file_cannot_drive_the_terminal(folder):
    (folder / "odd.csv").write_text("time,\x1b]0;title\x07\n1,2\n2,3\n")
    assert r"\x1b]0;title\x07" in detect("odd.csv").output


def test_each_real_bag_gives_a_result_or_a_reason(data):
    _, found = results(*sorted((data / "bags").iterdir()))
    phidgets, plotjuggler, robot, turtlebot = found
    assert "upside down" in phidgets["error"]
    assert "gyroscope" in plotjuggler["error"]
    assert robot["falls"] == []
    assert "sample rate" in turtlebot["error"]


def test_detect_starts_without_the_heavy_libraries(folder, monkeypatch, request):
    monkeypatch.chdir(request.config.invocation_params.dir)
    command = [sys.executable, "-X", "importtime", "-m", "gaitfall_ros", "detect"]
    run = subprocess.run(
        [*command, folder / "walk.csv"], capture_output=True, text=True, check=True
    )
    assert not re.search(r"\| +(scipy|rosbags|sklearn|plotly|yaml)\n", run.stderr)


def test_the_version_says_which_core_runs():
    output = CliRunner().invoke(main, ["--version"]).output
    assert re.fullmatch(r"gaitfall \d+\.\d+\.\d+ \((compiled|interpreted) core\)\n", output)
