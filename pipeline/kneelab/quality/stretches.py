"""Which model holds when, and where none does."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kneelab.quality.diagnosis import (
    FAR_DELAY_S,
    LEAST_DELAY_S,
    SOUND,
    Diagnosis,
    diagnose,
    is_clear_fall,
)
from kneelab.quality.findings import SEGMENTS
from kneelab.quality.fit import fit
from kneelab.quality.misfit import DELAY, DRIFT, LOG_GAIN, Misfit, Model
from kneelab.quality.offsets import LARGE_RAD_S
from kneelab.quality.windows import Pair, Windows
from kneelab.signals.series import Array, Stretch, runs

# A single window of a sound recording hardly ever leaves more.
_HOPELESS = 4.0
_MOST_TRIES, _FEW_WINDOWS = 5, 5
# Changing from one model to another must be worth this much in the logarithm of the misfit.
_COST_OF_CHANGE = 0.4
# A window hardly feels what happens this near to its ends.
_EDGE_S = 0.5
_DRIFTS_BEYOND_S = 20.0
# An hour of any real day has brief misfits. Only a longer one is worth a search for its cause.
_LASTING_WINDOWS, _SAMPLED_WINDOWS = 16, 24
_OTHER_LOG_GAIN = 0.2
# Spread evenly between two parts, such a change of delay is mostly off by less than flesh lags.
_SMALL_STEP_S = 3 * LEAST_DELAY_S


class Part(NamedTuple):
    start_s: float
    end_s: float
    model: Model


@dataclass(frozen=True)
class Explanation:
    main: Diagnosis
    scans: list[Misfit]  # of each model, in every window
    owners: Array  # for each window, the scan that holds
    is_sound: Array  # for each window
    parts: list[Part]  # in order, from the recording's start to its end
    untrusted: list[Stretch]

    @property
    def windows(self) -> Windows:
        return self.scans[0].windows

    @property
    def level(self) -> float:
        """Of the moving windows that were kept."""
        levels = np.choose(self.owners, [scan.by_window for scan in self.scans])
        kept = levels[self.is_sound & self.windows.is_moving]
        return float(np.median(kept)) if len(kept) else 0.0


def _owners(levels: Array) -> Array:
    """The model for each window that gives the least misfit with few changes (Viterbi)."""
    costs = np.log(np.clip(levels, 0.3, 2 * _HOPELESS)).T
    change = _COST_OF_CHANGE * (1 - np.eye(len(levels)))
    total, came_from = costs[0] + change[0] / 4, []
    for cost in costs[1:] if len(levels) > 1 else ():
        came_from.append((total + change).argmin(axis=1))
        total = (total + change).min(axis=1) + cost
    owners = [int(total.argmin())]
    for earlier in came_from[::-1]:
        owners.append(earlier[owners[-1]])
    return np.resize(owners[::-1], len(costs))


def _are_alike(first: Model, second: Model, within_s: float = LEAST_DELAY_S) -> bool:
    """Whether they mend a recording in much the same way, wherever each takes the sensors to sit."""
    apart = np.abs(first.values - second.values)
    offsets_rad_s = [first.gyroscope(n)[1] - second.gyroscope(n)[1] for n in (0, 1)]
    return (
        np.array_equal(first.axes, second.axes)
        and apart[LOG_GAIN].max() < _OTHER_LOG_GAIN
        and apart[DELAY] < within_s
        and np.abs(offsets_rad_s).max() < LARGE_RAD_S
    )


def _suspects(scan: Misfit) -> Array:
    """Windows that are not sound, or would be far better with a delay of their own."""
    late_s, left = scan.own_delays()
    is_late = (np.abs(late_s) > LEAST_DELAY_S) & (left < 0.7 * scan.by_window)
    return scan.windows.is_moving & ((scan.by_window > SOUND) | is_late & (scan.by_window > 0.5))


def _symptom(scan: Misfit, rows: Array) -> str:
    wander = [np.sqrt(np.mean(np.sum(own[rows] ** 2, axis=(1, 2)))) for own in scan.wander]
    names = [n for n, own in zip(SEGMENTS, wander, strict=True) if own > max(1.2, max(wander) / 2)]
    if names:
        return (
            f"gravity does not stay put under the {' and the '.join(names)}'s gyroscope, as after a "
            "wrong sign, a wrong gain or rate, lost samples or a knock"
        )
    return (
        "the two sensors do not move as parts of one leg, as with a loose strap, a clock that is "
        "off, or sensors of different legs or trials"
    )


def _seams(windows: Windows, owners: Array, is_sound: Array) -> list[tuple[int, int, float, float]]:
    """Around each run of unsound windows, and each change of model: the sound window before it, the
    one after it, and the time between them that neither vouches for."""
    starts_s, length_s = windows.starts_s, windows.length_s
    sound = np.concatenate([[-1], np.flatnonzero(is_sound), [len(windows)]])
    owned_by = np.pad(owners[is_sound], 1, "edge") if is_sound.any() else np.zeros(2)
    seams = []
    for place in np.flatnonzero((np.diff(sound) > 1) | (np.diff(owned_by) != 0)):
        before, after = sound[place : place + 2]
        start_s = starts_s[before] + length_s - _EDGE_S if before >= 0 else starts_s[0] - length_s
        end_s = starts_s[after] + _EDGE_S if after < len(windows) else starts_s[-1] + 2 * length_s
        if after == before + 1:  # A change that spoils no window may lie anywhere in these two.
            start_s, end_s = starts_s[before] + _EDGE_S, starts_s[after] + length_s - _EDGE_S
        else:
            first_s, last_s = starts_s[[before + 1, after - 1]]
            middle_s = (first_s + last_s + length_s) / 2
            start_s = min(max(start_s, first_s - length_s / 4), middle_s - _EDGE_S)
            end_s = max(min(end_s, last_s + 1.25 * length_s), middle_s + _EDGE_S)
        seams.append((int(before), int(after), float(start_s), float(end_s)))
    return seams


def _inner(windows: Windows, rows: Array) -> Array:
    """Without the windows at either end, which hold the change itself."""
    hop_s = np.diff(windows.starts_s).min(initial=np.inf)
    edge = min(round(windows.length_s / hop_s), len(rows) // 3)
    return rows[edge * (rows[0] > 0) : len(rows) - edge * (rows[-1] < len(windows) - 1)]


def _own_model(scan: Misfit, rows: Array, rests: list[Array]) -> Diagnosis | None:
    """Of some windows alone, if it makes them sound."""
    starts_s = scan.windows.starts_s[rows]
    start = Model(rests=rests[0]).having(DELAY, scan.model.values[DELAY])
    own = diagnose(scan.pair, start, rests[1:], (starts_s[0], starts_s[-1] + scan.windows.length_s))
    if not own or own.fit.level > SOUND:
        return None
    # One stride is much like another, so a short or a poor match far away proves nothing.
    is_far = abs(own.fit.model.values[DELAY] - scan.model.values[DELAY]) > FAR_DELAY_S
    is_good = (
        own.fit.level < SOUND / 2 and own.fit.misfit.windows.covered_s > 2 * scan.windows.length_s
    )
    return own if is_good or not is_far else None


def _scans(pair: Pair, model: Model, rests: list[Array]) -> list[Misfit]:
    """The main model in every window, and then any that suits a stretch which that one does not."""
    windows = pair.windows(model.values[DELAY])
    scans = [Misfit(pair, windows, model)]
    is_suspect = _suspects(scans[0])
    # A rest inside a fault belongs to it. After a gap, a sensor may sit anywhere.
    pieces = np.searchsorted(pair.pieces_s(model.values[DELAY])[:, 0], windows.starts_s + 1e-6)
    waiting = []
    for run in runs(is_suspect | ~windows.is_moving):
        rows = run.start + np.flatnonzero(is_suspect[run])
        waiting += np.split(rows, np.flatnonzero(np.diff(pieces[rows])) + 1)
    # One poor window alone may be chance.
    weights = is_suspect * (1 + (scans[0].by_window > _HOPELESS))
    least = _LASTING_WINDOWS if pair.is_block else 1
    for _ in range(_MOST_TRIES):
        waiting = sorted(
            (rows for rows in waiting if is_suspect[rows] @ weights[rows] > least), key=len
        )
        if not waiting:
            break
        inner = _inner(windows, rows := waiting.pop())
        own = _own_model(scans[0], inner, rests) if len(rows) < windows.is_moving.sum() else None
        before = Misfit(pair, windows[inner], model).overall
        if own and is_clear_fall(before, own.fit.level, windows[inner]):
            scans.append(Misfit(pair, windows, own.fit.model))
            is_suspect &= _suspects(scans[-1])
            if len(rest := rows[is_suspect[rows]]) > _FEW_WINDOWS:
                waiting.append(rest)
        elif len(rows) > 2 * _FEW_WINDOWS and before > SOUND:
            waiting += np.array_split(rows, 2)
    return scans


def _explain(
    pair: Pair, main: Diagnosis, rests: list[Array], model: Model | None = None
) -> Explanation:
    scans = _scans(pair, model or main.fit.model, rests)
    windows, owners = scans[0].windows, _owners(np.array([scan.by_window for scan in scans]))
    # The main model was fitted across another's fault, so its own windows get a second look.
    if (
        len(scans) > 1
        and not model
        and (own := max(runs(owners == 0), key=lambda r: r.stop - r.start, default=None))
    ):
        main = _own_model(scans[0], _inner(windows, np.arange(len(windows))[own]), rests) or main
        scans[0] = Misfit(pair, windows, main.fit.model)
        owners = _owners(np.array([scan.by_window for scan in scans]))
    levels = np.choose(owners, [scan.by_window for scan in scans])
    is_sound = levels < _HOPELESS
    # Beside a hopeless window, one that is merely poor has the same fault.
    for rows in runs(levels > SOUND):
        is_sound[rows] = is_sound[rows].all()
    used = [scans[owner].model for owner in np.unique(owners)]
    models = [next((m for m in used if _are_alike(m, s.model)), s.model) for s in scans]
    kinds = np.take([[id(each) for each in models].index(id(m)) for m in models], owners)
    parts, untrusted = [Part(-np.inf, np.inf, models[kinds[is_sound.argmax()]])], []
    for before, after, start_s, end_s in _seams(windows, kinds, is_sound):
        if before >= 0 and after < len(windows) and kinds[before] != kinds[after]:
            parts[-1] = parts[-1]._replace(end_s=max(start_s, parts[-1].start_s))
            parts.append(Part(max(end_s, parts[-1].end_s), np.inf, models[kinds[after]]))
            if after == before + 1 and _are_alike(parts[-2].model, parts[-1].model, _SMALL_STEP_S):
                continue
            reason = "a fault began or ended"
        else:
            reason = _symptom(scans[owners[before + 1]], np.arange(before + 1, after))
        untrusted.append(Stretch(start_s, end_s, reason))
    return Explanation(main, scans, owners, is_sound, parts, untrusted)


def _badness(explanation: Explanation) -> float:
    """Low where much of the recording is sound, and in few pieces."""
    kept_s = explanation.windows[explanation.is_sound].covered_s
    return (
        (0.3 + explanation.level) * (1 + len(explanation.untrusted) / 20) / np.sqrt(kept_s + 1e-6)
    )


def explain(pair: Pair, rests: list[Array]) -> Explanation | None:
    """`rests` are guesses at the two offsets, likeliest first. None if too little time is shared."""
    start, may_drift = Model(rests=rests[0]), bool(np.ptp(pair.span_s) > _DRIFTS_BEYOND_S)
    if not (main := diagnose(pair, start, rests[1:], may_drift=may_drift)):
        return None
    found = [_explain(pair, main, rests)]
    # A step in a clock can pass for a drift or a delay, so the clocks as they are get their turn.
    if main.fit.model.values[[DELAY, DRIFT]].any() and len(windows := pair.windows().some(12)):
        as_stated = main.fit.model.afresh(rests[0]).having(np.array([DELAY, DRIFT]), 0)
        found.append(_explain(pair, Diagnosis(fit(pair, windows, as_stated)), rests))
    return min(found, key=_badness)


def explain_like(pair: Pair, known: Diagnosis) -> Explanation | None:
    """A block of a longer recording, by what another part of it showed.

    Only if that no longer holds, as when two clocks drift apart, is it diagnosed afresh.
    """
    model = known.fit.model.having(DRIFT, 0)
    windows, rests = pair.windows(model.values[DELAY]), [model.rests]
    if not len(windows):
        return None
    tried = Misfit(pair, windows.some(_SAMPLED_WINDOWS), model)
    if _suspects(tried).mean() > 0.5:
        own = diagnose(pair, model.afresh(model.rests), [], may_drift=True)
        if own and own.fit.level < min(SOUND, 0.85 * tried.overall):
            return _explain(pair, own, rests)
    return _explain(pair, known, rests, model)
