"""Knee angle, strides and distance as the samples arrive."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
import vqf
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from kneelab.angle import recommended
from kneelab.angle.carried import up_at_zero
from kneelab.angle.params import Angle
from kneelab.errors import InputError
from kneelab.gait.kneepad import Lengths, ThresholdRule, from_standing
from kneelab.gait.params import Kneepad
from kneelab.params import check_height, check_method
from kneelab.signals.series import GRAVITY_M_S2, Array, Imu, Leg, packed
from kneelab.tracking.orientation import Tracked
from kneelab.walking import bouts as walking
from kneelab.walking import gaits, swings
from kneelab.walking.model import fit_leg

_SMOOTHING_S = 0.03
_MEMORY_S = 8.0
_STOPPED_S = 3.0
# A single stride may be more restless than the typical stride of a bout.
_MOST_UNREST = 1.4 * walking.MOST_UNREST


class _Segment:
    """One sensor's orientation by online VQF, and its pitch from the calibration's zero."""

    def __init__(
        self, raw: Imu, seen: Tracked, axis: Array, pitch_deg: Array, rate_hz: float
    ) -> None:
        self.axis, self.rate_hz, self._filter = axis, rate_hz, vqf.VQF(1 / rate_hz)
        self._filter.setBiasEstimate(np.mean(raw.gyr_rad_s - seen.gyr_rad_s, axis=0))
        self.upright = up_at_zero(seen, axis, pitch_deg)

    def follow(self, acc_m_s2: Array, gyr_rad_s: Array) -> tuple[Tracked, Array]:
        fused = self._filter.updateBatch(gyr_rad_s, acc_m_s2)
        world = Rotation.from_quat(fused["quat6D"], scalar_first=True).as_matrix().swapaxes(0, 1)
        nothing_lost = np.zeros(len(acc_m_s2), bool)
        now = Tracked(self.rate_hz, world, acc_m_s2, gyr_rad_s - fused["bias"], nothing_lost)
        return now, now.pitch_deg(self.axis, self.upright)


class _Stride(NamedTuple):
    length_m: float  # 0 in running, where nothing anchors the ankle's path
    activity: str


@dataclass
class _AnkleRule:
    """The offline method's stride, measured as soon as the foot has lain flat after its swing."""

    rate_hz: float
    build: walking.Build
    _now: int = 0
    _rate_rad_s: float = 0.0
    _turn_start: int = 0
    _turned_rad: float = 0.0
    _last_landing: float = -np.inf
    _waiting: Array | None = None  # the flat feet around the last swing
    _swing: Array = field(default_factory=lambda: np.zeros(2, int))
    _velocity: Array = field(default_factory=lambda: np.zeros(3))
    _last_stride: float = -np.inf
    _last_cues: Array | None = None  # of the stride before, in the same bout

    def __post_init__(self) -> None:
        self._recent: deque[Array] = deque(maxlen=round(_MEMORY_S * self.rate_hz))

    @property
    def is_striding(self) -> bool:
        return self._now - self._last_stride < _STOPPED_S * self.rate_hz

    def step(
        self, rate_rad_s: float, acc_m_s2: Array, tip_m_s: Array, pose: Array
    ) -> _Stride | None:
        """`pose` has the shank's up, and then the three series of `gaits.Motion`."""
        self._velocity = self._velocity + acc_m_s2 / self.rate_hz
        ankle_m_s = self._velocity - acc_m_s2 / self.rate_hz / 2 + tip_m_s
        self._recent.append(np.concatenate([ankle_m_s, pose]))
        self._now += 1
        self._rate_rad_s += (rate_rad_s - self._rate_rad_s) / (1 + _SMOOTHING_S * self.rate_hz)
        if self._rate_rad_s > swings.TURNING_RAD_S:
            self._turned_rad += self._rate_rad_s / self.rate_hz
        else:
            if np.degrees(self._turned_rad) > swings.LEAST_SHANK_DEG:
                self._land(self._turn_start, self._now)
            self._turn_start, self._turned_rad = self._now, 0.0
        if self._waiting is not None and self._now >= self._waiting[1, 1]:
            flats, self._waiting = self._waiting, None
            return self._stride(flats, first=self._now - len(self._recent))
        return None

    def _land(self, start: int, stop: int) -> None:
        """The coming stance is taken to last as long as the one before."""
        length = stop - start
        if length >= swings.LONGEST_SWING_S * self.rate_hz:
            return
        recent = np.array(list(self._recent)[-length - round(self.rate_hz) :])
        span = np.array([[max(len(recent) - length, 0), len(recent)]])
        is_loaded = swings.is_in_stance(recent[:, 6], recent[:, 7], span, self.rate_hz)
        if is_loaded or not swings.surges(recent[:, :3], span):
            return
        stance = start - self._last_landing
        stance = int(stance) if stance < swings.LONGEST_STANCE_S * self.rate_hz else 2 * length
        self._waiting = swings.flats_around(np.array([[start, stop]]), np.full((1, 2), stance))[0]
        self._swing, self._last_landing = np.array([start, stop]), stop

    def _stride(self, flats: Array, first: int) -> _Stride | None:
        """`first` is the earliest sample that is remembered."""
        if flats[0, 0] < first:
            return None
        recent = np.array(self._recent)
        thigh_deg, shank_deg, lift_m_s2 = map(packed, recent[:, 6:].T)
        found = walking.traced(
            gaits.Motion(thigh_deg, shank_deg, lift_m_s2, self.rate_hz),
            packed(recent[:, :3]),
            recent[:, 3:6],
            self.build,
            self._swing[None] - first,
            flats[None] - first,
        )
        if found.travel_m < walking.LEAST_TRAVEL_M or not walking.is_stride(
            found, self.rate_hz, _MOST_UNREST
        ):
            return None
        gait = gaits.as_it_goes(found.cues, self._last_cues if self.is_striding else None)
        self._last_cues, self._last_stride = found.cues, self._now
        return _Stride(found.travel_m.item() * (gait != gaits.RUNNING), gaits.GAITS[gait])


class KneeStream:
    """A knee followed in real time: causal, in constant memory, and alike for any size of chunk.

    `calibration` is a few strides, from `read_leg` or `make_leg`, with the sensors strapped on as
    they will stay. The published method is the iKneePad's, and also needs standing in it.

    `stride_count` and `distance_m` are the totals so far. `stride_counts` splits the first by
    walking, upstairs, downstairs and running, and `activity` says which of those is going on.
    """

    def __init__(
        self,
        calibration: Leg,
        *,
        rate_hz: float,
        height_m: float | None = None,
        method: str = "recommended",
    ) -> None:
        if not 15 <= rate_hz <= 2000:
            raise InputError(f"a rate of {rate_hz:g} Hz is outside 15 to 2000 Hz.")
        model = fit_leg(calibration, check_height(height_m))
        if not model.walking.swings:
            raise InputError("the calibration holds no walking. Record a few strides.")
        angle = recommended.knee_angle(model, Angle())
        self._rule: ThresholdRule | _AnkleRule = _AnkleRule(rate_hz, model.walking.build)
        if check_method(method) == "published":
            angle, pad = from_standing(calibration, angle), Kneepad()
            self._rule = ThresholdRule(Lengths.of(height_m), pad.knee_limits_deg[0], rate_hz, pad)
        joint, forward = model.joint, model.walking.forward
        self._thigh = _Segment(
            calibration.thigh, model.thigh, forward * joint.thigh_axis, angle.thigh_deg, rate_hz
        )
        self._shank = _Segment(
            calibration.shank, model.shank, forward * joint.shank_axis, angle.shank_deg, rate_hz
        )
        self._offsets_rad_s = calibration.offsets_rad_s
        self._ankle_arm_m = model.walking.build.ankle_arm_m
        self.stride_count, self.distance_m = 0, 0.0
        self.stride_counts = dict.fromkeys(gaits.GAITS, 0)
        self._last_activity = "other"

    @property
    def activity(self) -> str:
        """That of the last stride, or `other` once the strides have stopped.

        The published rule tells no gaits apart, so to it every stride is walking.
        """
        has_stopped = isinstance(self._rule, _AnkleRule) and not self._rule.is_striding
        return "other" if has_stopped else self._last_activity

    def update(
        self,
        *,
        thigh_acc_m_s2: ArrayLike,
        thigh_gyr_rad_s: ArrayLike,
        shank_acc_m_s2: ArrayLike,
        shank_gyr_rad_s: ArrayLike,
    ) -> Array:
        """Take the next samples, each of shape (samples, 3), and give their knee flexion in degrees.

        A chunk that is refused changes nothing.
        """
        given = thigh_acc_m_s2, thigh_gyr_rad_s, shank_acc_m_s2, shank_gyr_rad_s
        chunk = [np.array(values, dtype=float, order="C", ndmin=2) for values in given]
        if any(values.shape != (len(chunk[0]), 3) for values in chunk):
            raise InputError("the four arrays need one shape: (samples, 3).")
        if not np.isfinite(chunk).all():
            raise InputError(
                "a sample is not a number. Repeat the last one in place of a lost one."
            )
        if not len(chunk[0]):
            return np.empty(0)
        thigh, thigh_deg = self._thigh.follow(chunk[0], chunk[1] - self._offsets_rad_s[0])
        shank, shank_deg = self._shank.follow(chunk[2], chunk[3] - self._offsets_rad_s[1])
        if isinstance(self._rule, ThresholdRule):
            found = map(self._rule.step, thigh_deg, shank_deg)
            strides = [_Stride(own["stride_length_m"], "walking") if own else None for own in found]
        else:
            acc_m_s2 = shank.in_world(shank.acc_m_s2) - np.array([0, 0, GRAVITY_M_S2])
            rate_rad_s = shank.gyr_rad_s @ self._shank.axis
            tip_m_s = shank.tip_velocity(self._ankle_arm_m)
            lift_m_s2 = np.sum(thigh.up * thigh.acc_m_s2, axis=1)
            poses = np.column_stack([shank.up, thigh_deg, shank_deg, lift_m_s2])
            strides = list(map(self._rule.step, rate_rad_s, acc_m_s2, tip_m_s, poses))
        for length_m, self._last_activity in filter(None, strides):
            self.stride_count += 1
            self.stride_counts[self._last_activity] += 1
            self.distance_m += length_m
        return (thigh_deg - shank_deg + 90) % 360 - 90


def replay(stream: KneeStream, leg: Leg, chunk: int) -> pd.DataFrame:
    """Feed a recording to a stream, and note at each sample what it shows after that chunk."""
    shown = []
    for start in range(0, len(leg.time_s), chunk):
        part = leg.part(slice(start, start + chunk))
        flexion_deg = stream.update(
            thigh_acc_m_s2=part.thigh.acc_m_s2,
            thigh_gyr_rad_s=part.thigh.gyr_rad_s + leg.offsets_rad_s[0],
            shank_acc_m_s2=part.shank.acc_m_s2,
            shank_gyr_rad_s=part.shank.gyr_rad_s + leg.offsets_rad_s[1],
        )
        totals = stream.stride_count, stream.distance_m, *stream.stride_counts.values()
        shown += [(angle_deg, *totals) for angle_deg in flexion_deg]
    counts = [f"{gait}_stride_count" for gait in gaits.GAITS]
    return pd.DataFrame(shown, columns=["flexion_deg", "stride_count", "distance_m", *counts])
