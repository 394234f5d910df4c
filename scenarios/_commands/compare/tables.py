"""The cases and the designs of a comparison, as rows of text: the best first, and load cases in their order."""

import math
from typing import Any

from scenarios._commands.compare.governing import FAILURE_MODES
from scenarios._report import heading, rounded
from scenarios._report.topics.factors import factors, setting_headings, setting_text
from scenarios._report.topics.shared import Rows

Entry = dict[str, Any]
_OF_LOAD_CASES = ("mesh_force_peak_n", "mesh_load_factor", "efficiency", "contact_state")
_FIGURES: tuple[str, ...] = (
    "pressure_max_mpa",
    "dynamic_factor",
    "mesh_load_factor",
    "dte_rms_um",
    "ste_first_harmonic_um",
    "ste_peak_to_peak_um",
    "efficiency",
    "root_stress_max_mpa",
    "mesh_force_peak_n",
    "flash_rise_max_k",
    "film_ratio_min",
    "contact_state",
)


def are_load_cases(summary: dict[str, Any]) -> bool:
    """Whether the cases differ only in their conditions, so that there is nothing to choose."""
    varied, conditions = factors(summary["cases"], summary["setting_units"]), set(summary.get("conditions", ()))
    return all(factor.keys and set(factor.keys) <= conditions for factor in varied)


def ranked(entries: list[Entry]) -> list[tuple[int, Entry]]:
    """With their numbers. Those that failed come last."""
    return sorted(enumerate(entries, 1), key=lambda numbered: numbered[1].get("rank", math.inf))


def shown_figures(summary: dict[str, Any], as_designs: bool = False) -> list[str]:
    """The ranked figure first. Load cases start with their failure modes, and show only a few more.

    With `as_designs`, load cases get the figures that designs would.
    """
    rank, wanted = summary["ranked_by"], _FIGURES
    if is_of_loads := are_load_cases(summary) and not as_designs:
        wanted = (*FAILURE_MODES, rank, *_OF_LOAD_CASES)
    known = [key for key in wanted if any(case.get(key) is not None for case in summary["cases"])]
    return list(dict.fromkeys([*known, rank] if is_of_loads else [rank, *known]))


def case_rows(summary: dict[str, Any], figures: list[str], most: int, reasons: bool = True) -> Rows:
    return _rows(summary, "case", {"name": "Name", "duty": "Duty"}, figures, most, reasons)


def design_rows(summary: dict[str, Any], figures: list[str], most: int, reasons: bool = True) -> Rows:
    figures = [*(key for key in figures if key != "contact_state"), "worst_case"]
    return _rows(summary, "design", {"source": "Case file"}, figures, most, reasons)


def _about(key: str, value: Any) -> str:
    """A duty is often a share that was worked out from durations, and not a setting that someone typed."""
    return f"{value:.4g}" if key == "duty" and value is not None else setting_text(value)


def _rows(
    summary: dict[str, Any], noun: str, about: dict[str, str], figures: list[str], most: int, reasons: bool
) -> Rows:
    entries = summary[f"{noun}s"]
    about = {key: name for key, name in about.items() if any(entry.get(key) for entry in entries)}
    settings = setting_headings(entries, summary["setting_units"])
    is_ranked = noun == "design" or not (summary.get("designs") or are_load_cases(summary))
    rows = [[*["Rank"] * is_ranked, noun.capitalize(), *about.values(), *settings.values(), *map(heading, figures)]]
    for number, entry in (ranked(entries) if is_ranked else list(enumerate(entries, 1)))[:most]:
        row = [str(entry.get("rank", "–"))] if is_ranked else []
        row += [str(number), *(_about(key, entry.get(key)) for key in about)]
        row += [setting_text(entry["settings"].get(key)) for key in settings]
        if "error" in entry:
            rows.append([*row, entry["error"] if reasons else "failed"])
        else:
            rows.append(row + [rounded(key, entry.get(key)) for key in figures])
    return rows + ([[f"{len(entries) - most} more in {noun}s.csv"]] if len(entries) > most else [])
