"""Private: the errors of a sensor, and how it is mounted."""
