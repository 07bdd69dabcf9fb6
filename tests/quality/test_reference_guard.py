"""A reference that is not flexion in degrees is named by the IMUs' angle."""

import numpy as np
import pytest

import legs
from kneelab import InputError
from kneelab.quality.reference import guarded
from kneelab.signals.knee_range import EITHER_FORM
from kneelab.signals.series import Stream


def against(task, change, notes=()):
    """The IMUs' angle has errors of its own, and the camera starts 1.5 s late."""
    motion = legs.moved(task)
    time_s, true_deg = motion.time_s, motion.flexion_deg
    ours = Stream(time_s, 1.1 * true_deg + 4 + 2 * np.sin(5 * time_s))
    frames_s = np.arange(1.5, time_s[-1], 1 / 50)
    seen_deg = np.interp(frames_s, time_s, true_deg)
    return guarded(ours, Stream(frames_s - 1.5, change(seen_deg), notes=notes)), seen_deg


@pytest.mark.parametrize("task", ["walk", "squat"])
@pytest.mark.parametrize(
    ("change", "notes", "said", "is_mended"),
    [
        (np.positive, (), None, True),
        (np.radians, (), "57 times", True),
        (lambda deg: 180 - deg, (EITHER_FORM,), "IMUs showed which", True),
        (lambda deg: 60 - deg, (), "direction", False),
        (lambda deg: deg / 5, (), "0.18 times", False),
    ],
)
def test_each_slip_is_named(task, change, notes, said, is_mended):
    found, seen_deg = against(task, change, notes)
    assert [said in warning for warning in found.warnings] == [True] * bool(said)
    assert found.reference.values == pytest.approx(seen_deg if is_mended else change(seen_deg))
    assert found.alignment.shift_s == pytest.approx(1.5, abs=0.02)


@pytest.mark.parametrize("task", ["walk", "squat"])
@pytest.mark.parametrize("per_deg", [1, -np.pi / 180])
def test_a_velocity_is_refused(task, per_deg):
    with pytest.raises(InputError, match="angular velocity"):
        against(task, lambda deg: 50 * per_deg * np.gradient(deg))
