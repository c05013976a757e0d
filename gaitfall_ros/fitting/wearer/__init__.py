"""Fits the wearer's model by section 3-6 of Umans's thesis, whose equation numbers these are."""
