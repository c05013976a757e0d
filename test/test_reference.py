import re
import runpy
from pathlib import Path

import gaitfall_ros
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.recordings.parameter_files import load_parameters

ROOT = Path(__file__).resolve().parents[1]


def test_the_reference_page_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "write_reference.py"))
    page = script["PAGE"].read_text(encoding="utf-8")
    assert page == script["reference"](), "run: python -m scripts.write_reference"


def test_the_default_preset_holds_the_declared_defaults():
    assert load_parameters(["default"]) == Parameters()


def test_ros_pip_and_the_package_state_one_version():
    ros = re.search("<version>(.*)</version>", (ROOT / "package.xml").read_text())
    pip = re.search('\nversion = "(.*)"', (ROOT / "pyproject.toml").read_text())
    assert ros[1] == pip[1] == gaitfall_ros.__version__
