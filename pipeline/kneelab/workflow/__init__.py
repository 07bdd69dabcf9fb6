"""Running notebooks as DVC stages. Private: see `kneelab.__all__`."""
