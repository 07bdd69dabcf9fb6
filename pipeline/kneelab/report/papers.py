"""A page for each paper: its tables and figures in its own order, beside ours, and then its claims."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas as pd

from kneelab.labels import NOTHING, readable
from kneelab.report.blocks import Block, Link, Page, fold, heading, text
from kneelab.validation.claims import as_printed, in_words
from kneelab.validation.papers import contents
from kneelab.validation.papers.sources import PAPERS

_WORDS = ["conditions", "subset", "difference", "elsewhere_subset", "elsewhere_verdict"]


def _claims(path: Path) -> list[dict[Any, Any]]:
    """The rows of the claims table, as text."""
    if not path.is_file():
        return []
    table = pd.read_csv(path, dtype=dict.fromkeys(_WORDS, str)).fillna(dict.fromkeys(_WORDS, ""))
    if "main" not in table:  # A team's own notebook may have written another.
        return []
    shown = table.assign(verdict=in_words(table), paper_value=as_printed(table))
    return readable(shown).replace(NOTHING, "").to_dict("records")


def _claim(row: dict[str, str], places: dict[str, Link]) -> Block:
    place = f"{'section ' * (row['Place'][0] not in 'TF')}{row['Place']}"
    lines = [text(f"{row['Paper value']} ({place}). {row['Protocol']}", "The paper")]
    if row["Conditions"]:
        whose = "; ".join(
            filter(None, [row["Subset"], row["People"] and f"people: {row['People']}"])
        )
        found = f"{row['Published']}{f' ({whose})' * bool(whose)}. {row['Difference']}"
        lines.append(
            text(
                found,
                "Its method, here",
                [places[row["Source"]]] if row["Source"] in places else [],
            )
        )
    if row["Recommended"]:
        lines.append(text(row["Recommended"], "Our method"))
    lines.append(text(row["Reason"], "Why this verdict"))
    if row["Elsewhere verdict"]:
        found = (
            f"{row['Elsewhere']} ({row['Elsewhere subset']}). Verdict: {row['Elsewhere verdict']}."
        )
        lines.append(text(found, "In other conditions"))
    return fold(f"{row['Claim']}: {row['Verdict']}", lines, is_open=row["Main"] == "True")


def _anchor(item: dict[str, Any]) -> str:
    return "-".join(re.findall(r"\w+", item["label"].lower()))


def _item(item: dict[str, Any], results: list[Block]) -> Iterator[Block]:
    ours = [
        result | {"is_repeat": True}
        for pattern in item.get("ours", [])
        for result in results
        if fnmatchcase(f"{result['kind']} {result['name']}", pattern)
    ]
    why = item.get("not_rebuilt") or f"It needs {item['needs']}, which this study lacks."
    yield heading(f"{item['label']}. {item['shows']}", _anchor(item))
    yield from ours or [text(f"Not rebuilt. {why}", style="small")]


def _links(name: str, paper: dict[str, Any], every: bool) -> list[Link]:
    file, items = f"papers/{name.lower()}.html", paper["items"]
    links = [
        Link(item["label"], f"{file}#{_anchor(item)}") for item in items if every or "ours" in item
    ]
    return [*links, Link("Every claim", f"{file}#claims")]


def shortcuts() -> list[Block]:
    """So that any table of any paper is one click away."""
    return [text("", name, _links(name, paper, False)) for name, paper in contents.load().items()]


def pages(results: list[Block], claims_file: Path, group: str) -> list[Page]:
    """`results` are the chapters' tables and figures, each with its `place` in the report."""
    claims, found = _claims(claims_file), []
    places = {r["name"]: Link("Its table", r["place"]) for r in results if r["kind"] == "table"}
    for name, paper in contents.load().items():
        blocks = [
            text(paper["about"]),
            text(
                f"{PAPERS[paper['source']]}. Grey rows hold what the paper printed.", style="small"
            ),
            text("", links=_links(name, paper, True)),
            *(block for item in paper["items"] for block in _item(item, results)),
            heading("Every claim, the main ones first", "claims"),
        ]
        blocks += [_claim(row, places) for row in claims if row["Paper"] == name] or [
            text("This study tests none.")
        ]
        found.append(Page(f"papers/{name.lower()}.html", name, group, blocks))
    return found
