"""One reader per file format. Private: see `kneelab.__all__`."""
