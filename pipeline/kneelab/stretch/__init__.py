"""Knee angle from a string or stretch sensor. Private: see `kneelab.__all__`."""
