"""Trains the detector's model from labelled recordings."""

DEFAULT_QUIET_PERCENT = 97.5
