"""Each claim beside our results, with a verdict on the published method."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from kneelab.stats.intervals import FEWEST_UNITS
from kneelab.validation.papers.claims import Claim

REAL = ("consistent", "differs", "does not carry over", "inconclusive", "not testable")
SIMULATED = ("recovered", "not recovered", "not testable")
OWN, OTHER = "the paper's", "other"
Tables = Callable[[str], pd.DataFrame]
_NAMING = ("cohort", "trial", "walks", "pace", "course", "zero", "condition")
_COHORTS = np.arange(FEWEST_UNITS, 501, 5)


class Found(NamedTuple):
    value: float = np.nan
    low: float = np.nan
    high: float = np.nan
    people: float = np.nan
    data: str = ""


def look_up(
    claim: Claim,
    table: pd.DataFrame,
    method: str,
    alpha: float,
    queries: Sequence[str] | None = None,
) -> Found:
    """From the first query that finds rows, or else from the claim's own."""
    if claim.column not in table:
        return Found()
    table = table[table[claim.column].notna() & (table["data"] != "paper")]
    if "method" in table:
        table = table[table["method"].isin([method, "ready table"])]
    elif method != claim.methods[0]:
        return Found()
    for query in [*claim.where, *claim.elsewhere] if queries is None else queries:
        if len(rows := table if query == "any" else table.query(query, engine="python")):
            break
    else:
        return Found()
    has_people = "people" in rows and rows["people"].notna().any()
    row = rows.loc[rows["people"].idxmax()] if has_people else rows.iloc[0]
    value, people = row[claim.column], row.get("people", np.nan)
    low, high, sd = (row.get(f"{claim.column}_{end}", np.nan) for end in ("low", "high", "sd"))
    if np.isnan(low) and people >= FEWEST_UNITS:
        low, high = value + np.array([-sd, sd]) * _reach(people, alpha)
    names = [f"{key}: {name}" for key in _NAMING if isinstance(name := row.get(key), str) and name]
    data = "; ".join(names + ["a ready table"] * (row.get("method") == "ready table"))
    return Found(value, low, high, people, data)


def _reach(people: Any, alpha: float) -> Any:
    """Half of a mean's interval, in standard deviations."""
    return stats.t.ppf(1 - alpha / 2, people - 1) / np.sqrt(people)


def _span(low: float, high: float, lead: str = "") -> str:
    if np.isinf(high):
        return f"above {low:.3g}"
    return f"below {high:.3g}" if np.isinf(low) else f"{lead}{low:.4g} to {high:.4g}"


def judge_real(claim: Claim, found: Found) -> tuple[str, str]:
    """The whole interval must lie inside what the rule accepts, or the whole of it outside."""
    least, most = claim.accepted()
    is_inside = least <= found.value <= most
    # One person can break a claim about everyone, but a few cannot bear it out.
    is_exact = claim.exact and not (is_inside and found.people < FEWEST_UNITS)
    low, high = (found.value, found.value) if is_exact else (found.low, found.high)
    subject = "The value" if is_exact else "The interval"
    rule = f"what the rule accepts ({_span(least, most)})"
    if np.isnan(low):
        side = "inside" if is_inside else "outside"
        return "inconclusive", f"Too few people for an interval. The value lies {side} {rule}."
    if least <= low and high <= most:
        return "consistent", f"{subject} lies inside {rule}."
    if high < least or low > most:
        return "differs", f"{subject} lies outside {rule}."
    if claim.rule == "direction" and max(low / claim.value, high / claim.value) < 0.5:
        return "differs", "The interval holds zero, and rules out even half of the paper's effect."
    return "inconclusive", f"The interval lies partly inside {rule}."


def what_settles(claim: Claim, found: Found, alpha: float) -> str:
    """How many people would, if the result and the spread between them stayed as they are."""
    people = f"At least {FEWEST_UNITS}"
    if not np.isnan(found.low):
        bounds = claim.accepted()[claim.rule == "error" :]  # No error lies below zero.
        margin = min(abs(found.value - bound) for bound in bounds)
        if claim.rule == "direction" and found.value / claim.value < 0.5:
            margin = max(margin, abs(found.value - claim.value / 2))
        sd = max(found.high - found.value, found.value - found.low) / _reach(found.people, alpha)
        enough = _COHORTS[(sd * _reach(_COHORTS, alpha) < margin) & (found.people < _COHORTS)]
        people = f"About {enough[0]}" if len(enough) else f"More than {_COHORTS[-1]}"
    return f"{people} people would settle it, with {claim.needs}."


def judge_simulated(claim: Claim, found: Found, facts: Mapping[str, float]) -> tuple[str, str]:
    """An error is already measured against the truth. A mean or an effect needs the fact put in."""
    is_about_people = claim.rule == "mean" or claim.table.endswith("contrasts")
    true = facts.get(claim.truth)
    if (true is None and (claim.truth or is_about_people)) or (
        true == 0 and claim.rule == "direction"
    ):
        return "not testable", "The simulator has no such fact or effect."
    least, most = claim.accepted(true)
    if claim.rule == "range" and true is not None:
        least, most = true + np.array([-1, 1]) * max((most - least) / 2, 0.05 * abs(true))
    # An effect is recovered only if chance is ruled out.
    low, high = (found.low, found.high) if claim.rule == "direction" else (found.value, found.value)
    inside = least <= low and high <= most
    place = f"{'' if inside else 'not '}{_span(least, most, 'within ')}"
    if true is None:
        reason = f"Measured against the truth, it is {place}."
    elif claim.rule == "direction":
        reason = f"The effect put in is {_span(least, most)}. The interval is {place}."
    else:
        reason = f"The truth is {true:.3g}. The value is {place}."
    return (
        ("recovered", reason)
        if inside
        else ("not recovered", f"{reason} {claim.simulated}".strip())
    )


def _results(claim: Claim, tables: Tables, alpha: float) -> list[tuple[str, str, Found, Found]]:
    """Conditions, table, and the published and the recommended result. The paper's come first."""
    table, column = claim.elsewhere_in or (claim.table, claim.column)
    other = claim.model_copy(update={"table": table, "column": column})
    results = []
    for conditions, own, queries in ((OWN, claim, claim.where), (OTHER, other, claim.elsewhere)):
        rows = tables(own.table)
        published, recommended = (look_up(own, rows, name, alpha, queries) for name in own.methods)
        if not np.isnan(published.value):
            results.append((conditions, own.table, published, recommended))
    return results


def _verdict(claim: Claim, found: Found, conditions: str) -> tuple[str, str]:
    verdict, reason = judge_real(claim, found)
    is_elsewhere = (verdict, conditions) == ("differs", OTHER)
    return "does not carry over" if is_elsewhere else verdict, reason


def _with_interval(name: str, found: Found) -> dict[str, float]:
    return {name: found.value, f"{name}_low": found.low, f"{name}_high": found.high}


def judge(
    claims: list[Claim],
    tables: Tables,
    facts: Mapping[str, float] | None,
    alpha: float,
    is_public: bool = False,
) -> pd.DataFrame:
    """`facts` is the simulator's truth, or None for real people."""
    rows = []
    for claim in claims:
        results = _results(claim, tables, alpha) or [("", claim.table, Found(), Found())]
        conditions, source, published, recommended = results[0]
        elsewhere = results[1][2] if results[1:] and facts is None else Found()
        if not conditions:
            verdict, reason = "not testable", f"It needs {claim.needs}."
        elif facts is None:
            verdict, reason = _verdict(claim, published, conditions)
        else:
            conditions, (verdict, reason) = "simulated", judge_simulated(claim, published, facts)
        if verdict == "inconclusive":
            reason += f" {what_settles(claim, published, alpha)}"
        is_beside = not np.isnan(elsewhere.value)
        rows.append(
            {
                "paper": claim.paper,
                "claim": claim.claim,
                "place": claim.place,
                "paper_value": claim.value,
                **_with_interval("published", published),
                **_with_interval("recommended", recommended),
                "rule": claim.rule,
                "source": source,
                "subset": published.data,
                "people": published.people,
                "verdict": verdict,
                "reason": reason,
                "main": claim.main,
                "conditions": conditions,
                **_with_interval("elsewhere", elsewhere),
                "elsewhere_subset": elsewhere.data,
                "elsewhere_verdict": _verdict(claim, elsewhere, OTHER)[0] if is_beside else "",
                "protocol": claim.protocol,
                "difference": claim.public if is_public and conditions else "",
            }
        )
    return pd.DataFrame(rows)


def in_words(verdicts: pd.DataFrame) -> pd.Series:
    """Each verdict with the conditions in which it was reached."""
    endings = {
        ("consistent", OWN): " under the paper's conditions",
        ("differs", OWN): " under the paper's conditions",
        ("consistent", OTHER): " in other conditions",
        ("does not carry over", OTHER): " to other conditions",
    }
    pairs = zip(verdicts["verdict"], verdicts["conditions"], strict=True)
    return verdicts["verdict"] + [endings.get(pair, "") for pair in pairs]


def as_printed(verdicts: pd.DataFrame) -> list[str]:
    """The papers' values with their own digits."""
    values = verdicts["paper_value"]
    return ["No figure" if np.isnan(value) else f"{value:g}".replace("-", "−") for value in values]
