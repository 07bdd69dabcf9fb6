"""The rules that judge a claim, and the comparison of two runs."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from kneelab.report import compare
from kneelab.validation.claims import in_words, judge
from kneelab.validation.papers import claims, contents


def judged(rule, value, found, facts=None, people=10, **more):
    named = {"paper": "", "claim": "", "place": "", "table": "t", "column": "x", "needs": "data"}
    claim = claims.Claim(**named, value=value, rule=rule, **{"where": ["any"]} | more)
    rows = [
        ("paper", "brisk", value, 0, 0, "paper"),
        ("published", "brisk", *found, "real"),
        ("published", "slow", 50, 49, 51, "real"),
        ("recommended", "brisk", value, value, value, "real"),
    ]
    table = pd.DataFrame(rows, columns=["method", "pace", "x", "x_low", "x_high", "data"])
    table = table.assign(people=people)[: 4 if "elsewhere" in more else 2]
    return judge([claim], lambda name: table, facts, 0.05)


def verdict(*given, **more):
    return judged(*given, **more)["verdict"].item()


def test_every_paper_has_claims_with_their_places():
    listed = claims.load()
    assert len(listed) >= 40
    assert len(Counter(claim.paper for claim in listed)) == 5
    assert len({(claim.paper, claim.claim) for claim in listed}) == len(listed)
    assert all(claim.place and claim.accepted()[0] <= claim.accepted()[1] for claim in listed)
    assert all(claim.protocol and (claim.where or claim.elsewhere) for claim in listed)
    for paper in contents.load():
        is_main = [claim.main for claim in listed if claim.paper == paper]
        assert is_main[0]
        assert is_main == sorted(is_main, reverse=True)


@pytest.mark.parametrize(
    ("paper", "figures", "tables"),
    [
        ("Faisal", 11, "I II III IV V VI VII"),
        ("Oubre", 6, "1 2"),
        ("Wang", 6, "I"),
        ("Akhavanhezaveh", 10, "1 2 3"),
        ("Teague", 5, "I II"),
    ],
)
def test_a_papers_page_has_each_of_its_figures_and_tables_in_order(paper, figures, tables):
    items, numbers = contents.load()[paper]["items"], []
    for label in (item["label"] for item in items if item["label"].startswith("Fig")):
        ends = [int(number) for number in re.findall(r"\d+", label)]
        numbers += range(ends[0], ends[-1] + 1)
    assert list(dict.fromkeys(numbers)) == list(range(1, figures + 1))
    assert [i["label"][6:] for i in items if i["label"].startswith("Table")] == tables.split()
    assert all(("not_rebuilt" in item) != ({"ours", "needs"} <= set(item)) for item in items)


@pytest.mark.parametrize(
    ("rule", "value", "found", "expected"),
    [
        ("error", 4, (3, 1, 5.9), "consistent"),
        ("error", 4, (3, 1, 6.1), "inconclusive"),
        ("error", 4, (7, 6.1, 8), "differs"),
        ("error", 4, (40, np.nan, np.nan), "inconclusive"),
        ("error", 4, (np.nan, np.nan, np.nan), "not testable"),
        ("mean", 100, (95, 91, 99), "consistent"),
        ("mean", 100, (85, 81, 89), "differs"),
        ("direction", -7, (-1, -2, -0.1), "consistent"),
        ("direction", -7, (-7, -15, 1), "inconclusive"),
        ("direction", -7, (2, 1, 3), "differs"),
        ("direction", -7, (0, -3.6, 3.6), "inconclusive"),
        ("direction", -7, (0, -3.4, 3.4), "differs"),
        ("direction", 2.6, (-0.06, -0.5, 0.4), "differs"),
    ],
)
def test_real_verdicts_judge_the_published_methods_interval(rule, value, found, expected):
    assert verdict(rule, value, found) == expected


def test_a_claim_is_judged_first_in_the_papers_conditions():
    rows = {"where": ["pace == 'brisk'"], "elsewhere": ["pace == 'slow'"]}
    both = judged("error", 4, (3, 1, 5), **rows)
    assert in_words(both).item() == "consistent under the paper's conditions"
    assert both[["published", "elsewhere", "elsewhere_verdict"]].iloc[0].tolist() == [
        3,
        50,
        "does not carry over",
    ]
    assert (
        in_words(judged("error", 4, (9, 8, 10), **rows)).item()
        == "differs under the paper's conditions"
    )
    other = judged("error", 4, (np.nan,) * 3, **rows)
    assert in_words(other).item() == "does not carry over to other conditions"
    assert other["published"].item() == 50


def test_one_person_can_break_a_claim_about_everyone_but_not_bear_it_out():
    def worst(value, people):
        return verdict("error", 4, (value, np.nan, np.nan), exact=True, people=people)

    assert [worst(7, 1), worst(3, 1), worst(3, 5)] == ["differs", "inconclusive", "consistent"]


def test_an_open_verdict_says_how_many_people_would_settle_it():
    # Ten people with an SD of 4 lie 1 below the limit. t·4/√n is 1.03 for 60 people, and 0.99 for 65.
    half = 2.2622 * 4 / 10**0.5
    reason = judged("error", 4, (5, 5 - half, 5 + half))["reason"].item()
    assert reason.endswith("About 65 people would settle it, with data.")
    assert "At least 5 people" in judged("error", 4, (5, np.nan, np.nan), people=2)["reason"].item()


def test_simulated_verdicts_use_the_truth_and_not_the_paper():
    assert verdict("mean", 100, (50, 49, 51), {"a": 52}, truth="a") == "recovered"
    assert verdict("mean", 100, (100, 99, 101), {"a": 52}, truth="a") == "not recovered"
    assert verdict("mean", 100, (100, 99, 101), {}) == "not testable"
    assert verdict("direction", 5, (2, -1, 5), {"a": 3}, truth="a") == "not recovered"


def test_tables_are_compared_within_the_tolerance(tmp_path):
    for run, text in (("old", "a,1000,x\nb,1000,\n"), ("new", "a,1000.5,y\nb,1002,\n")):
        (tmp_path / run).mkdir()
        (tmp_path / run / "t.csv").write_text("id,value,word\n" + text)
    assert compare.tables(tmp_path / "old", tmp_path / "old") == []
    (tmp_path / "new" / "u.csv").write_text("id\n")
    assert compare.tables(tmp_path / "old", tmp_path / "new") == [
        "t.csv, line 3 (b), value: 1000, now 1002",
        "t.csv, line 2 (a), word: x, now y",
        "u.csv: only one of the two runs has it",
    ]


@pytest.mark.parametrize(
    ("fresh", "is_stale"),
    [
        ("5.1° in 2", False),
        ("5.2° in 2", False),
        ("5.3° in 2", True),
        ("5.1° in 3", True),
        ("5.1° in 2\nMore", True),
    ],
)
def test_a_results_page_is_stale_beyond_its_last_digit(fresh, is_stale):
    assert bool(compare.pages("5.1° in 2", fresh)) == is_stale
