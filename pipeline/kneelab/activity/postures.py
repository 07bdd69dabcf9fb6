"""Lying, sitting or standing, from how far thigh and shank lean."""

import numpy as np
import pandas as pd

from kneelab.activity.params import Activity
from kneelab.activity.timeline import as_spans
from kneelab.activity.upright import Upright
from kneelab.angle.tasks import ON_THE_SPOT
from kneelab.signals.filters import moving_mean
from kneelab.signals.series import Array, norm, spans_of
from kneelab.signals.spans import lengths, over, samples
from kneelab.walking.model import LegModel

_POSTURES = np.array(["other", "standing", "sitting", "lying"])
_TICKS_HZ = 10.0
# A knee this far above its hip belongs to someone on their back.
_KNEES_UP_DEG = 120.0
# The thigh of someone in a posture turns more slowly than this, over a second.
_RESTLESS_DEG_S = 60.0
# On a seat it comes to rest. At the bottom of a squat it only turns round.
_SEATED_DEG_S = 12.0
# Nobody can squat on an upright shank, so there a touch of the seat is enough.
_UPRIGHT_SHANK_DEG, _TOUCH_S = 15.0, 0.4
_BRIEFEST_S, _BRIEFEST_LYING_S, _RISE_S = 0.3, 3.0, 1.5


def _every(model: LegModel) -> int:
    return max(round(model.shank.rate_hz / _TICKS_HZ), 1)


def tilts_deg(model: LegModel, ups: Array) -> Array:
    """Of the thigh and of the shank from standing, in any direction, ten times a second."""
    cosines = [s.up[:: _every(model)] @ up for s, up in zip(model.sensors, ups, strict=True)]
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _lasting(mask: Array, least_s: float, within: Array | None = None) -> Array:
    """The runs of `within` that hold a run of `mask` which lasts this long."""
    runs, kept = spans_of(mask), np.zeros(len(mask), bool)
    kept[samples(runs[lengths(runs) >= round(least_s * _TICKS_HZ)])] = True
    if within is not None:
        runs = spans_of(within)
        kept[samples(runs[over(np.maximum, kept, runs)])] = True
    return kept


def find_postures(
    model: LegModel, upright: Upright, task: str | None, params: Activity
) -> pd.DataFrame:
    """Spans from the first sample to the last. Strides are not looked at."""
    every = _every(model)
    time_s, known = np.append(model.time_s[::every], model.time_s[-1]), ~model.shank.lost[::every]
    if upright.ups is None:
        return as_spans(time_s, np.where(known, upright.throughout, "other"))
    thigh_deg, shank_deg = tilts_deg(model, upright.ups)
    turning_deg_s = np.degrees(norm(model.thigh.gyr_rad_s[::every]))
    is_calm = moving_mean(turning_deg_s, _TICKS_HZ, 1.0) < _RESTLESS_DEG_S
    is_up = known & (thigh_deg < params.standing_deg) & (shank_deg < params.sitting_deg)
    is_down = known & (thigh_deg > params.sitting_deg)
    lies = is_down & ((shank_deg > params.lying_deg) | (thigh_deg > _KNEES_UP_DEG))
    if task in ON_THE_SPOT:
        lies[:], is_down[:] = False, is_down * (task not in ("squat", "jump"))
    # A seated leg that is stretched out for a moment has not lain down.
    lies = _lasting(lies, _BRIEFEST_LYING_S)
    sits = is_down & ~lies
    rests = sits & (turning_deg_s < _SEATED_DEG_S)
    touches = _lasting(rests & (shank_deg < _UPRIGHT_SHANK_DEG), _TOUCH_S, sits)
    sits = touches | _lasting(rests, params.seated_s, sits)
    # A rise ends in standing, even if the next movement follows at once.
    has_risen = np.convolve(sits, np.ones(round(_RISE_S * _TICKS_HZ)))[: len(sits)] > 0
    stands = _lasting(is_up & is_calm, _BRIEFEST_S) | (is_up & has_risen)
    places = np.select([stands, sits, lies], [1, 2, 3])
    return as_spans(time_s, places, _POSTURES)
