"""The report as linked pages with a search, and as one file to send. Neither needs a network."""

import base64
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from kneelab.report import pages
from kneelab.report.blocks import Block, Link, Page, text, words_of
from kneelab.report.terms import explained

SINGLE, PRINTED = "report.html", "report.pdf"
# The pages of more people than this would make the single file too large to open.
_MOST_PEOPLE = 500
_ARTICLE = re.compile(r"<article>(.*)</article>", re.DOTALL)


def _search_index(outline: list[Page]) -> Iterator[tuple[str, str, str, str]]:
    """For each thing that can be found: its address, its page's title, its own, and its words."""
    for page in outline:
        yield page.file, "", page.title, ""
        anchor = ""
        for block in page.blocks:
            anchor = block.get("anchor") or anchor
            title = block.get("title") or block.get("lead") or block.get("text", "")
            if title and not block.get("is_repeat"):
                yield f"{page.file}#{anchor}", page.title, title[:120], words_of(block)[:2000]
            for link in block.get("links", []):
                if link.to.startswith("participants/"):
                    yield link.to, "Participant", link.text, ""


def write_pages(folder: Path, outline: list[Page], about: dict[str, Any]) -> None:
    """The front page comes last, so that a report that has one is whole."""
    pages.write(folder / "search.js", "search.js", index=json.dumps(list(_search_index(outline))))
    for page in reversed(outline):
        top = "../" * page.file.count("/")
        shown = replace(page, blocks=explained(page.blocks, set()))
        pages.write(
            folder / page.file,
            "page.html",
            page=shown,
            outline=outline,
            about=about,
            view={"top": top, "address": top.__add__, "picture": top.__add__, "prefix": ""},
        )


def bound(outline: list[Page]) -> list[Page]:
    """For reading from cover to cover: each result stands once, and each term is explained once."""

    def once(block: Block, page: Page) -> Block:
        if not block.get("is_repeat") or page is outline[0]:
            return block
        home = titles[block["place"].partition("#")[0]]
        return text(
            "See", links=[Link(f"“{block['title']}”, in {home}", block["place"])], style="see"
        )

    titles = {page.file: page.title for page in outline}
    met: set[str] = set()
    return [replace(p, blocks=explained((once(b, p) for b in p.blocks), met)) for p in outline]


def write_single(
    folder: Path, outline: list[Page], people: list[dict[str, Any]], about: dict[str, Any]
) -> None:
    own = {}
    for person in people if len(people) <= _MOST_PEOPLE else []:
        page = Page(f"participants/{person['file']}", person["id"], "", [])
        if article := _ARTICLE.search((folder / page.file).read_text(encoding="utf-8")):
            own[page.file] = page, article[1]
    names = {page.file: page.name for page in [*outline, *(page for page, _ in own.values())]}

    def address(to: str) -> str:
        """Empty for what lies outside this file."""
        file, _, anchor = to.partition("#")
        return f"#{names[file]}-{anchor}" if file in names else ""

    def picture(file: str) -> str:
        return f"data:image/png;base64,{base64.b64encode((folder / file).read_bytes()).decode()}"

    view = {"address": address, "picture": picture}
    pages.write(
        folder / SINGLE,
        "single.html",
        outline=bound(outline),
        people=own.values(),
        about=about,
        view=view,
    )
