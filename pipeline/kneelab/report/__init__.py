"""Reports as HTML and Markdown. Private: see `kneelab.__all__`."""
