"""Private: reading and writing bags, CSV, parameter files and motion-lab files."""
