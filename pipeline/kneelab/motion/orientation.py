"""Which way one IMU points, from its own six axes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import vqf
from scipy.spatial.transform import Rotation

from kneelab.signals.filters import derivative, lowpass
from kneelab.signals.series import Array, Imu, runs

# Bones move below this frequency. Above it, a sensor mostly shakes with the flesh.
BONE_HZ = 5.0


@dataclass(frozen=True)
class Tracked:
    """A sensor with its orientation in a world whose z is up and whose heading is arbitrary."""

    rate_hz: float
    to_world: Array  # (samples, 3, 3)
    acc_m_s2: Array
    gyr_rad_s: Array  # without its bias
    lost: Array

    @cached_property
    def up(self) -> Array:
        """The vertical, in the sensor's axes."""
        return np.ascontiguousarray(self.to_world[:, 2])

    def in_world(self, vectors: Array) -> Array:
        return np.einsum("nij,nj->ni", self.to_world, vectors)

    def tip_velocity(self, arm_m: Array) -> Array:
        """How much faster than the sensor the tip of a lever arm moves, in the world's axes."""
        return self.in_world(self.gyr_rad_s @ np.cross(np.eye(3), arm_m))

    def pitch_deg(self, axis: Array, pointer: Array | None = None) -> Array:
        """How far `pointer` has turned about `axis` from the vertical, both in the sensor's axes."""
        if pointer is None:
            pointer = self.up[np.argmin(np.abs(self.up @ axis))]
        pointer = pointer - axis * (pointer @ axis)
        return np.degrees(np.arctan2(self.up @ np.cross(pointer, axis), self.up @ pointer))

    def whirl(self) -> Array:
        """Matrices that turn a lever arm r into the acceleration ω × (ω × r) + ω̇ × r of its tip."""
        spin = np.cross(np.eye(3), lowpass(self.gyr_rad_s, self.rate_hz, BONE_HZ)[:, None, :])
        return spin @ spin + derivative(spin, self.rate_hz)

    @cached_property
    def main_axis(self) -> Array:
        """The axis about which the segment tilts most, of either sign.

        Rotation about the vertical counts for little, or every turn would pull the axis upright.
        """
        gyr = lowpass(self.gyr_rad_s, self.rate_hz, 3.0)[~self.lost]
        up = self.up[~self.lost]
        tilting = gyr - 0.98 * up * np.sum(gyr * up, axis=1, keepdims=True)
        return np.linalg.eigh(tilting.T @ tilting)[1][:, -1]


def track(imu: Imu, rate_hz: float, lost: Array) -> Tracked:
    """Offline VQF (Laidig and Seel 2023), started afresh after each long gap."""
    quaternions = np.tile([1.0, 0, 0, 0], (len(lost), 1))
    gyr_rad_s = imu.gyr_rad_s.copy()
    for piece in runs(~lost):
        gyr, acc = imu.gyr_rad_s[piece].copy("C"), imu.acc_m_s2[piece].copy("C")
        fused = vqf.offlineVQF(gyr, acc, None, 1 / rate_hz)
        quaternions[piece] = fused["quat6D"]
        gyr_rad_s[piece] -= fused["bias"]
    to_world = Rotation.from_quat(quaternions, scalar_first=True).as_matrix()
    return Tracked(rate_hz, to_world, imu.acc_m_s2, gyr_rad_s, lost)
