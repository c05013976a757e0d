"""A seeded walk with an optional fall: what an IMU on the lower back reads, and the truth."""

from gaitfall_ros.simulation.scenario import FALLS, Scenario
from gaitfall_ros.simulation.simulator import TRUTH_COLUMNS, Simulation

__all__ = ["FALLS", "TRUTH_COLUMNS", "Scenario", "Simulation"]
