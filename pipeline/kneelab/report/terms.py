"""Each technical word is explained where a reader first meets it. The words are in terms.yaml."""

import re
from collections.abc import Iterable
from pathlib import Path

from kneelab.params import read_yaml
from kneelab.report.blocks import Block, words_of


def explained(blocks: Iterable[Block], met: set[str]) -> list[Block]:
    """The blocks, each with the `terms` that are new in it. Those are added to `met`."""
    found, waiting = [], []
    for block in blocks:
        words = "" if block["kind"] == "heading" else words_of(block)
        new = [name for name, (seen, _) in _TERMS.items() if name not in met and seen.search(words)]
        met.update(new)
        waiting += [(name, _TERMS[name][1]) for name in new]
        # What opens a page runs on into the next block.
        is_opening = block["kind"] == "cards" or block.get("style") == "question"
        found.append(block | {"terms": [] if is_opening else waiting})
        waiting = waiting if is_opening else []
    return found


_TERMS = {
    name: (re.compile(rf"\b(?:{pattern})\b", re.IGNORECASE), meaning)
    for name, (pattern, meaning) in read_yaml(Path(__file__).with_suffix(".yaml")).items()
}
