"""What either method gives."""

from dataclasses import dataclass

import pandas as pd

from kneelab.signals.series import Array


@dataclass(frozen=True)
class KneeAngle:
    """Degrees at each time stamp, NaN inside long gaps. `zero` says how 0° was set."""

    time_s: Array
    flexion_deg: Array
    thigh_deg: Array  # positive when the knee is ahead of the hip
    shank_deg: Array  # positive when the ankle is ahead of the knee
    zero: str
    warnings: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        names = ("time_s", "flexion_deg", "thigh_deg", "shank_deg")
        return pd.DataFrame({name: getattr(self, name) for name in names})

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "KneeAngle":
        time_s, flexion_deg, thigh_deg, shank_deg = frame.to_numpy().T
        return cls(time_s, flexion_deg, thigh_deg, shank_deg, zero="")
