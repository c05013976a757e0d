import numpy as np
import pytest

from gaitfall_ros.report.envelope import Envelope, thinned


def test_a_short_signal_is_kept_whole():
    time_s, values = np.arange(100.0), np.random.default_rng(0).normal(size=100)
    np.testing.assert_array_equal(thinned(time_s, values)[0], [time_s, values])


@pytest.mark.parametrize("chunk", [777, 50_000, 300_001])
def test_one_sample_peaks_keep_their_size_and_time_however_the_signal_is_cut(chunk):
    time_s = np.arange(300_001.0)
    values = np.random.default_rng(0).normal(size=(len(time_s), 2))
    peaks = {0: 50.0, 77_777: -60.0, 150_000: 70.0, 300_000: 80.0}
    values[list(peaks), 1] = list(peaks.values())
    values[150_001] = np.nan
    envelope = Envelope(channels=2, max_points=500)
    for start in range(0, len(time_s), chunk):
        envelope.add(time_s[start : start + chunk], values[start : start + chunk])
    times, kept = envelope.lines()[1]
    assert 250 <= len(times) <= 500
    assert np.all(np.diff(times) >= 0)
    assert peaks.items() <= dict(zip(times, kept, strict=True)).items()


def test_a_stretch_of_missing_values_breaks_the_line():
    values = np.ones(10_000)
    values[4000:6000] = np.nan
    times, kept = thinned(np.arange(10_000.0), values, 100)[0]
    assert np.isnan(kept[(times > 4300) & (times < 5700)]).all()
    assert np.isnan(kept).any()
