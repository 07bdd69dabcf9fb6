"""The study folder. Private: see `kneelab.__all__`."""
