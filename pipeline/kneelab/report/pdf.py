"""The report for print, on A4."""

import textwrap
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import matplotlib as mpl
from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from kneelab.errors import printable
from kneelab.report.blocks import Block, Link, Page

_MARGIN_PT = 48
_WIDTH_PT, _TALLEST_PT = A4[0] - 2 * _MARGIN_PT - 12, 0.7 * A4[1]
_CELL_PT, _PAD_PT = 6.8, 3
_LONGEST_FOLDED, _CELL_LETTERS, _HEAD_LETTERS = 30, 44, 11
_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_BODY = ParagraphStyle("", fontName=_REGULAR, fontSize=9, leading=13, spaceAfter=5)
_SMALL = ParagraphStyle("", _BODY, fontSize=7.5, leading=10.5, textColor="#4a545e")
_CAPTION = ParagraphStyle("", _BODY, fontName=_BOLD, spaceBefore=8, keepWithNext=True)
_HEADING = ParagraphStyle("", _CAPTION, fontSize=11, leading=15)
_TITLE = ParagraphStyle("", _CAPTION, fontSize=16, leading=21, spaceBefore=18)


def _safe(words: str) -> str:
    return escape(printable(words), quote=False)


def _cell(cell: str | Link, letters: int) -> str:
    words = printable(cell.text if isinstance(cell, Link) else cell)
    parts = words.replace(" [", "\n[").splitlines() if words.endswith("]") else [words]
    return "\n".join(
        textwrap.fill(part, letters, break_long_words=letters > _HEAD_LETTERS) for part in parts
    )


def _width_pt(cell: str, font: str) -> float:
    return max(pdfmetrics.stringWidth(line, font, _CELL_PT) for line in cell.split("\n"))


def _tables(head: list[str], rows: list[list[Any]]) -> Iterator[Any]:
    """A table that is too wide goes on beneath itself, with its naming columns repeated."""
    cells = [
        [_cell(name, _HEAD_LETTERS) for name in head],
        *([_cell(c, _CELL_LETTERS) for c in row] for row in rows),
    ]
    widths = [
        2 * _PAD_PT + max(_width_pt(name, _BOLD), *(_width_pt(cell, _REGULAR) for cell in column))
        for name, *column in zip(*cells, [""] * len(head), strict=True)
    ]
    naming = 1
    while (
        naming < len(head)
        and sum(widths[: naming + 1]) < _WIDTH_PT / 2.2
        and any(row[naming][:1].isalpha() for row in cells[1:])
    ):
        naming += 1
    parts = [list(range(naming))]
    for column in range(naming, len(head)):
        if sum(widths[n] for n in [*parts[-1], column]) > _WIDTH_PT:
            parts.append(list(range(naming)))
        parts[-1].append(column)
    look = [
        ("FONT", (0, 0), (-1, -1), _REGULAR, _CELL_PT, 1.2 * _CELL_PT),
        ("FONT", (0, 0), (-1, 0), _BOLD, _CELL_PT, 1.2 * _CELL_PT),
        ("VALIGN", (0, 1), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, "#d8dde2"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, "black"),
        *(
            (f"{side}PADDING", (0, 0), (-1, -1), _PAD_PT / share)
            for side, share in (("LEFT", 1), ("RIGHT", 1), ("TOP", 2), ("BOTTOM", 2))
        ),
        *(
            ("BACKGROUND", (0, n), (-1, n), "#eceef0")
            for n, row in enumerate(cells)
            if n and any(c.startswith("paper") for c in row)
        ),
    ]
    for part in parts:
        own = [[row[n] for n in part] for row in cells]
        yield platypus.Table(
            own,
            [widths[n] for n in part],
            style=look,
            repeatRows=1,
            splitInRow=1,
            hAlign="LEFT",
            spaceAfter=6,
        )


def _flow(block: Block, folder: Path) -> Iterator[Any]:
    kind = block["kind"]
    if kind in ("table", "figure"):
        yield platypus.Paragraph(
            _safe(block["title"] + f" ({block['paper']})" * bool(block["paper"])), _CAPTION
        )
    if kind == "heading":
        yield platypus.Paragraph(_safe(block["text"]), _HEADING)
    elif kind == "text" and block["text"]:
        lead = f"<b>{_safe(block['lead'])}:</b> " * bool(block["lead"])
        links = [link.text for link in block["links"] if block["style"] == "see"]
        seen = "".join(f" {_safe(words)}." for words in links)
        yield platypus.Paragraph(
            lead + _safe(block["text"]) + seen, _SMALL if block["style"] == "small" else _BODY
        )
    elif kind == "fold":
        yield platypus.Paragraph(_safe(block["text"]), _CAPTION if block["is_open"] else _BODY)
        for inner in block["blocks"] if block["is_open"] else []:
            yield from _flow(inner, folder)
    elif kind == "cards" and block["cards"]:
        rows = [
            [c["title"], c["people"], c["cells"]["published"], c["cells"]["recommended"]]
            for c in block["cards"]
        ]
        yield from _tables(["Result", "People", "Published", "Recommended"], rows)
    elif kind == "figure":
        yield platypus.Image(
            folder / "figures" / f"{block['name']}.png", _WIDTH_PT, _TALLEST_PT, "proportional"
        )
    elif block.get("folded") and len(block["rows"]) > _LONGEST_FOLDED:
        yield platypus.Paragraph(
            f"This long table is in tables/{_safe(block['name'])}.csv.", _SMALL
        )
    elif kind in ("table", "grid"):
        yield from _tables(block["head"], block["rows"])
    notes = [
        _safe(block.get("note", "")),
        *(f"<b>{_safe(name)}:</b> {_safe(meaning)}" for name, meaning in block.get("terms", [])),
    ]
    if any(notes):
        yield platypus.Paragraph(" ".join(notes), _SMALL)


def write(path: Path, outline: list[Page], about: dict[str, Any]) -> None:
    """Figures are taken from the folder of `path`. A page that holds only links is left out."""
    rl_config.useA85 = 0  # It would take longer than all the rest.
    for name in (_REGULAR, _BOLD):
        pdfmetrics.registerFont(
            TTFont(name, Path(mpl.get_data_path(), "fonts", "ttf", f"{name}.ttf"))
        )
    pdfmetrics.registerFontFamily(_REGULAR, _REGULAR, _BOLD, _REGULAR, _BOLD)
    title = printable(about["title"])
    footer = title + ". Simulated data: these people do not exist" * bool(about["simulated"])
    story = [platypus.Paragraph(_safe(title), ParagraphStyle("", _TITLE, fontSize=22, leading=28))]
    for page in outline:
        if flow := [part for block in page.blocks for part in _flow(block, path.parent)]:
            story += [
                platypus.CondPageBreak(A4[1] / 3),
                opening := platypus.Paragraph(_safe(page.title), _TITLE),
                *flow,
            ]
            opening.page_name = page.name

    def foot(canvas: Any, document: Any) -> None:
        canvas.setFont(_REGULAR, 7.5)
        canvas.drawString(_MARGIN_PT, _MARGIN_PT / 2, footer[:120])
        canvas.drawRightString(A4[0] - _MARGIN_PT, _MARGIN_PT / 2, str(document.page))

    def bookmark(part: Any) -> None:
        if name := getattr(part, "page_name", ""):
            document.canv.bookmarkPage(name)
            document.canv.addOutlineEntry(part.getPlainText(), name)

    margins = {f"{side}Margin": _MARGIN_PT for side in ("left", "right", "top", "bottom")}
    document = platypus.SimpleDocTemplate(
        str(path), pagesize=A4, title=title, author="", invariant=True, **margins
    )
    document.afterFlowable = bookmark
    document.build(story, foot, foot)
