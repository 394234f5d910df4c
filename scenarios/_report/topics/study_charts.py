"""A study's figure over what was varied: a curve for one factor, a family or a map for two, a spread for more."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geometry._base.types import Array
from scenarios._report import heading, label
from scenarios._report.charts import COLOURS, GREY, RED, chart, colour_bar, legend
from scenarios._report.topics.factors import Factor, Row

MOST_CURVES = 6
_MOST_MARKERS = 40
_MOST_TICKS = 12
_MOST_VECTOR_POINTS = 500
_TICK_CHARACTERS = 56
"""So many fit side by side under a plot."""
_PERCENT = ("efficiency", "contact_loss_fraction")


def figure_values(rows: Sequence[Row], key: str) -> Array:
    """NaN, which leaves a gap, for a row that failed."""
    return np.array([row.get(key) for row in rows], float) * (100 if key.endswith(_PERCENT) else 1)


def axis_label(key: str) -> str:
    return f"{label(key)[0]} (%)" if key.endswith(_PERCENT) else heading(key)


def over(rows: Sequence[Row], varied: list[Factor], key: str, title: str, caption: str = "") -> Figure:
    """For one factor or two."""
    if len(varied) == 2 and min(len(factor.levels) for factor in varied) > MOST_CURVES:
        return as_map(rows, varied, key, title, caption)
    along, *others = sorted(varied, key=_fitness_as_axis, reverse=True)
    if others:
        caption = f"One curve for each {others[0].name}. {caption}".strip()
    figure, axes = chart(title, along.heading, axis_label(key), caption)
    x, y = _positions(along), figure_values(rows, key)
    groups = {"": np.ones(len(y), bool)}
    for family in others:
        groups = {family.text(level): np.array([v == level for v in family.values]) for level in family.levels}
    for name, members in groups.items():
        _curve(axes, x[members], y[members], along.numeric, name)
    _name_levels(axes, along)
    if others:
        legend(axes)
    return figure


def curves(rows_by_name: Mapping[str, Sequence[Row]], along: Factor, key: str, title: str) -> Figure:
    """One for each name, all over the same factor."""
    figure, axes = chart(title, along.heading, axis_label(key))
    for name, rows in rows_by_name.items():
        _curve(axes, _positions(along), figure_values(rows, key), along.numeric and bool(along.keys), name)
    _name_levels(axes, along)
    legend(axes)
    return figure


def _curve(axes: Axes, x: Array, y: Array, is_continuous: bool, name: str) -> None:
    order, joined = np.argsort(x), is_continuous and len(set(x)) == len(x)
    marker = "o" if len(x) <= _MOST_MARKERS or not joined else ""
    style = {"linestyle": "-" if joined else "", "marker": marker, "markersize": 4 if joined else 6}
    axes.plot(x[order], y[order], linewidth=1.4, label=name, **style)  # type: ignore[arg-type]


def _fitness_as_axis(factor: Factor) -> tuple[bool, bool, int]:
    return len(factor.levels) > MOST_CURVES, factor.numeric, len(factor.levels)


def as_map(rows: Sequence[Row], varied: list[Factor], key: str, title: str, caption: str = "") -> Figure:
    """A cell for each combination of two factors. The row of rank 1 has a star."""
    across, up = varied
    figure, axes = chart(title, across.heading, up.heading, caption)
    columns, lines = (_indices(factor) for factor in varied)
    cells = np.full((len(up.levels), len(across.levels)), np.nan)
    cells[lines, columns] = figure_values(rows, key)
    x, y = np.unique(_positions(across)), np.unique(_positions(up))
    drawn = axes.pcolormesh(x, y, cells, shading="nearest", cmap=colormaps["viridis"], rasterized=True)
    for best in (i for i, row in enumerate(rows) if row.get("rank") == 1):
        axes.plot(x[columns[best]], y[lines[best]], "*", color="white", markeredgecolor="black", markersize=13)
    if not up.numeric:
        axes.set_yticks(y, [up.text(level) for level in up.levels], fontsize=7)
    _name_levels(axes, across)
    colour_bar(figure, axes, drawn, axis_label(key))
    return figure


def spread(rows: Sequence[Row], factor: Factor, key: str, title: str) -> Figure:
    """Every row over one factor, with the minimum and the maximum at each of its levels."""
    figure, axes = chart(title, factor.heading, axis_label(key), "Each dot is one combination of the other keys.")
    x, y = _positions(factor), figure_values(rows, key)
    axes.plot(x, y, ".", color=GREY, markersize=4, alpha=0.6, rasterized=len(y) > _MOST_VECTOR_POINTS)
    levels = np.unique(x[np.isfinite(y)])
    for name, pick in (("minimum", np.nanmin), ("maximum", np.nanmax)):
        ends = [pick(y[x == level]) for level in levels]
        axes.plot(levels, ends, "-" if factor.numeric else "_", linewidth=1.4, markersize=18, label=name)
    _name_levels(axes, factor)
    legend(axes)
    return figure


def trade(rows: Sequence[Row], x_key: str, y_key: str, caption: str = "") -> Figure:
    """Two figures against each other, with the row of rank 1 marked."""
    figure, axes = chart("Trade-offs of the best design", axis_label(x_key), axis_label(y_key), caption)
    x, y = figure_values(rows, x_key), figure_values(rows, y_key)
    axes.plot(x, y, "o", color=COLOURS[0], markersize=3.5, alpha=0.7, rasterized=len(y) > _MOST_VECTOR_POINTS)
    best = [row.get("rank") == 1 for row in rows]
    axes.plot(x[best], y[best], "*", color=RED, markersize=12, label="rank 1")
    legend(axes)
    return figure


def _indices(factor: Factor) -> np.ndarray:
    places = {level: i for i, level in enumerate(factor.levels)}
    return np.array([places[value] for value in factor.values])


def _positions(factor: Factor) -> Array:
    return np.array(factor.values if factor.numeric else _indices(factor), float)


def _name_levels(axes: Axes, factor: Factor) -> None:
    if factor.numeric:
        if all(float(level).is_integer() for level in factor.levels):
            axes.locator_params(axis="x", integer=True)
        return
    step = -(-len(factor.levels) // _MOST_TICKS)
    names = [factor.text(level).replace("$", r"\$") for level in factor.levels[::step]]
    axes.set_xticks(range(0, len(factor.levels), step), names)
    axes.set_xlim(-0.5, len(factor.levels) - 0.5)
    if max(map(len, names)) * len(names) > _TICK_CHARACTERS:
        axes.set_xticks(range(0, len(factor.levels), step), names, rotation=20, ha="right", fontsize=8)
        box = axes.get_position()
        axes.set_position((box.x0, box.y0 + 0.1, box.width, box.height - 0.1))
        axes.set_xlabel("")
