"""Standing sway, and the controller behind it (Olsson's thesis, papers IV and V)."""
