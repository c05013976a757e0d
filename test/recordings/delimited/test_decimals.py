import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitfall_ros.recordings.delimited.decimals import read_decimals

# Enough plain cells that the odd ones do not send the whole line to NumPy.
PLAIN = ["-0.1234", "9.81", "12"] * 20
CELLS = st.one_of(
    st.floats().map(repr),
    st.builds(
        format, st.floats(-1e10, 1e10), st.sampled_from([".0f", ".4f", ".9f", ".25f", ".7g"])
    ),
    st.integers(-(10**18), 10**22).map(str),
    st.text("0123456789.-+e ", max_size=6),
)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(CELLS, max_size=4))
def test_every_cell_is_read_or_refused_exactly_as_python_does(cells):
    cells = cells + PLAIN
    line = "".join(f"{cell}," for cell in cells).encode()
    try:
        expected = [float(cell) for cell in cells]
    except ValueError:
        with pytest.raises(ValueError):
            read_decimals(line)
    else:
        np.testing.assert_array_equal(read_decimals(line), expected)
