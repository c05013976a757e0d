import copy
import dataclasses

import numpy as np
import pytest

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.fitting.wearer.lab_walk import lab_walk
from gaitfall_ros.fitting.wearer.model import fit_wearer
from gaitfall_ros.fitting.wearer.trunk import over_ground, track_body


def walk_at(trial, belt_m_s, steps):
    walk = lab_walk(trial, over_ground(trial, track_body(trial, {}), belt_m_s), {})
    return dataclasses.replace(walk, steps=walk.steps[steps])


def test_trials_at_other_speeds_shape_the_base_of_support_alone(trial):
    walks = [walk_at(trial, speed, slice(2)) for speed in (1.14, 0.7, 1.6)]
    alone, together = fit_wearer(walks[:1], {}, []).values, fit_wearer(walks, {}, []).values
    changed = {name for name in alone if alone[name] != together[name]}
    assert changed == {"thesis.support_length_m", "thesis.support_half_width_m"}
    # A faster belt adds its speed to every velocity, so the slope is the pendulum's time constant.
    pendulum_s = np.sqrt(together["thesis.strike_length_m"] / 9.81)
    assert together["thesis.support_length_m"][1] == pytest.approx(pendulum_s, abs=0.01)


def test_the_scored_steps_play_no_part_in_the_fit(trial):
    walk = walk_at(trial, 1.14, slice(6))
    other = copy.deepcopy(walk)
    for step in other.steps[4:]:
        step.foot_m[:] += 0.2
        step.force_per_kg[:] *= 2.0
        other.imu[step.rows, 1:] = 0.0
    assert fit_wearer([other], {}, []).values == fit_wearer([walk], {}, []).values


def test_a_foot_that_never_meets_a_plate_is_named(trial):
    with pytest.raises(GaitfallError, match="right foot never lands"):
        fit_wearer([walk_at(trial, 1.14, slice(0, 6, 2))], {}, [])
