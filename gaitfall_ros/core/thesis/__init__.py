"""The method of Umans, "Model-based pre-impact fall detection" (MSc thesis, TU Delft).

Equation and table numbers in this package are the thesis's.
"""
