"""`python -m gaitfall_ros` is the `gaitfall` command."""

from gaitfall_ros.cli.main import main

if __name__ == "__main__":
    main(prog_name="gaitfall")
