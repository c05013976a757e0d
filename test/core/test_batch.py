import math

import numpy as np
import pytest

from gaitfall_ros.core.batch import TRACE_COLUMNS, BatchRun
from gaitfall_ros.core.health import BAD_DATA, STARTING
from gaitfall_ros.core.pipeline import Pipeline
from gaitfall_ros.core.states import HEEL_STRIKE, GaitEvent
from gaitfall_ros.simulation import Scenario, Simulation

TRIP = Simulation(Scenario(duration_s=10, fall="trip", rate_hz=100))


def run(chunks, supplied=None):
    batch, trace = BatchRun(Pipeline(), supplied), []
    for chunk in chunks:
        batch.feed(chunk.ravel().tolist(), trace)
    return batch, np.reshape(trace, (-1, len(TRACE_COLUMNS)))


@pytest.fixture(scope="module")
def rows():
    rows = TRIP.read()
    rows[200:260, 1] = np.nan
    return rows


def test_where_chunks_are_cut_changes_nothing(rows):
    def summary(batch):
        spans = [(span.code, span.start_s, span.end_s, span.samples) for span in batch.spans]
        return spans, [each.time_s for each in batch.alarms + batch.events]

    whole, whole_trace = run([rows])
    cut, cut_trace = run(np.split(rows, [1, 1, 230, 231, 650]))
    assert summary(cut) == summary(whole)
    np.testing.assert_array_equal(cut_trace, whole_trace)


def test_an_alarm_is_the_sample_at_which_fall_turns_true(rows):
    batch, trace = run([rows])
    first = np.argmax(trace[:, TRACE_COLUMNS.index("fall")])
    assert [alarm.time_s for alarm in batch.alarms] == [rows[first, 0]]


def test_spans_cover_just_the_unhealthy_samples(rows):
    batch, trace = run([rows])
    codes = trace[:, TRACE_COLUMNS.index("health")]
    assert {span.code for span in batch.spans} >= {STARTING, BAD_DATA}
    assert sum(span.samples for span in batch.spans if span.code) == np.count_nonzero(codes)


def test_supplied_heel_strikes_replace_detected_ones():
    strikes = TRIP.heel_strikes()[:4]
    supplied = [GaitEvent(t, HEEL_STRIKE, side, math.nan, math.nan) for t, side in strikes]
    batch, _ = run([TRIP.read()[: round(100 * strikes[-1][0]) + 30]], supplied)
    assert [(e.time_s, e.side) for e in batch.events if e.kind == HEEL_STRIKE] == strikes
