"""Trains the detector's model from labelled recordings."""
