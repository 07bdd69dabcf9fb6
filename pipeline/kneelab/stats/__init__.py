"""Agreement, intervals and group comparisons. Private: see `kneelab.__all__`."""
