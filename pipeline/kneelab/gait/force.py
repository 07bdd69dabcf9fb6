"""Foot contacts from a force plate, as an independent account of the strides."""

import numpy as np

from kneelab.signals.series import Stream, runs

_SHORTEST_SWING_S = 0.2
_TOUCHING_SHARE = 0.05


def plate_strides(force: Stream) -> dict[str, float]:
    """A stride ends each time that the plate is loaded after the foot was lifted.

    Two levels are used, so that a shift of weight in standing does not count as a step.
    """
    load = force.values / np.percentile(force.values, 95)
    level = np.select([load > 0.6, load < 0.15], [1, -1], 0)
    decided = np.maximum.accumulate(np.where(level != 0, np.arange(len(level)), 0))
    shortest = _SHORTEST_SWING_S * force.rate_hz
    lifted = [swing for swing in runs(level[decided] < 0) if swing.stop - swing.start > shortest]
    landings = np.array([swing.stop for swing in lifted if swing.stop < len(level)], dtype=int)
    cycles = np.split(load > _TOUCHING_SHARE, landings)[1:-1]
    return {
        "stride_count": len(landings),
        "stride_time_s": np.median(np.diff(force.time_s[landings])) if cycles else np.nan,
        "stance_percent": 100 * np.median([cycle.mean() for cycle in cycles]) if cycles else np.nan,
        "first_load_s": force.time_s[np.argmax(level > 0)] - force.time_s[0],
    }
