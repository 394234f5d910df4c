"""What a sweep's report says and shows of the whine."""

import re
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._commands.sweep.axis import Swept
from scenarios._report import Result, Verdict, caution, quantity, rounded
from scenarios._report.charts import COLOURS, GREY, chart, legend, log_scale
from scenarios._report.topics.modes import Mode, harmonic_name
from scenarios._report.topics.shared import Rows, in_words
from scenarios._result import Columns

_RANGE = 300
"""Between the top and the bottom of the chart: 50 dB."""
_NUMBERED, _NAMED = 6, 3
"""So many peaks are numbered in the charts, and named in the verdict."""
_APART = 0.02
"""Of the speed: peaks that are closer are named once."""
_LABEL_WIDTH, _LABEL_HEIGHT = 0.025, 1.6
"""The room of a peak's number: a share of the range of speeds, and a ratio of forces."""
_FIRST_COLUMN = re.compile(r"(\w*)order_1_bearing_force_n")


def peaks_of(result: Result) -> list[dict[str, Any]]:
    """A sweep of another key than the speed has none, and nor has one that was saved by an earlier release."""
    return list(result.summary.get("whine_peaks", []))


def _cause(peak: dict[str, Any]) -> tuple[str, str]:
    """As a sentence, and in short for the table."""
    if peak["at_range_end"]:
        return "That is the end of the range.", "the end of the range"
    if peak["mode"] is None:
        return "That tone is no resonance: the mesh excites no mode near its frequency.", "no resonance"
    mode = Mode(peak["mode_number"], peak["mode_frequency_hz"], peak["mode"])
    return f"It is a resonance of {mode}.", f"{mode.number}: {mode.title}"


def verdict(result: Result, axis: Swept) -> list[Verdict]:
    """Where the bearings shake the housing most, which can be well inside the clear speeds."""
    first, *others = peaks_of(result)
    source = harmonic_name(first["harmonic"], first["stage"] if axis.is_train else "")
    text = (
        f"Expect the most whine at {axis.span(first['speed_rpm'])}, where {source} excites a total bearing force "
        f"amplitude of {quantity('force_n', first['bearing_force_n'])}. {_cause(first)[0]}"
    )
    named = [first]
    for peak in (each for each in others if not each["at_range_end"]):
        if len(named) < _NAMED and all(abs(peak["speed_rpm"] / one["speed_rpm"] - 1) > _APART for one in named):
            named.append(peak)
    next_ones = [f"{axis.span(one['speed_rpm'])} ({quantity('force_n', one['bearing_force_n'])})" for one in named[1:]]
    return [caution(text + (f" Further peaks: {in_words(next_ones)}." if next_ones else ""))]


def table(result: Result, axis: Swept) -> Rows | None:
    header = ["Peak", "Speed (rpm)", "Stage", "Harmonic", "Frequency (Hz)", "Bearing force (N)", "Mode"]
    rows = [
        [
            str(number),
            f"{peak['speed_rpm']:.0f}",
            peak["stage"],
            str(peak["harmonic"]),
            f"{peak['frequency_hz']:.0f}",
            rounded("bearing_force_n", peak["bearing_force_n"]),
            _cause(peak)[1],
        ]
        for number, peak in enumerate(peaks_of(result), 1)
    ]
    return [row if axis.is_train else row[:2] + row[3:] for row in (header, *rows)] if rows else None


def figures(result: Result, axis: Swept) -> dict[str, Figure]:
    """One for each mesh frequency, all to one scale."""
    if not peaks_of(result):
        return {}
    return {f"whine_{number}": _chart(result, axis, prefix) for number, prefix in enumerate(prefixes(result), 1)}


def prefixes(result: Result) -> list[str]:
    """What the columns of each mesh frequency begin with, the highest first."""
    return [match[1] for key in result.tables.get("whine", {}) if (match := _FIRST_COLUMN.fullmatch(key))]


def loudest_figure(result: Result, axis: Swept) -> str:
    stages = axis.stages_with(peaks_of(result)[0]["stage"] if axis.is_train else "")
    return f"whine_{[prefix.removesuffix('_') in stages for prefix in prefixes(result)].index(True) + 1}"


def by_order(columns: Columns, prefix: str, signal: str) -> dict[int, np.ndarray]:
    pattern = re.compile(rf"{prefix}order_(\d+)_{signal}")
    return {int(match[1]): values for key, values in columns.items() if (match := pattern.fullmatch(key))}


def _chart(result: Result, axis: Swept, prefix: str) -> Figure:
    columns, peaks = result.tables["whine"], peaks_of(result)
    stages = axis.stages_with(prefix.removesuffix("_"))
    title = f"Whine of {in_words([f'“{stage}”' for stage in stages])}" if axis.is_train else "Whine at every speed"
    caption = "The root sum of squares of all bearing force amplitudes. The numbers refer to the table of whine peaks."
    caption += " In the grey ranges, the motion was integrated in time." if columns["integrated"].any() else ""
    figure, axes = chart(title, axis.heading, "Bearing force amplitude (N)", caption)
    for (order, force), colour in zip(by_order(columns, prefix, "bearing_force_n").items(), COLOURS, strict=False):
        label = "order 1" if order == 1 else str(order)
        axes.plot(columns["speed_rpm"], force, color=colour, linewidth=1.1, label=label)
    for integrated, group in groupby(zip(columns["speed_rpm"], columns["integrated"], strict=True), lambda row: row[1]):
        if integrated:
            speeds = [speed for speed, _ in group]
            axes.axvspan(speeds[0], speeds[-1], color=GREY, alpha=0.12, linewidth=0)
    numbered = [
        (number, peak)
        for number, peak in enumerate(peaks[:_NUMBERED], 1)
        if peak["stage"] in stages or not axis.is_train
    ]
    _number_peaks(axes, numbered, float(np.ptp(columns["speed_rpm"])))
    top = 2 * peaks[0]["bearing_force_n"]
    log_scale(axes, top / _RANGE, top)
    axes.margins(x=0)
    legend(axes)
    return figure


def _number_peaks(axes: Axes, peaks: list[tuple[int, dict[str, Any]]], speed_range: float) -> None:
    """Peaks that are too close for a label each share that of the highest."""
    labels: dict[tuple[float, float], list[str]] = {}
    for number, peak in peaks:
        speed, force = peak["speed_rpm"], peak["bearing_force_n"]
        near = (
            at for at in labels if abs(at[0] - speed) < _LABEL_WIDTH * speed_range and at[1] < _LABEL_HEIGHT * force
        )
        labels.setdefault(next(near, (speed, force)), []).append(str(number))
    for place, numbers in labels.items():
        axes.annotate(", ".join(numbers), place, (0, 3), textcoords="offset points", ha="center", fontsize=8)
