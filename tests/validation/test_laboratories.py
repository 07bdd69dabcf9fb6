"""The fit and its scores, on made-up laboratories whose artefact and noise are known."""

import numpy as np
import pandas as pd
import pytest

from kneelab.validation import laboratories


def made_up(shares, offsets_deg=(0, 0, 0, 0), noise_deg=0.0, people=1):
    rng, time_s, tables = np.random.default_rng(0), np.arange(0, 10, 0.02), []
    bend_deg = 30 - 30 * np.cos(2 * np.pi * time_s)
    for n, (share, offset_deg) in enumerate(zip(shares, offsets_deg, strict=True)):
        for person in range(people):
            columns = {"cohort": f"lab{n}", "participant": f"{n}-{person}", "task": "walk"}
            columns |= {"trial": columns["participant"], "time_s": time_s, "stride": time_s // 1}
            true_deg = (1 - share) * bend_deg + offset_deg + rng.normal(0, noise_deg, len(time_s))
            columns |= {"steady_deg": bend_deg, "bend_deg": bend_deg, "reference_deg": true_deg}
            tables.append(pd.DataFrame(columns).assign(is_zero_assumed=True))
    return pd.concat(tables, ignore_index=True)


def test_each_laboratory_gets_the_mean_share_of_the_others_whatever_their_zeros():
    rows = made_up([0.0, 0.06, 0.12, 0.18], offsets_deg=[-6, 17, 3, 0])
    fitted = laboratories.fit_each(rows)
    assert [own.soft_tissue_share for own in fitted.values()] == [0.12, 0.1, 0.08, 0.06]
    scores = laboratories.trial_scores(rows, laboratories.corrected(rows, fitted)["corrected_deg"])
    np.testing.assert_allclose(scores["range_bias_deg"], [-7.2, -2.4, 2.4, 7.2], atol=1e-6)


def test_with_normal_noise_the_interval_is_its_1_96_sd_and_holds_95_in_100():
    rows = made_up([0.1] * 4, noise_deg=3, people=25)
    fitted = laboratories.fit_each(rows)
    assert fitted["lab0"].floor_deg == pytest.approx(1.96 * 3, rel=0.04)
    covered = laboratories.coverage(laboratories.corrected(rows, fitted))
    assert covered["inside_percent"].mean() == pytest.approx(95, abs=1)
