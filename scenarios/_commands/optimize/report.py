"""The report of `optimize`: what the new micro-geometry gains and costs, and whether it holds at speed."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from scenarios._commands.optimize import case_file, charts
from scenarios._commands.optimize.charts import WHEN
from scenarios._commands.optimize.verdict import condition, tip_key, torque_text, verdicts
from scenarios._report import Result, quantity, rounded
from scenarios._report.notation import MODIFICATIONS, capitalized
from scenarios._report.topics.factors import setting_text
from scenarios._report.topics.shared import Rows, gear_words

SUBJECT = "Choice of micro-geometry"
KEY_FIGURES = tuple(f"{when}.{key}" for key in ("ste_first_harmonic_um", "pressure_max_mpa") for when in WHEN)
_LABELS = {
    "ste_first_harmonic_um": "worst first harmonic of the STE",
    "ste_ripple_um": "worst ripple of the STE",
    "pressure_max_mpa": "peak contact pressure",
    "pressure_involute_mpa": "peak pressure without the modifications' curvature",
    "pressure_equivalent_mpa": "equivalent contact pressure over the duty cycle",
    "equivalent_limit_mpa": "Limit on the equivalent pressure",
    "torque_cycles": "Shares of the load cycles",
    "fatigue_exponent": "Exponent of the flanks' S-N line",
    "ste_ripple_weighted_um": "ripple of the STE, weighted by time",
    "scuffing_safety": "safety against scuffing",
    "scuffing_safety_limit": "Required safety against scuffing",
    "tip_load_fraction": "load on a tip's corner, relative to the peak",
    "tip_region_load_fraction": "load on a tip's region, relative to the peak",
    "edge_load_fraction": "load on an end of the face, relative to the peak",
    "tip_limit_fraction": "Limit on a tip",
    "edge_limit_fraction": "Limit on an end of the face",
}
HIDDEN = ("settings.*", "flanks.*", "tolerances_um.*", "*_at.*")
SECTIONS = {
    "Noise against stress, and the tolerances": (
        "trade",
        "equivalent_trade",
        "root_trade",
        "scatter",
        "ste_misaligned",
        "pressure_misaligned",
    ),
    "Contact patterns": tuple(
        f"{flank}_{when}_{kind}" for flank in ("drive", "coast") for kind in ("pattern", "worst") for when in WHEN
    ),
    "The flanks and their error": tuple(
        f"{flank}_{kind}" for flank in ("drive", "coast") for kind in ("profile", "lead", "before_ste", "after_ste")
    ),
}
_LITTLE_DAMAGE = 0.05
"""Of a flank's damage over the duty cycle."""
_DETAILS = {
    "tip_relief": {"tip_relief_start": "Tip relief from diameter (mm)", "relief_shape": "Shape of the relief"},
    "end_relief": {"end_relief_length": "Length of the end relief (mm)"},
}
"""The rows that follow a modification's own in the table for the drawing."""


def labels(result: Result) -> dict[str, str]:
    return _LABELS | {f"root_stress_{side}_mpa": f"{gear} root stress" for side, gear in gear_words(result).items()}


def lead(result: Result) -> tuple[str, ...]:
    flank = next(iter(result.summary["flanks"]))
    return "ste_over_torque", "pressure_over_torque", f"{flank}_before_pattern", f"{flank}_after_pattern"


verdict, figures, own_files = verdicts, charts.figures, case_file.own_files


def file_paths(result: Result, folder: Path) -> dict[str, Path]:
    return {"Case file": case_file.case_path(result, folder)}


def findings(result: Result) -> list[str]:
    summary, gears = result.summary, gear_words(result)
    torques = ", ".join(torque_text(torque) for torque in summary["torques_nm"])
    tolerances = [f"{name.replace('_', ' ')} ±{size:g} µm" for name, size in summary["tolerances_um"].items()]
    within = f", with {' and '.join(tolerances)}" if tolerances else ""
    found = [f"The figures are the worst at {torques} N·m on the {gears['pinion']}{within}."]
    if weights := summary.get("torque_weights"):
        shares = ", ".join(f"{100 * weight:.3g} %" for weight in weights)
        found.append(f"By {summary['table']} they act for {shares} of the running time. The limits hold at them all.")
    if exponent := summary.get("fatigue_exponent"):
        found.append(
            "The equivalent pressure is the steady one that would do the same damage as the duty cycle, by Miner's "
            f"rule with an exponent of {exponent:.3g}."
        )
        found += _rare_peaks(result)
    if len(summary["torques_nm"]) > 1 or tolerances:
        ste, pressure = (condition(summary["after"][f"{key}_worst_at"]) for key in ("ste", "pressure"))
        found.append(f"The STE is now worst at {ste}, and the pressure at {pressure}.")
    for name, flank in summary["flanks"].items():
        for kind, words in (("pressure", "peak pressure"), ("equivalent", "equivalent pressure")):
            if flank.get(f"{kind}_limit_mpa"):
                lowest, limit = (quantity("pressure_mpa", flank[f"{kind}_{key}_mpa"]) for key in ("least", "limit"))
                found.append(f"In {name} the {words} was limited to {limit}. The lowest that was found is {lowest}.")
        roots = {gear: flank.get(f"root_limit_{side}_mpa") for side, gear in gears.items()}
        if limits := [f"{quantity('root_mpa', root)} in the {gear}" for gear, root in roots.items() if root]:
            found.append(f"In {name} the root stress was limited to {' and '.join(limits)}.")
    if summary["settings"] and "coast" not in summary["flanks"]:
        found.append(
            "Coast was not judged. The back flanks take the same modifications, except where the case has coast "
            "keys. Add a negative torque to optimise them separately."
        )
        if any(".coast." in key and key.startswith("stages.") for key in summary["settings"]):
            found.append("An idler or a planet keeps its other flank as it was, since that serves its other mesh.")
    found.append(f"The whole case with the new micro-geometry is written beside the report, as {case_file.NAME}.")
    return found


def _rare_peaks(result: Result) -> Iterator[str]:
    """A flank's heaviest torque decides its modifications through the tips and edges, even if it does no damage."""
    summary, table = result.summary, result.tables["conditions"]
    torques = np.array(summary["torques_nm"])
    pressures = np.array([table["after_pressure_max_mpa"][table["torque_nm"] == torque].max() for torque in torques])
    damages = np.array(summary["torque_cycles"]) * pressures ** summary["fatigue_exponent"]
    for own in (torques > 0, torques < 0):
        if not damages[own].any() or summary["after"]["tip_load_fraction"] is None:
            continue
        heaviest = np.abs(torques * own).argmax()
        if damages[heaviest] < _LITTLE_DAMAGE * damages[own].sum():
            yield (
                f"{torque_text(torques[heaviest])} N·m does less than {100 * _LITTLE_DAMAGE:g} % of its flank's "
                "damage, but the limits on tips and edges hold there too. If it may load them more, a higher "
                "--tip-limit and --edge-limit can lower the equivalent pressure."
            )


def brief(result: Result) -> Rows | None:
    """The chosen values, for the drawing."""
    settings = {key: value for key, value in result.summary["settings"].items() if value is not None}
    tables = dict.fromkeys(key.rpartition(".")[0] for key in settings)
    parts = sorted(tables, key=lambda part: part.endswith(".coast"))
    rows = [["Modification", *(capitalized(part.removeprefix("stages.").replace(".", ", ")) for part in parts)]]
    for modification, words in MODIFICATIONS.items():
        names = {modification: f"{capitalized(words)} (µm)"} | _DETAILS.get(modification, {})
        for key, name in names.items():
            values = [settings.get(f"{part}.{key}", "–") for part in parts]
            if set(values) - {"–"}:
                rows.append([name, *map(setting_text, values)])
    return rows if parts else None


def _by_torque(result: Result) -> Rows:
    table = result.tables["conditions"]
    names = {"ste_first_harmonic_um": "First harmonic (µm)", "pressure_max_mpa": "Pressure (MPa)"}
    names |= {f"root_stress_{side}_mpa": f"{capitalized(gear)} root (MPa)" for side, gear in gear_words(result).items()}
    names |= {"scuffing_safety": "Scuffing safety", tip_key(result.summary["after"]): "Load on a tip"}
    names |= {"edge_load_fraction": "Load on an end of the face"}
    names = {key: name for key, name in names.items() if result.summary["after"].get(key) is not None}
    rows = [["Torque (N·m)", *names.values()]]
    for torque in np.unique(table["torque_nm"]):
        here, worst = table["torque_nm"] == torque, []
        for key in names:
            pick = np.min if key == "scuffing_safety" else np.max
            worst.append([rounded(key, float(pick(table[f"{when}_{key}"][here]))) for when in WHEN])
        rows.append([torque_text(torque), *(" → ".join(pair) for pair in worst)])
    return rows


def _at_speed(result: Result) -> Rows | None:
    names = {"dte_rms_um": "DTE rms (µm)", "dynamic_factor": "Dynamic factor", "contact_loss_fraction": "Teeth apart"}
    rows = [
        [torque_text(row["torque_nm"]), *(" → ".join(rounded(key, row[when][key]) for when in WHEN) for key in names)]
        for row in result.summary["dynamics"]
    ]
    return [["Torque (N·m)", *names.values()], *rows] if rows else None


def extras(result: Result) -> dict[str, Any]:
    tables = {"For the drawing": brief(result), "Before and after, at the worst of the tolerances": _by_torque(result)}
    if not result.summary["tolerances_um"]:
        tables["Before and after"] = tables.pop("Before and after, at the worst of the tolerances")
    if runs := result.summary["dynamics"]:
        tables[f"Before and after at {runs[0]['speed_rpm']:.0f} rpm, for the nominal gears"] = _at_speed(result)
    return {"tables": tables}
