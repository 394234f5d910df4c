"""A sweep by order of the mesh frequency: order cuts, waterfalls and the Campbell diagram."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import cycle, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._commands.sweep import DIRECTIONS, whine_report
from scenarios._commands.sweep.axis import Swept
from scenarios._report import Result
from scenarios._report.charts import COLOURS, GREY, RED, amplitude_map, chart, legend, log_scale, moved_apart
from scenarios._report.topics import bearings
from scenarios._report.topics.modes import HARMONICS, Mode

_CUTS = {
    "order_dte": ("dte_um", "DTE by order", "Amplitude (µm)"),
    "order_mesh_force": ("mesh_force_n", "Mesh force by order", "Amplitude (N)"),
}
_CUT_RANGE = 1e3
"""Between the top and the bottom of an order cut: 60 dB."""
_HIGHEST_ORDER = 6.3
_NEAR = 0.05
"""Of a natural frequency."""
_MOST_NAMED, _MOST_IN_WATERFALL = 5, 4
_SAME_SHADE = 0.05
_STAGE_STYLES = "-", "--", ":", "-."
_NAME_WIDTH, _NAME_GAP = 25, 0.135
"""A mode's name in the Campbell diagram: its letters on a line, and the share of the height that it needs."""


@dataclass(frozen=True)
class Peak:
    """`point` is an index into the swept values, and `amplitude` is in N."""

    amplitude: float
    point: int
    order: int
    bearing: str
    stage: str


def _cuts(result: Result, amplitudes: np.ndarray) -> np.ndarray:
    """From [value, fine order] to [value, mesh harmonic]."""
    return amplitudes[:, [np.abs(result.arrays["orders"] - order).argmin() for order in HARMONICS]]


def _peaks(result: Result, axis: Swept, stage: str) -> Iterator[Peak]:
    """Of each bearing in each direction. The fastest stage has fine orders, and the others only their harmonics."""
    for way in DIRECTIONS:
        prefix = f"{way}_order_" if stage == axis.fastest else f"{way}_harmonics_of_{stage}_"
        for name, amplitudes in bearings.resultants(result.arrays, prefix).items():
            cuts = np.nan_to_num(_cuts(result, amplitudes) if stage == axis.fastest else amplitudes)
            point, column = np.unravel_index(cuts.argmax(), cuts.shape)
            yield Peak(float(cuts.max()), int(point), HARMONICS[column], name, stage)


def _loudest(peaks: Iterable[Peak]) -> Peak | None:
    return max((peak for peak in peaks if peak.amplitude), key=lambda peak: peak.amplitude, default=None)


def loudest_of_any_stage(result: Result, axis: Swept) -> Peak | None:
    return _loudest(peak for stage in axis.hertz_per_rpm for peak in _peaks(result, axis, stage))


def mode_behind(peak: Peak, axis: Swept) -> Mode | None:
    """Of the modes near the peak's frequency, the one that the mesh excites most."""
    frequency = peak.order * axis.hertz_per_rpm[peak.stage] * axis.values[peak.point]
    near = [mode for mode in axis.modes if axis.is_speed and abs(frequency / mode.frequency - 1) < _NEAR]
    return max(near, key=lambda mode: mode.mesh_share, default=None)


def figures(result: Result, axis: Swept) -> dict[str, Figure]:
    arrays, made = result.arrays, {}
    for name, (signal, title, y_label) in _CUTS.items():
        if f"up_order_{signal}" in arrays:
            both = [arrays[f"{way}_order_{signal}"] for way in DIRECTIONS]
            made[name] = _order_cuts(result, axis, title, y_label, both, signal)
    if loudest := _loudest(_peaks(result, axis, axis.fastest)):
        forces = [bearings.resultants(arrays, f"{way}_order_")[loudest.bearing] for way in DIRECTIONS]
        figure = _order_cuts(result, axis, f"Force in {loudest.bearing} by order", "Amplitude (N)", forces)
        figure.set_label(
            f"This bearing has the largest force at these orders. order_cuts.csv has the others. {figure.get_label()}"
        )
        made["order_bearing_force"] = figure
    if "campbell" in result.tables:
        number = next((peak["mode_number"] for peak in whine_report.peaks_of(result)), None)
        made["campbell"] = _campbell(result, axis, axis.modes[number - 1] if number else None)
    top = max(np.nan_to_num(arrays[f"{way}_order_dte_um"]).max() for way in DIRECTIONS)
    return made | {f"waterfall_{way}": _waterfall(result, axis, way, top) for way in DIRECTIONS}


def _order_cuts(
    result: Result, axis: Swept, title: str, y_label: str, both: list[np.ndarray], signal: str = ""
) -> Figure:
    """Where the whine's table has the `signal` at every speed, the runs are points on its lines."""
    up, down = (_cuts(result, amplitudes) for amplitudes in both)
    differ = not np.allclose(up, down, rtol=0.02, atol=0, equal_nan=True)
    prefix = next(iter(whine_report.prefixes(result)), "")
    between = list(whine_report.by_order(result.tables.get("whine", {}), prefix, signal).values())
    caption = f"At the {axis.noun}s that were run" + (": going up, and dashed going down." if differ else ".")
    caption = (
        "The lines are the forced response at every speed, and the points are the simulated runs."
        if between
        else caption
    )
    caption += f" The orders are those of stage {axis.fastest}." if axis.is_train else ""
    figure, axes = chart(title, axis.heading, y_label, caption)
    top = 1.5 * max(np.nan_to_num([up, down]).max(), np.max(between, initial=1e-9))
    for column, (order, colour) in enumerate(zip(HARMONICS, COLOURS, strict=False)):
        line = (result.tables["whine"]["speed_rpm"], between[column]) if between else (axis.values, up[:, column])
        axes.plot(*line, color=colour, linewidth=1.3, label=f"order {order}")
        if between:
            axes.plot(axis.values, np.transpose([up[:, column], down[:, column]]), ".", color=colour, markersize=4)
        elif differ:
            axes.plot(axis.values, down[:, column], "--", color=colour, linewidth=1)
    log_scale(axes, top / _CUT_RANGE, top)
    axes.margins(x=0)
    legend(axes)
    return figure


def same_both_ways(result: Result) -> bool:
    """Whether the two waterfalls would look alike. What is below their scale of colour does not count."""
    up, down = (np.nan_to_num(result.arrays[f"{way}_order_dte_um"]) for way in DIRECTIONS)
    return np.allclose(up, down, rtol=_SAME_SHADE, atol=up.max() / _CUT_RANGE)


def _waterfall(result: Result, axis: Swept, way: str, top: float) -> Figure:
    title = f"Order waterfall, going {way}"
    caption = "Both directions have the same scale of colour." if way == DIRECTIONS[-1] else ""
    if same_both_ways(result):
        title, caption = "Order waterfall", "It is the same going up and going down."
    y_label = f"Mesh order of “{axis.fastest}”" if axis.is_train else "Order of the mesh frequency"
    figure, axes = chart(title, axis.heading, y_label, caption)
    strongest = sorted(axis.modes, key=lambda mode: -mode.share_of(axis.fastest))[:_MOST_IN_WATERFALL]
    if axis.is_speed and (excited := [mode for mode in strongest if mode.is_excited_by(axis.fastest)]):
        speeds = np.linspace(axis.values[0], axis.values[-1], 200)
        for mode in excited:
            name = "modes that the mesh excites most" if mode is excited[0] else None
            axes.plot(
                speeds,
                mode.frequency / (axis.hertz_per_rpm[axis.fastest] * speeds),
                "--",
                color=RED,
                linewidth=0.7,
                label=name,
            )
        legend(axes)
    amplitude = result.arrays[f"{way}_order_dte_um"].T
    amplitude_map(figure, axes, axis.values, result.arrays["orders"], amplitude, top, "DTE amplitude (µm)")
    axes.set_ylim(0, _HIGHEST_ORDER)
    return figure


def _campbell(result: Result, axis: Swept, loudest: Mode | None) -> Figure:
    table = result.tables["campbell"]
    speeds, mesh = table["speed_rpm"], table["speed_rpm"] * axis.hertz_per_rpm[axis.fastest] / 1e3
    reached = [mode for mode in axis.modes if mode.frequency / 1e3 <= HARMONICS[-1] * mesh[-1]] or axis.modes[:1]
    strongest = sorted(reached, key=lambda mode: (mode is not loudest, -mode.mesh_share))[:_MOST_NAMED]
    named = [mode for mode in reached if mode in strongest and (mode.is_excited or mode is strongest[0])]
    curves = {mode: table[f"mode_{mode.number}_hz"] / 1e3 for mode in axis.modes}
    top = 1.2 * max(curves[named[-1]].max(), mesh[-1])
    caption = (
        "The modes that matter most are named. Each circle is a resonance. The larger it is, the more of the mode's "
        "strain energy lies in the teeth."
    )
    figure, axes = chart("Campbell diagram", axis.heading, "Frequency (kHz)", caption)
    for (stage, hertz_per_rpm), style in zip(axis.hertz_per_rpm.items(), cycle(_STAGE_STYLES)):
        for order in HARMONICS:
            name = f"{f'“{stage}”:' if stage else 'mesh'} harmonics 1 to {HARMONICS[-1]}" if order == 1 else None
            line = order * hertz_per_rpm * speeds / 1e3
            axes.plot(speeds, line, style, color=COLOURS[7], linewidth=1.4 / order**0.5, label=name)
    others = [mode for mode in axis.modes if mode not in named]
    for mode in others:
        name = "other modes" if mode is others[0] else None
        axes.plot(speeds, curves[mode], color=GREY, alpha=0.45, linewidth=0.7, label=name)
    for mode, colour in zip(named, COLOURS, strict=False):
        axes.plot(speeds, curves[mode], color=colour, linewidth=1.4)
        for order, (stage, hertz_per_rpm) in product(HARMONICS, axis.hertz_per_rpm.items()):
            apart = order * hertz_per_rpm * speeds / 1e3 - curves[mode]
            speed = np.interp(0, apart, speeds, left=np.nan, right=np.nan)
            size = 3 + 7 * (max(mode.share_of(stage), 0) / order) ** 0.5
            axes.plot(
                speed, np.interp(speed, speeds, curves[mode]), "o", color=colour, markersize=size, fillstyle="none"
            )
    axes.set(xlim=(speeds[0], speeds[-1]), ylim=(0, top))
    axes.locator_params(axis="x", nbins=4)
    legend(axes)
    _name_modes(axes, {mode: curves[mode][-1] / top for mode in named})
    return figure


def _name_modes(axes: Axes, heights: dict[Mode, float]) -> None:
    """In a margin on the right, moved apart where they would overlap. Heights rise, as shares of the plot's."""
    box = axes.get_position()
    axes.set_position((box.x0, box.y0, 0.7 - box.x0, box.height))
    places = moved_apart(list(heights.values()), _NAME_GAP)
    for (mode, height), place, colour in zip(heights.items(), places, COLOURS, strict=False):
        axes.annotate(
            textwrap.fill(mode.title, _NAME_WIDTH),
            (1, height),
            (1.05, place),
            "axes fraction",
            arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.6, "relpos": (0, 0.5), "shrinkB": 0},
            color=colour,
            fontsize=8,
            va="center",
        )
