"""The plots of the losses' report. Each function gives them by name, or none if there is nothing to show."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from scenarios._report.charts import RED, chart, colour_bar, legend, lines
from scenarios._report.topics import oil
from scenarios._result import Columns

_MOST_UPRIGHT, _LABEL_WIDTH = 6, 12
_SPEED, _TORQUE, _TIME = "Input speed (rpm)", "Given torque (N·m)", "Time (s)"
_BANDS = 8
_MOST_MARKS, _MOST_BARS = 1500, 12
_UNSEEN = 1e-3
"""A cause whose maximum loss is under this share of the maximum sum is left out of a stack."""


def causes(table: Columns) -> dict[str, np.ndarray]:
    """The columns of the losses that occur, the largest first."""
    found = {oil.cause_of(key): values for key, values in table.items() if key.startswith("loss_") and values.any()}
    return dict(sorted(found.items(), key=lambda item: -item[1].sum()))


def seen_causes(parts: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    maximum = np.max(np.abs(sum(parts.values())))
    return {cause: values for cause, values in parts.items() if np.abs(values).max() >= _UNSEEN * maximum}


def _stack(title: str, x_label: str, y_label: str, x: np.ndarray, parts: dict[str, np.ndarray], note: str) -> Figure:
    figure, axes = chart(title, x_label, y_label, note)
    if seen := seen_causes(parts):
        axes.stackplot(x, *seen.values(), labels=list(seen), colors=list(map(oil.colour_of, seen)), linewidth=0)
        legend(axes)
    axes.margins(x=0)
    return figure


def over_speed(table: Columns) -> dict[str, Figure]:
    speed = table["speed_rpm"]
    note = "At the case's torque and the oil's working temperature."
    made = {"over_speed": _stack("Losses over speed", _SPEED, "Power (W)", speed, causes(table), note)}
    if table["loss_churning_w"].any():
        models = {"Stavytskyi": table["churning_stavytskyi_w"], "Changenet-Velex": table["churning_changenet_velex_w"]}
        made["churning"] = lines("The two churning models", _SPEED, "Power (W)", speed, models, marker=".")
    return made


def over_time(table: Columns) -> dict[str, Figure]:
    time = table["time_s"]
    return {
        "speed": lines("Speed", _TIME, _SPEED, time, {"": table["speed_rpm"]}),
        "torque": lines("Torque", _TIME, _TORQUE, time, {"": table["torque_nm"]}),
        "power": _stack("Losses over time", _TIME, "Power (W)", time, causes(table), "At the table's rows."),
        "energy": lines("Energy lost so far", _TIME, "Energy (kJ)", time, {"": table["energy_lost_kj"]}),
    }


def _tick_label(name: str, bars: int) -> str:
    """A row's name, on several lines if the labels are upright. An ellipsis shows where it is cut."""
    if bars > _MOST_UPRIGHT:
        return name if len(name) <= _LABEL_WIDTH else f"{name[: _LABEL_WIDTH - 1]}…"
    return textwrap.fill(name, _LABEL_WIDTH, max_lines=3, placeholder="…")


def by_row(table: Columns) -> dict[str, Figure]:
    parts = {cause: values * table["duty_fraction"] for cause, values in causes(table).items()}
    if not parts:
        return {}
    shown = np.sort(np.argsort(-sum(parts.values()))[:_MOST_BARS])
    note = "Each row's loss times its share of the time."
    note += f" These {_MOST_BARS} rows lose the most." if len(table["name"]) > _MOST_BARS else ""
    figure, axes = chart("Where the energy goes", "", "Part of the mean loss (W)", note)
    below = np.zeros(len(shown))
    for cause, values in seen_causes(parts).items():
        axes.bar(range(len(shown)), values[shown], 0.6, below, color=oil.colour_of(cause), label=cause)
        below = below + values[shown]
    names = [_tick_label(name, len(shown)) for name in table["name"][shown].tolist()]
    axes.set_xticks(
        range(len(shown)), names, rotation=35 if len(shown) > _MOST_UPRIGHT else 0, fontsize=8, parse_math=False
    )
    axes.grid(False, axis="x")
    legend(axes)
    return {"rows": figure}


def _levels(efficiency: np.ndarray) -> np.ndarray:
    """Round percentages that share the map about equally, since most of it lies within a narrow band."""
    edges = np.quantile(efficiency, np.linspace(0.05, 1, _BANDS + 1))
    digits = np.clip(1 - np.floor(np.log10(np.gradient(edges) * 3 + 1e-9)), 0, 4).astype(int)
    levels = np.unique([round(edge, digit) for edge, digit in zip(edges[:-1], digits, strict=False)])
    top = np.ceil(edges[-1] * 10.0 ** digits[-1]) / 10.0 ** digits[-1]
    return np.append(levels[levels < top], top)


def efficiency_map(summary: dict[str, Any], cycle: Columns | None) -> dict[str, Figure]:
    grid = summary["efficiency_map"]
    speed, torque, efficiency = (np.array(grid[key]) for key in ("speed_rpm", "torque_nm", "efficiency"))
    if np.ptp(efficiency) < 1e-6 or not np.ptp(torque) or len(levels := _levels(100 * efficiency)) < 2:
        return {}
    points = cycle or summary
    note = "Negative torque is coast. " if torque.min() < 0 else ""
    if "torque_nm" in points:
        note += "The marks are the table's rows." if cycle else "The mark is the case's operating point."
    figure, axes = chart("Efficiency map", _SPEED, _TORQUE, note.strip())
    shades = colormaps["viridis"](np.linspace(0.1, 1, len(levels)))
    for side in (torque <= 0, torque >= 0):  # Nothing is drawn across zero, where the efficiency collapses.
        if side.sum() > 1:
            shown = axes.contourf(speed, torque[side], 100 * efficiency[side], levels, colors=shades, extend="min")
    if not axes.collections:
        return {}
    colour_bar(figure, axes, shown, "Efficiency (%)")
    figure.axes[1].set_yticks(levels, [f"{level:g}" for level in levels])
    if "torque_nm" in points:
        at_speed, at_torque = np.atleast_1d(points["speed_rpm"]), np.atleast_1d(points["torque_nm"])
        every, size = 1 + len(at_speed) // _MOST_MARKS, 40 if len(at_speed) < 30 else 5
        marks = np.abs(at_speed[::every]), np.where(at_speed < 0, -at_torque, at_torque)[::every]
        axes.scatter(*marks, size, RED, edgecolors="white", linewidths=size / 40, zorder=3)
    axes.set(xlim=(0 if speed[0] < 0.2 * speed[-1] else speed[0], speed[-1]), ylim=torque[[0, -1]])
    axes.locator_params(axis="x", nbins=5)
    return {"efficiency_map": figure}
