"""From a table's row to a claim's verdict, and to its reason."""

import numpy as np
import pandas as pd
import pytest
from numpy import inf, nan
from scipy import stats

from exact import assert_table, close, sheet
from kneelab.validation import claims
from kneelab.validation.claims import Found
from kneelab.validation.papers import claims as listed
from kneelab.validation.papers import contents


def claim(rule="error", value=4, **more):
    named = {"paper": "A", "claim": "It holds", "place": "V", "table": "t", "column": "x"}
    return listed.Claim(**named | more, rule=rule, value=value, needs="a tape")


ERROR, MEAN, FALL, RISE = (
    claim(),
    claim("mean", 100),
    claim("direction", -8),
    claim("direction", 0.5),
)
RANGE = claim("range", 0.95, within=(0.9, 1.0))


def test_what_each_rule_accepts():
    found = [own.accepted() for own in (ERROR, MEAN, FALL, RISE, RANGE)]
    assert np.array(found) == close(np.array([(0, 6), (90, 110), (-inf, 0), (0, inf), (0.9, 1)]))
    assert MEAN.accepted(50) == close((45, 55))


def test_a_groups_fields_reach_its_claims_and_the_main_ones_come_first(monkeypatch):
    group = {"place": "V", "table": "t", "column": "x", "rule": "error", "value": 1, "needs": ""}
    group["claims"] = [{"claim": "minor"}, {"claim": "main", "main": True, "value": 2}]
    assert {own.paper for own in listed.load()} == set(contents.load())
    monkeypatch.setattr(listed, "read_yaml", lambda path: {"A": [group], "B": [group]})
    found = [(own.paper, own.claim, own.value) for own in listed.load()]
    assert found == [("A", "main", 2), ("A", "minor", 1), ("B", "main", 2), ("B", "minor", 1)]


TABLE = sheet("""
    method        cohort pace  people x  x_low x_high x_sd data
    paper         paper  brisk 99     4  -     -      -    paper
    published     a      brisk 6      1  0     2      9    real
    published     b      brisk 10     3  2     5      9    real
    published     c      brisk 50     -  -     -      -    real
    published     d      slow  5      9  -     -      1    real
    published     e      still 4      7  -     -      1    real
    recommended   b      brisk 10     2  1     3      9    real
    "ready table" f      ready 7      8  7     9      9    real
""").assign(course=nan, zero="")
HALF = stats.t.ppf(0.95, 4) / np.sqrt(5)


@pytest.mark.parametrize(
    ("paces", "method", "found"),
    [
        (["none", "brisk", "slow"], "published", (3, 2, 5, 10, "cohort: b; pace: brisk")),
        (["brisk"], "recommended", (2, 1, 3, 10, "cohort: b; pace: brisk")),
        (["slow"], "published", (9, 9 - HALF, 9 + HALF, 5, "cohort: d; pace: slow")),
        (["still"], "published", (7, nan, nan, 4, "cohort: e; pace: still")),
        (["ready"], "recommended", (8, 7, 9, 7, "cohort: f; pace: ready; a ready table")),
        (["slow"], "recommended", Found()),
    ],
)
def test_the_first_query_that_finds_rows_gives_the_one_with_most_people(paces, method, found):
    first, *rest = (f"pace == '{pace}'" for pace in paces)
    ours = claims.look_up(claim(where=[first], elsewhere=rest), TABLE, method, 0.1)
    assert list(ours) == close(list(found))


@pytest.mark.parametrize("more", [{}, {"people": nan}])
def test_a_table_without_methods_or_people_gives_its_first_row_to_the_published_method(more):
    table, anything = TABLE[["x", "data"]].assign(**more), claim(where=["any"])
    assert list(claims.look_up(anything, table, "published", 0.1)) == close([1, nan, nan, nan, ""])
    assert np.isnan(claims.look_up(anything, table, "recommended", 0.1).value)
    assert np.isnan(claims.look_up(anything, pd.DataFrame(), "published", 0.1).value)


INSIDE, OUTSIDE, PARTLY = (
    f"The interval lies {where} what the rule accepts ({{}})."
    for where in ("inside", "outside", "partly inside")
)
FEW = "Too few people for an interval. The value lies {} what the rule accepts (0 to 6).".format
EXACT = "The value lies {} what the rule accepts (0 to 6).".format
NO_HALF = "The interval holds zero, and rules out even half of the paper's effect."


@pytest.mark.parametrize(
    ("claimed", "found", "verdict", "reason"),
    [
        (ERROR, (3, 0, 6), "consistent", INSIDE.format("0 to 6")),
        (ERROR, (7, 6, 8), "inconclusive", PARTLY.format("0 to 6")),
        (ERROR, (7, 6.1, 8), "differs", OUTSIDE.format("0 to 6")),
        (ERROR, (1, -1, 1.5), "inconclusive", PARTLY.format("0 to 6")),
        (ERROR, (6,), "inconclusive", FEW("inside")),
        (ERROR, (40,), "inconclusive", FEW("outside")),
        (MEAN, (85, 81, 89), "differs", OUTSIDE.format("90 to 110")),
        (MEAN, (85, 80, 90), "inconclusive", PARTLY.format("90 to 110")),
        (FALL, (-1, -2, -0.1), "consistent", INSIDE.format("below 0")),
        (FALL, (0, -4, 4), "inconclusive", PARTLY.format("below 0")),
        (FALL, (0, -3.9, 9), "differs", NO_HALF),
        (RISE, (0, -1, 0.3), "inconclusive", PARTLY.format("above 0")),
        (RISE, (0, -1, 0.2), "differs", NO_HALF),
        (claim(exact=True), (7, nan, nan, 1), "differs", EXACT("outside")),
        (claim(exact=True), (0, nan, nan, 4), "inconclusive", FEW("inside")),
        (claim(exact=True), (3, nan, nan, 5), "consistent", EXACT("inside")),
    ],
)
def test_a_real_verdict_needs_the_whole_interval(claimed, found, verdict, reason):
    assert claims.judge_real(claimed, Found(*found)) == (verdict, reason)


@pytest.mark.parametrize(
    ("claimed", "value", "margin"),
    [
        (ERROR, 5, 1),
        (ERROR, 0.5, 5.5),  # No error lies below zero.
        (MEAN, 91.5, 1.5),
        (FALL, -6, 6),
        (FALL, -2.5, 2.5),
        (FALL, -1, 3),  # It is quicker to rule out half of the effect.
        (ERROR, 6.1, 0.1),
    ],
)
@pytest.mark.parametrize("below", [1, 0.5])
def test_the_people_needed_bring_the_interval_within_the_margin(claimed, value, margin, below):
    def half(people):
        return 9 * stats.t.ppf(0.975, people - 1) / np.sqrt(people)

    found = Found(value, value - below * half(15), value + (1.5 - below) * half(15), 15)
    counts = np.arange(20, 501, 5)
    enough = counts[half(counts) < margin]
    people = f"About {enough[0]}" if len(enough) else "More than 500"
    assert (
        claims.what_settles(claimed, found, 0.05)
        == f"{people} people would settle it, with a tape."
    )


NO_FACT = "not testable", "The simulator has no such fact or effect."
TRUE = "The truth is {}. The value is {}.".format
PUT_IN = "The effect put in is below 0. The interval is {}below 0.".format


@pytest.mark.parametrize(
    ("claimed", "true", "found", "expected"),
    [
        (ERROR, None, (6,), ("recovered", "Measured against the truth, it is within 0 to 6.")),
        (
            claim(simulated="It is noisy."),
            None,
            (7, 1, 2),
            ("not recovered", "Measured against the truth, it is not within 0 to 6. It is noisy."),
        ),
        (MEAN, 50, (45,), ("recovered", TRUE(50, "within 45 to 55"))),
        (MEAN, 50, (100,), ("not recovered", TRUE(50, "not within 45 to 55"))),
        (RANGE, 0.5, (0.54,), ("recovered", TRUE(0.5, "within 0.45 to 0.55"))),
        (RANGE, -4, (-4.3,), ("not recovered", TRUE(-4, "not within -4.2 to -3.8"))),
        (RANGE, 0, (0,), ("recovered", TRUE(0, "within -0.05 to 0.05"))),
        (RANGE, None, (1,), ("recovered", "Measured against the truth, it is within 0.9 to 1.")),
        (RISE, -3, (-2, -3, -1), ("recovered", PUT_IN(""))),
        (RISE, -3, (-2, -5, 1), ("not recovered", PUT_IN("not "))),
        (RISE, 0, (2, 1, 3), NO_FACT),
        (MEAN, None, (100,), NO_FACT),
        (claim(truth="absent"), None, (1,), NO_FACT),
        (claim("direction", table="age_contrasts"), None, (2, 1, 3), NO_FACT),
    ],
)
def test_a_simulated_verdict_uses_the_truth_and_not_the_paper(claimed, true, found, expected):
    if true is not None:
        claimed = claimed.model_copy(update={"truth": "fact"})
    assert claims.judge_simulated(claimed, Found(*found), {"fact": true}) == expected


BRISK, SLOW, STILL = ([f"pace == '{pace}'"] for pace in ("brisk", "slow", "still"))
TABLES = {"t": TABLE, "u": TABLE.rename(columns=lambda name: name.replace("x", "y"))}.__getitem__
BOTH = claim(where=BRISK, elsewhere=SLOW, main=True, protocol="65 m", public="Ours is 10 m.")


def test_a_claim_is_judged_in_the_papers_conditions_with_the_others_beside_it():
    assert_table(
        claims.judge([BOTH], TABLES, None, 0.1, is_public=True),
        "paper claim place paper_value published published_low published_high recommended "
        "recommended_low recommended_high rule source subset people verdict reason main conditions "
        "elsewhere elsewhere_low elsewhere_high elsewhere_subset elsewhere_verdict protocol difference",
        [
            *(
                "A",
                "It holds",
                "V",
                4,
                3,
                2,
                5,
                2,
                1,
                3,
                "error",
                "t",
                "cohort: b; pace: brisk",
                10,
            ),
            *("consistent", INSIDE.format("0 to 6"), True, "the paper's"),
            *(
                9,
                9 - HALF,
                9 + HALF,
                "cohort: d; pace: slow",
                "does not carry over",
                "65 m",
                "Ours is 10 m.",
            ),
        ],
    )


def test_each_verdict_says_in_which_conditions_it_was_reached():
    every = [
        BOTH,
        claim(where=SLOW),
        claim(elsewhere=BRISK),
        claim(elsewhere=SLOW, elsewhere_in=("u", "y")),
        claim(where=STILL),
        claim(value=3, where=BRISK),
        claim(public="Unsaid."),
    ]
    found = claims.judge(every, TABLES, None, 0.1)
    shown = found.assign(verdict=claims.in_words(found))
    assert_table(
        shown[["verdict", "conditions", "source", "published", "elsewhere_verdict", "difference"]],
        "verdict conditions source published elsewhere_verdict difference",
        [
            "consistent under the paper's conditions",
            "the paper's",
            "t",
            3,
            "does not carry over",
            "",
        ],
        ["differs under the paper's conditions", "the paper's", "t", 9, "", ""],
        ["consistent in other conditions", "other", "t", 3, "", ""],
        ["does not carry over to other conditions", "other", "u", 9, "", ""],
        ["inconclusive", "the paper's", "t", 7, "", ""],
        ["inconclusive", "the paper's", "t", 3, "", ""],
        ["not testable", "", "t", nan, "", ""],
    )
    assert list(found["reason"][4:]) == [
        f"{FEW('outside')} At least 5 people would settle it, with a tape.",
        f"{PARTLY.format('0 to 4.5')} About 20 people would settle it, with a tape.",
        "It needs a tape.",
    ]
    assert claims.judge(every[-1:], TABLES, None, 0.1, is_public=True)["difference"].item() == ""


def test_a_simulated_claim_has_no_other_conditions():
    found = claims.judge([BOTH], TABLES, {}, 0.1)[["verdict", "conditions", "elsewhere"]]
    assert_table(found, "verdict conditions elsewhere", ["recovered", "simulated", nan])


def test_a_papers_value_keeps_its_own_digits():
    found = claims.as_printed(pd.DataFrame({"paper_value": [0.9577, -7.0, nan]}))
    assert found == ["0.9577", "−7", "No figure"]
