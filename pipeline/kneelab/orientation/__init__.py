"""The orientation of a 9-axis sensor. Private: see `kneelab.__all__`."""
