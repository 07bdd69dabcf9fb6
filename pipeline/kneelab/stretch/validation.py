"""Leave-one-subject-out cross-validation of every string model."""

from collections.abc import Callable

import pandas as pd

from kneelab.parallel import spread
from kneelab.stretch import published, recommended
from kneelab.stretch.params import Forest, String

MODELS = ["published", "recommended", "no derivatives", "direction only", "cubic"]
FEWEST_PEOPLE = 3
Model = Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]


def all_models(
    train: pd.DataFrame, test: pd.DataFrame, params: Forest, string: String
) -> pd.DataFrame:
    """A column of angles for each of MODELS."""
    others = {
        "published": published.forest(train, test, params, string),
        "no derivatives": published.one_forest(train, test, params, string),
        "direction only": published.forest(train, test, params, string, ablated=True),
        "cubic": published.cubic(train, test),
    }
    return recommended.predict(train, test, params, string.rate_hz).assign(**others)


def leave_one_subject_out(walks: pd.DataFrame, model: Model) -> pd.DataFrame:
    """Each person's angles from a model that saw none of their rows, and never their reference."""

    def fold(participant: str) -> pd.DataFrame:
        left_out = walks["participant"] == participant
        return model(walks[~left_out], walks[left_out].drop(columns="reference_deg"))

    return walks.join(pd.concat(spread(fold, list(walks["participant"].unique()))))


def other_inputs(
    train: pd.DataFrame, test: pd.DataFrame, params: Forest, string: String
) -> pd.DataFrame:
    """Each method with what the other has, where the 0° and 90° readings came from a squat.

    Those readings carry the person's zero from their reference. Here the recommended model is
    given them, and the published one is scaled by the person's walks instead.
    """
    told = [rows.assign(source="goniometer") for rows in (train, test)]
    blind = [recommended.calibrated_by_walking(rows) for rows in (train, test)]
    found = recommended.predict(told[0], told[1], params, string.rate_hz)[["recommended"]]
    return found.assign(published=published.forest(blind[0], blind[1], params, string))
