from gaitfall_ros.core.detection.alarm import Alarm
from gaitfall_ros.core.states import DOWN, FALLING, STEADY


def hold(alarm, seconds, at_risk=False, tilt_rad=0.0, descent_m_s=0.0):
    for _ in range(round(seconds / 0.02)):
        alarm.update(0.02, at_risk, tilt_rad, descent_m_s)
    return alarm.level


def raised():
    alarm = Alarm()
    assert hold(alarm, 0.02, at_risk=True) == FALLING
    return alarm


def test_lying_down_without_risk_is_no_alarm():
    assert hold(Alarm(), 5, tilt_rad=1.5, descent_m_s=0.5) == STEADY


def test_a_fall_is_down_once_it_stops_sinking_and_stays_down_on_the_floor():
    alarm = raised()
    assert hold(alarm, 0.6, tilt_rad=1.2, descent_m_s=1.5) == FALLING
    assert hold(alarm, 0.4, tilt_rad=1.5) == DOWN
    assert hold(alarm, 600, tilt_rad=1.5) == DOWN


def test_only_an_unbroken_second_upright_clears_it():
    alarm = raised()
    hold(alarm, 3, tilt_rad=1.5)
    assert hold(alarm, 0.8) == DOWN
    hold(alarm, 0.1, tilt_rad=0.9)
    assert hold(alarm, 0.8) == DOWN
    assert hold(alarm, 0.3) == STEADY


def test_it_does_not_clear_while_the_risk_lasts():
    assert hold(raised(), 1.5, at_risk=True) == FALLING
