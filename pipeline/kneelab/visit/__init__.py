"""One visit, without the pipeline. Private: see `kneelab.__all__`."""
