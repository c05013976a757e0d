"""Private: the axis and position of a hinge, from an IMU on each side."""
