"""The developed section: a cut through the axes of all shafts, unfolded into one plane."""

import math
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import offset_copy

from dynamics._train import HOUSING, INPUT, OUTPUT
from scenarios._report.charts import GREY, RED
from scenarios._report.topics.gearbox.parts import INK, SMALL, Parts, key, sheet, tint, to_scale
from scenarios._result.gearbox import Bearing, Load, Step, Wheel

Span = tuple[float, float]
_PLATE = 0.05
"""Of its pitch radius: the thickness of a carrier's plate. A ring's is half as thick."""
_BEARING = 0.6
"""Of the shaft's radius: the height and the width of a bearing."""
_ARROW, _CLEAR = 18, 5
"""In points: the length of a force's arrow, and its distance from a shaft that it runs along."""
_HELD: dict[str, Any] = {"facecolor": "white", "edgecolor": GREY, "hatch": "//////"}


def section(parts: Parts) -> Figure:
    caption = "To scale, with the centre distances unfolded into one plane."
    if any(bearing.takes_thrust for bearing in parts.bearings):
        caption += " Bearings are symbols, and a dark one takes the thrust."
    if any(step.is_rigid for step in parts.steps):
        caption += " A dashed shaft is rigid: its size is arbitrary, and stages that would overlap on it are set apart."
    if any(wheel.is_planet for wheel in parts.wheels):
        caption += " Two planets are shown, and the plates of carriers and rings are symbols."
    if parts.loads:
        caption += " Red arrows are the outside forces. A radial one is drawn from above, whatever its direction."
    figure, axes = sheet("Section", "Position (mm)", "Developed height (mm)", caption)
    for shaft in parts.shafts:
        _shaft(axes, parts.steps_of(shaft), parts.colours[shaft])
    for wheel in parts.wheels:
        _wheel(axes, wheel, parts)
    for bearing in parts.bearings:
        _bearing(axes, bearing)
    for load in parts.loads:
        _load(axes, load)
    for name in () if parts.is_pair else parts.stages:
        _name_stage(axes, name, parts)
    _name_ends(axes, parts)
    if any(wheel.shaft == HOUSING for wheel in parts.wheels):
        axes.fill([], [], label="held", linewidth=0.6, **_HELD)
    key(axes, columns=5)
    to_scale(axes)
    return figure


def _around(axes: Axes, level: float, along: Span, radii: Span, **style: Any) -> None:
    """A body of revolution about the axis at this level: two rectangles, or one if it is solid."""
    inner, outer = sorted(radii)
    bands = [(level + inner, outer - inner), (level - outer, outer - inner)] if inner else [(level - outer, 2 * outer)]
    for bottom, height in bands if outer > inner else ():
        axes.add_patch(Rectangle((along[0], bottom), along[1] - along[0], height, linewidth=0.6, **style))


def _centred(position: float, width: float) -> Span:
    return position - width / 2, position + width / 2


def _filled(colour: str, strength: float) -> dict[str, Any]:
    return {"facecolor": tint(colour, strength), "edgecolor": colour}


def _shaft(axes: Axes, steps: list[Step], colour: str) -> None:
    for step in steps:
        style = _filled(colour, 0.08) | {"linestyle": "--"} if step.is_rigid else _filled(colour, 0.2)
        _around(axes, step.level, (step.start, step.end), (step.inner_radius, step.radius), **style)
    axes.plot([steps[0].start, steps[-1].end], [steps[0].level] * 2, color=colour, linewidth=0.5, linestyle="-.")
    axes.fill([], [], label=steps[0].shaft, linewidth=0.6, **_filled(colour, 0.45))


def _wheel(axes: Axes, wheel: Wheel, parts: Parts) -> None:
    colour, is_held = parts.colours[wheel.shaft], wheel.shaft == HOUSING
    body, face = _HELD if is_held else _filled(colour, 0.45), _centred(wheel.position, wheel.width)
    to_joint = wheel.position, wheel.joint
    if wheel.role == "carrier":
        plate, inner = _PLATE * wheel.pitch_radius, wheel.pitch_radius - wheel.bore_radius
        outer, far_end = wheel.pitch_radius + wheel.bore_radius, face[wheel.joint < wheel.position]
        _around(axes, wheel.level, (far_end, wheel.joint), (inner, outer), **body)
        _around(axes, wheel.level, _centred(wheel.joint, plate), (inner * is_held, outer), zorder=1.1, **body)
        return
    if wheel.is_planet and wheel.role not in ("planet_1", "planet_2"):
        return
    if wheel.is_internal and not is_held:
        plate = _PLATE * wheel.pitch_radius / 2
        _around(axes, wheel.level, to_joint, (wheel.bore_radius - plate, wheel.bore_radius), **body)
        _around(axes, wheel.level, _centred(wheel.joint, plate), (0, wheel.bore_radius), zorder=0.9, **body)
    elif is_held and not wheel.is_internal:
        _around(axes, wheel.level, (face[wheel.joint < wheel.position], wheel.joint), (0, wheel.bore_radius), **body)
    _around(axes, wheel.level, face, (wheel.bore_radius, wheel.hub_radius), **body)
    _around(axes, wheel.level, _centred(wheel.position, wheel.web_width), (wheel.hub_radius, wheel.rim_radius), **body)
    _around(axes, wheel.level, face, (wheel.rim_radius, wheel.root_radius), **body)
    _around(axes, wheel.level, face, (wheel.root_radius, wheel.tip_radius), color=colour, alpha=0.75)


def _bearing(axes: Axes, bearing: Bearing) -> None:
    size = _BEARING * bearing.radius
    (left, right), radii = _centred(bearing.position, size), (bearing.radius, bearing.radius + size)
    colour = tint(INK, 0.45) if bearing.takes_thrust else "white"
    _around(axes, bearing.level, (left, right), radii, facecolor=colour, edgecolor=INK, zorder=2)
    for side in (-1, 1):
        heights = [bearing.level + side * radius for radius in radii]
        axes.plot([left, right], heights, [right, left], heights, color=INK, linewidth=0.5)


def _load(axes: Axes, load: Load) -> None:
    """The radial part presses on the shaft from above, whatever its direction. The axial part runs below the shaft."""
    style: dict[str, Any] = {"textcoords": "offset points", "color": RED, "fontsize": SMALL, "ha": "center"}
    arrow = {"color": RED, "shrinkA": 0, "shrinkB": 0}
    if load.size:
        above = load.position, load.level + load.radius
        axes.annotate(f"{load.size:.0f} N", above, (0, _ARROW), arrowprops=arrow | {"arrowstyle": "-|>"}, **style)
    if load.axial:
        below, half = (load.position, load.level - load.radius), math.copysign(_ARROW / 2, load.axial)
        tail = offset_copy(axes.transData, cast(Figure, axes.figure), -half, -_CLEAR, "points")
        axes.annotate("", below, (2 * half, 0), xycoords=tail, arrowprops=arrow | {"arrowstyle": "<|-"}, **style)
        axes.annotate(f"{abs(load.axial):.0f} N", below, (0, -2 * _CLEAR), va="top", **style)


def _name_stage(axes: Axes, name: str, parts: Parts) -> None:
    """Below its lowest gear, or beside that if it is an idler."""
    lowest = min((each for each in parts.stages[name] if each.teeth), key=lambda each: each.level - each.outer_radius)
    place, offset = (lowest.position, lowest.level - lowest.outer_radius), (0, -3)
    style: dict[str, Any] = {"ha": "center", "va": "top"}
    if any(
        each.stage != name and each.position == lowest.position and each.level < lowest.level for each in parts.wheels
    ):
        place, offset = (lowest.position + lowest.width / 2, lowest.level + lowest.pitch_radius), (4, 0)
        style = {"ha": "left", "va": "center"}
    box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}
    axes.annotate(name, place, offset, textcoords="offset points", fontsize=SMALL, bbox=box, **style)


def _name_ends(axes: Axes, parts: Parts) -> None:
    """Each at the end of its shaft that no other shaft continues: the input's on the left, if it can be."""
    for shaft, side in ((INPUT, -1), (OUTPUT, 1)):
        steps = parts.steps_of(shaft)
        ends, level = {-1: steps[0].start, 1: steps[-1].end}, steps[0].level
        in_line = [step for step in parts.steps if step.shaft != shaft and abs(step.level - level) < step.radius]
        if any(side * (end - ends[side]) > 0 for step in in_line for end in (step.start, step.end)):
            side = -side
        arrow = {"arrowstyle": "-|>" if shaft == INPUT else "<|-", "color": parts.colours[shaft], "shrinkB": 5}
        style: dict[str, Any] = {"fontsize": SMALL, "ha": "left" if side > 0 else "right", "va": "center"}
        axes.annotate(shaft, (ends[side], level), (26 * side, 0), textcoords="offset points", arrowprops=arrow, **style)
        length = max(step.end for step in parts.steps) - min(step.start for step in parts.steps)
        axes.update_datalim([(ends[side] + side * length / 4, level)])
