import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from benchmarks import thesis
from gaitfall_ros.core.batch import BatchRun
from gaitfall_ros.core.pipeline import Pipeline
from gaitfall_ros.recordings.heel_strikes import read_heel_strikes
from gaitfall_ros.recordings.parameter_files import load_parameters


def test_the_preset_is_quiet_in_the_walk_and_finds_the_trip_before_knee_contact(data):
    outcome = thesis.measure(data, load_parameters(["thesis"]))
    assert outcome.false_alarms == 0
    assert outcome.lead_ms > 0.0
    for name, (published_rmse, _) in thesis.TABLE_4_I.items():
        assert outcome.accuracy[name].rmse < published_rmse


@pytest.mark.parametrize("rate_hz", [200.0, 400.0])
def test_the_preset_finds_the_trip_at_faster_rates(data, rate_hz):
    rows = np.loadtxt(data / "gait/umans/trip.csv", delimiter=",", skiprows=1)
    rows = make_interp_spline(rows[:, 0], rows, 1)(np.arange(54.0, 72.5, 1.0 / rate_hz))
    strikes = read_heel_strikes(data / "gait/umans/trip.events.csv")
    parameters = load_parameters(["thesis"]).updated({"thesis.settling_s": 12.0})
    run = BatchRun(Pipeline(parameters), [each for each in strikes if each.time_s > 54.0])
    run.feed(rows.ravel().tolist())
    assert [thesis.TRIP_S < each.time_s < thesis.KNEE_CONTACT_S for each in run.alarms] == [True]


def test_a_constant_accounts_for_no_variance():
    true = 1.0 + 0.1 * np.sin(np.arange(100.0))
    assert thesis.accuracy_of(true, np.ones(100)).vaf == pytest.approx(0.0)
    assert thesis.accuracy_of(true, true + 0.5).vaf == pytest.approx(1.0)
