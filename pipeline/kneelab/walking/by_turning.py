"""The joint and the walking of a leg whose sensors tell only how they turn, and not how they travel."""

from dataclasses import replace

import numpy as np

from kneelab.signals.filters import integral, lowpass
from kneelab.signals.series import Array
from kneelab.signals.spans import lengths, over
from kneelab.tracking.joint import Joint
from kneelab.tracking.orientation import Tracked
from kneelab.walking import gaits
from kneelab.walking.bouts import Walking, likely_forward, no_walking, starts_a_bout
from kneelab.walking.swings import Swings, flat_feet, forward_turns, is_in_stance, thigh_forward

_THIGH_LEADS_S = 0.16
# With the foot planted, the shank turns far less than the thigh. In any gait it turns as much.
_PLANTED_SHARE = 0.7
_CLEAR = 0.3  # a correlation that is more than chance
# A swing is quick, and turns the shank far. A pedal's turn takes as long back as forwards.
_LEAST_SWING_DEG, _MOST_SWING_SHARE = 20.0, 0.47
_PLANTED = ("squat", "jump", "sit_to_stand")
_GAIT_OF_TASK = {"upstairs": gaits.UPSTAIRS, "downstairs": gaits.DOWNSTAIRS, "run": gaits.RUNNING}


def _correlation(first: Array, second: Array) -> float:
    first, second = first - first.mean(), second - second.mean()
    return float(first @ second / (np.sqrt((first @ first) * (second @ second)) + 1e-12))


def _follows(thigh_rad_s: Array, shank_rad_s: Array, rate_hz: float) -> float:
    """In any gait the shank does what the thigh did a moment before."""
    lead = round(_THIGH_LEADS_S * rate_hz)
    return _correlation(thigh_rad_s[:-lead], shank_rad_s[lead:])


def _tilt_together(sensors: tuple[Tracked, Tracked], pitches_rad: Array) -> float:
    """Both axes are the knee's, so they rise and dip as one, beyond what their own errors add."""
    own = np.column_stack(
        [np.ones(pitches_rad.shape[1]), *np.sin(pitches_rad), *np.cos(pitches_rad)]
    )
    rises = np.column_stack([(sensor.up @ sensor.main_axis)[~sensor.lost] for sensor in sensors])
    return _correlation(*(rises - own @ np.linalg.lstsq(own, rises)[0]).T)


def find_joint(thigh: Tracked, shank: Tracked, task: str | None) -> Joint:
    """Whether the two axes point the same way is told by the movement, and never by a heading."""
    sensors, known = (thigh, shank), ~thigh.lost
    rates = [lowpass(s.gyr_rad_s @ s.main_axis, s.rate_hz, 4.0)[known] for s in sensors]
    pitches_rad = np.unwrap([np.radians(s.pitch_deg(s.main_axis))[known] for s in sensors])
    if task in _PLANTED or rates[1].std() < _PLANTED_SHARE * rates[0].std():
        vote = -_correlation(*pitches_rad)  # The thigh leans back as the shank leans forwards.
    else:
        vote = _follows(rates[0], rates[1], shank.rate_hz) + _tilt_together(sensors, pitches_rad)
    axis, doubt = np.copysign(1, vote) * thigh.main_axis, float(abs(vote) < _CLEAR)
    return Joint(axis, shank.main_axis, np.zeros(3), np.zeros(3), doubt)


def _is_gait(spans: Array, rates_rad_s: Array, rate_hz: float, is_named: bool) -> bool:
    if len(spans) < 2 or is_named:
        return len(spans) > 1
    thigh_rad_s, shank_rad_s = rates_rad_s[:, spans[0, 0] : spans[-1, 1]]
    share = np.median(lengths(spans)[1:] / np.diff(spans[:, 1]))
    return _follows(thigh_rad_s, shank_rad_s, rate_hz) > _CLEAR and bool(share < _MOST_SWING_SHARE)


def find_walking(thigh: Tracked, shank: Tracked, joint: Joint, task: str | None) -> Walking:
    """The swings have no length and no rise, so they are level unless the task says otherwise."""
    rate_hz, lost = shank.rate_hz, shank.lost
    thigh_rad_s = lowpass(thigh.gyr_rad_s @ joint.thigh_axis, rate_hz, 4.0)
    shank_rad_s = lowpass(shank.gyr_rad_s @ joint.shank_axis, rate_hz, 4.0)
    thigh_deg = np.degrees(integral(thigh_rad_s, rate_hz))
    nothing = no_walking(forward := likely_forward(shank_rad_s * ~lost, rate_hz))
    spans = forward_turns(forward * shank_rad_s, thigh_deg, lost, rate_hz)
    thigh_way = thigh_forward(thigh_deg, spans, rate_hz)
    is_far = np.degrees(forward * over(np.add, shank_rad_s, spans) / rate_hz) > _LEAST_SWING_DEG
    pitches_deg = thigh_way * thigh_deg, forward * np.degrees(integral(shank_rad_s, rate_hz))
    spans = spans[is_far & ~is_in_stance(*pitches_deg, spans, rate_hz)]
    rates_rad_s = np.array([thigh_rad_s, shank_rad_s])
    bouts = [
        own
        for own in np.split(spans, np.flatnonzero(starts_a_bout(spans, lost, rate_hz)))
        if _is_gait(own, rates_rad_s, rate_hz, task in _GAIT_OF_TASK)
    ]
    if not bouts:
        return nothing
    flats = flat_feet(spans := np.concatenate(bouts), lost, rate_hz)
    unknown = np.full((len(spans), len(gaits.CUES)), np.nan)
    unrest = np.where((np.diff(flats) > 0).all(axis=(1, 2)), 0.0, np.nan)
    gait = np.full(len(spans), _GAIT_OF_TASK.get(task or "", gaits.WALKING))
    return replace(
        nothing,
        swings=Swings(spans, flats, unknown[:, :3], unrest, unknown[:, 0], unknown, gait),
        bouts=np.repeat(np.arange(len(bouts)) + 1, list(map(len, bouts))),
    )
