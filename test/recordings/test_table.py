import math

import pytest

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.states import LEFT, RIGHT
from gaitfall_ros.recordings.heel_strikes import read_heel_strikes
from gaitfall_ros.recordings.table import read_table

PLAIN = "file,impact_s\nZoë 1.csv,8.5\nb.csv,\n"
FORMS = {
    "plain": PLAIN.encode(),
    "a legacy code page": PLAIN.encode("cp1252"),
    "utf-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "European": "Impact (s);File\r\n8,5;Zoë 1.csv\r\n;b.csv\r\n".encode("utf-8-sig"),
    "titled": f"file and impact_s of trials\n\n{PLAIN},\n# done\n".encode(),
    "quoted, with a note": 'file,impact,note\n"Zoë 1.csv","8,5","a,\nb"\nb.csv\n'.encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_rows(tmp_path, form):
    (tmp_path / "table.csv").write_bytes(FORMS[form])
    first, second = read_table(tmp_path / "table.csv", ["file", ("impact_s", "impact")])
    assert (first.text("file"), first.number("impact_s")) == ("Zoë 1.csv", 8.5)
    assert math.isnan(second.number("impact_s"))


FAULTS = {
    r"no column impact_s \(is it impakt_s\?\)": "file,impakt_s\n",
    "line 2: 3 cells under 2 names": "file,impact_s\na.csv,8,5\n",
    "line 3: impact_s is 'soon'": "file,impact_s\n\na.csv,soon\n",
    "more than one column for file": "file,impact_s,File\n",
    "never closed": 'file,impact_s\n"a.csv,1\nb.csv,2\n',
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_refused_with_its_place(tmp_path, cause):
    (tmp_path / "table.csv").write_text(FAULTS[cause])
    with pytest.raises(GaitfallError, match=cause):
        read_table(tmp_path / "table.csv", ["file", "impact_s"])[0].number("impact_s")


def test_heel_strikes_are_taken_from_among_other_events(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text("time,event,side\n1,Heel Strike,L\n1.1,toe_off,right\n1.2,turn,\n2,HS,Right\n")
    assert [(e.time_s, e.side) for e in read_heel_strikes(path)] == [(1.0, LEFT), (2.0, RIGHT)]
    path.write_text("time,side\n1,both\n")
    with pytest.raises(GaitfallError, match=r"line 2: .*left or right"):
        read_heel_strikes(path)


def test_a_row_of_units_is_passed_over_only_if_they_are_si(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text("time,side\n[s],-\n1.5,left\n")
    assert [strike.time_s for strike in read_heel_strikes(path)] == [1.5]
    path.write_text("time,side\n[ms],-\n1500,left\n")
    with pytest.raises(GaitfallError, match=r"line 2: time is '\[ms\]'"):
        read_heel_strikes(path)
