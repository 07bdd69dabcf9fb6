"""The simulator follows the papers' protocols, and shares no model with what it checks."""

import numpy as np
import pytest

from kneelab.simulate.people import Person
from kneelab.simulate.tissue import Cells
from kneelab.simulate.wang import _past_the_line
from kneelab.workflow.fingerprint import code_used


def test_tissue_conducts_outside_the_cells_when_slow_and_through_them_when_fast():
    slow, fast = Cells(70, 130, 7e4, 1.5).ohms(np.array([1e-2, 1e12]))
    assert (slow, fast) == pytest.approx((70, 70 * 130 / 200), rel=1e-5)
    assert Cells(70, 130, 7e4).ohms(np.array([7e4]))[0] == pytest.approx(
        1 / (1 / 70 + 1 / (130 - 130j))
    )
    assert "cole.py" not in {path.name for path in code_used(["kneelab.simulate.teague"])}


@pytest.mark.parametrize("distance_m", [10, 33])
def test_wangs_walkers_are_still_walking_at_the_line(distance_m):
    motion, known = _past_the_line(Person(), distance_m, np.random.default_rng(0))
    assert known["distance_m"] == pytest.approx(distance_m, abs=0.4)
    # The last foot has rolled on to its toes since it landed.
    assert 0 < np.linalg.norm(motion.ankle_m[-1, :2]) - known["distance_m"] < 0.3
    assert np.ptp(motion.thigh_deg[-100:]) > 15
