"""What stands where in a team's own report: their question first, and the papers last."""

from typing import Any, NamedTuple

Chapter = dict[str, Any]
CLAIMS = "95_claims"
# The title of what opens the report, and that of the chapter's rest.
_OPENING = {
    "27_design": ("The design", "The participants, and the long table"),
    "28_effects": ("The main effects", "The effects in full"),
}
_OPENING_RESULTS = {("table", "design"), ("figure", "effects"), ("table", "main_effects")}
_THEIR_QUESTION = (
    "28_effects",
    "29_changes",
    "27_design",
    "23_knee_measures",
    "26_activities",
    "25_norm",
)
_ALSO_ON_PAPERS = ("21_sensitivity", CLAIMS)


class Parts(NamedTuple):
    opening: list[Chapter]
    own: list[Chapter]
    papers: list[Chapter]
    empty: list[Chapter]  # they ran, and found nothing to work on


def _opens(chapter: Chapter, entry: dict[str, Any]) -> bool:
    is_main = (entry["kind"], entry.get("name")) in _OPENING_RESULTS or entry.get("finding")
    return chapter["stage"] in _OPENING and bool(is_main)


def has_results(chapter: Chapter) -> bool:
    """A sentence beside the reason why there is nothing is no result."""
    kinds = {entry["kind"] for entry in chapter["entries"]}
    return bool(kinds & {"table", "figure"}) or ("text" in kinds and "unavailable" not in kinds)


def for_a_team(chapters: list[Chapter]) -> Parts:
    parts = Parts([], [], [], [])
    for chapter in chapters:
        if not has_results(chapter):
            parts.empty.append(chapter)
            continue
        stage, entries = chapter["stage"], chapter["entries"]
        is_on_papers = stage in _ALSO_ON_PAPERS or any(entry.get("paper") for entry in entries)
        entries = [entry for entry in entries if entry["kind"] != "unavailable"]
        if first := [entry for entry in entries if _opens(chapter, entry)]:
            first.sort(key=lambda entry: entry["kind"] != "text")
            parts.opening.append(chapter | {"title": _OPENING[stage][0], "entries": first})
            chapter = chapter | {"title": _OPENING[stage][1]}
        rest = chapter | {"entries": [entry for entry in entries if entry not in first]}
        (parts.papers if is_on_papers else parts.own).append(rest)
    places = {stage: place for place, stage in enumerate(_THEIR_QUESTION)}
    parts.own.sort(key=lambda chapter: places.get(chapter["stage"], len(places)))
    return parts
