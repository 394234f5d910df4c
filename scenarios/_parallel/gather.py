"""Gather the outcomes of a study."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from geometry._base.errors import DETAIL
from scenarios._parallel.outcome import Failure, Outcome
from scenarios._report import Result
from scenarios._report.notation import with_unit
from scenarios._result import Columns

_MOST_WARNINGS = 30


def as_columns(rows: list[dict[str, Any]]) -> Columns:
    """A number that a row lacks is NaN, which the CSV leaves empty. Lists and tables are left out."""
    columns = {}
    for key in dict.fromkeys(key for row in rows for key in row):
        values = [row.get(key) for row in rows]
        kinds = set(map(type, values)) - {type(None)}
        if all(issubclass(kind, int | float) and kind is not bool for kind in kinds):
            columns[key] = np.array(values, float)
        elif not any(issubclass(kind, list | dict) for kind in kinds):
            columns[key] = np.array(["" if value is None else str(value) for value in values])
    return columns


def _wording(message: str) -> str:
    return re.sub(r"[-+]?\d[\d.,]*(e[-+]?\d+)?", "#", message)


def shared_warnings(outcomes: Sequence[Outcome], noun: str, names: list[str]) -> list[str]:
    """Failures first. A warning that not every run has says which do, and one stands for all with other figures."""
    failed, warned = defaultdict(list), defaultdict(list)
    for name, outcome in zip(names, outcomes, strict=True):
        if isinstance(outcome, Failure):
            failed[_wording(outcome.message), -1].append((name, f"failed. {outcome.message}"))
        seen = Counter[str]()
        for message in outcome.warnings if isinstance(outcome, Result) else ():
            seen[wording := _wording(message)] += 1
            warned[wording, seen[wording]].append((name, message))
    messages = []
    for alike in (failed | warned).values():
        where, (first, message) = [name for name, _ in alike], alike[0]
        if any(other != message for _, other in alike):
            message += f" ({noun.capitalize()} {first}; the others have other figures.)"
        listed = ", ".join(where[:4]) + (f" and {len(where) - 4} more" if len(where) > 4 else "")
        messages.append(message if len(where) == len(names) else f"{noun.capitalize()} {listed}: {message}")
    details = [message for message in messages if DETAIL in message]
    messages = [message for message in messages if DETAIL not in message]
    if (rest := len(messages) - _MOST_WARNINGS) > 0:
        messages[_MOST_WARNINGS:] = [f"{rest} more warnings stand with their runs in the summary."]
    return messages + details


def common_inputs(results: Sequence[Result]) -> list[dict[str, Any]]:
    """The inputs of the first run, with "varies" for each that the others do not share, and a number's `span`."""
    rows = {row["key"]: row for result in reversed(results) for row in result.inputs}
    values: dict[str, list[Any]] = defaultdict(list)
    for result in results:
        for row in result.inputs:
            values[row["key"]].append(row["value"])
    for key, row in rows.items():
        seen, everywhere = values[key], len(values[key]) == len(results)
        if everywhere and all(value == row["value"] for value in seen):
            continue
        rows[key] = row | {"value": "varies", "unit": ""}
        if everywhere and all((isinstance(value, int | float) and not isinstance(value, bool)) for value in seen):
            rows[key]["span"] = with_unit(f"{min(seen):.5g} to {max(seen):.5g}", row["unit"])
    return list(rows.values())
