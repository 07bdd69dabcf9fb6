"""What a visit's results say about activities: the timeline, the days, and a timed up-and-go test."""

import math
from typing import Any

from kneelab.activity.days import Diary
from kneelab.activity.timeline import WORN
from kneelab.activity.up_and_go import find_up_and_go
from kneelab.angle.tasks import ON_THE_SPOT
from kneelab.errors import InputError
from kneelab.figures.day import day_timeline, phases
from kneelab.following.result import Followed
from kneelab.gait.strides import OF_OTHER_GAITS
from kneelab.report.days import day_tables
from kneelab.visit.findings import Findings
from kneelab.walking.gaits import GAITS

# A recording this long is summed up like a day, whatever its task.
_LONG_S = 3600.0


def _add_up_and_go(found: Findings, followed: Followed) -> None:
    try:
        test = find_up_and_go(followed.pieces, followed.strides)
    except InputError as error:
        found.warnings.append(f"The up-and-go test was not timed: {error}")
        return
    found.summary |= test.outcomes
    table = test.phases.assign(duration_s=lambda own: own["end_s"] - own["start_s"])
    found.show(
        "Timed up and go",
        f"The test took {test.outcomes['tug_total_s']:.1f} s, from the thigh's first movement until it "
        "rested on the seat. A stopwatch that starts at “go” reads somewhat longer.",
        phases(followed.angle.time_s, followed.angle.flexion_deg, test.phases),
        {"Its phases": table.to_dict("records")},
    )


def _other_gaits(summary: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"activity": gait, **{name: summary.get(f"{gait}_{name}") for name in OF_OTHER_GAITS}}
        for gait in GAITS[1:]
        if f"{gait}_stride_count" in summary
    ]


def add(found: Findings, followed: Followed, diary: Diary, task: str | None) -> None:
    found.tables["activities.csv"] = diary.activities
    if task in ON_THE_SPOT:
        return
    totals, (first_s, last_s) = diary.totals(), followed.ends_s
    found.summary["sit_to_stand_count"] = totals["sit_to_stand_count"]
    if task == "timed_up_and_go":
        _add_up_and_go(found, followed)
    lead = f"Rises from a chair: {totals['sit_to_stand_count']:,}. Only level walking enters a typical stride."
    if task == "daily" or last_s - first_s > _LONG_S:
        found.summary |= {name: value for name, value in totals.items() if math.isfinite(value)}
        found.tables["days.csv"] = days = diary.by_day()
        tables = {title: own.to_dict("records") for title, own in day_tables(days).items()}
        lead += " Time in which the sensors were not worn is in no total."
        if diary.has_dates:
            lead += f" Days follow the files' clock, {diary.params.utc_offset_h:+g} h.".replace(
                ", +0 h", ""
            )
    else:
        spent = {f"{name}_s": 60 * totals[f"{name}_min"] for name in WORN if totals[f"{name}_min"]}
        tables = {"Time in each activity": [spent]}
    if totals["lying_min"]:
        lead += " Lying has been tested on simulated legs only."
    tables["Stairs and running"] = _other_gaits(found.summary)
    found.show("Activities", lead, day_timeline(diary, followed.outline), tables)
