"""Rebuilds the shipped detector model, and every figure about falls."""
