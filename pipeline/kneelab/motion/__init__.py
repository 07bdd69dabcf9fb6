"""How one sensor moves through space. Private: see `kneelab.__all__`."""
