"""Draw the animation that the first notebook shows. It needs a run of the public study."""

from kneelab.figures.leg import REAL_STRIDE, stride_movie
from kneelab.workflow.stage import Stage

# Pearl and colleagues' recordings are under the MIT licence, so a picture of them may be shipped.
_TRIAL = "pearl-02/1/walk/normal/right"

if __name__ == "__main__":
    stage = Stage("00_start_here", "public", by_hand=True)
    steady = stage.load("strides", f"{_TRIAL}/recommended").query("steady")
    events_s = tuple(steady[["start_s", "toe_off_s", "heel_strike_s"]].iloc[len(steady) // 2])
    REAL_STRIDE.write_bytes(stride_movie(stage.leg(_TRIAL), stage.angle(_TRIAL), events_s))
