"""Is a stride level walking, a stair or running? Six physical cues, weighed by a logistic model.

No cue needs a zero or a known mounting. `make refit` writes the weights to gaits.yaml.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba import njit

from kneelab.params import read_yaml
from kneelab.signals.series import GRAVITY_M_S2, Array

FILE = Path(__file__).with_suffix(".yaml")
GAITS = ("walking", "upstairs", "downstairs", "running")
WALKING, UPSTAIRS, DOWNSTAIRS, RUNNING = range(len(GAITS))
# Beyond these limits a cue says nothing more. So a very slow walk counts as an ordinary slow one.
CUES = {
    "slope": (-0.6, 0.6),  # the ankle's rise over its travel
    "landing_bend_deg": (0.0, 60.0),  # how far short of its straightest the knee lands
    "thigh_back_share": (-0.2, 0.6),  # the thigh's way backwards in stance, over the knee's range
    "least_support_g": (-0.2, 1.0),  # what holds the thigh up: nothing does in flight
    "stride_time_s": (0.5, 1.1),
    "unrest": (0.0, 0.2),  # the ankle's speed in stance, as a share of that in swing
}
# Half as steep as a gentle flight. This catches stairs taken step by step, which the model never saw.
STAIR_SLOPE = 0.25
_SHORTEST_TRAVEL_M = 0.2
_SUPPORT_S = 0.15
# A gait goes on, so each neighbour's vote counts this much of a stride's own.
_NEIGHBOUR = 0.6
# A first stride is like no gait: the thigh has not yet swung back.
_FROM_STANDING = 0.3
_TURNING_STRIDES = 2


@njit(cache=True, nogil=True)
def _shapes(
    thigh_deg: Array, shank_deg: Array, lift_m_s2: Array, width: int, moments: Array
) -> Array:
    """`moments` has the samples at which stance starts, is half over, the swing ends, and so again."""
    found = np.empty((len(moments), 3))
    for row, (first, middle, landing, next_middle, last) in enumerate(moments):
        least = straightest = furthest_back = lightest = np.inf
        most, lift = -np.inf, 0.0
        for n in range(first, last):
            knee = thigh_deg[n] - shank_deg[n]
            least, most = min(least, knee), max(most, knee)
            if middle <= n <= landing:
                straightest, furthest_back = (
                    min(straightest, knee),
                    min(furthest_back, thigh_deg[n]),
                )
            lift += lift_m_s2[n] - (lift_m_s2[n - width] if n - width >= first else 0.0)
            if n - first >= width - 1 and n <= next_middle:
                lightest = min(lightest, lift / width)
        found[row, 0] = thigh_deg[landing] - shank_deg[landing] - straightest
        found[row, 1] = (thigh_deg[first] - furthest_back) / max(most - least, 1.0)
        found[row, 2] = lightest / GRAVITY_M_S2
    return found


class Motion(NamedTuple):
    """For each sample. The pitches are positive forwards, from any zero."""

    thigh_deg: Array
    shank_deg: Array
    thigh_lift_m_s2: Array  # its accelerometer's reading along the vertical
    rate_hz: float


def cues(motion: Motion, spans: Array, flats: Array, moved_m: Array, unrest: Array) -> Array:
    """A row for each swing and a column for each of `CUES`. NaN without a flat foot on both sides."""
    found, known = np.full((len(spans), len(CUES)), np.nan), np.isfinite(unrest)
    flats, (x, y, z) = flats[known], moved_m[known].T
    before, after = (flats.sum(axis=2).T - 1) // 2
    moments = np.column_stack([flats[:, 0, 0], before, spans[known, 1], after, flats[:, 1, 1]])
    found[known] = np.column_stack(
        [
            z / np.hypot(x, y).clip(_SHORTEST_TRAVEL_M),
            _shapes(*motion[:3], max(round(_SUPPORT_S * motion.rate_hz), 1), moments),
            (after - before) / motion.rate_hz,
            unrest[known],
        ]
    )
    return found.clip(*np.transpose([*CUES.values()]))


def votes(values: Array, weights: Array) -> Array:
    """Each gait's chance, from a row of `weights` for each: one for every cue, then a constant."""
    scores = np.exp(values @ weights[:, :-1].T + weights[:, -1])
    chances, slope = scores / scores.sum(axis=1, keepdims=True), values[:, 0]
    is_stair = (np.abs(slope) > STAIR_SLOPE) & (chances.argmax(axis=1) == WALKING)
    chances[is_stair] = np.eye(len(GAITS))[np.where(slope[is_stair] > 0, UPSTAIRS, DOWNSTAIRS)]
    return np.nan_to_num(chances)


@cache
def shipped() -> Array:
    content = read_yaml(FILE)
    return np.array([[content[gait][name] for name in (*CUES, "constant")] for gait in GAITS])


def classify(values: Array, bouts: Array, weights: Array | None = None) -> Array:
    """Each stride's place in `GAITS`. One without cues goes with its neighbours."""
    own = votes(values, shipped() if weights is None else weights)
    total, goes_on = own.copy(), _NEIGHBOUR * (np.diff(bouts) == 0)[:, None]
    total[np.diff(bouts, prepend=-1) != 0] *= _FROM_STANDING
    total[1:] += goes_on * own[:-1]
    total[:-1] += goes_on * own[1:]
    found = total.argmax(axis=1)
    # Nobody turns round on a flight without a level stride, so all of it goes one way.
    on_stairs = np.isin(found, (UPSTAIRS, DOWNSTAIRS))
    flights = np.cumsum((np.diff(bouts, prepend=-1) != 0) | ~on_stairs)
    goes_up = np.bincount(flights, on_stairs * (own[:, UPSTAIRS] - own[:, DOWNSTAIRS]))[flights] > 0
    # The stride or two of a turn can look like a stair, but gain and lose no height.
    slopes = np.where(on_stairs, values[:, 0], np.nan)
    sums, counts = (np.bincount(flights, w) for w in (np.nan_to_num(slopes), np.isfinite(slopes)))
    climbs = np.where(goes_up, 1, -1) * sums[flights] > STAIR_SLOPE / 2 * counts[flights]
    climbs |= counts[flights] > _TURNING_STRIDES
    return np.where(
        on_stairs, np.where(climbs, np.where(goes_up, UPSTAIRS, DOWNSTAIRS), WALKING), found
    )


def as_it_goes(values: Array, before: Array | None) -> int:
    """One stride's gait with no look ahead, from its row of cues and that of the stride before."""
    if before is not None:
        return int(classify(np.vstack([before, values]), np.zeros(2))[-1])
    gait = int(votes(values, shipped()).argmax())
    return WALKING if gait == DOWNSTAIRS and values[0, 0] > -STAIR_SLOPE else gait
