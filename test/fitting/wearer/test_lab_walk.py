import dataclasses
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.states import LEFT, RIGHT
from gaitfall_ros.fitting.wearer.lab_walk import lab_walk
from gaitfall_ros.fitting.wearer.model import fit_wearer
from gaitfall_ros.fitting.wearer.trunk import over_ground, track_body
from gaitfall_ros.fitting.wearer.walk import speed_of
from gaitfall_ros.recordings.lab.c3d import read_c3d
from gaitfall_ros.recordings.lab.trial import Plate


def walk_of(trial, mapping=None, belt_m_s=None, given=None):
    body = over_ground(trial, track_body(trial, mapping or {}), belt_m_s)
    return lab_walk(trial, body, given or {})


def landings(walk):
    return np.array([(step.side, *step.foot[0], *step.velocity[0]) for step in walk.steps])


def change_plates(trial, force=lambda rows: rows, centre=lambda rows: rows):
    trial.plates = [Plate(p.time_s, force(p.force_n), centre(p.centre)) for p in trial.plates]


def overground(trial, step, direction):
    """The walk over still ground, around one left and one right step on plates of their own."""
    start_s, belt = step.time_s[0], np.array([1.139, 0.0, 0.0])
    turn = Rotation.from_euler("y", direction, degrees=True)
    rows = slice(round(start_s * 60) - 40, round(start_s * 60) + 140)
    plates = []
    for plate, delay_s in zip(trial.plates, (0.62, 0.0), strict=True):
        alone = np.abs(plate.time_s - start_s - delay_s - 0.35) < 0.55
        force = turn.apply(plate.force_n * alone[:, None])
        centre = turn.apply(plate.centre + np.outer(plate.time_s, belt))
        plates.append(Plate(plate.time_s, force[10 * rows.start :], centre[10 * rows.start :]))
    markers = {
        name: turn.apply(positions + 1000.0 * np.outer(trial.time_s, belt))[rows]
        for name, positions in trial.markers.items()
    }
    return dataclasses.replace(trial, time_s=trial.time_s[rows], markers=markers, plates=plates)


@pytest.fixture(scope="module")
def clean(treadmill):
    return walk_of(treadmill)


def test_the_treadmills_speed_the_mass_and_the_sides_are_found(clean):
    assert speed_of(clean.steps) == pytest.approx(1.13, abs=0.02)
    assert clean.measured["wearer.mass_kg"] == pytest.approx(72.8, abs=1.5)
    assert [step.side for step in clean.steps] == [LEFT, RIGHT] * 12


def test_the_emulated_imu_feels_what_the_plates_push(clean, treadmill):
    push = sum(plate.force_n[:, 1] for plate in treadmill.plates) / 72.8
    push = np.interp(clean.imu[:, 0], treadmill.plates[0].time_s, push)
    assert clean.imu[:, 3].mean() == pytest.approx(9.81, abs=0.05)
    assert np.corrcoef(clean.imu[:, 3], push)[0, 1] > 0.85


def test_a_c3d_file_with_raw_plate_channels_gives_the_same_walk(clean, trial, write_c3d):
    trial.markers["V.Sacral"][100:105] = np.nan
    read = read_c3d(write_c3d(trial))
    assert landings(walk_of(read)) == pytest.approx(landings(clean), abs=0.01)
    assert read.warnings == []


def test_a_c3d_file_that_was_cut_off_gives_what_it_has_or_a_reason(trial, write_c3d):
    path = Path(write_c3d(trial))
    content = path.read_bytes()
    path.write_bytes(content[: len(content) // 2])
    read = read_c3d(path)
    assert "cut short" in read.warnings[0]
    assert len(walk_of(read).steps) == 11
    for size, cause in ((0, "empty"), (700, "cut short")):
        path.write_bytes(content[:size])
        with pytest.raises(GaitfallError, match=cause):
            read_c3d(path)


def test_a_c3d_file_with_damaged_parameters_is_read_or_refused_but_never_crashes(trial, write_c3d):
    trial.time_s = trial.time_s[:20]
    trial.markers = {name: rows[:20] for name, rows in list(trial.markers.items())[:3]}
    path, random = Path(write_c3d(trial)), np.random.default_rng(0)
    content, refusals = path.read_bytes(), 0
    for _ in range(15):
        damaged = bytearray(content)
        for place in random.integers(0, 1800, 3):
            damaged[place] = random.integers(256)
        path.write_bytes(damaged)
        try:
            read_c3d(path)
        except GaitfallError:
            refusals += 1
    assert refusals > 2


def test_overground_trials_in_either_direction_are_pooled(clean, trial, write_c3d):
    passes = [overground(trial, clean.steps[at], way) for at, way in ((2, 0), (6, 180), (10, 40))]
    walks = [walk_of(read_c3d(write_c3d(each))) for each in passes]
    for walk, at in zip(walks, (2, 6, 10), strict=True):
        assert landings(walk) == pytest.approx(landings(clean)[at : at + 2], abs=0.03)
    warnings = []
    model = fit_wearer(walks, {}, warnings)
    assert [len(part.scored) for part in model.parts] == [0, 0, 2]
    assert model.values["wearer.mass_kg"] == pytest.approx(72.8, rel=0.05)
    assert model.values["thesis.step_offset_m"] == pytest.approx([0.3, 0.32], abs=0.04)
    assert "not tuned" in warnings[0]


@pytest.mark.parametrize(
    ("angles", "unit"), [((90, 0, 0), "m"), ((0, 90, 90), ""), ((180, 0, 0), "mm")]
)
def test_any_axes_and_a_missing_or_wrong_unit_give_the_same_walk(clean, trial, angles, unit):
    turn = Rotation.from_euler("xyz", angles, degrees=True)
    trial.unit = unit
    trial.markers = {name: turn.apply(rows) / 1000.0 for name, rows in trial.markers.items()}
    change_plates(trial, turn.apply, turn.apply)
    assert landings(walk_of(trial)) == pytest.approx(landings(clean), abs=1e-6)
    assert len(trial.warnings) == (unit == "mm")


def test_plates_in_other_axes_units_and_sign_are_matched_to_the_markers(clean, trial):
    turn = Rotation.from_euler("x", 90, degrees=True)
    change_plates(trial, lambda rows: -turn.apply(rows), lambda rows: 1000.0 * turn.apply(rows))
    assert landings(walk_of(trial)) == pytest.approx(landings(clean), abs=1e-6)
    assert "turned" in trial.warnings[0]


def test_plug_in_gait_names_are_known_and_two_psis_stand_for_the_sacrum(clean, trial):
    names = {"LASI": "L.ASIS", "RASI": "R.ASIS", "LSHO": "L.Acromium", "RSHO": "R.Acromium"}
    markers = {new: trial.markers[old] for new, old in names.items()}
    aside = np.array([0.0, 0.0, 40.0])
    sacrum = trial.markers["V.Sacral"]
    trial.markers = markers | {"LPSI": sacrum - aside, "RPSI": sacrum + aside}
    with pytest.raises(GaitfallError, match="--speed"):
        walk_of(trial)
    assert landings(walk_of(trial, belt_m_s=1.139)) == pytest.approx(landings(clean), abs=0.02)


def test_an_unusual_name_is_asked_for_and_then_taken(clean, trial):
    trial.markers["Kreuzbein"] = trial.markers.pop("V.Sacral")
    with pytest.raises(GaitfallError, match=r"--marker SACR=NAME.*Kreuzbein"):
        walk_of(trial)
    assert landings(walk_of(trial, {"SACR": "kreuzbein"})) == pytest.approx(landings(clean))


def test_the_leg_is_measured_from_trochanter_to_malleolus(trial):
    trial.markers["LGTR"] = trial.markers["L.ASIS"]
    trial.markers["LLML"] = trial.markers["L.ASIS"] - (0.0, 880.0, 0.0)
    walk = walk_of(trial, belt_m_s=1.139)
    assert walk.measured["wearer.leg_length_m"] == pytest.approx(0.88)


@pytest.mark.parametrize("blank", [np.nan, 0.0])
def test_short_gaps_are_bridged_and_long_ones_are_left_out(clean, trial, blank):
    trial.markers["R.ASIS"][200:206] = blank
    trial.markers["L.Heel"][100:500] = blank
    trial.markers["L.Acromium"][700:760] = blank
    assert landings(walk_of(trial)) == pytest.approx(landings(clean)[:18], abs=0.02)
    assert "LAC is out of view" in trial.warnings[0]


def test_a_given_mass_is_kept_and_a_mismatch_is_reported(trial):
    assert walk_of(trial, given={"wearer.mass_kg": 50.0}).measured["wearer.mass_kg"] == 50.0
    assert "72 kg" in trial.warnings[0]


def test_markers_alone_are_fitted_as_an_imu_walk(trial):
    trial.plates = []
    walk = walk_of(trial)
    assert speed_of(walk.steps) == pytest.approx(1.13, abs=0.02)
    assert "no ground forces" in trial.warnings[0]


def swap_hips(trial):
    markers = trial.markers
    markers["L.ASIS"], markers["R.ASIS"] = markers["R.ASIS"], markers["L.ASIS"]


def stand_still(trial):
    trial.markers = {name: rows[[0] * len(rows)] for name, rows in trial.markers.items()}


def share_one_plate(trial):
    right, left = trial.plates
    trial.plates = [
        Plate(right.time_s, right.force_n + left.force_n, 0.0 * left.centre + (0.6, 0, 0))
    ]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (swap_hips, "left and right are swapped"),
        (stand_still, "standing"),
        (share_one_plate, "a plate of its own"),
        (lambda trial: change_plates(trial, force=lambda rows: rows / 714.0), "newtons"),
        (lambda trial: change_plates(trial, centre=lambda rows: rows + 5.0), "not under"),
        (lambda trial: trial.markers.update({"Bob:LASIS": trial.markers["L.ASIS"]}), "could be"),
    ],
)
def test_a_trial_that_cannot_be_used_is_refused_with_the_cause(trial, damage, cause):
    damage(trial)
    with pytest.raises(GaitfallError, match=cause):
        walk_of(trial)
