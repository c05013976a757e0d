"""Recordings as delimited text: CSV and its kin."""
