"""Motion-lab files: markers and force plates from C3D, or from OpenSim TRC and MOT."""
