"""Each person's change between visits, against what would have changed by chance."""

import numpy as np
import pandas as pd

from kneelab.stats.reliability import detectable_change
from kneelab.study.design import Design

# From the best to the worst.
SOURCES = {
    "retest": "the other people's retest visits, which had no treatment between them",
    "repeated trials": "repeated trials within a visit",
    "halves of a trial": "the first and the second half of each trial",
}
UNDERSTATED = (
    "Repeats within a visit understate it, because they leave out a new day and new straps. "
    "Many knees that did not change will therefore seem to have changed."
)
_KIND = ["site", "task", "outcome", "leg"]
_FEWEST_DEGREES = 2


def _squares(rows: pd.DataFrame, alike: list[str], design: Design) -> pd.DataFrame:
    """Each leg's sum of squares about the mean of the values that should be alike."""
    rows = rows.join(design.people["site"], on="participant")
    repeats = rows.groupby([*_KIND, "participant", *alike])["value"].agg(["var", "size"])
    degrees = repeats["size"] - 1
    sums = pd.DataFrame({"squares": repeats["var"].fillna(0) * degrees, "degrees": degrees})
    return sums.groupby([*_KIND, "participant"]).sum()


def against_chance(
    legs: pd.DataFrame, trials: pd.DataFrame, halves: pd.DataFrame, design: Design, alpha: float
) -> pd.DataFrame:
    """A row for each leg, outcome and visit after that person's baseline."""
    legs = legs.join(design.people[["group", "site"]], on="participant")
    place = legs["visit"].map({visit: n for n, visit in enumerate(design.visits)})
    has_baseline = (legs["visit"] == design.baseline).groupby(legs["participant"]).transform("any")
    start = place.groupby(legs["participant"]).transform("min")
    start = start.mask(has_baseline, place[legs["visit"] == design.baseline].min())
    keys = [*_KIND, "participant", "side"]
    first = legs[place == start][[*keys, "visit", "value"]]
    rows = legs[place > start].merge(
        first.rename(columns={"visit": "from_visit", "value": "before"})
    )
    rows = rows.assign(change=rows["value"] - rows["before"], mdc=np.nan, mdc_from="")

    retested = legs[legs["visit"].isin(design.retest)].drop(columns="site")
    sums = _squares(retested, [], design), _squares(trials, ["visit"], design)
    for source, own in zip(SOURCES, (*sums, _squares(halves, ["trial"], design)), strict=True):
        pooled = rows[_KIND].join(own.groupby(_KIND).sum(), on=_KIND)[list(own)]
        if source == "retest":  # A person's own retest shares a visit with their change.
            pooled -= rows.join(own, on=[*_KIND, "participant"])[list(own)].fillna(0)
        is_new = rows["mdc"].isna() & (pooled["degrees"] >= _FEWEST_DEGREES)
        squares, degrees = pooled[is_new].to_numpy(float).T
        rows.loc[is_new, "mdc"] = detectable_change(
            np.sqrt(squares.clip(0) / degrees), degrees, alpha
        )
        rows.loc[is_new, "mdc_from"] = source
    verdicts = np.where(rows["change"].abs() > rows["mdc"], "yes", "no")
    rows["detectable"] = np.where(rows["mdc"].isna(), "unknown", verdicts)
    return rows[
        [
            *("participant", "group", "side", "leg", "task", "outcome", "from_visit", "visit"),
            *("before", "change", "mdc", "mdc_from", "detectable"),
        ]
    ]


def sources_used(changes: pd.DataFrame) -> str:
    used = [source for source in SOURCES if source in set(changes["mdc_from"])]
    if not used:
        return "No change can be told from chance here. That needs a retest, or repeats within a visit."
    first, *rest = map(SOURCES.__getitem__, used)
    said = [f"The change that chance alone could make was estimated from {first}."]
    said += [f"Where those were lacking, it was estimated from {source}." for source in rest]
    return " ".join([*said, *[UNDERSTATED] * (used != ["retest"])])


def counts(changes: pd.DataFrame) -> pd.DataFrame:
    is_detectable, by = changes["detectable"] == "yes", ["outcome", "task", "group", "leg"]
    rows = changes.assign(
        rose=is_detectable & (changes["change"] > 0), fell=is_detectable & (changes["change"] < 0)
    )
    return rows.groupby([*by, "from_visit", "visit"], sort=False, as_index=False).agg(
        legs=("rose", "size"),
        rose_count=("rose", "sum"),
        fell_count=("fell", "sum"),
        change=("change", "mean"),
        mdc=("mdc", "median"),
        mdc_from=("mdc_from", "max"),
    )
