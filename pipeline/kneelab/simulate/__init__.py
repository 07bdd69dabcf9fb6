"""Simulated people and sensors. Private: see `kneelab.__all__`."""
