"""Download the public sets and adapt them. Private: see `kneelab.__all__`."""
