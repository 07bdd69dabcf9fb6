"""A table's layout, from the first lines of its file alone: its separator, names and first row."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from kneelab.formats.cells import MISSING, is_clock, is_value
from kneelab.formats.names import SEGMENTS, bare, tidy, words

Matches = Callable[[list[str]], bool]

_LONGEST_LINE = 100_000
_MOST_ROWS_BELOW, _MOST_ROWS_ABOVE = 4, 2
_PART = re.compile(r"[xyzws]|q[0-3wxyz]|scalar|roll|pitch|yaw|left|right")
_UNIT = re.compile(
    r"[munk]?(s|g|m|t|v|n|pa|hz|ohm)|cm|sec|min|h|(milli|micro)?seconds|ms2|mss|(deg|rad)\w*|dps"
    r"|au|gauss|percent|counts|lsb|nounits|localflux|years?|lbs?"
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_RATE = re.compile(r"(\d+(?:[.,]\d+)?) ?hz")
_STATED = re.compile(
    r"(?:(?:update|sampl\w+|output|frame|data) ?_?(?:rate|frequency)|^\W*(?:frequency|rate|fs))"
    r"\W*(?:hz\W*)?(\d+(?:\.\d+|,\d+(?= ?hz))?)(?![\d.]| ?k)"
)
# What `--column` may call a whole sensor or person, by a part of its columns' names.
_LABEL = re.compile(rf"((left|right)[ _])?({'|'.join(SEGMENTS)})|subject")


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    names: list[str]  # in lower case, with what the rows above and below add to them
    first: int  # the line at which the rows begin
    spelt: Sequence[str] = ()  # as the file has them
    mapped: frozenset[str] = frozenset()  # the names that the user gave
    clocks: frozenset[str] = frozenset()  # the columns of dates, or of times of day
    rates_hz: Mapping[str, float] = field(default_factory=dict)  # that a row states, by column
    stated_hz: float = float("nan")  # in the lines above
    is_aligned: bool = True  # a run of spaces is one separator, and not empty cells

    def spelling(self, name: str) -> str:
        place = self.names.index(name)
        own = "".join(self.spelt[place : place + 1]).strip()
        return own if own and list(map(tidy, self.spelt)).count(tidy(own)) == 1 else name


def split(line: str, delimiter: str) -> list[str]:
    line = line[:_LONGEST_LINE]
    if delimiter == " ":
        line = re.sub(r" +(?=[(\[][^\d])", "\xa0", line.strip())  # A unit stays with its name.
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _filled(head: Sequence[str], start: int) -> Iterator[int]:
    return (n for n in range(start, len(head)) if head[n].strip(' "\t,;|'))


def _delimiter(line: str, following: str, least: int) -> str:
    """A comma may also be part of a name or a number, so it yields to a mark that both lines have."""
    line = re.sub(r'"[^"]*"|(?<=[,;])\t', "", line)
    most = max("\t;,|", key=line.count)
    rivals = (d for d in "\t;|" if d in following and 2 * line.count(d) >= line.count(most))
    return next(rivals, most) if most in line else " " if least > 1 else "\t"


def is_row(cells: Sequence[str]) -> bool:
    """Of values, as against one of names."""
    filled = [cell for cell in cells if cell.strip() not in MISSING]
    return 2 * sum(map(is_value, filled)) > len(filled)


def is_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in map(tidy, cells) if cell.strip("-[]() ")]
    known = [cell for cell in filled if _UNIT.fullmatch(bare(cell)) or cell[0] in "[("]
    return 2 * len(known) >= len(filled) > 0 and not is_row(filled)


def renamed(name: str, renames: Mapping[str, str]) -> str:
    """By its whole name, with or without the unit. A label goes to every name that has those words in turn."""
    for theirs, ours in renames.items():
        if _LABEL.fullmatch(ours):
            remaining = iter(_WORD.findall(words(name)[0]))
            if all(word in remaining for word in _WORD.findall(theirs) or [theirs]):
                return f"{ours} {name}"
        elif name == theirs or name.startswith(f"{theirs} ("):
            return ours if words(ours)[1] else ours + name.removeprefix(theirs)
    return name


def _lines(head: Sequence[str], least: int) -> Iterator[Header]:
    """Each line that holds anything, taken as the names. Above lone values, it is one name."""
    for line in _filled(head, 0):
        first = next(_filled(head, line + 1), len(head))
        below = [*head[first : first + 2], "", ""][:2]
        is_alone = all(is_value(own) and not re.search(r"\s", own.strip()) for own in below)
        fewest = 1 if is_alone and not re.search("[\t;,|]", head[line]) else least
        delimiter = _delimiter(head[line], below[0], fewest)
        spelt = split(re.sub(r"^(#|%|//) *(?=\w)", "", head[line]), delimiter)
        if len(spelt) >= fewest:
            yield Header(line, delimiter, list(map(tidy, spelt)), first, spelt)


def _with_renames(header: Header, renames: Mapping[str, str]) -> Header:
    names = [renamed(name, renames) for name in header.names]
    return replace(
        header,
        names=names,
        mapped=frozenset(new for new, old in zip(names, header.names, strict=True) if new != old),
    )


def find_header(head: Sequence[str], matches: Matches, least: int = 2) -> Header | None:
    """The first line whose names satisfy `matches`, below any titles."""
    return next((header for header in _lines(head, least) if matches(header.names)), None)


def _with_parts(names: list[str], parts: list[str]) -> list[str]:
    """A name stands above the first of its parts only, as `Gyroscope` does above `X`, `Y`, `Z`."""
    joined, last = [], ""
    for name, part in zip(names, parts, strict=True):
        last = name or last
        text, unit = words(last)
        joined.append(f"{text} {part}" + f" ({unit})" * bool(unit) if part else name)
    return joined


def _with_unit(name: str, unit: str) -> str:
    unit = re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", unit)
    has_one = words(name)[1] or name.endswith(f"_{bare(unit)}")
    return f"{name} ({unit})" if name and bare(unit) and not has_one else name


def _with_rows_below(head: Sequence[str], header: Header) -> Header:
    """Between the names and the values, rows may give axes, units and rates."""
    names, rates = header.names, list[str]()
    for count, line in enumerate(_filled(head, header.first)):
        cells = list(map(tidy, split(head[line], header.delimiter)))
        filled, header = list(filter(None, cells)), replace(header, first=line)
        width = max(len(names), len(cells))
        wide, cells = ([*own, *[""] * (width - len(own))] for own in (names, cells))
        if count == _MOST_ROWS_BELOW:
            break
        if all(map(_RATE.fullmatch, filled)):
            rates = cells
        elif rates and all(cell.endswith(" s") for cell in filled):
            continue
        elif any(is_value(cell) or cell[0].isdigit() for cell in filled) and not is_units(cells):
            break
        elif (
            len(set(filled)) > 1 and sum(map(bool, map(_PART.fullmatch, filled))) > len(filled) / 2
        ):
            names = _with_parts(wide, cells)
        elif is_units(cells):
            names = list(map(_with_unit, names, cells))
    stated = {str(n): float(c[:-2].replace(",", ".")) for n, c in enumerate(rates) if c}
    return replace(header, names=names, rates_hz=stated)


def _with_rows_above(head: Sequence[str], header: Header) -> Header:
    """Names that repeat are told apart by the labels above them, such as each sensor's."""
    names, counts = list(header.names), Counter(filter(None, header.names))
    if max(counts.values(), default=1) == 1:
        return header
    for line in range(header.line - 1, max(header.line - _MOST_ROWS_ABOVE, 0) - 1, -1):
        labels = list(map(tidy, split(head[line], header.delimiter)))[: len(names)]
        starts = [place for place, label in enumerate(labels) if label]
        groups: list[list[int]] = []
        for start, end in zip(starts, [*starts[1:], len(names)], strict=False):
            places = [n for n in range(start, end) if counts[header.names[n]] > 1]
            # A sensor may have several labels, such as its number and then its place.
            if groups and not {header.names[n] for n in places} & {
                header.names[n] for n in groups[-1]
            }:
                groups[-1] += places
            elif places:
                groups.append(places)
        for places in groups if len(groups) > 1 else ():
            label = " ".join(dict.fromkeys(filter(None, labels[places[0] : places[-1] + 1])))
            for place in places:
                names[place] = f"{label} {names[place]}".strip()
    return replace(header, names=names)


def _by_position(head: Sequence[str], renames: Mapping[str, str]) -> Header | None:
    """With no names, or none that is known, the user's count from 1. Or from 0, if they use it."""
    row = next((own for own in _lines(head, 1) if is_row(_cells(head, own))), None)
    if row is None or not any(map(str.isdecimal, renames)):
        return None
    delimiter = row.delimiter if row.delimiter in head[row.line] else " "
    start = int("0" not in renames)
    names = [str(n) for n in range(start, start + len(split(head[row.line], delimiter)))]
    spelt = [f"column {name}" for name in names]
    return _with_renames(Header(row.line - 1, delimiter, names, row.line, spelt), renames)


def _cells(head: Sequence[str], header: Header) -> list[str]:
    line = head[header.line]
    return split(line, header.delimiter if header.delimiter in line else " ")


def _completed(head: Sequence[str], header: Header) -> Header:
    names, row = header.names, "".join(head[header.first : header.first + 1])
    cells = split(row, header.delimiter)
    if header.delimiter == " " and len(cells) < len(names) == len(row.rstrip().split(" ")):
        header, cells = replace(header, is_aligned=False), row.split(" ")
    stated = next(
        filter(None, (_STATED.search(tidy(own)) for own in head[: header.line + 1])), None
    )
    return replace(
        header,
        clocks=frozenset(name for name, cell in zip(names, cells, strict=False) if is_clock(cell)),
        rates_hz={n: hz for p, n in enumerate(names) if (hz := header.rates_hz.get(str(p)))},
        stated_hz=float(stated[1].replace(",", ".")) if stated else float("nan"),
    )


def _is_values(header: Header) -> bool:
    """A first line that only counts its columns is names, as pandas writes them."""
    counts = ([str(n) for n, _ in enumerate(header.names, start)] for start in (0, 1))
    is_counting = header.line == 0 and header.names in counts
    return is_row(header.names) and is_value(header.names[0] or "0") and not is_counting


def _may_replace(header: Header, matches: Matches, renames: Mapping[str, str]) -> bool:
    """A line that fits. Neither a row with a label such as `knee flexion`, nor units by the names above."""
    has_values = any(is_value(name) and len(name) > 1 for name in header.names)
    return not has_values and matches(_with_renames(header, renames).names)


def find_table(head: Sequence[str], matches: Matches, renames: Mapping[str, str]) -> Header | None:
    """Of a table of numbers: the last line above its rows whose names satisfy `matches`."""
    found, rows = None, 0
    for header in _lines(head, 2):
        if _is_values(header) or (found and not _may_replace(header, matches, renames)):
            # A title may fit too, and have a date or a few numbers below it.
            rows += bool(found) and is_row(header.names)
            if rows > _MOST_ROWS_BELOW:
                break
            continue
        below = _with_rows_below(head, header)
        if header.delimiter == " " and " " not in "".join(
            head[below.first : below.first + 1] or " "
        ):
            continue
        readings = (_with_renames(own, renames) for own in (_with_rows_above(head, below), below))
        found = next((own for own in readings if matches(own.names)), found)
    if not found and (header_by_place := _by_position(head, renames)):
        found = header_by_place if matches(header_by_place.names) else None
    return found and _completed(head, found)
