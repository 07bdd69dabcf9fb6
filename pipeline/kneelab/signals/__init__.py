"""Clocks, gaps, resampling and filters. Private: see `kneelab.__all__`."""
