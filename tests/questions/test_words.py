"""The sentences that open a team's report."""

import numpy as np
import pandas as pd
import pytest

from designs import design_of, two_groups
from kneelab.questions import words

CHANGE = "change (post minus pre): treated minus control"
OUTCOMES = ["knee_range_deg", "swing_peak_deg", "stance_peak_deg"]


def said(design, p_values):
    effects = pd.DataFrame({"outcome": OUTCOMES[: len(p_values)], "p": p_values}).assign(
        effect="group:visit", contrast=CHANGE, task="walk", people=12, p_corrected=p_values
    )
    (paragraph,) = words.findings(effects.assign(estimate=-4.0, low=-9.0, high=1.0), design, 0.05)
    return paragraph


@pytest.mark.parametrize(
    ("p_values", "sentence"),
    [
        ([0.5], "No outcome differed by more than chance could explain."),
        ([0.01], "The only outcome differed: knee range, by −4.0° (95% confidence interval −9.0"),
        ([0.5, 0.5, 0.5], "tests, none of the 3 outcomes differed by more than chance"),
        ([0.5, 0.01, 0.5], "1 of the 3 outcomes differed: swing peak, by −4.0°"),
        (
            [0.02, 0.01, 0.5],
            "differed: swing peak and knee range. The clearest difference was in swing",
        ),
    ],
)
def test_none_one_or_many_outcomes_differ(tmp_path, p_values, sentence):
    paragraph = said(design_of(tmp_path, two_groups()), p_values)
    assert paragraph.startswith(
        "The treated and control groups were compared on their change from pre to post "
        "(12 people; treated minus control)."
    )
    assert sentence in paragraph


@pytest.mark.parametrize(
    ("p", "found"),
    [
        (0.01, "differed by −4.0°"),
        (0.5, "showed no clear difference"),
        (np.nan, "could not be tested"),
    ],
)
def test_a_primary_outcome_is_reported_whatever_its_result(tmp_path, p, found):
    design = design_of(tmp_path, two_groups(), plan="primary: [knee_range_deg]")
    paragraph = said(design, [p, 0.01, 0.01])
    assert f"Knee range, a primary outcome, {found}" in paragraph
    assert "both other outcomes differed: swing peak and stance peak." in paragraph
