"""A calibration that is carried from one stretch of a recording to the rest of it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.spatial.transform import Rotation

from kneelab.angle import soft_tissue
from kneelab.angle.fitted import shipped
from kneelab.angle.params import Angle
from kneelab.angle.pitch import centred, is_steep, segment_deg
from kneelab.angle.recommended import Piece
from kneelab.angle.result import KneeAngle
from kneelab.signals.series import Array, unit
from kneelab.tracking.orientation import Tracked
from kneelab.walking.model import LegModel


def up_at_zero(sensor: Tracked, axis: Array, pitch_deg: Array) -> Array:
    """Where up is in a sensor when its segment's pitch is 0°."""
    known = np.isfinite(pitch_deg)
    known = known & ~steep if (known & ~(steep := is_steep(sensor, axis))).any() else known
    turned_back = Rotation.from_rotvec(np.outer(pitch_deg[known], axis), degrees=True)
    return unit(turned_back.apply(sensor.up[known]).mean(axis=0))


@dataclass(frozen=True)
class Carried:
    """Axes, direction, zero and soft tissue, all as that stretch gave them."""

    piece: Piece
    ups: tuple[Array, ...]
    anchors: soft_tissue.Anchors | None  # None without level walking
    share: float

    @classmethod
    def of(cls, piece: Piece, params: Angle) -> Self:
        reading, axes, angle = piece.reading, piece.calibration.axes, piece.angle
        ups = map(up_at_zero, reading.model.sensors, axes, (angle.thigh_deg, angle.shank_deg))
        bend_deg, anchors = angle.thigh_deg - angle.shank_deg, None
        if len(reading.strides):
            steady_deg = bend_deg - soft_tissue.disagreement_deg(reading, axes)
            anchors = soft_tissue.Anchors.of(reading, bend_deg, steady_deg)
        return cls(piece, tuple(ups), anchors, soft_tissue.share_of(params))

    def angle(self, model: LegModel) -> KneeAngle:
        axes = self.piece.calibration.axes
        thigh_deg, shank_deg = map(segment_deg, model.sensors, axes, self.ups)
        flexion_deg = bend_deg = centred(thigh_deg - shank_deg, 60.0)
        if self.anchors:
            reading = replace(
                self.piece.reading, model=model, thigh_deg=thigh_deg, shank_deg=shank_deg
            )
            flexion_deg = soft_tissue.corrected_deg(
                reading, axes, bend_deg, self.share, self.anchors
            )
        return replace(
            self.piece.angle,
            time_s=model.time_s,
            flexion_deg=flexion_deg,
            thigh_deg=thigh_deg,
            shank_deg=shank_deg,
            uncorrected_deg=bend_deg,
            interval_deg=shipped().interval_deg(flexion_deg),
        )
