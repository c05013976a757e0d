"""Points the ROS wheels' CMake files at this environment's Python and NumPy headers.

As published, they name the folders of the machine that built them.
"""

import re
import sys
import sysconfig
from pathlib import Path

import numpy

for path in Path(sys.prefix, "share").glob("*/cmake/*generator_pyExport.cmake"):
    old = path.read_text()
    new = re.sub(r'/opt/python/[^;"]*/numpy/[^;"]*', numpy.get_include(), old)
    new = re.sub(r'/opt/python/[^;"]*/include/python[^;"]*', sysconfig.get_path("include"), new)
    if new != old:
        path.write_text(new)
