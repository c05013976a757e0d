import os
import threading

import pytest

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.output import safe_output, write_text


def test_a_failure_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), safe_output(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_not_overwritten_under_another_name(tmp_path, link):
    source = tmp_path / "walk.csv"
    source.write_text("precious")
    link(source, tmp_path / "other.csv")
    with pytest.raises(GaitfallError, match="would overwrite the input"):
        write_text(tmp_path / "other.csv", "new", [source])
    assert source.read_text() == "precious"


def test_a_bag_s_folder_takes_a_report_but_no_part(tmp_path):
    (tmp_path / "metadata.yaml").touch()
    for name in ("metadata.yaml", "estimates.mcap"):
        with pytest.raises(GaitfallError, match="would overwrite the input"):
            write_text(tmp_path / name, "new", [tmp_path])
    write_text(tmp_path / "report.html", "first", [tmp_path])
    write_text(tmp_path / "report.html", "second", [tmp_path])
    assert (tmp_path / "report.html").read_text() == "second"


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(GaitfallError, match=r"there is no folder .*nowhere"):
        write_text(tmp_path / "nowhere" / "out.csv", "new")


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe, received = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_text()), daemon=True)
    reader.start()
    write_text(pipe, "new")
    reader.join(timeout=10)
    assert received == ["new"]
    assert pipe.is_fifo()
