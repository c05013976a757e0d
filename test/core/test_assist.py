import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitfall_ros.core import assist
from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.health import LATE, OK
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.states import DOWN, FALLING, STEADY

STEP_S = 0.005


class Bench:
    """A controller that is enabled, and has seen a healthy wearer for a while."""

    def __init__(self, enabled=True):
        self.assist = assist.Assist(Parameters())
        self.assist.enable(enabled)
        self.now_s = 0.0
        self.run(0.1, STEADY)

    def run(self, duration_s, level=None, health=OK, direction_rad=0.0):
        """The torques over time. With no level, the detector is silent."""
        torques = []
        for _ in range(round(duration_s / STEP_S)):
            self.now_s += STEP_S
            if level is not None:
                self.assist.heartbeat(self.now_s, health, level, direction_rad)
                self.assist.alarm(self.now_s, level >= FALLING)
            torques.append(self.assist.update(self.now_s))
        return torques


def seconds_of_torque(torques):
    return sum(map(any, torques)) * STEP_S


@pytest.mark.parametrize(
    ("direction_deg", "name"),
    [(-40, "forward"), (50, "left"), (180, "backward"), (-170, "backward"), (-90, "right")],
)
def test_the_torque_is_that_of_the_nearest_direction(direction_deg, name):
    torques = Bench().run(0.2, FALLING, direction_rad=math.radians(direction_deg))
    assert tuple(torques[-1]) == getattr(Parameters().assist, f"{name}_nm")


def test_it_releases_when_its_time_is_up_and_helps_again_only_in_a_new_fall():
    bench = Bench()
    assert seconds_of_torque(bench.run(3.0, FALLING)) == pytest.approx(0.6 + 10 / 150, abs=0.015)
    assert bench.assist.state(bench.now_s) == assist.WAITING
    bench.run(0.1, STEADY)
    assert bench.assist.state(bench.now_s) == assist.ARMED
    assert any(bench.run(0.1, FALLING)[-1])


@pytest.mark.parametrize("level", [STEADY, DOWN])
def test_it_releases_once_the_wearer_has_recovered_or_is_down(level):
    bench = Bench()
    bench.run(0.1, FALLING)
    assert 0.05 < seconds_of_torque(bench.run(0.3, level)) < 0.075


@pytest.mark.parametrize("lost", [{}, {"level": FALLING, "health": LATE}])
def test_a_lost_or_unhealthy_heartbeat_ends_the_assist_for_good(lost):
    bench = Bench()
    bench.run(0.1, FALLING)
    assert seconds_of_torque(bench.run(0.3, **lost)) == pytest.approx(0.2 + 10 / 150, abs=0.015)
    assert seconds_of_torque(bench.run(0.3, FALLING)) == 0


def test_an_alarm_on_late_data_does_nothing_even_when_the_stream_catches_up():
    bench = Bench()
    torques = bench.run(0.3, STEADY, LATE) + bench.run(0.3, FALLING, LATE) + bench.run(0.3, FALLING)
    assert seconds_of_torque(torques) == 0


def test_an_alarm_from_before_it_was_enabled_does_nothing():
    bench = Bench(enabled=False)
    torques = bench.run(0.05, FALLING)
    bench.assist.enable(True)
    assert seconds_of_torque(torques + bench.run(1.0, FALLING)) == 0


def test_a_latched_alarm_that_is_its_first_news_does_nothing():
    controller = assist.Assist(Parameters())
    controller.enable(True)
    controller.heartbeat(0.0, OK, FALLING, 0.0)
    controller.alarm(0.0, True)
    assert not any(controller.update(0.01))


def test_torques_must_match_the_joints():
    with pytest.raises(GaitfallError, match=r"assist.forward_nm has 4 values.* 2 in assist.joints"):
        Parameters().updated({"assist.joints": ["left", "right"]})


EVENTS = st.one_of(
    st.tuples(st.just("enable"), st.booleans()),
    st.tuples(st.just("alarm"), st.booleans()),
    st.tuples(st.just("reset")),
    st.tuples(st.just("heartbeat"), st.sampled_from([OK, LATE]), st.integers(0, 3), st.floats()),
    st.tuples(st.just("fall"), st.floats(-4.0, 4.0)),
)
PAUSES_S = st.sampled_from([0.0, 0.001, 0.02, 0.05, 0.15, 2.0])


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.tuples(PAUSES_S, EVENTS), min_size=10, max_size=60))
def test_no_order_of_events_exceeds_a_limit_or_acts_while_disabled(events):
    strong = {"assist.forward_nm": [400, -400, 3, 0], "assist.max_torque_nm": 5}
    controller = assist.Assist(Parameters().updated(strong | {"assist.max_duration_s": 0.1}))
    now_s, alarm_s, enabled, last = 0.0, -math.inf, False, [0.0] * 4
    for pause_s, (name, *values) in [(0.0, ("enable", True)), *events]:
        now_s += pause_s
        if name == "enable":
            enabled = values[0]
            controller.enable(enabled)
        elif name == "reset":
            controller.reset()
        elif name == "fall":
            controller.heartbeat(now_s, OK, FALLING, *values)
            controller.alarm(now_s, False)
            controller.alarm(now_s, True)
        else:
            getattr(controller, name)(now_s, *values)
        if name == "fall" or (name == "alarm" and values[0]):
            alarm_s = now_s

        torques = controller.update(now_s)
        for torque, before in zip(torques, last, strict=True):
            assert abs(torque) <= 5.0
            assert abs(torque - before) <= 150.0 * pause_s + 1e-9
            if not enabled or now_s - alarm_s > 0.1:
                assert abs(torque) == pytest.approx(max(abs(before) - 150.0 * pause_s, 0.0))
        last = torques
