"""Estimates against references. Private: see `kneelab.__all__`."""
