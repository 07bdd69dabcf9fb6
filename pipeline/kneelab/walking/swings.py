"""The forward swings of a leg, and the flat foot on either side of each."""

from dataclasses import dataclass, fields

import numpy as np

from kneelab.signals.series import Array, norm, spans_of
from kneelab.signals.spans import lengths, middles, over, ranges
from kneelab.walking.gaits import STAIR_SLOPE, WALKING

TURNING_RAD_S = 0.05
LEAST_SHANK_DEG = 12.0
_LEAST_THIGH_DEG = 6.0
LONGEST_SWING_S = 1.5
LONGEST_STANCE_S = 2.5
# The foot lies flat over this share of the time between two forward turns of the shank.
_FLAT = (0.2, 0.6)
# On stairs the shank also turns forwards in stance, but the ankle's velocity then changes by less.
_LEAST_SURGE_M_S = 0.3
_MOST_BACKWARDS_DEG, _BACK_OVER_FORWARDS, _LEAD_S = 12.0, 0.75, 0.2


@dataclass(frozen=True)
class Swings:
    """A row for each swing."""

    spans: Array  # the shank turns forwards
    flats: Array  # the span before, then the span after; empty at an end of the recording or a gap
    moved_m: Array  # the ankle, from one flat foot to the next; NaN without both
    unrest: Array  # the ankle's speed in stance, as a share of that in swing
    clearance_m: Array
    cues: Array  # of its gait
    gait: Array  # its place in `GAITS`

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, rows: Array) -> "Swings":
        return Swings(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def lands(self) -> Array:
        return lengths(self.flats[:, 1]) > 0

    @property
    def is_traced(self) -> Array:
        return np.isfinite(self.unrest)

    @property
    def travel_m(self) -> Array:
        return norm(self.moved_m[:, :2])

    @property
    def is_level(self) -> Array:
        """Walking, and neither stairs nor running."""
        return self.gait == WALKING

    @property
    def is_steep(self) -> Array:
        return np.abs(self.cues[:, 0]) > STAIR_SLOPE


def piece_of(spans: Array, pieces: Array) -> Array:
    """The stretch between gaps that each span lies in."""
    return pieces[np.searchsorted(pieces[:, 0], spans[:, 0], side="right") - 1]


def forward_turns(shank_rad_s: Array, thigh_deg: Array, lost: Array, rate_hz: float) -> Array:
    """Whole turns of the shank in which the thigh takes part, as it does not in sitting."""
    spans = spans_of((shank_rad_s > TURNING_RAD_S) & ~lost)
    (start, stop), (first, last) = spans.T, piece_of(spans, spans_of(~lost)).T
    with_lead = np.column_stack([np.maximum(2 * start - stop, first), stop])
    return spans[
        (first < start)
        & (stop < last)
        & (stop - start < LONGEST_SWING_S * rate_hz)
        & (np.degrees(over(np.add, shank_rad_s, spans) / rate_hz) > LEAST_SHANK_DEG)
        & (ranges(thigh_deg, with_lead) > _LEAST_THIGH_DEG)
    ]


def _thigh_gains_deg(thigh_deg: Array, spans: Array, until: Array, rate_hz: float) -> Array:
    """From just before each swing, since the thigh leads."""
    return thigh_deg[until] - thigh_deg[(spans[:, 0] - round(_LEAD_S * rate_hz)).clip(0)]


def thigh_forward(thigh_deg: Array, spans: Array, rate_hz: float) -> int:
    """In any gait, the thigh goes forwards in the first half of a swing."""
    return 1 if _thigh_gains_deg(thigh_deg, spans, middles(spans), rate_hz).sum() >= 0 else -1


def is_in_stance(thigh_deg: Array, shank_deg: Array, spans: Array, rate_hz: float) -> Array:
    """On the way upstairs the shank also turns forwards under load, and the thigh goes back as far."""
    turned_deg = shank_deg[spans[:, 1] - 1] - shank_deg[spans[:, 0]]
    back_deg = -_thigh_gains_deg(thigh_deg, spans, spans[:, 1] - 1, rate_hz)
    return back_deg > np.maximum(_MOST_BACKWARDS_DEG, _BACK_OVER_FORWARDS * turned_deg)


def surges(ankle_m_s: Array, spans: Array) -> Array:
    return norm(ranges(ankle_m_s, spans)) > _LEAST_SURGE_M_S


def flats_around(spans: Array, stances: Array) -> Array:
    """`stances` has the number of samples before and after each swing."""
    landings = np.column_stack([spans[:, 0] - stances[:, 0], spans[:, 1]])
    return landings[..., None] + np.round(stances[..., None] * _FLAT).astype(int) + [0, 2]


def flat_feet(spans: Array, lost: Array, rate_hz: float) -> Array:
    """A stance that no other swing ends is taken to last twice as long as its swing."""
    pieces = piece_of(spans, spans_of(~lost))
    between = np.full(len(spans) + 1, np.inf)
    between[1:-1] = np.where(np.diff(pieces[:, 0]), np.inf, spans[1:, 0] - spans[:-1, 1])
    around = np.column_stack([between[:-1], between[1:]])
    stances = np.where(around < LONGEST_STANCE_S * rate_hz, around, 2 * lengths(spans)[:, None])
    flats = flats_around(spans, stances.astype(int))
    inside = (pieces[:, :1] <= flats[..., 0]) & (flats[..., 1] <= pieces[:, 1:])
    return flats * inside[..., None]
