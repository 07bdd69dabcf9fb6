"""Which trial to draw beside its reference, by a rule that cannot flatter the method."""

from collections.abc import Collection

import pandas as pd

# A real knee passes through its straightest degree. A clamped reference stays there.
_FLOOR_DEG = 1.0
_MOST_ON_THE_FLOOR = 0.25


def _is_clamped(reference_deg: pd.Series) -> bool:
    return (reference_deg < reference_deg.min() + _FLOOR_DEG).mean() > _MOST_ON_THE_FLOOR


def typical_trial(
    scores: pd.DataFrame, paired: pd.DataFrame, faulty: Collection[str]
) -> tuple[str, int]:
    """The trial with the middle recommended error among the soundest, and how many those are.

    Each demand holds only if some trial meets it. Of two in the middle, the worse is taken.
    """
    trials = scores[scores["method"] == "recommended"].set_index("trial")
    demands = (
        trials["task"] == "walk",
        ~trials.index.to_series().isin(list(faulty)),
        ~paired.groupby("trial")["reference_deg"].agg(_is_clamped).astype(bool),
        trials["standing_percent"] > 0,  # which the published method needs
    )
    for met in demands:
        if (met := met.reindex(trials.index, fill_value=False)).any():
            trials = trials[met]
    return trials["rmse_deg"].sort_values(kind="stable").index[len(trials) // 2], len(trials)
