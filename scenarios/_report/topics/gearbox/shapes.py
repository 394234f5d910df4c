"""How the shafts deflect under load, and how shafts and gears move in a mode."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._report.charts import GREY
from scenarios._report.notation import capitalized
from scenarios._report.topics.gearbox.end_view import extent, on_circle, outline, side_by_side, view_of
from scenarios._report.topics.gearbox.parts import INK, SMALL, Parts, key, sheet, tint, to_scale
from scenarios._report.topics.modes import modes_of
from scenarios._result import Columns, ResultData

_DIRECTIONS = {"x": "-", "y": "--", "axial": ":"}
_MARKS = "Triangles mark the bearings, and shaded bands mark the gears."
_LONGEST_TITLE = 46
_ROW = 0.85
"""In inches: the height of each shaft's plot."""
_SHOWN = 0.45
"""Of the smallest moving gear's radius: how far a mode's largest motion is drawn."""
_STILL = 0.2
"""Of the largest motion of any gear: one that moves less counts as still."""


def deflection_lines(arrays: Columns, parts: Parts) -> dict[str, Figure]:
    if not np.any(arrays.get("shaft_deflection_um", 0)):
        return {}
    shafts = [shaft for shaft in parts.shafts if shaft in arrays["shaft_node_shaft"]]
    caption = f"Under the mean load, with the bearings' compliance. x and y are those of the end view. {_MARKS}"
    if any(wheel.is_planetary and wheel.shaft in shafts for wheel in parts.wheels):
        caption += " A sun, a ring or a carrier only twists its shaft, and does not bend it."
    figure, axes = sheet("Shaft deflection", "", "", caption, _height(shafts))
    for row in _shaft_rows(axes, arrays, parts, shafts, arrays["shaft_deflection_um"]):
        row.locator_params(axis="y", nbins=3)
    figure.supylabel("Displacement (µm)", fontsize=9.5, x=0.01)
    return {"shaft_deflection": figure}


def mode_shapes(result: ResultData, parts: Parts) -> dict[str, Figure]:
    arrays, made = result.arrays, {}
    for index, number in enumerate(arrays.get("mode_shape_number", ())):
        mode = modes_of(result.summary, [])[number - 1]
        caption = f"{capitalized(mode.title)}, with {mode.mesh_share:.0%} of its strain energy in the teeth."
        caption += " The undeflected positions are grey, and each wedge shows a rotation."
        vibrating = arrays["shaft_node_shaft"][arrays["mode_shape_shafts"].any(axis=(0, 1))]
        shafts = [shaft for shaft in parts.shafts if shaft in vibrating]
        title = f"Mode {number}, at {mode.frequency:.0f} Hz: {mode.title.partition(',')[0]}"
        title = title if len(title) <= _LONGEST_TITLE else title.partition(":")[0]
        figure, axes = sheet(title, "", "", caption + f" {_MARKS}" * bool(shafts), _height(shafts))
        box = axes.get_position()
        if shafts:
            axes.set_position((0.06, box.y0, 0.44, box.height))
            for row in _shaft_rows(axes, arrays, parts, shafts, arrays["mode_shape_shafts"][index]):
                row.set(ylim=(-1.15, 1.15), yticks=[])
                row.locator_params(axis="x", nbins=4)
            axes = figure.add_axes((0.52, 0.02, 0.47, box.y1))
        else:
            axes.set_position((0.06, 0.02, 0.9, box.y1))
            axes.set_title(title, loc="left", y=1, pad=26, fontsize=11, fontweight="bold")
        _moved_wheels(axes, parts, arrays["mode_shape_wheels"][index])
        made[f"mode_shape_{number}"] = figure
    return made


def _height(shafts: list[str]) -> float:
    return max(3.3, 1.15 + _ROW * len(shafts))


def _shaft_rows(first: Axes, arrays: Columns, parts: Parts, shafts: list[str], motion: np.ndarray) -> list[Axes]:
    """Divides these axes into a row for each shaft, all to one scale. `motion` is [x, y or z, node]."""
    box, rows = first.get_position(), []
    for number, shaft in enumerate(shafts):
        place = (box.x0, box.y1 - (number + 1) * box.height / len(shafts), box.width, 0.94 * box.height / len(shafts))
        row = first.figure.add_axes(place, sharex=first, sharey=first) if number else first
        row.set_position(place)
        own, colour = arrays["shaft_node_shaft"] == shaft, parts.colours[shaft]
        positions = arrays["shaft_node_position_mm"][own]
        row.plot(positions[[0, -1]], [0, 0], color=GREY, linewidth=0.6)
        for style, values in zip(_DIRECTIONS.values(), motion[:, own], strict=True):
            row.plot(positions, values, style, color=colour, linewidth=1.3)
        for wheel in (wheel for wheel in parts.wheels if wheel.shaft == shaft):
            face = wheel.position - wheel.width / 2, wheel.position + wheel.width / 2
            row.axvspan(*face, color=tint(colour, 0.13), linewidth=0, zorder=0)
        bearings = [bearing.position for bearing in parts.bearings if bearing.shaft == shaft]
        row.plot(bearings, [0] * len(bearings), "^", color=INK, markersize=5)
        row.text(0.01, 0.98, shaft, transform=row.transAxes, color=colour, fontsize=SMALL, va="top", fontweight="bold")
        row.spines[["top", "right"]].set_visible(False)
        row.tick_params(labelsize=9, length=0, labelbottom=shaft == shafts[-1])
        row.margins(y=0.2)
        rows.append(row)
    rows[-1].set_xlabel("Position (mm)", fontsize=9.5)
    for name, style in _DIRECTIONS.items():
        first.plot([], [], style, color=INK, label=name)
    key(first)
    return rows


def _moved_wheels(axes: Axes, parts: Parts, motion: np.ndarray) -> None:
    """`motion` is [x, y or the clockwise turn at the pitch circle, wheel]. Views that stand still are left out."""
    sizes = np.abs(motion).max(axis=0)
    moving = [wheel for wheel, size in zip(parts.wheels, sizes, strict=True) if size >= _STILL * sizes.max()]
    shown = [view_of(wheel) in map(view_of, moving) for wheel in parts.wheels]
    wheels, motion = side_by_side(list(compress(parts.wheels, shown))), motion[:, shown]
    scale = min(_SHOWN * min(wheel.pitch_radius for wheel in moving), extent(wheels) / 12)
    moved = [replace(w, x=w.x + scale * x, y=w.y + scale * y) for w, x, y in zip(wheels, *motion[:2], strict=True)]
    for at_rest, wheel, turn in zip(wheels, moved, scale * motion[2], strict=True):
        colour = parts.colours[wheel.shaft]
        outline(axes, at_rest, wheels, edgecolor=tint(GREY, 0.4), linewidth=0.8, zorder=0.5)
        outline(axes, wheel, moved, edgecolor=colour, linewidth=1.1)
        axes.plot(
            [at_rest.x, wheel.x], [at_rest.y, wheel.y], color=colour, linewidth=1, marker="o", markevery=[1], ms=2
        )
        if wheel.teeth:
            angles = np.linspace(0, turn / wheel.pitch_radius, 12) + (math.pi / 4 if wheel.is_internal else 0)
            inner = on_circle(wheel, 1.15 * wheel.pitch_radius if wheel.is_internal else 0.0, angles[::-1])
            wedge = np.hstack([on_circle(wheel, wheel.pitch_radius, angles), inner])
            axes.fill(*wedge, color=colour, alpha=0.35, linewidth=0)
            axes.plot(*wedge[:, len(angles) - 1 : len(angles) + 1], color=colour, linewidth=1.1)
    axes.set_axis_off()
    to_scale(axes, margin=0.03)
