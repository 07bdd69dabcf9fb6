"""Figures, in one style. Private: see `kneelab.__all__`."""
