"""What a page of the report is made of. The site, the single file and the PDF all draw these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Block = dict[str, Any]  # a chapter's table or figure is one too


class Link(NamedTuple):
    text: str
    to: str  # from the report's top, with any anchor


@dataclass
class Page:
    file: str
    title: str
    group: str  # its heading in the sidebar
    blocks: list[Block]

    @property
    def name(self) -> str:
        return self.file.removesuffix(".html").replace("/", "-")


def heading(words: str, anchor: str = "") -> Block:
    return {"kind": "heading", "text": words, "anchor": anchor}


def text(words: str, lead: str = "", links: Sequence[Link] = (), style: str = "") -> Block:
    """`lead` is set in bold. A `style` is small, question, notice, absent or see."""
    return {"kind": "text", "text": words, "lead": lead, "links": list(links), "style": style}


def fold(summary: str, inside: list[Block], is_open: bool = False) -> Block:
    return {"kind": "fold", "text": summary, "blocks": inside, "is_open": is_open}


def grid(head: Sequence[str], rows: list[list[str | Link]]) -> Block:
    """A table that has no file of its own."""
    return {"kind": "grid", "head": list(head), "rows": rows}


def words_of(block: Block) -> str:
    """All that it says, but for a table's numbers."""
    parts = [block.get(key, "") for key in ("title", "paper", "lead", "text", "note")]
    cells = dict.fromkeys(
        cell.text if isinstance(cell, Link) else cell
        for row in block.get("rows", [])[: 0 if block.get("folded") else None]
        for cell in row
    )
    parts += [*block.get("head", []), *(cell for cell in cells if any(map(str.isalpha, cell)))]
    return " ".join(filter(None, [*parts, *map(words_of, block.get("blocks", []))]))
