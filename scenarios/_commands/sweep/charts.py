"""A sweep's response curves."""

from itertools import cycle, groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._commands.sweep import DIRECTIONS
from scenarios._commands.sweep.axis import Swept
from scenarios._report import Result
from scenarios._report.charts import COLOURS, GREY, RED, chart, legend
from scenarios._result import Columns
from scenarios._result.stages import mesh_figures, mesh_label

_CURVES = {
    "dte": ("dte_rms_um", "Dynamic transmission error", "DTE rms (µm)", 1),
    "dynamic_factor": ("dynamic_factor", "Dynamic factor", "Peak over nominal force", 1),
    "contact_loss": ("contact_loss_fraction", "Loss of contact", "Share of the time (%)", 100),
    "efficiency": ("efficiency", "Efficiency", "Efficiency (%)", 100),
    "flash": ("flash_rise_max_k", "Flash temperature", "Peak flash temperature by Blok (K)", 1),
}
_FLAT_EFFICIENCY = 0.01
"""In percent. The ticks of a narrower range would need more digits than fit."""
_BY_STAGE = ("dte_rms_um", "dynamic_factor", "contact_loss_fraction", "flash_rise_max_k")
_BRANCH_COLOURS = COLOURS[7], COLOURS[3], COLOURS[2], COLOURS[4], COLOURS[5]
"""For motion that repeats after one period of the excitation, after two, and so on. The last serves all the rest."""
_MARKERS: dict[str, dict[str, Any]] = {"up": {"marker": "^", "markersize": 4}, "down": {"marker": "v", "markersize": 3}}


def curves(result: Result, axis: Swept) -> dict[str, Figure]:
    made = {}
    for name, (key, title, y_label, scale) in _CURVES.items():
        made[name], axes = chart(title, axis.heading, y_label)
        draw_response(axes, result, axis, key, scale)
        if key == "dynamic_factor" and axis.bands:
            axes.axhline(result.summary["limit"], color=RED, linestyle=":", linewidth=1)
            made[name].set_label(f"The dotted line is the limit of {result.summary['limit']:g}.")
        if key == "dte_rms_um" and axis.is_train and key not in result.tables.get("branches", {}):
            made[name].set_label(f"At the {axis.noun}s that were run. A resonance can lie between them.")
        if key == "contact_loss_fraction" and axes.dataLim.y1 <= 0:
            axes.set_ylim(-0.05, 1)
        if key == "efficiency" and 0 <= axes.dataLim.height < _FLAT_EFFICIENCY:
            axes.set_ylim(axes.dataLim.y1 - 2 * _FLAT_EFFICIENCY, axes.dataLim.y1 + _FLAT_EFFICIENCY / 2)
        legend(axes)
    return made | {"bifurcation": _bifurcation(result, axis)}


def draw_response(axes: Axes, result: Result, axis: Swept, key: str, scale: float = 1) -> None:
    meshes = mesh_figures(result.summary.get("stages", {}))
    if key in _BY_STAGE and len(meshes) > 1:
        _draw_stages(axes, result, axis, key, scale, meshes)
    else:
        _draw_directions(axes, result, axis, key, scale)
    _mark_bands(axes, axis)


def _draw_directions(axes: Axes, result: Result, axis: Swept, key: str, scale: float) -> None:
    """The branches with the points of both directions on them; or without branches, a line for each direction."""
    s, branches = result.summary, result.tables.get("branches", {})
    if key in branches:
        _draw_branches(axes, branches, key, axis, s["folds_rpm"])
    elif key in result.tables.get("whine", {}):
        _draw_between(axes, result, "between the runs")
    for way, colour, style in zip(DIRECTIONS, COLOURS, ("-", "--"), strict=False):
        look: dict[str, Any] = (
            {"linestyle": "none", **_MARKERS[way]} if key in branches else {"linestyle": style, "linewidth": 1.3}
        )
        axes.plot(axis.values, scale * np.array(s[way][key], float), color=colour, label=way, **look)


def _draw_between(axes: Axes, result: Result, label: str) -> None:
    table = result.tables["whine"]
    axes.plot(table["speed_rpm"], table["dynamic_factor"], color=GREY, linewidth=1, label=label)


def _draw_stages(axes: Axes, result: Result, axis: Swept, key: str, scale: float, meshes: dict[str, Any]) -> None:
    """Going up, and dashed going down."""
    has_line = key == "dynamic_factor" and "whine" in result.tables
    if has_line:
        _draw_between(axes, result, "worst mesh, at every speed")
    for (name, own), colour in zip(meshes.items(), cycle(COLOURS)):
        for way, style in zip(DIRECTIONS, ("-", "--"), strict=True):
            label = mesh_label(name) if way == DIRECTIONS[0] else None
            look: dict[str, Any] = {"linestyle": "none" if has_line else style, "linewidth": 1.1, **_MARKERS[way]}
            axes.plot(axis.values, scale * np.array(own[way][key], float), color=colour, label=label, **look)


def _mark_bands(axes: Axes, axis: Swept) -> None:
    margin = 0.0 if axis.has_bands_between else np.diff(axis.values).min() / 2
    for i, band in enumerate(axis.bands):
        name = None if i else "avoid"
        axes.axvspan(band.low - margin, band.high + margin, color=RED, alpha=0.08, linewidth=0, label=name)
    axes.set_xlim(axis.values[0], axis.values[-1])


def _draw_branches(axes: Axes, table: Columns, key: str, axis: Swept, folds: list[float]) -> None:
    """Branches run on beyond the range, where they must not set the scale."""
    speed, named = table["speed_rpm"], set[str]()
    inside = (axis.values[0] * (1 - 1e-6) <= speed) & (speed <= axis.values[-1] * (1 + 1e-6))
    height = np.where(inside, table[key], np.nan)

    def kind_of_step(i: int) -> tuple[float, bool] | None:
        if table["branch"][i] != table["branch"][i + 1]:
            return None
        return table["periods"][i], bool(table["stable"][i] and table["stable"][i + 1])

    for kind, group in groupby(range(len(speed) - 1), key=kind_of_step):
        steps = list(group)
        points = slice(steps[0], steps[-1] + 2)
        if kind is None or not inside[points].any():
            continue
        periods, stable = kind
        colour_index = min(int(periods), len(_BRANCH_COLOURS)) - 1
        name = "unstable" if not stable else "stable" if periods == 1 else f"period {colour_index + 1}"
        name += " or more" if stable and periods >= len(_BRANCH_COLOURS) else ""
        look: dict[str, Any] = {
            "color": _BRANCH_COLOURS[colour_index],
            "linestyle": "-" if stable else (0, (3, 2)),
            "linewidth": 1.1,
        }
        axes.plot(speed[points], height[points], label=None if name in named else name, **look)
        named.add(name)
    if folds:
        at = [int(np.abs(speed - fold).argmin()) for fold in folds]
        axes.plot(speed[at], height[at], "o", color=RED, markerfacecolor="white", markersize=5, label="fold")


def _bifurcation(result: Result, axis: Swept) -> Figure:
    figure, axes = chart(
        "Bifurcation diagram", axis.heading, "DTE (µm)", "The DTE once in each period of the excitation."
    )
    for way, colour, size in zip(DIRECTIONS, COLOURS, (4.5, 2.5), strict=False):
        strobed = result.arrays[f"{way}_strobed_dte_um"]
        values = np.repeat(axis.values, strobed.shape[1])
        axes.plot(values, strobed.ravel(), ".", color=colour, markersize=size, label=way, rasterized=True)
    legend(axes)
    return figure
