"""For the test_exact_*.py files, which check every number against one that is known independently.

`make mutants` runs each of their tests many times, so a test should take milliseconds.
"""

import io
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kneelab import InputError


def close(expected, rel=1e-6, abs=1e-9):
    """`pytest.approx`, in which NaN equals NaN, and lists and dictionaries may nest and hold words."""
    if isinstance(expected, dict):
        return {name: close(own, rel, abs) for name, own in expected.items()}
    if isinstance(expected, str):
        return expected
    if isinstance(expected, list) and any(isinstance(own, str | list | dict) for own in expected):
        return [close(own, rel, abs) for own in expected]
    return pytest.approx(expected, rel=rel, abs=abs, nan_ok=True)


def sheet(text, **options):
    """A table in columns, with - for a missing value."""
    return pd.read_csv(
        io.StringIO(text), sep=r"\s+", na_values="-", keep_default_na=False, **options
    )


def assert_table(found, columns, *rows, **tolerance):
    """The whole table: its columns, and every cell of every row, in order."""
    assert list(found.columns) == columns.split()
    cells = found.astype(object).where(found.notna(), np.nan).to_numpy().tolist()
    assert cells == [close(list(row), **tolerance) for row in rows]


def mean_and_ends(values, alpha=0.05):
    return np.mean(values), *stats.ttest_1samp(values, 0).confidence_interval(1 - alpha)


def welch(first, second, alpha=0.05):
    """The difference of the means, and the ends of its interval."""
    a, b = (np.var(own, ddof=1) / len(own) for own in (first, second))
    degrees = (a + b) ** 2 / (a**2 / (len(first) - 1) + b**2 / (len(second) - 1))
    difference = np.mean(first) - np.mean(second)
    return difference, *stats.t.interval(1 - alpha, degrees, difference, np.sqrt(a + b))


def holm(p_values):
    """By its definition: the largest product of a p that is no larger, and the tests then left."""
    known = sorted(p for p in p_values if not np.isnan(p))
    products = [(p, min(p * (len(known) - done), 1)) for done, p in enumerate(known)]
    return [max((by for p, by in products if p <= own), default=np.nan) for own in p_values]


def refuses(message):
    return pytest.raises(InputError, match=f"^{re.escape(message)}$")
