"""The report's pages, and what stands on each."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from kneelab.report import order, papers
from kneelab.report.blocks import Block, Link, Page, fold, grid, heading, text
from kneelab.validation.papers.sources import PAPERS

if TYPE_CHECKING:
    from kneelab.report.study import Causes, Report

_LEADING = (
    "knee_offset_removed_rmse_deg",
    "stride_length_pooled_percent",
    "stride_length_error_percent",
    "screen_auc",
)
_PICTURES = ("angle_reference", "angle_fusion")
_NAMED = 3
_START, _BEHIND, _BESIDE = "", "Behind the results", "Beside the papers"
_KEY = (
    "Paper is the value that its authors printed, from their own people and sensors. Square brackets hold "
    "confidence intervals, and ± a standard deviation."
)


def _file(stage: str) -> str:
    return f"chapters/{stage}.html"


def _blocks(chapter: order.Chapter, file: str) -> list[Block]:
    blocks = []
    for entry in chapter["entries"]:
        if entry["kind"] == "text":
            blocks.append(text(entry["text"]))
        elif entry["kind"] == "unavailable":
            blocks.append(text(entry["reason"], f"{entry['title']}, not available", style="absent"))
        elif entry["kind"] in ("table", "figure"):
            anchor = f"{entry['name']}-{entry['kind']}"
            blocks.append(
                entry | {"stage": chapter["stage"], "anchor": anchor, "place": f"{file}#{anchor}"}
            )
    return blocks


def _chapter(chapter: order.Chapter, group: str, is_numbered: bool = True) -> Page:
    file, stage = _file(chapter["stage"]), chapter["stage"]
    lead = [text(words, style="" if n else "question") for n, words in enumerate(chapter["lead"])]
    notebook = text(
        "", links=[Link("The notebook shows every step", f"notebooks/{stage}.html")], style="small"
    )
    title = chapter["title"] if is_numbered else chapter["title"].split(". ", 1)[-1]
    return Page(file, title, group, [*lead, notebook, *_blocks(chapter, file)])


def _causes(causes: "Causes") -> list[Block]:
    return [
        text(cause, ", ".join(names))
        if len(names) <= _NAMED
        else fold(f"{len(names)} cases: {cause}", [text(", ".join(names), style="small")])
        for (_, cause), names in causes.items()
    ]


def _headlines(report: "Report", rows: Iterable[Block], group: str) -> Page:
    what = "Simulated result" if report.about["simulated"] else "Result"
    cells: list[list[str | Link]] = [
        [
            Link(row["title"], _file(row["stage"])),
            row["people"],
            str(row.get("cohorts", "–")),
            *(row["cells"].get(name, "–") for name in ("paper", "published", "recommended")),
        ]
        for row in rows
    ]
    table = grid([what, "People", "Cohorts", "Paper", "Published", "Recommended"], cells)
    return Page(_file("headlines"), "Headline results", group, [table, text(_KEY, style="small")])


def _behind(
    report: "Report", people: list[dict[str, Any]], commit: str, empty: Sequence[order.Chapter] = ()
) -> list[Page]:
    listed: dict[str, list[Link]] = {}
    for person in people:
        listed.setdefault(person["under"], []).append(
            Link(person["id"], f"participants/{person['file']}")
        )
    remarks = [
        text(
            "Each is in full on its participant's page.",
            links=[Link("Every exclusion, as CSV", "exclusions.csv")],
        )
    ]
    for kind, title in (("excluded", "Excluded"), ("warning", "Kept, with a warning")):
        remarks += [heading(title), *(_causes(report.remarks(kind)) or [text("Nothing.")])]
    absent = [
        entry for chapter in empty for entry in chapter["entries"] if entry["kind"] == "unavailable"
    ]
    remarks += [heading("Analyses that found nothing to work on")] * bool(absent)
    remarks += [text(entry["reason"], entry["title"]) for entry in absent]
    written = text(
        "Written from the parameters that ran.",
        links=[Link("As plain text", "methods.md")],
        style="small",
    )
    traced = [
        Link("Parameters, code and raw files", "provenance.html"),
        Link("The notebook that binds this report", "notebooks/99_report.html"),
    ]
    sources = [
        text(f"Commit: {commit}.", links=traced),
        *map(text, [*report.about["credits"], *PAPERS.values()]),
    ]
    return [
        Page(
            _file("participants"),
            "Each participant's page",
            _BEHIND,
            [text("", under, links) for under, links in listed.items()],
        ),
        Page(_file("excluded"), "Exclusions and warnings", _BEHIND, remarks),
        Page(
            _file("methods"),
            "Methods, for a manuscript",
            _BEHIND,
            [written, *map(text, report.methods())],
        ),
        Page(_file("sources"), "Sources", _BEHIND, sources),
    ]


def _paper_pages(report: "Report", pages: list[Page], group: str) -> list[Page]:
    results = [block for page in pages for block in page.blocks if "place" in block]
    claims = report.layout.data / "chapters" / order.CLAIMS / "tables" / "claims.csv"
    return papers.pages(results, claims, group)


def _of_the_papers(report: "Report") -> list[Page]:
    chapters = [_chapter(chapter, "Chapters") for chapter in report.body]
    claims = [_chapter(c, "The five papers") for c in report.chapters if c["stage"] == order.CLAIMS]
    rows = {row["name"]: row for row in report.entries("headline")}
    # One row for the stride's length is enough.
    leading = [
        rows[name]
        for name in _LEADING
        if name in rows and not (name == _LEADING[2] and _LEADING[1] in rows)
    ]
    figures = {b["name"]: b for page in chapters for b in page.blocks if b["kind"] == "figure"}
    front: list[Block] = [
        {
            "kind": "cards",
            "cards": [row | {"to": _file(row["stage"])} for row in leading],
            "text": " ".join(f"{row['title']} published recommended" for row in leading),
        },
        *[figures[name] | {"is_repeat": True} for name in _PICTURES if name in figures][:1],
        heading("The five papers", order.CLAIMS),
        text(
            "Each has a page that sets our results beside its tables and figures.",
            links=[Link("The verdicts on their main claims", page.file) for page in claims],
        ),
        *papers.shortcuts(),
        heading("What the chapters found", "findings"),
    ]
    for chapter in report.body:
        found = [entry["text"] for entry in chapter["entries"] if entry.get("finding")]
        if found:
            link = Link("More", _file(chapter["stage"]))
            front.append(
                text(
                    " ".join([found[0], *(f.removeprefix("Simulated: ") for f in found[1:])]),
                    chapter["title"].split(". ", 1)[-1],
                    [link],
                )
            )
    return [
        Page("index.html", "Overview", _START, front),
        _headlines(report, rows.values(), _START),
        *claims,
        *_paper_pages(report, chapters, "The five papers"),
        *chapters,
    ]


def _of_a_team(report: "Report", parts: order.Parts) -> list[Page]:
    front: list[Block] = []
    for chapter in parts.opening:
        front += [heading(chapter["title"]), *_blocks(chapter, "index.html")]
    front.append(heading("What needs a look", "attention"))
    front += [text(entry["text"], style="notice") for entry in report.entries("attention")]
    for kind, fate, none in (
        ("excluded", "These recordings were excluded.", "No recording was excluded."),
        ("warning", "These recordings were kept, with a warning.", "No recording has a warning."),
    ):
        causes = _causes(report.remarks(kind, of_recordings=True))
        front += [text(fate if causes else none), *causes]
    own = [_chapter(chapter, "Your study", False) for chapter in parts.own]
    beside = [_chapter(chapter, _BESIDE, False) for chapter in parts.papers]
    stages = {chapter["stage"] for chapter in [*parts.own, *parts.papers]}
    rows = [row for row in report.entries("headline") if row["stage"] in stages]
    return [
        Page("index.html", "Overview", _START, front),
        *own,
        *[_headlines(report, rows, _BESIDE)] * bool(rows),
        *beside,
        *_paper_pages(report, [*own, *beside], _BESIDE),
    ]


def pages(report: "Report", people: list[dict[str, Any]], commit: str) -> list[Page]:
    if report.layout.is_built_in:
        return [*_of_the_papers(report), *_behind(report, people, commit)]
    parts = order.for_a_team(report.chapters)
    found = [*_of_a_team(report, parts), *_behind(report, people, commit, parts.empty)]
    return sorted(found, key=lambda page: page.group == _BESIDE)
