"""Every figure of speed and memory: on recordings, and live where the ROS package is built."""

import importlib.util
import subprocess
import sys


def main() -> int:
    names = ["offline"]
    if importlib.util.find_spec("gaitfall_ros.msg"):
        names.append("live")
    else:
        print("The live figures need ROS and our messages; run scripts/benchmark.", flush=True)
    commands = [[sys.executable, "-m", f"benchmarks.{name}"] for name in names]
    return max(subprocess.call(command) != 0 for command in commands)


if __name__ == "__main__":
    sys.exit(main())
