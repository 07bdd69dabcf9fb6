"""Counts and lists as a sentence needs them, whether there is none, one or many."""

from collections.abc import Iterable

_PLURALS = {"person": "people", "laboratory": "laboratories"}


def counted(count: float, noun: str) -> str:
    """No legs, 1 leg, 1,200 legs."""
    if count == 1:
        return f"1 {noun}"
    return f"{f'{count:,.0f}' if count else 'no'} {_PLURALS.get(noun, noun + 's')}"


def some_of(count: float, total: float, noun: str) -> str:
    """None of the 6 legs, 2 of the 6 legs, all 6 legs. A verb in the past tense suits each."""
    if total == 1:
        return f"the only {noun}" if count else f"no {noun}"
    if (count, total) == (0, 2):
        return f"neither {noun}"
    if count == total:
        return f"all {counted(total, noun)}".replace("all 2 ", "both ")
    return f"{f'{count:,.0f}' if count else 'none'} of the {counted(total, noun)}"


def listed(words: Iterable[str]) -> str:
    """A, b and c."""
    *others, last = list(words) or [""]
    return " and ".join(filter(None, [", ".join(others), last]))


def capital(text: str) -> str:
    """Unlike `str.capitalize`, it leaves names and abbreviations as they are."""
    return text[:1].upper() + text[1:]
