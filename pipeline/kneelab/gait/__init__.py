"""Strides and their features. Private: see `kneelab.__all__`."""
