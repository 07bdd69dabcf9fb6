"""Activities, days and the up-and-go test, for notebooks."""

from typing import TYPE_CHECKING

from kneelab._names import on_first_use

if TYPE_CHECKING:
    from kneelab.figures.day import confusion, cues_by_gait, day_timeline, phases, tilts
    from kneelab.measures.outcomes import OF_STAIRS_AND_RUNS
    from kneelab.report.days import day_tables
    from kneelab.study.days import follow_day, time_up_and_go
    from kneelab.validation import activities as scores
    from kneelab.validation.gaits import gait_weights
    from kneelab.walking.gaits import CUES

__getattr__, __dir__ = on_first_use(__name__)
