"""Times the command line beside its baselines, each as a whole process.

Times are CPU seconds, which other work on the machine disturbs least; all of it is on one thread.
This process imports nothing large, because a child's peak memory starts from its parent's.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import click

_WORKLOADS = Path(__file__).with_name("workloads.py")
_CHECKOUT = Path(__file__).resolve().parents[2]
_MEMORY_LIMIT_MB = 300.0
_MOST_MEMORY_GROWTH = 1.2
_MOST_TIME_GROWTH = 11.0


class Cost(NamedTuple):
    cpu_s: float
    memory_mb: float
    output: str


class Runner:
    """Runs in a scratch folder, where the checkout does not shadow an installed, compiled build."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        probe = [sys.executable, "-c", "import gaitfall_ros"]
        if subprocess.run(probe, cwd=folder, capture_output=True, check=False).returncode:
            self._environment["PYTHONPATH"] = str(_CHECKOUT)

    def gaitfall(self, *arguments: str) -> Cost:
        return self._run("-m", "gaitfall_ros", *arguments)

    def workload(self, *arguments: str) -> Cost:
        return self._run(str(_WORKLOADS), *arguments)

    def _run(self, *arguments: str) -> Cost:
        command = [sys.executable, *arguments]
        with tempfile.TemporaryFile("w+") as output:
            child = subprocess.Popen(
                command, cwd=self._folder, env=self._environment, stdout=output
            )
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            if child.returncode:
                raise click.ClickException(f"{' '.join(arguments)} failed: {output.read()}")
            return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def compare(
    name: str, ours: float, baseline: float, unit: str, floor: float, target: float
) -> bool:
    """Prints a row, and tells whether it reaches its floor."""
    ratio = ours / baseline
    verdict = "target met" if ratio <= target else "floor met" if ratio <= floor else "FLOOR MISSED"
    click.echo(
        f"{name:<44}{ours:>7.2f} {unit:<2}{baseline:>8.2f} {unit:<2}{ratio:>7.2f}×"
        f"{floor:>6g}×{target:>6g}×  {verdict}"
    )
    return ratio <= floor


def scaling(short: Cost, long: Cost) -> bool:
    time_growth, memory_growth = long.cpu_s / short.cpu_s, long.memory_mb / short.memory_mb
    click.echo(
        f"ten times the CSV: {long.cpu_s:.1f} s ({time_growth:.1f}×), "
        f"{long.memory_mb:.0f} MB against {short.memory_mb:.0f} MB ({memory_growth:.2f}×)"
    )
    is_flat = memory_growth <= _MOST_MEMORY_GROWTH and long.memory_mb < _MEMORY_LIMIT_MB
    return is_flat and time_growth <= _MOST_TIME_GROWTH


@click.command()
@click.option("--minutes", default=60.0, show_default=True, help="The length of the recording.")
def main(minutes: float) -> None:
    """Print each figure beside its baseline. The exit status is 1 if a floor is missed."""
    with tempfile.TemporaryDirectory() as folder:
        run = Runner(folder)
        click.echo(f"{run.gaitfall('--version').output.strip()}, {minutes:g} min at 200 Hz")
        run.workload("make_inputs", folder, str(60.0 * minutes))
        click.echo(f"{'':<44}{'ours':>10}{'baseline':>11}{'ratio':>8}{'floor':>7}{'target':>7}")

        ours, vqf = (1e6 * float(s) for s in run.workload("per_sample", "walk.csv").output.split())
        met = [compare("pipeline a sample, against VQF", ours, vqf, "µs", 15.0, 5.0)]

        csv = min(run.gaitfall("detect", "walk.csv") for _ in range(2))
        peer = min(run.workload("loadtxt_and_vqf", "walk.csv") for _ in range(2))
        name = "detect on CSV, against loadtxt and VQF"
        met.append(compare(name, csv.cpu_s, peer.cpu_s, "s", 3.0, 1.0))

        mcap, peer = run.gaitfall("detect", "walk.mcap"), run.workload("rosbags_loop", "walk.mcap")
        name = "detect on MCAP, against a rosbags loop"
        met.append(compare(name, mcap.cpu_s, peer.cpu_s, "s", 1.0, 0.3))

        gait = run.gaitfall("gait", "walk.csv", "--json")
        peer = run.workload("mobgap_pipeline", "walk.csv")
        met.append(compare("gait, against mobgap", gait.cpu_s, peer.cpu_s, "s", 0.5, 0.1))

        click.echo(
            f"peak memory: {mcap.memory_mb:.0f} MB on MCAP, {gait.memory_mb:.0f} MB for gait"
        )
        met.append(scaling(csv, run.gaitfall("detect", "long.csv")))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
