import io

import pytest

from gaitfall_ros.cli import progress
from gaitfall_ros.recordings.recording import open_recording


class Stream(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal


@pytest.mark.parametrize(
    ("is_terminal", "patience_s", "is_shown"),
    [(True, -1, True), (True, 99, False), (False, -1, False)],
)
def test_a_bar_shows_only_for_long_work_on_a_terminal(
    tmp_path, monkeypatch, is_terminal, patience_s, is_shown
):
    (tmp_path / "walk.csv").write_text("time,ax,ay,az,gx,gy,gz\n0,0,0,9,0,0,0\n0.01,0,0,9,0,0,0\n")
    stream = Stream(is_terminal)
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setattr(progress, "_PATIENCE_S", patience_s)
    recording = open_recording(tmp_path / "walk.csv")
    with progress.progress_bar(recording):
        recording.read()
    assert ("100%" in stream.getvalue()) if is_shown else stream.getvalue() == ""
