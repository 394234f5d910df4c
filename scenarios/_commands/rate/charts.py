"""A rating's plots."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._commands.rate.tables import LOAD_NAMES, gear_label
from scenarios._commands.rate.verdict import FAILURES
from scenarios._commands.rate.weakest import LOADS, Figures
from scenarios._report.charts import COLOURS, GREY, RED, bars, chart, legend, lines
from scenarios._result import SIDES, Columns
from scenarios._result.stages import mesh_label

Meshes = Mapping[str, Figures]
_COLOURS = dict(zip(LOADS, COLOURS, strict=False))
_TALLEST = 4.0
"""Times the lowest safety: a longer bar is cut, and keeps its number."""


def _titled(title: str, name: str) -> str:
    return f"{title}: {mesh_label(name)}" if name else title


def safety_bars(meshes: Meshes, mode: str) -> Figure:
    gears = [(name, mesh, gear) for name, mesh in meshes.items() for gear in SIDES]
    minimum = max(mesh[f"minimum_{mode}_safety"] for mesh in meshes.values())
    caption = (
        "For the weaker side of each gear's teeth. The red line marks a safety of 1, and the dashed one the required "
        f"minimum of {minimum:g}."
    )
    figure, axes = chart(f"Safety against {FAILURES[mode]}", "Safety", "", caption)
    labels = [gear_label(*gear) for gear in gears]
    left = min(0.06 + 0.0135 * max(map(len, labels)), 0.4)
    axes.set_position((left, 0.15, 0.96 - left, 0.68))

    kinds = [loads for loads in LOADS if all(mesh[loads] for mesh in meshes.values())]
    values = np.array([[mesh[loads][gear][f"{mode}_safety"] for _, mesh, gear in gears] for loads in kinds])
    longest = max(min(values.max(), _TALLEST * values.min()), minimum)
    for number, (loads, own) in enumerate(zip(kinds, values, strict=True)):
        places = np.arange(len(gears)) + 0.4 * (number - (len(kinds) - 1) / 2)
        drawn = axes.barh(places, np.minimum(own, longest), 0.38, color=_COLOURS[loads], label=LOAD_NAMES[loads])
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
        axes.bar_label(drawn, [f"{value:.2f}" for value in own], padding=3, fontsize=min(9, 60 / len(gears)), bbox=box)
    axes.axvline(1, color=RED, linewidth=1)
    axes.axvline(minimum, color=GREY, linewidth=1, linestyle="--")
    axes.set_yticks(range(len(gears)), labels, fontsize=min(9, 90 / len(gears)))
    axes.set(xlim=(0, 1.15 * longest), ylim=(len(gears) - 0.5, -0.5))
    axes.grid(False, axis="y")
    legend(axes)
    return figure


def over_speed(name: str, mesh: Figures, table: Columns, key: str, speed: float) -> Figure:
    """`key` is "flank_safety", "root_safety" or "K_v", and `speed` is the input's at the rated point."""
    mode = key.removesuffix("_safety")
    title, axis = (
        (mode.capitalize(), f"Safety against {FAILURES[mode]}") if mode in FAILURES else ("K_v", "Dynamic factor")
    )
    caption = (
        "At the same torque and life in hours. The dots are the rated point, whose simulated motion is integrated in "
        "time."
    )
    may_part = table["teeth_may_part"] > 0
    if may_part.any():
        caption += " In the shaded speeds the teeth may separate, and the simulated line is only an estimate."
    series = {LOAD_NAMES[loads]: table[f"{loads}_{key}"] for loads in LOADS}
    figure = lines(_titled(f"{title} over speed", name), "Input speed (rpm)", axis, table["speed_rpm"], series, caption)
    axes = figure.axes[0]
    for loads in LOADS:
        own = min(mesh[loads][gear][key] for gear in SIDES) if mode in FAILURES else mesh[loads]["factors"][key]
        axes.plot(speed, own, "o", color=_COLOURS[loads], markersize=5)
    shade: Figures = {"color": GREY, "alpha": 0.15, "linewidth": 0, "transform": axes.get_xaxis_transform()}
    axes.fill_between(table["speed_rpm"], 0, 1, where=may_part.tolist(), **shade)
    if mode in FAILURES:
        _mark_if_near(axes, 1.0)
    return figure


def _mark_if_near(axes: Axes, limit: float) -> None:
    """A far limit would flatten the curves."""
    low, high = axes.get_ylim()
    if low - 2 * (high - low) < limit < high + 2 * (high - low):
        axes.axhline(limit, color=RED, linewidth=1)


def along_path(name: str, mesh: Figures, table: Columns) -> dict[str, Figure]:
    at = mesh["iso"]["scuffing"].get("at")
    caption = f"With the standard's load sharing between the teeth{', at ' + at['row'] if at else ''}."
    found = {}
    for key, title, axis in (("contact_temperature_c", "Contact temperature", "°C"), ("film_um", "Film", "µm")):
        series = {LOAD_NAMES[loads]: table[f"{loads}_{key}"] for loads in LOADS if f"{loads}_{key}" in table}
        x = "From the pitch point (mm)"
        found[key] = lines(_titled(title, name), x, f"{title} ({axis})", table["position_mm"], series, caption)
    _mark_if_near(found["contact_temperature_c"].axes[0], mesh["iso"]["scuffing"]["contact_limit_c"])
    return found


def spectrum(weakest: Figures, stresses: Columns, curve: Columns) -> Figure:
    where = (
        f"The {weakest['side']} {weakest['mode']} of the {weakest['name']}, under {LOAD_NAMES[weakest['loads']]} loads"
    )
    caption = f"{where}. The stresses are sorted from the highest down, and the S-N curve is that for the highest."
    figure, axes = chart("The weakest gear's loads and strength", "Cycles", "Stress (MPa)", caption)
    first = curve["cycles"][0]
    cycles = np.maximum(np.append(first, stresses["cycles"]), first)
    steps = np.append(stresses["stress_mpa"], 0.0)
    axes.plot(curve["cycles"], curve["stress_mpa"], color=RED, linewidth=1.3, label="S-N curve")
    axes.fill_between(
        cycles, steps, step="post", color=_COLOURS[weakest["loads"]], alpha=0.6, linewidth=0, label="loads"
    )
    axes.set(xscale="log", xlim=(first, max(curve["cycles"][-1], cycles[-1])), ylim=(0, None))
    legend(axes)
    return figure


def damage_shares(weakest: Figures, table: Columns) -> Figure:
    """By row, or for a history over time."""
    what = f"the {weakest['side']} {weakest['mode']} of the {weakest['name']}"
    if "time_s" not in table:
        shares = {row["row"][:22]: 100 * row["share"] for row in weakest["rows"]}
        figure = bars(
            "Rows that do the damage",
            "Share (%)",
            shares,
            f"For {what}, with all stresses scaled to the fatigue limit.",
        )
        for label in figure.axes[0].get_yticklabels():
            label.set_parse_math(False)
        return figure
    caption = f"The periods that do the most damage to {what} are red."
    figure = lines("Torque over time", "Time (s)", "Torque (N·m)", table["time_s"], {"": table["torque_nm"]}, caption)
    for row in weakest["rows"]:
        ends = slice(row["index"], row["index"] + 2)
        figure.axes[0].plot(table["time_s"][ends], table["torque_nm"][ends], ".-", color=RED, linewidth=2)
    return figure
