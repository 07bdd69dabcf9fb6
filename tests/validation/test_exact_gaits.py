"""The weights that tell gaits apart."""

import numpy as np
import pandas as pd
from numpy import nan
from scipy.special import softmax

from exact import assert_table, close, sheet
from kneelab.validation import gaits
from kneelab.walking.gaits import CUES, GAITS, shipped

LABELS = pd.DataFrame({"start_s": [0, 10], "end_s": [10, 20], "activity": ["walking", "upstairs"]})


def test_a_label_holds_but_for_its_loose_edges():
    found = gaits.label_at(LABELS, np.array([-5, 0.9, 1, 8.9, 9, 11, 19]))
    assert list(found) == ["", "", "walking", "walking", "", "upstairs", ""]
    assert list(gaits.label_at(LABELS, np.array([10]), 0)) == ["upstairs"]
    strides = pd.DataFrame({"toe_off_s": [0.6, 8.7], "heel_strike_s": [1.4, 9.5]})
    assert list(gaits.labelled(strides, LABELS)["label"]) == ["walking", ""]


def test_the_weights_are_where_the_balanced_and_penalised_likelihood_is_flat():
    rng, places = np.random.default_rng(0), np.repeat(range(4), [9, 3, 5, 3])
    values = 3 + rng.normal(places[:, None], 1, (20, 6)) * np.arange(1, 7)
    strides = pd.DataFrame(values, columns=gaits.CUE_COLUMNS).assign(label=np.take(GAITS, places))
    unused = strides[:1].assign(label="sitting"), strides[:1].assign(cue_slope=nan)
    weights = gaits.fit(pd.concat([strides, *unused]).assign(note=nan))
    chances = softmax(values @ weights[:, :-1].T + weights[:, -1], axis=1)
    misses = (np.eye(4)[places] - chances) * (20 / 4 / np.bincount(places))[places, None]
    assert misses.sum(axis=0) == close(np.zeros(4), abs=1e-5)
    assert weights[:, :-1] * values.var(axis=0) == close(0.1 * misses.T @ values, abs=1e-4)
    assert_table(
        gaits.weights_table(weights).reset_index(),
        f"activity {' '.join(CUES)} constant",
        *([gait, *own] for gait, own in zip(GAITS, weights, strict=True)),
    )


def test_each_person_is_judged_by_the_others_weights_and_each_bout_apart(monkeypatch):
    def fit(strides):
        """P teaches that a high last cue means running, and Q the opposite."""
        weights = np.zeros((4, 7))
        (teacher,) = set(strides["participant"])
        weights[1:3, -1], weights[3, -2] = -99, {"P": 9, "Q": -9}[teacher]
        return weights

    monkeypatch.setattr(gaits, "fit", fit)
    strides = sheet("""
        participant trial bout cue_unrest is_faulty activity
        Q           a     1    -1         False     running
        P           b     1    1          False     walking
        Q           a     1    1          False     running
        Q           a     2    -1         False     walking
        Q           c     2    1          False     running
        Q           c     2    1          False     running
    """).assign(**dict.fromkeys(gaits.CUE_COLUMNS[:-1], 0.0))
    # A bout's first stride gives way to its second.
    assert list(gaits.with_each_person_left_out(strides)) == list(strides["activity"])
    faulty = strides[1:2].assign(participant="R", is_faulty=True)
    taught = []
    monkeypatch.setattr(gaits, "fit", lambda own: taught.append(set(own["participant"])))
    gaits.with_each_person_left_out(pd.concat([strides, faulty], ignore_index=True))
    assert taught == [{"P"}, {"Q"}, {"P", "Q"}]


def test_the_shipped_weights_are_shown_with_a_row_for_each_cue():
    rows = zip([*CUES, "constant"], *shipped(), strict=True)
    assert_table(gaits.gait_weights(), f"cue {' '.join(GAITS)}", *rows)
