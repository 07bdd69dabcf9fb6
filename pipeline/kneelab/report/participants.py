"""A page for each participant: what the stages found about them, and what was excluded."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from kneelab.report import pages
from kneelab.wording import capital

_SEXES = {"F": "female", "M": "male"}


def _role(person: Any) -> list[str]:
    """The group and the affected side."""
    role = getattr(person, "role", None)
    return role if isinstance(role, list) else ["", ""]


def _facts(person: Any) -> str:
    known = {"{:g} years": person.age_years, "{:.2f} m": person.height_m, "{:g} kg": person.mass_kg}
    facts = [
        _SEXES.get(person.sex, person.sex),
        *(text.format(value) for text, value in known.items() if value >= 0),
    ]
    group, affected = _role(person)
    places = [f"cohort {person.cohort}" * (person.cohort != "all"), f"group {group}" * bool(group)]
    knees = {"": "", "both": "both knees affected"}.get(affected, f"{affected} knee affected")
    text = ", ".join(filter(None, [*places, *facts, knees]))
    return f"{capital(text)}{'.' * bool(text)} {person.note}"


def _sections(chapters: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    """By participant, in the order of the chapters. The profile's long tables come last."""
    found = defaultdict(list)
    for chapter in chapters:
        for entry in chapter["entries"]:
            if entry["kind"] == "page":
                found[entry["participant"]].append(entry)
    for chapter in chapters:
        for path in chapter["folder"].glob("pages.json"):
            for participant, tables in json.loads(path.read_text(encoding="utf-8")).items():
                found[participant] += [{**table, "parts": [table]} for table in tables]
    return found


def write(
    folder: Path,
    people: pd.DataFrame,
    chapters: list[dict[str, Any]],
    remarks: list[dict[str, Any]],
    about: dict[str, Any],
) -> list[dict[str, Any]]:
    """Files are numbered, because two ids may differ only in what a file name cannot hold."""
    sections = _sections(chapters)
    concerning: dict[str, dict[tuple[str, str], Any]] = defaultdict(dict)
    for remark in remarks:
        parts = remark["what"].split("/")
        for name in {"/".join(parts[: n + 1]) for n in range(len(parts))}:
            concerning[name][remark["what"], remark["text"]] = remark
    listed = []
    for number, person in enumerate(people.itertuples(), 1):
        file = f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', person.Index)[:40].strip('-')}.html"
        under = filter(None, [person.cohort * (person.cohort != "all"), _role(person)[0]])
        listed.append({"id": person.Index, "under": ", ".join(under) or "all", "file": file})
        page = {
            "id": person.Index,
            "facts": _facts(person),
            "sections": sections[person.Index],
            "remarks": concerning[person.Index].values(),
        }
        pages.write(folder / file, "participant.html", person=page, about=about)
    return listed
