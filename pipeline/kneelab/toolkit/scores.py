"""Statistics, scores against references, and the papers' values, for notebooks."""

from typing import TYPE_CHECKING

from kneelab._names import on_first_use

if TYPE_CHECKING:
    from kneelab.simulate import realism
    from kneelab.stats import bands, groups, reliability, roc
    from kneelab.stats.agreement import mcbride, rms
    from kneelab.stats.groups import holm
    from kneelab.stats.intervals import (
        FEWEST_UNITS,
        mean_interval,
        over_cohorts,
        over_people,
        pooled,
    )
    from kneelab.stats.reliability import KNEE
    from kneelab.stats.speeds import across_conditions, between_models
    from kneelab.validation import angles as angle_scores
    from kneelab.validation import claims as claim_verdicts
    from kneelab.validation import direction, laboratories, profile, scoreboard, zeros
    from kneelab.validation import gait as gait_scores
    from kneelab.validation import groups as group_tables
    from kneelab.validation import impedance as impedance_scores
    from kneelab.validation import kneepad as kneepad_scores
    from kneelab.validation import lengths as length_scores
    from kneelab.validation import measures as measure_scores
    from kneelab.validation import norm as norm_scores
    from kneelab.validation import string as string_scores
    from kneelab.validation.clicks import matched
    from kneelab.validation.example import typical_trial
    from kneelab.validation.orientation import NEEDS, BenchTrial
    from kneelab.validation.papers import akhavanhezaveh, claims, faisal, oubre, teague, wang

__getattr__, __dir__ = on_first_use(__name__)
