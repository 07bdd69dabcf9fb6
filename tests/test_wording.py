"""Generated sentences read well for none, one and many."""

import pytest

from kneelab.wording import capital, counted, listed, some_of


def test_a_count_agrees_with_its_noun():
    assert [counted(n, "leg") for n in (0, 1, 2, 1200.0)] == [
        "no legs",
        "1 leg",
        "2 legs",
        "1,200 legs",
    ]
    assert counted(3, "person") == "3 people"


@pytest.mark.parametrize(
    ("count", "total", "said"),
    [
        (0, 1, "no leg"),
        (1, 1, "the only leg"),
        (0, 2, "neither leg"),
        (2, 2, "both legs"),
        (0, 6, "none of the 6 legs"),
        (1, 6, "1 of the 6 legs"),
        (22, 22, "all 22 legs"),
        (1154, 3728, "1,154 of the 3,728 legs"),
    ],
)
def test_a_part_of_a_whole(count, total, said):
    assert some_of(count, total, "leg") == said


def test_a_list_and_a_sentences_start():
    assert [listed("abc"[:n]) for n in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert capital("the IMU") == "The IMU"
