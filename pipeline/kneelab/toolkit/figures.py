"""Pictures, for notebooks."""

from typing import TYPE_CHECKING

from kneelab._names import on_first_use

if TYPE_CHECKING:
    from kneelab.figures import cohorts
    from kneelab.figures.agreement import bland_altman, density, dots
    from kneelab.figures.claims import holding, verdicts
    from kneelab.figures.cohorts import by_age_alone, by_age_and_sex
    from kneelab.figures.curves import curves, spectra
    from kneelab.figures.cycles import mean_cycles, side_by_side, string_inputs
    from kneelab.figures.effects import against_chance, joined, whole_curves
    from kneelab.figures.gaps import gap_lengths
    from kneelab.figures.leg import REAL_STRIDE, leg_with_sensors
    from kneelab.figures.lengths import error_by_speed, foot_paths, rule_by_speed
    from kneelab.figures.measures import landmarks, repetitions
    from kneelab.figures.norm import over_the_norm
    from kneelab.figures.physiology import arcs, click_angles, sound_and_angle
    from kneelab.figures.scoreboard import outcomes
    from kneelab.figures.screening import roc_curves, strips
    from kneelab.figures.sketch import Line, Sketch
    from kneelab.figures.speeds import across_speeds
    from kneelab.figures.traces import middle_seconds, traces, with_interval

__getattr__, __dir__ = on_first_use(__name__)
