"""A table's clock: which column holds it, and in what unit."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats.layout import Header
from kneelab.formats.names import words
from kneelab.formats.streams import Hints

_SPELLINGS = {
    1.0: "s sec secs second seconds с 秒",
    1e-3: "ms msec msecs millis millisecond milliseconds мс 毫秒 ミリ秒 밀리초",
    1e-6: "us usec micros microsecond microseconds",
    1e-9: "ns nanosecond nanoseconds",
    60.0: "min mins minute minutes",
    3600.0: "h hr hour hours",
}
SECONDS = {unit: seconds for seconds, units in _SPELLINGS.items() for unit in units.split()}
_FAST_HZ, _FASTEST_HZ = 1200, 5001
_COUNTED = {"frame", "frames", "sample", "samples"}
# A shared clock is preferred to elapsed time.
_NAMES = [
    re.compile(pattern)
    for pattern in (
        "time",
        "time ?stamps?",
        "epoch?|unix time|unix timestamp|date ?time|sample time",
        r".*\btimestamp(sync)?( \w*unix)? cal",
        "t|times|zeit|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間|시간",
        r"(rel|relative|abs|absolute|system|device|sensor|host|chip) time(stamp)?|time since \w+",
        "elapsed( time)?|time elapsed|seconds elapsed",
        "(milli|micro)?seconds|millis|micros|minutes",
        ".* time series",
    )
]
_FRAMES = re.compile(r"frames?( (no|number))?|sample( (no|number))?|item")


class Clock(NamedTuple):
    time_s: pd.Series
    source: str  # as `inspect` words it
    origin: str
    notes: tuple[str, ...] = ()


def _is_x_axis(name: str) -> bool:
    """Delsys calls it `X [s]`, and Kinovea by the word of its user's language."""
    text, unit = words(re.sub(r"(?<=[)\]])\.\d+$", "", name))
    return unit in SECONDS and (text == "x" or name.endswith((")", "]")))


def time_column(names: list[str]) -> str | None:
    named = {name: words(name)[0] for name in names}
    found = (name for wanted in _NAMES for name, text in named.items() if wanted.fullmatch(text))
    return next(found, None) or next(filter(_is_x_axis, names[:1]), None)


def frame_column(names: list[str]) -> str | None:
    return next((name for name in names if _FRAMES.fullmatch(words(name)[0])), None)


def for_each(header: Header) -> tuple[Header, dict[str, str]]:
    """By column, the time that it goes by. If each channel has its own, that stands to its left.

    The header comes back with a name of its own for each such time.
    """
    names, main = list(header.names), time_column(header.names)
    if main is None:
        return header, {}
    kind = re.compile(r"(.*\W)?(x ?\[s\](\.\d+)?|time series.*)")
    places = [n for n, name in enumerate(names) if name == main or kind.fullmatch(name)]
    if len(places) == 1:
        return header, dict.fromkeys(names, main)
    unit = words(main)[1]
    for place in places:
        names[place] = f"time {place + 1}" + f" ({unit})" * bool(unit)
    clocks = {names[place] for place in places if header.names[place] in header.clocks}
    own = np.take(places, (np.searchsorted(places, range(len(names)), "right") - 1).clip(0))
    header = replace(header, names=names, clocks=frozenset(clocks))
    return header, {name: names[place] for name, place in zip(names, own, strict=True)}


def _step(stamps: pd.Series) -> float:
    """Over many rows for bursts' sake, and the median for that of pauses and wraps."""
    rows = int(np.clip(stamps.count() // 3, 1, 1000))
    return float(stamps.dropna().diff(rows).median() / rows)


def from_rate(numbers: pd.Series, header: Header, name: str, hints: Hints) -> Clock | None:
    """For samples that are only counted. `name` is a column whose own rate a row may state."""
    rates = (
        (header.rates_hz.get(name, header.stated_hz), "its header"),
        (hints.rate_hz, "the rate that was given"),
    )
    return next(
        (Clock(numbers / hz, why, f"{hz:g} Hz, from {why}.") for hz, why in rates if hz > 0), None
    )


def from_stamps(stamps: pd.Series, header: Header, name: str, hints: Hints) -> Clock | None:
    """Without a unit, the one that makes the rate lie between 5 and 5,000 Hz."""
    unit, spelt = words(name)[1], header.spelling(name)
    if name in header.clocks:
        return Clock(stamps, "time stamps", f"{spelt}, as dates or times of day.")
    # A channel that ends before the others may be padded with zeros.
    if len(stamps) > 1 and stamps.iloc[-1] == 0 and stamps.max() > 0:
        stamps = stamps.mask((stamps == 0)[::-1].cummin()[::-1])
    unit = unit or (words(name)[0] if words(name)[0] in SECONDS else "")
    if unit in SECONDS:
        return Clock(
            stamps * SECONDS[unit], "time stamps", f"{spelt}, in {unit}, as the file says."
        )
    step = _step(stamps)
    if unit in _COUNTED or (not unit and step == 1 and hints.rate_hz > 0):
        return from_rate(stamps, header, name, hints)
    if "percent" in unit:
        raise InputError(f"the column '{spelt}' is in per cent, which is no unit of time.")
    unit = next((unit for unit in ("s", "ms", "us", "ns") if step * SECONDS[unit] < 0.2), "s")
    # Minutes look like seconds at a rate that is far too high, or 60 times the known one.
    known_hz = (header.stated_hz, hints.rate_hz)
    if 0 < step < 1 / _FASTEST_HZ or any(abs(60 * step * hz - 1) < 0.1 for hz in known_hz):
        unit = "min"
    notes = (f"'{spelt}' names no unit, and was read as {SECONDS[unit]:g} s.",) * (unit != "s")
    if unit == "s" and 0 < step < 1 / _FAST_HZ:
        notes = (
            f"'{spelt}' names no unit. In seconds it gives {1 / step:.0f} Hz. Is it in minutes?",
        )
    origin = f"{spelt}, in {unit}, by the size of its steps."
    return Clock(stamps * SECONDS[unit], "time stamps", origin, notes)
