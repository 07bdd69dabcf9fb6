"""Skin, joint sounds and bioimpedance. Private: see `kneelab.__all__`."""
