"""The report of a comparison."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._commands.compare import stages
from scenarios._commands.compare.governing import FAILURE_MODES
from scenarios._commands.compare.tables import are_load_cases, case_rows, design_rows, shown_figures
from scenarios._commands.compare.verdict import contenders, governing_findings, in_sentence, of_study
from scenarios._report import Result, Verdict, label, quantity
from scenarios._report.charts import lines
from scenarios._report.topics import study_charts
from scenarios._report.topics.factors import Factor, factors
from scenarios._report.topics.shared import Rows, is_flat

TEMPLATE = "compare/page"
KEEPS_RUNS = True
HIDDEN = ("*",)
Entry = dict[str, Any]
_PLOTTED = 4
_REPORT_ROWS, _FOLDED_ROWS, _TERMINAL_ROWS = 20, 1000, 15
_TERMINAL_FIGURES = 3
_MOST_DUTY_CYCLES = 12
_LONGEST_LEGEND = 20
_OVERLAYS = {
    "dte": ("dte_um", "Dynamic transmission error", "DTE about its mean (µm)"),
    "mesh_force": ("mesh_force_n", "Normal mesh force", "Force about its mean (N)"),
    "ste": ("ste_um", "Static transmission error", "STE about its mean (µm)"),
}


def subject(result: Result) -> str:
    s = result.summary
    designs = f" of {len(s['designs'])} designs" if s.get("designs") else ""
    return f"{'Static comparison' if 'ste_um' in result.arrays else 'Comparison'}{designs} in {len(s['cases'])} cases"


def _factors(result: Result, entries: list[Entry]) -> list[Factor]:
    return factors(entries, result.summary["setting_units"])


def verdict(result: Result) -> list[Verdict]:
    return of_study(result)


def findings(result: Result) -> list[str]:
    s, key = result.summary, result.summary["ranked_by"]
    found = stages.findings(result)
    if s.get("designs"):
        names = [f.name for f in _factors(result, s["cases"]) if set(f.keys) & set(s["conditions"])] or ["load case"]
        found.append(f"Designs are ranked by their worst {in_sentence(key)} over {' and '.join(names)}.")
    found += governing_findings(result)
    done = [case for case in s["cases"] if case.get(key) is not None]
    if len(done) == 1:
        found.append(f"The {in_sentence(key)} is {quantity(key, done[0][key])}.")
    varied = _factors(result, done) if len(done) > 1 and not are_load_cases(s) else []
    found += [text for factor in varied if len(varied) > 1 and (text := _effect(factor, varied, done, key))]
    return found + [_duty_cycle(cycle) for cycle in s.get("duty_cycles", [])[:_MOST_DUTY_CYCLES]]


def _effect(factor: Factor, varied: list[Factor], cases: list[Entry], key: str) -> str:
    """How far one factor moves the ranked figure, among cases that are otherwise alike."""
    groups: dict[tuple, list[float]] = {}
    for i, case in enumerate(cases):
        groups.setdefault(tuple(other.values[i] for other in varied if other is not factor), []).append(case[key])
    widest = max(groups.values(), key=lambda group: max(group) - min(group))
    lowest, highest = quantity(key, min(widest)), quantity(key, max(widest))
    if len(widest) < 2:
        return ""
    if lowest == highest:
        return f"By itself, the {factor.name} hardly changes the {in_sentence(key)}."
    where = ", where it matters most" if len(groups) > 1 else ""
    return f"By itself, the {factor.name} can move the {in_sentence(key)} between {lowest} and {highest}{where}."


def _duty_cycle(cycle: dict[str, Any]) -> str:
    numbers = cycle["cases"]
    over = f"Over the duty cycle of cases {', '.join(map(str, numbers[:8]))}{' and more' * (len(numbers) > 8)}"
    if "loss_mean_w" not in cycle:
        return f"{over}, there is no mean, since a case failed."
    loss, efficiency = (quantity(key, cycle[key]) for key in ("loss_mean_w", "efficiency"))
    return f"{over}, the mean loss is {loss} and the efficiency {efficiency}."


def listing(result: Result) -> Rows:
    rows = design_rows if result.summary.get("designs") else case_rows
    return rows(result.summary, shown_figures(result.summary), _REPORT_ROWS)


def brief(result: Result) -> Rows:
    rows = design_rows if result.summary.get("designs") else case_rows
    count = len(FAILURE_MODES) - 1 if are_load_cases(result.summary) else _TERMINAL_FIGURES
    return rows(result.summary, shown_figures(result.summary)[:count], _TERMINAL_ROWS, reasons=False)


def extras(result: Result) -> dict[str, Any]:
    s = result.summary
    folded = s.get("designs") or len(s["cases"]) > _REPORT_ROWS
    return {
        "listing_heading": "Designs, each at its worst" if s.get("designs") else "Cases",
        "all_cases": case_rows(s, shown_figures(s), _FOLDED_ROWS) if folded else None,
    }


def _plotted(result: Result, as_designs: bool = False) -> list[str]:
    """The first figure, and the next ones that change at all: a few, and all that tell of a failure mode."""
    first, *others = (key for key in shown_figures(result.summary, as_designs) if key != "contact_state")
    done = [case for case in result.summary["cases"] if "error" not in case]
    changing = [first, *(key for key in others if len({quantity(key, case.get(key)) for case in done}) > 1)]
    is_of_loads = are_load_cases(result.summary) and not as_designs
    always = (*FAILURE_MODES, result.summary["ranked_by"]) if is_of_loads else ("flash_rise_max_k",)
    return [key for place, key in enumerate(changing) if place < _PLOTTED or key in always]


def _only_for_scripts(result: Result) -> list[str]:
    """The report of load cases keeps to the failure modes, but `Result.figures` has the plots of designs too."""
    in_report = _plotted(result)
    return [key for key in _plotted(result, as_designs=True) if key not in in_report]


def lead(result: Result) -> list[str]:
    key, entries = _plotted(result)[0], contenders(result)
    if len(result.summary["cases"]) == 1:
        return list(_OVERLAYS)
    if len(varied := _factors(result, entries)) > 2:
        return [*(f"{key}_over_{i}" for i in range(1, len(varied) + 1)), "trade"]
    prefix = "worst_" if "cases" in entries[0] else ""
    return [prefix + name for name in _plotted(result)[:2]]


def left_out(result: Result) -> list[str]:
    """The figure that ranks the cases, if it is the same in all. Others that do not change are not drawn."""
    key = _plotted(result)[0]
    flat = [key, f"worst_{key}", "map"] if is_flat([case.get(key) for case in result.summary["cases"]]) else []
    return flat + _only_for_scripts(result)


def sections(result: Result) -> dict[str, list[str]]:
    keys = _plotted(result)
    return {
        "The choice": [*(f"worst_{key}" for key in keys), "map", "trade"],
        "Case by case": keys,
        "Stage by stage": [f"stages_{key}" for key in stages.plotted(keys)],
        "Over the mesh cycle": list(_OVERLAYS),
    }


def figures(result: Result) -> dict[str, Figure]:
    cases, entries, keys = result.summary["cases"], contenders(result), _plotted(result)
    if are_load_cases(result.summary):  # A map would give the first rank a star.
        entries = cases = [case | {"rank": None} for case in cases]
    if len(cases) == 1:
        return _overlays(result)
    made, varied, key = {}, _factors(result, entries), keys[0]
    note = "Each design is shown at its worst operating condition." if entries is not cases else ""
    if len(varied) > 2:
        for i, factor in enumerate(varied, 1):
            made[f"{key}_over_{i}"] = study_charts.spread(entries, factor, key, f"Over {factor.name}")
    elif entries is not cases:
        for name in keys:
            made[f"worst_{name}"] = study_charts.over(entries, varied, name, f"Worst {in_sentence(name)}", note)
    fewest = min(len(factor.levels) if factor.numeric else 0 for factor in varied)
    has_best = not are_load_cases(result.summary)
    has_few_levels = 2 < fewest <= study_charts.MOST_CURVES  # With more, the curves are maps already.
    if has_best and len(varied) == 2 and has_few_levels:
        made["map"] = study_charts.as_map(entries, varied, key, label(key)[0], f"{note} The star marks the best.")
    if has_best and len(varied) > 1 and len(keys) > 1:
        made["trade"] = study_charts.trade(entries, key, keys[1], note)
    if len(of_cases := _factors(result, cases)) <= 2:
        names = keys + _only_for_scripts(result)
        made |= {name: study_charts.over(cases, of_cases, name, label(name)[0]) for name in names}
    made |= stages.figures(result, of_cases, keys)
    return made | _overlays(result)


def _overlays(result: Result) -> dict[str, Figure]:
    arrays, cases = result.arrays, result.summary["cases"]
    varied = _factors(result, cases)
    names = [", ".join(factor.text(factor.values[number]) for factor in varied) for number in arrays["overlaid"]]
    by = f"By {' and '.join(factor.name for factor in varied)}."
    if max(map(len, names)) > _LONGEST_LEGEND or len(set(names)) < len(names) or not varied[0].keys:
        names, by = [f"case {number + 1}" for number in arrays["overlaid"]], ""
    names, of_mesh = stages.named_overlays(names, [cases[number] for number in arrays["overlaid"]])
    caption = f"Three mesh cycles around each case's peak{of_mesh}. {by}"
    if len(names) < sum("rank" in case for case in cases):
        caption += f" These cases span the range of the {in_sentence(result.summary['ranked_by'])}."
    made = {}
    for name, (key, title, y_label) in _OVERLAYS.items():
        if key in arrays:
            series = dict(zip(names, arrays[key] - np.mean(arrays[key], axis=1, keepdims=True), strict=True))
            made[name] = lines(title, "Mesh cycles", y_label, arrays["mesh_cycles"][0], series, caption, linewidth=1)
    return made
