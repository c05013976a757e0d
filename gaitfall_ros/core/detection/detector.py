"""The detector stage: observe, judge every tick, and latch."""

from typing import Final

from gaitfall_ros.core.detection.alarm import UPRIGHT_RAD, Alarm
from gaitfall_ros.core.detection.judges import Judge
from gaitfall_ros.core.detection.observer import Observer
from gaitfall_ros.core.health import OK
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.core.stages import FallDetector
from gaitfall_ros.core.states import FallState, FootState


class XcomDetector(FallDetector):
    def __init__(self, parameters: Parameters, judge: Judge) -> None:
        self._threshold: Final[float] = parameters.detector.threshold
        self._judge: Final = judge
        self._observer: Final = Observer(parameters)
        self._alarm: Final = Alarm()
        self._risk = 0.0

    def reset(self) -> None:
        self._observer.reset()
        self._alarm.clear()

    def clear_alarm(self) -> None:
        self._alarm.clear()

    def update(self, foot: FootState) -> FallState:
        observer, alarm = self._observer, self._alarm
        observer.update(foot)
        balance = observer.balance
        # A gap must not clear the alarm of someone on the floor, but a looped bag starts afresh.
        if observer.restarted and balance.tilt_rad < UPRIGHT_RAD:
            alarm.clear()
        if observer.health.code != OK:
            self._risk = 0.0
        elif observer.tick_s > 0.0:
            self._risk = self._judge.risk(foot, observer)
            at_risk = self._risk >= self._threshold
            alarm.update(observer.tick_s, at_risk, balance.tilt_rad, balance.descent_m_s)
        return FallState(foot, observer.health, alarm.level, self._risk, balance)
