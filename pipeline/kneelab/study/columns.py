"""A team's own columns in the sheets: group, affected side, site, and whatever else they measured."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd

from kneelab.formats.cells import to_numbers

_LEGS = ("side", "leg", "knee", "limb")
_HURT = ["affected", "injured", "operated", "involved", "surgical", "surgery", "symptomatic"]
_HURT += ["index", "treated", "impaired", "painful"]
# Each meaning's spellings. Of several in one sheet, the first counts and the rest are plain columns.
SPELLINGS = {
    "group": [
        "group", "groups", "study_group", "treatment_group", "group_name", "grp", "arm", "study_arm",
        "treatment_arm", "allocation", "intervention", "treatment",
    ],
    "affected_side": [
        *(hurt + gap + leg for hurt in _HURT for leg in _LEGS for gap in ("_", "")),
        "side_affected", "side_of_injury", "injury_side", "affected", "side",
    ],
    "site": ["site", "centre", "center", "study_site", "hospital", "clinic", "laboratory", "lab"],
}  # fmt: skip
_SIDES = dict.fromkeys(("l", "left", "lt"), "left") | dict.fromkeys(("r", "right", "rt"), "right")
_SIDES |= dict.fromkeys(("b", "both", "bilateral", "l r", "left right", "left and right"), "both")
_SIDES |= dict.fromkeys(("", "none", "neither", "no", "na", "n a", "healthy"), "")


def spelt(meaning: str, names: Iterable[str]) -> str | None:
    """A name may go on in brackets, as `Affected side (L/R)` does."""
    stems = {re.sub(r"_(l_r|r_l|left_right)$", "", name): name for name in names}
    return next((stems[spelling] for spelling in SPELLINGS[meaning] if spelling in stems), None)


def one_spelling(labels: pd.Series) -> pd.Series:
    """Labels that differ only in case, spacing or a full stop become the first of them."""
    plain = labels.str.normalize("NFKC").str.casefold().str.rstrip(".").str.split().str.join(" ")
    return labels.groupby(plain).transform("first")


def sides(cells: pd.Series) -> pd.Series:
    """NaN for a word that is no side."""
    words = cells.str.normalize("NFKC").str.lower().str.findall(r"\w+").str.join(" ")
    return words.str.replace(rf" ({'|'.join(_LEGS)})s?$", "", regex=True).map(_SIDES)


def typed(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """As numbers if most are, with the cells that are then lost. An empty cell is NaN."""
    numbers, wrong = to_numbers(cells)
    if 2 * wrong.sum() < numbers.notna().sum() + wrong.sum():
        return numbers.mask(wrong), cells[wrong]
    return one_spelling(cells).replace("", None), cells[:0]


def one_value(rows: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    """Of the `value` in rows that agree in `by`: the mean of numbers, or the first of words."""
    return rows.groupby(list(by))["value"].agg(
        "mean" if rows["value"].dtype.kind == "f" else "first"
    )
