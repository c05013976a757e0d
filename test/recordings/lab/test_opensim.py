import numpy as np
import pytest

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.lab.files import read_trials
from gaitfall_ros.recordings.lab.opensim import read_mot, read_trc

TRC = """PathFileType\t4\t(X/Y/Z)\twalk.trc
DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits
60.00\t60.00\t3\t2\tmm
Frame#\tTime\tHüfte L\t\t\tSACR\t\t\t
\t\tX1\tY1\tZ1\tX2\tY2\tZ2

1\t0.000\t1.5\t2\t3\t4\t5\t6
2\t0.017\t\t\t\t4\t5\t7
3\t0.033\t1.5\t2\t3\t4\t5\t8.25
"""
FORCE = "{0}ground_force{1}_vx {0}ground_force{1}_vy {0}ground_force{1}_vz"
CENTRE = FORCE.replace("_v", "_p")


def mot(names):
    rows = (" ".join(map(str, [time_s, *range(1, len(names.split()) + 1)])) for time_s in (0, 0.01))
    return "\n".join(["grf", "nRows=2", "endheader", f"time {names}", *rows, ""])


@pytest.fixture
def write(tmp_path):
    def write(text, name="walk.trc", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return str(tmp_path / name)

    return write


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TRC, "utf-8"),
        (TRC, "cp1252"),
        (TRC.replace("\n", "\r\n"), "utf-16"),
        (TRC.replace("\t", ";").replace(".", ","), "utf-8-sig"),
        (TRC.replace("\t", ","), "utf-8"),
        (TRC.replace("\t\t\t\t4", "\tNaN\tNaN\tNaN\t4"), "utf-8"),
        (TRC.rstrip(), "utf-8"),
    ],
)
def test_a_trc_file_reads_the_same_however_it_was_saved(write, text, encoding):
    trial = read_trc(write(text, encoding=encoding))
    assert (trial.unit, trial.warnings) == ("mm", [])
    assert trial.time_s == pytest.approx(np.arange(3) / 60.0)
    np.testing.assert_equal(trial.markers["Hüfte L"][:, 0], [1.5, np.nan, 1.5])
    assert trial.markers["SACR"][:, 2].tolist() == [6.0, 7.0, 8.25]


def test_a_file_cut_off_in_a_line_gives_its_whole_rows_and_says_so(write):
    trial = read_trc(write(TRC[:-9]))
    assert len(trial.time_s) == 2
    assert "cut short" in trial.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no line of column names"),
        (TRC[: TRC.index("1\t0.000")], "no rows"),
        (TRC.replace("8.25", "oops"), "line 9: 'oops' is not a number"),
        (TRC.replace("\t7\n", "\t7\t8\n"), "line 8: 9 cells"),
        (TRC.replace("0.033", "0.001"), "time does not rise at row 3"),
        (TRC.replace("Hüfte L", "").replace("SACR", ""), "names no markers"),
    ],
)
def test_a_broken_trc_file_is_refused_with_the_cause(write, text, cause):
    with pytest.raises(GaitfallError, match=cause):
        read_trc(write(text))


@pytest.mark.parametrize(
    "marks",
    [
        [("", ""), ("1_", "")],
        [("", ""), ("", "")],
        [("R_", ""), ("L_", "")],
        [("", "1"), ("", "2")],
    ],
)
def test_forces_pair_with_centres_under_the_usual_names(write, marks):
    names = " ".join(f"{FORCE} {CENTRE}".format(*mark) for mark in marks)
    plates = read_mot(write(mot(f"{names} ground_torque_x ground_torque_y ground_torque_z")), [])
    assert [(plate.force_n[0].tolist(), plate.centre[0].tolist()) for plate in plates] == [
        ([1, 2, 3], [4, 5, 6]),
        ([7, 8, 9], [10, 11, 12]),
    ]


def test_a_mot_file_of_joint_angles_is_refused(write):
    with pytest.raises(GaitfallError, match="holds no ground forces"):
        read_mot(write(mot("pelvis_tx pelvis_ty pelvis_tz knee_angle_r")), [])


def test_a_mot_file_goes_with_the_trc_file_of_its_name(write):
    forces = write(mot(f"{FORCE} {CENTRE}".format("", "")), "walk10_grf.mot")
    trials = read_trials([forces, write(TRC, "walk1.trc"), write(TRC, "walk10.TRC")])
    assert [len(trial.plates) for trial in trials] == [0, 1]
    with pytest.raises(GaitfallError, match="give its TRC file"):
        read_trials([forces])
    with pytest.raises(GaitfallError, match="cannot tell which"):
        read_trials([forces, write(TRC, "a.trc"), write(TRC, "b.trc")])
