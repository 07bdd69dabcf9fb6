"""Strides and their features from the path of the ankle."""

import numpy as np
import pandas as pd
from numba import njit

from kneelab.angle.result import KneeAngle
from kneelab.gait.params import Gait
from kneelab.gait.strides import (
    OF_OTHER_GAITS,
    RELATIVE_SPREAD,
    TYPICAL,
    angle_features,
    stride_table,
)
from kneelab.signals.filters import lowpass
from kneelab.signals.series import Array, norm
from kneelab.signals.spans import lengths, lowest, middles
from kneelab.walking import ankle
from kneelab.walking.gaits import CUES, GAITS, RUNNING, WALKING
from kneelab.walking.model import LegModel, facing

_FEWEST_FOR_VARIABILITY = 5
_LONGEST_CLIPPED_S = 0.06


@njit(cache=True, nogil=True)
def _flanks(values: Array, peaks: Array, ends: Array, depth: float) -> Array:
    """Going from each peak to its end, where the values first fall to this share of their trough."""
    found = np.empty(len(peaks))
    for row in range(len(peaks)):
        n, way = peaks[row], 1 if ends[row] > peaks[row] else -1
        trough = above = values[n]
        for m in range(n, ends[row] + way, way):
            trough = min(trough, values[m])
        level = depth * trough
        while values[n] > level and n != ends[row]:
            above, n = min(above, values[n]), n + way
        beyond = (level - values[n]) / (above - values[n]) if values[n] < level < above else 0.0
        found[row] = n - way * beyond
    return found


def _events_s(model: LegModel) -> tuple[Array, Array]:
    """Toe-off and heel strike: the troughs of backward rotation on either side of each swing.

    Each is timed on its flank, which unlike the trough itself can be placed between samples.
    """
    spans, rate_hz = model.walking.swings.spans, model.shank.rate_hz
    axis = model.walking.forward * model.joint.shank_axis
    rate_rad_s = lowpass(model.shank.gyr_rad_s @ axis, rate_hz, 10.0)
    peaks = lowest(-rate_rad_s, spans)
    before = np.maximum(spans[:, 0] - lengths(spans) // 2, 0)
    after = np.minimum(spans[:, 1] + lengths(spans) // 3, len(rate_rad_s) - 1)
    toe_off = _flanks(rate_rad_s, peaks, before, 0.9)
    strike = _flanks(rate_rad_s, peaks, after, 0.5)
    peaks_s = model.time_s[peaks]
    return peaks_s + (toe_off - peaks) / rate_hz, peaks_s + (strike - peaks) / rate_hz


def _turns_deg(model: LegModel) -> Array:
    swings = model.walking.swings
    x, y = model.shank.world[:2, middles(swings.flats)] @ model.joint.shank_axis
    before, after = (x + 1j * y).T
    return np.where(swings.is_traced, np.angle(after * before.conj(), deg=True), np.nan)


def ankle_in_stride(model: LegModel, landing_s: float) -> tuple[Array, Array, Array, int]:
    """For the stride that lands nearest then: time, travel and lift, and the sample of its clearance."""
    swings = model.walking.swings[model.walking.swings.is_traced]
    flats = swings.flats[np.argmin(np.abs(model.time_s[swings.spans[:, 1]] - landing_s))]
    ankle_m_s = ankle.velocity_m_s(model.shank, model.walking.build.ankle_arm_m)
    path_m, _ = ankle.path(ankle_m_s, flats, model.shank.rate_hz)
    first, last = middles(flats)
    return model.time_s[first : last + 1], norm(path_m[:, :2]), *ankle.lift(path_m)


def _is_clipped(model: LegModel) -> Array:
    """Swings in which the accelerometer missed too much to give the ankle's path."""
    swings = model.walking.swings
    if model.clipped is None or not model.clipped.any():
        return np.zeros(len(swings), bool)
    before, after = np.append(0, np.cumsum(model.clipped))[middles(swings.flats).clip(0).T]
    return after - before > _LONGEST_CLIPPED_S * model.shank.rate_hz


def _places(is_first: Array) -> tuple[Array, Array]:
    """Each row's place in its run, and the length of that run."""
    runs = np.cumsum(is_first)
    return np.arange(len(runs)) - np.searchsorted(runs, runs), np.bincount(runs)[runs]


def _amid_walking(strides: pd.DataFrame) -> Array:
    """Level strides, but for those on to and off a stair or a run, which are half of each."""
    is_level, goes_on = (
        (strides["activity"] == GAITS[WALKING]).to_numpy(),
        np.diff(strides["bout"]) == 0,
    )
    is_amid = is_level.copy()
    is_amid[1:] &= is_level[:-1] | ~goes_on
    is_amid[:-1] &= is_level[1:] | ~goes_on
    return is_amid


def _is_steady(strides: pd.DataFrame, params: Gait) -> Array:
    """Level, straight, and away from the start and the end of its stretch of level walking."""
    keys = strides[["bout", "activity"]]
    place, count = _places((keys != keys.shift()).any(axis=1).to_numpy())
    # A short stretch gives up fewer strides to its start and its stop.
    edge = np.minimum(params.edge_strides, (count - 1) // 2)
    is_inner = (np.maximum(edge, 1) <= place) & (place < count - edge)
    return (
        is_inner & _amid_walking(strides) & (strides["turn_deg"].abs() < params.turn_deg).to_numpy()
    )


def _straightest(strides: pd.DataFrame, params: Gait) -> pd.Series:
    """For a walk too short to hold a steady stride: the whole, level ones that turn least."""
    turn_deg = strides["turn_deg"].abs().where(_amid_walking(strides) & strides["start_s"].notna())
    is_inner = strides["bout"].duplicated(keep="last")
    for limit_deg, is_allowed in (
        (params.turn_deg, is_inner),
        (2 * params.turn_deg, is_inner),
        (params.turn_deg, True),
    ):
        if (chosen := (turn_deg < limit_deg) & is_allowed).any():
            break
    return chosen


def measure_strides(model: LegModel, angle: KneeAngle, params: Gait) -> pd.DataFrame:
    """A row for every swing, with its gait's cues. The first of a bout has no earlier heel strike."""
    first = np.searchsorted(angle.time_s, model.time_s[0])
    model = facing(model, angle.shank_deg[first:])
    swings, bouts = model.walking.swings, model.walking.bouts
    is_later = np.diff(bouts, prepend=0) == 0
    toe_off_s, strike_s = _events_s(model)
    start_s = np.where(is_later, np.roll(strike_s, 1), np.nan)
    # A runner's foot never lies flat, so nothing anchors the ankle's path.
    traced = np.where(_is_clipped(model) | (swings.gait == RUNNING), np.nan, 1.0)
    strides = pd.DataFrame(
        {
            "bout": bouts,
            "start_s": start_s,
            "toe_off_s": toe_off_s,
            "heel_strike_s": strike_s,
            "stride_time_s": strike_s - start_s,
            "stance_percent": 100 * (toe_off_s - start_s) / (strike_s - start_s),
            "stride_length_m": traced * swings.travel_m,
            "rise_m": traced * swings.moved_m[:, 2],
            "clearance_mm": np.where(swings.is_level, 1000 * traced * swings.clearance_m, np.nan),
            "turn_deg": _turns_deg(model),
            "activity": pd.array(np.take(GAITS, swings.gait), str),
            **{f"cue_{name}": values for name, values in zip(CUES, swings.cues.T, strict=True)},
        }
    )
    whole = np.searchsorted(angle.time_s, np.column_stack([start_s, strike_s])[is_later])
    strides = strides.join(angle_features(angle, whole).set_axis(np.flatnonzero(is_later)))
    return strides.assign(steady=_is_steady(strides, params))


def steady_ones(strides: pd.DataFrame, params: Gait, is_steady: pd.Series | None = None) -> Array:
    """Of a whole recording. `is_steady` is what its parts gave, if that is known."""
    steady = _is_steady(strides, params) if is_steady is None else is_steady.to_numpy()
    # On stairs, a stride that seems level is an error.
    if not steady.any() and (strides["activity"] == GAITS[WALKING]).mean() > 0.5:
        return _straightest(strides, params).to_numpy()
    return steady


def in_one_table(tables: list[pd.DataFrame], params: Gait) -> pd.DataFrame:
    """The measured strides of a recording's parts, with their bouts numbered through."""
    strides = pd.concat(tables, ignore_index=True)
    strides["bout"] = strides["start_s"].isna().cumsum()
    return strides.assign(steady=steady_ones(strides, params, strides["steady"]))


def find_strides(models: list[LegModel], angle: KneeAngle, params: Gait) -> pd.DataFrame:
    """Of a recording with a model for each stretch in which its sensors stayed in place."""
    return stride_table(in_one_table([measure_strides(m, angle, params) for m in models], params))


def of_other_gaits(strides: pd.DataFrame) -> dict[str, float]:
    """Stairs and running: a count, and medians over the strides that follow one of their own kind."""
    summary: dict[str, float] = {}
    for gait in GAITS[1:]:
        if (is_own := strides["activity"] == gait).any():
            whole = strides[is_own & is_own.shift(fill_value=False)]
            values = (
                int(is_own.sum()),
                120 / whole["stride_time_s"].median(),
                whole["knee_range_deg"].median(),
            )
            summary |= {f"{gait}_{n}": v for n, v in zip(OF_OTHER_GAITS, values, strict=True)}
    return summary


def summarize(strides: pd.DataFrame) -> dict[str, float]:
    """Count and distance from every stride; medians and variability from the steady ones."""
    if "activity" not in strides:  # An earlier release wrote the table.
        strides = strides.assign(activity=GAITS[WALKING])
    steady = strides[strides["steady"]]
    lengths_m = strides["stride_length_m"][strides["activity"] != GAITS[RUNNING]]
    summary = {
        "stride_count": len(strides),
        "steady_stride_count": len(steady),
        "bout_count": strides["bout"].nunique(),
        # A stride that is clipped, or cut by the recording's end, has no length, and counts as a usual one.
        "distance_m": lengths_m.fillna(lengths_m.median()).sum(min_count=1)
        if len(strides)
        else 0.0,
        **of_other_gaits(strides),
    }
    if len(steady):
        summary |= dict(steady[TYPICAL].median())
        summary["cadence_steps_min"] = 120 / summary["stride_time_s"]
    if len(steady) >= _FEWEST_FOR_VARIABILITY:
        summary |= {
            name: 100 * steady[of].std() / steady[of].mean() for name, of in RELATIVE_SPREAD.items()
        }
        summary["clearance_sd_mm"] = steady["clearance_mm"].std()
    return summary
