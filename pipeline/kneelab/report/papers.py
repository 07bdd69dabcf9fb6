"""A page for each paper: its claims, and its tables and figures in its own order, beside ours."""

import re
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas as pd

from kneelab.labels import readable
from kneelab.report import pages
from kneelab.validation.claims import as_printed, in_words
from kneelab.validation.papers import contents
from kneelab.validation.papers.sources import PAPERS

_WORDS = ["conditions", "subset", "difference", "elsewhere_subset", "elsewhere_verdict"]


def _claims(folder: Path) -> list[dict[str, Any]]:
    """The rows of the claims table, as text."""
    if not (path := folder / "tables" / "claims.csv").is_file():
        return []
    table = pd.read_csv(path, dtype=dict.fromkeys(_WORDS, str)).fillna(dict.fromkeys(_WORDS, ""))
    if "main" not in table:  # A team's own notebook may have written another.
        return []
    return readable(table.assign(verdict=in_words(table), paper_value=as_printed(table))).to_dict(
        "records"
    )


def _item(item: dict[str, Any], results: list[dict[str, Any]]) -> dict[str, Any]:
    ours = [
        result
        for pattern in item.get("ours", [])
        for result in results
        if fnmatchcase(f"{result['kind']} {result['name']}", pattern)
    ]
    anchor = "-".join(re.findall(r"\w+", item["label"].lower()))
    return item | {"anchor": anchor, "ours": ours}


def write(
    folder: Path, results: list[dict[str, Any]], about: dict[str, Any]
) -> list[dict[str, Any]]:
    """`results` are the report's tables and figures. The papers come back, for the front page."""
    claims, listed = _claims(folder), []
    for name, paper in contents.load().items():
        listed.append(
            {
                "name": name,
                "file": f"papers/{name.lower()}.html",
                "source": PAPERS[paper["source"]],
                "about": paper["about"],
                "parts": [_item(item, results) for item in paper["items"]],
                "claims": [claim for claim in claims if claim["Paper"] == name],
            }
        )
        pages.write(folder / listed[-1]["file"], "paper.html", paper=listed[-1], about=about)
    return listed
