"""Knee angle from two IMUs. Private: see `kneelab.__all__`."""
