"""pip's builds of the package, each used outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gaitfall_ros

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("LICENSE", "README.md", "config", "gaitfall_ros", "msg", "pyproject.toml", "setup.py")

# Prints a digest of every bit of every estimate, on clean and on damaged samples.
DIGEST = """
import hashlib, sys
import numpy as np
from gaitfall_ros.core.batch import sample_at
from gaitfall_ros.core.pipeline import Pipeline
from gaitfall_ros.recordings.parameter_files import load_parameters
from gaitfall_ros.simulation import Scenario, Simulation
from gaitfall_ros.wire import messages

clean = Simulation(Scenario(duration_s=30.0, fall="trip")).read()
damaged = np.delete(clean, slice(900, 1000), axis=0)
damaged[500:503, 1], damaged[700, 4], damaged[1200:1400, 1:] = np.nan, 500.0, 0.0
pipeline = Pipeline(load_parameters(sys.argv[1:]))
digest, origin = hashlib.sha256(), messages.Origin((0, 0))
for row in np.concatenate([clean, damaged]).tolist():
    state = pipeline.update(sample_at(row, 0))
    digest.update(messages.encode_foot(state.foot, origin))
    digest.update(messages.encode_fall_state(state, origin))
print(digest.hexdigest(), state.fall)
"""


def run(*command, cwd, **variables):
    # Unoptimised C builds several times faster.
    environment = {**os.environ, "GAITFALL_COMPILE": "1", "MYPYC_OPT_LEVEL": "0", **variables}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(verb, *arguments, cwd, **variables):
    offline = ("--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir")
    run(sys.executable, "-m", "pip", verb, *offline, *arguments, cwd=cwd, **variables)


def copy_of_the_sources(folder):
    for name in SOURCES:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = copy_of_the_sources(tmp_path_factory.mktemp("wheel"))
    pip("wheel", ".", cwd=folder)
    pip("install", "--target", "site", *folder.glob("*.whl"), cwd=folder)
    return folder / "site"


@pytest.fixture(scope="module")
def from_git_with_no_compiler(tmp_path_factory):
    folder = copy_of_the_sources(tmp_path_factory.mktemp("git"))
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for arguments in (("init",), ("add", "."), (*author, "commit", "--message", "Sources")):
        run("git", *arguments, cwd=folder)
    pip("install", "--target", "site", f"git+{folder.as_uri()}", cwd=folder, CC="no-such-compiler")
    return folder / "site"


@pytest.mark.parametrize(
    ("install", "core"), [("from_wheel", "compiled"), ("from_git_with_no_compiler", "interpreted")]
)
def test_the_command_works_with_its_presets_messages_and_page(request, tmp_path, install, core):
    site = request.getfixturevalue(install)

    def gaitfall(*arguments):
        return run(site / "bin" / "gaitfall", *arguments, cwd=tmp_path, PYTHONPATH=str(site))

    assert core in gaitfall("--version")
    gaitfall("simulate", "trip.csv", "--fall", "trip", "--duration", "30")
    gaitfall("detect", "trip.csv", "--params", "thesis", "--out", "topics.mcap")
    gaitfall("report", "trip.csv", "--out", "report.html")
    assert b"FORMAT_VERSION" in (tmp_path / "topics.mcap").read_bytes()
    assert '"falls": [{' in gaitfall("detect", "trip.csv", "--json")


@pytest.mark.parametrize("preset", ["default", "thesis"])
def test_compiled_and_interpreted_agree_to_the_bit(
    from_wheel, from_git_with_no_compiler, tmp_path, preset
):
    def digest(site):
        return run(sys.executable, "-c", DIGEST, preset, cwd=tmp_path, PYTHONPATH=str(site))

    # Under scripts/test, this is colcon's optimised build.
    in_use = Path(gaitfall_ros.__file__).parents[1]
    assert digest(from_wheel) == digest(in_use) == digest(from_git_with_no_compiler)
