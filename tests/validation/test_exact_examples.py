"""The choice of what a notebook draws or pairs."""

import numpy as np
import pandas as pd

from kneelab.validation.example import typical_trial
from kneelab.validation.gait import retest_pairs

WAVE_DEG = 30 - 35 * np.cos(np.linspace(0, 4 * np.pi, 200))


def choose(rows, faulty=()):
    scores = pd.DataFrame(rows, columns=["trial", "task", "standing_percent", "rmse_deg"])
    paired = pd.concat(
        pd.DataFrame({"trial": t, "reference_deg": WAVE_DEG.clip(20 if t == "clamped" else None)})
        for t in scores["trial"]
    )
    return typical_trial(scores.assign(method="recommended"), paired, faulty)


def test_the_example_is_the_middle_one_of_the_sound_walks():
    sound = [("worst", "walk", 100, 9), ("best", "walk", 100, 1), ("middle", "walk", 100, 5)]
    others = [("clamped", "walk", 100, 6), ("squat", "squat", 100, 6)]
    others += [("faulty", "walk", 100, 6), ("moving", "walk", 0, 6)]
    assert choose(sound + others, ["faulty"]) == ("middle", 3)
    assert choose(sound[:2]) == ("worst", 2)


def test_a_reference_that_rests_over_a_degree_above_its_least_is_not_clamped():
    scores = pd.DataFrame({"trial": ["still", "wave"], "task": "walk", "standing_percent": 100})
    still_deg = np.r_[0, [1.5] * 9]
    paired = pd.DataFrame({"trial": ["still"] * 10 + ["wave"] * 200})
    paired["reference_deg"] = np.r_[still_deg, WAVE_DEG]
    assert typical_trial(scores.assign(method="recommended", rmse_deg=1), paired, [])[1] == 2


def test_a_demand_that_nothing_meets_is_dropped():
    assert choose([("clamped", "squat", 0, 6)], ["clamped"]) == ("clamped", 1)


def test_only_ordinary_walks_of_retest_visits_are_paired():
    rows = [("a", "1", "", 10), ("a", "2", "", 12), ("a", "2", "fast", 99), ("b", "1", "", 20)]
    rows += [("b", "treated", "", 30)]
    walks = pd.DataFrame(rows, columns=["participant", "visit", "condition", "range_deg"])
    walks = walks.assign(trial=walks.index, cohort="c", side="left", method="m")
    visits = pd.DataFrame({"may_repeat": walks["visit"] != "treated"})
    pairs = retest_pairs(walks, visits, [""], ["range_deg"])
    assert pairs["c", "left", "m", "range_deg"].to_numpy().tolist() == [[10, 12]]
    assert retest_pairs(pd.DataFrame(), visits, [""], ["range_deg"]) == {}
