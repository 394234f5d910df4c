"""The plots of `optimize`. Before is always orange, and after is blue."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from scenarios._commands.optimize.verdict import torque_text
from scenarios._report import Result
from scenarios._report.charts import COLOURS, GREY, RED, chart, legend, lines
from scenarios._report.topics.flank import FACE, flank_map
from scenarios._report.topics.shared import POSITION, gear_words
from scenarios._result import SIDES, Columns

WHEN = {"before": COLOURS[1], "after": COLOURS[0]}
_STE, _PRESSURE, _ROOT = "ste_first_harmonic_um", "pressure_max_mpa", "root_stress_max_mpa"
_EQUIVALENT = "pressure_equivalent_mpa"
_AXES = {
    _STE: "First harmonic of the STE (µm)",
    _PRESSURE: "Peak pressure (MPa)",
    _ROOT: "Peak root stress (MPa)",
    _EQUIVALENT: "Equivalent pressure (MPa)",
}
_MOST_CURVES = 4


def figures(result: Result) -> dict[str, Figure]:
    made = {
        "ste_over_torque": _over_torque(result, _STE, "Transmission error over torque"),
        "pressure_over_torque": _over_torque(result, _PRESSURE, "Pressure over torque"),
        "trade": _pressure_trade(result),
        "ste_misaligned": _misaligned(result, _STE, "Transmission error when misaligned"),
        "pressure_misaligned": _misaligned(result, _PRESSURE, "Pressure when misaligned"),
    }
    if "equivalent_trade" in result.tables:
        made["equivalent_trade"] = _equivalent_trade(result)
    if "root_trade" in result.tables:
        made["root_trade"] = _root_trade(result)
    if "scatter" in result.tables:
        made["scatter"] = _scatter(result.tables["scatter"])
    for flank in result.summary["flanks"]:
        torques = sorted((each for each in result.summary["torques_nm"] if (each < 0) == (flank == "coast")), key=abs)
        made |= _patterns(result, flank, torques[-1]) | _shapes(result.arrays, flank)
        made |= _errors(result.arrays, flank, torques)
    return made


def _over_torque(result: Result, key: str, title: str) -> Figure:
    table, toleranced = result.tables["over_torque"], bool(result.summary["tolerances_um"])
    band = " Each band goes from the nominal gears up to the worst of the tolerances." if toleranced else ""
    x_label = f"{gear_words(result)['pinion'].capitalize()} torque (N·m)"
    figure, axes = chart(title, x_label, _AXES[key], f"Dots mark the torques that were judged.{band}")
    torque = table["torque_nm"]
    judged = np.isclose(torque[:, None], result.summary["torques_nm"]).any(axis=1)
    for when, colour in WHEN.items():
        nominal, worst = table[f"{when}_{key}"], table[f"{when}_worst_{key}"]
        for side in (torque < 0, torque > 0):
            axes.plot(torque[side], nominal[side], color=colour, linewidth=0.7)
            axes.plot(torque[side], worst[side], color=colour, linewidth=1.5)
            axes.fill_between(torque[side], nominal[side], worst[side], color=colour, alpha=0.15, linewidth=0)
        axes.plot(torque[judged], worst[judged], "o", color=colour, markersize=4.5, label=when)
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure


def _pressure_trade(result: Result) -> Figure:
    flank = next(iter(result.summary["flanks"].values()))
    stresses = {when: flank[when][_PRESSURE] for when in WHEN} | {"limit": flank["pressure_limit_mpa"]}
    advice = "The ripple is the root sum of squares of the first six harmonics."
    return _trade(result, "trade", _PRESSURE, "Noise against pressure", stresses, advice)


def _equivalent_trade(result: Result) -> Figure:
    flank = next(iter(result.summary["flanks"].values()))
    stresses = {when: flank[when][_EQUIVALENT] for when in WHEN} | {"limit": flank["equivalent_limit_mpa"]}
    advice = "The equivalent pressure decides the life of the flanks."
    return _trade(result, "equivalent_trade", _EQUIVALENT, "Noise against equivalent pressure", stresses, advice)


def _root_trade(result: Result) -> Figure:
    flank = next(iter(result.summary["flanks"].values()))
    stresses = {when: max(flank[when][f"root_stress_{side}_mpa"] or 0.0 for side in SIDES) for when in WHEN}
    stresses["limit"] = max(flank[f"root_limit_{side}_mpa"] or 0.0 for side in SIDES)
    advice = "The stress is the higher of the two gears'."
    return _trade(result, "root_trade", _ROOT, "Noise against root stress", stresses, advice)


def _trade(result: Result, table_name: str, key: str, title: str, stresses: Mapping[str, float], advice: str) -> Figure:
    """`stresses` are those before and after, and the limit."""
    (name, flank), table = next(iter(result.summary["flanks"].items())), result.tables[table_name]
    caption = f"In {name}: the quietest designs that were found with tips and edges within their limits. {advice}"
    if len(table[key]) > 1:
        caption += " To choose another point, give its stress as the limit."
    else:
        caption += " The quietest also had the lowest stress, so there is no trade-off."
    weighted = flank["after"].get("ste_ripple_weighted_um") is not None
    ripple, kind = ("ste_ripple_weighted_um", "Weighted") if weighted else ("ste_ripple_um", "Worst")
    figure, axes = chart(title, _AXES[key], f"{kind} ripple of the STE (µm)", caption)
    axes.plot(table[key], table["ste_ripple_um"], ".-", color=GREY, linewidth=1, label="best found")
    for when, colour in WHEN.items():
        axes.plot(stresses[when], flank[when][ripple], "o", color=colour, markersize=8, label=when)
    axes.axvline(stresses["limit"], color=RED, linestyle="--", linewidth=1, label="limit")
    axes.margins(0.1)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    legend(axes)
    return figure


def _scatter(table: Columns) -> Figure:
    caption = f"{len(table['specimen'])} pairs, spread evenly within the tolerances. Each is at its worst torque."
    figure, axes = chart("Scatter under the tolerances", _AXES[_PRESSURE], _AXES[_STE], caption)
    for when, colour in WHEN.items():
        axes.plot(table[f"{when}_{_PRESSURE}"], table[f"{when}_{_STE}"], ".", color=colour, alpha=0.7, label=when)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    legend(axes)
    return figure


def _both(
    title: str, x_label: str, y_label: str, x: np.ndarray, series: Mapping[str, np.ndarray], caption: str
) -> Figure:
    figure, axes = chart(title, x_label, y_label, caption)
    for when, colour in WHEN.items():
        axes.plot(x, series[when], color=colour, linewidth=1.4, label=when)
    axes.margins(x=0)
    legend(axes)
    return figure


def _misaligned(result: Result, key: str, title: str) -> Figure:
    table, tolerance = result.tables["over_misalignment"], result.summary["tolerances_um"].get("misalignment")
    caption = "Each value is that at the worst torque." + (" The tolerance is shaded." if tolerance else "")
    series = {when: table[f"{when}_{key}"] for when in WHEN}
    figure = _both(title, "Added misalignment (µm)", _AXES[key], table["misalignment_um"], series, caption)
    if tolerance:
        figure.axes[0].axvspan(-tolerance, tolerance, color=GREY, alpha=0.1, linewidth=0)
    if key == _STE:
        figure.axes[0].set_ylim(0, 1.05 * figure.axes[0].get_ylim()[1])
    return figure


def _patterns(result: Result, flank: str, torque: float) -> dict[str, Figure]:
    """All of a flank's have one scale."""
    arrays, made = result.arrays, {}
    named_map = partial(flank_map, pinion=gear_words(result)["pinion"])
    grid = arrays[f"{flank}_position_mm"], arrays[f"{flank}_face_mm"]
    scale = 0.0, max(float(arrays[f"{flank}_{when}_worst_pressure_mpa"].max()) for when in WHEN)
    kinds = {
        "pattern": (
            "pressure_mpa",
            "For the nominal gears. The cross marks the peak, and grey areas are never in contact.",
        )
    }
    if result.summary["tolerances_um"]:
        kinds["worst"] = "worst_pressure_mpa", "At the combination of tolerance limits with the maximum pressure."
    for kind, (key, caption) in kinds.items():
        for when in WHEN:
            values = arrays[f"{flank}_{when}_{key}"]
            title = f"Contact {when}, at {torque_text(torque)} N·m" + (", worst case" if kind == "worst" else "")
            made[f"{flank}_{when}_{kind}"] = named_map(
                title, "Hertz pressure (MPa)", *grid, values, caption, touching=values > 0, limits=scale
            )
    return made


def _shapes(arrays: Columns, flank: str) -> dict[str, Figure]:
    position, face = arrays[f"{flank}_position_mm"], arrays[f"{flank}_face_mm"]
    gaps = {when: arrays[f"{flank}_{when}_modification_um"] for when in WHEN}
    profiles = {when: gap[:, len(face) // 2] - gap[:, len(face) // 2].min() for when, gap in gaps.items()}
    leads = {when: gap[len(position) // 2] - gap[len(position) // 2].min() for when, gap in gaps.items()}
    label = "Material removed (µm)"
    return {
        f"{flank}_profile": _both(
            f"Profile in {flank}",
            POSITION,
            label,
            position,
            profiles,
            "The modifications of both gears, in the middle of the face.",
        ),
        f"{flank}_lead": _both(
            f"Lead in {flank}",
            FACE,
            label,
            face,
            leads,
            "The modifications of both gears, with the case's own misalignment.",
        ),
    }


def _errors(arrays: Columns, flank: str, torques: list[float]) -> dict[str, Figure]:
    """Before and after have one scale."""
    shown = np.unique(np.linspace(0, len(torques) - 1, _MOST_CURVES).round().astype(int))
    made, reach = {}, 0.0
    for when in WHEN:
        ste = arrays[f"{flank}_{when}_ste_um"]
        ripple = ste - ste.mean(axis=1, keepdims=True)
        series = {f"{torque_text(torques[row])} N·m": ripple[row] for row in shown}
        phase, caption = np.arange(ste.shape[1]) / ste.shape[1], "For the nominal gears, less the mean values."
        made[f"{flank}_{when}_ste"] = lines(
            f"STE in {flank}, {when}", "Mesh cycles", "STE (µm)", phase, series, caption
        )
        reach = max(reach, 1.1 * np.abs(ripple[shown]).max())
    for figure in made.values() if reach else ():
        figure.axes[0].set_ylim(-reach, reach)
    return made
