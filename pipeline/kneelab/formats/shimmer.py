"""Shimmer Consensys exports: a plain table whose channels are calibrated or not."""

import re
from dataclasses import replace

from kneelab.errors import InputError
from kneelab.formats import plain
from kneelab.formats.layout import Header
from kneelab.formats.streams import Contents, Hints
from kneelab.formats.text import Text

_TIME = re.compile(r"timestamp\w*_cal\b")
_ANALOGUE = re.compile(r"_(ext|int)_exp_a\d+_(un)?cal\b")


def recognises(names: list[str]) -> bool:
    return any(_TIME.search(name) for name in names)


def read(text: Text, header: Header, hints: Hints) -> Contents:
    analogue = [name for name in header.names if _ANALOGUE.search(name)]
    if len(analogue) > 1:
        raise InputError(f"several columns could be the string: {', '.join(analogue)}. Keep one.")
    names = ["reading" if name in analogue else name for name in header.names]
    return replace(plain.streams_in(text, replace(header, names=names), hints), format="Shimmer")
