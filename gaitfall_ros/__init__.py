"""Pre-impact fall detection from one IMU on the lower back."""
