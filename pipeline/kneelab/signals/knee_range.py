"""How far a knee can bend."""

import numpy as np

from kneelab.signals.series import Array

# From a lax knee past straight to sitting on the heels, with room for a laboratory's zero.
_RANGE_DEG = (-25.0, 165.0)
# Begins the note on an angle whose range does not show its form.
EITHER_FORM = "It could be flexion or the interior angle."


def ends_deg(angle_deg: Array) -> Array:
    """Its low and its high end, without stray samples."""
    return np.percentile(angle_deg, [2, 98])


def beyond_deg(flexion_ends_deg: Array) -> float:
    """By how much these ends pass what a knee can do."""
    return float(np.abs(flexion_ends_deg - np.clip(flexion_ends_deg, *_RANGE_DEG)).sum())
