"""The forces that the bearings pass to the housing."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._report import Result, quantity, significant
from scenarios._report.charts import chart, legend, lines
from scenarios._report.topics.shared import Rows
from scenarios._result import SIDES, Columns

AXES = "x runs along the drive flank's line of action, y across it and z along the axes."
_TRAIN_AXES = "y points in the direction 0, and x in that of 90°. A planet's x is tangential, and its y radial."
_MOST_SERIES, _MOST_BARS = 6, 5
_COLUMN = re.compile(r"bearing_(\w+)_([xyz])_force_n$")


def _split(place: str) -> tuple[str, str]:
    """ "pinion_1" is the first bearing of the pinion's shaft, "pinion" a single support, and "main_planet_1" a pin."""
    match = re.fullmatch(r"(.+?)(?:_(\d+))?", place)
    assert match
    return match[1], match[2] or ""


def _named(place: str) -> str:
    body, number = _split(place)
    return f"{body.replace('_', ' ')} bearing {number}".strip()


def resultants(columns: Mapping[str, np.ndarray], prefix: str = "") -> Columns:
    """For each bearing by name, the root of the summed squares of the amplitudes in its directions."""
    squares: dict[str, Any] = defaultdict(float)
    for key, amplitude in columns.items():
        if key.startswith(prefix) and (match := _COLUMN.match(key.removeprefix(prefix))):
            squares[_named(match[1])] += amplitude**2
    return {name: np.sqrt(total) for name, total in squares.items()}


def _by_bearing(summary: dict[str, Any]) -> dict[str, dict[str, dict[str, float]]]:
    found: dict[str, dict[str, dict[str, float]]] = defaultdict(dict)
    for key, spread in summary.get("bearing_forces", {}).items():
        place, _, axis = key.rpartition("_")
        found[_named(place)][axis] = spread
    return found


def _size(forces: dict[str, dict[str, float]], key: str, axes: str) -> float:
    return float(np.linalg.norm([forces[axis][key] for axis in axes if axis in forces]))


def table(summary: dict[str, Any]) -> Rows | None:
    columns = {
        "Mean radial force (N)": ("mean_n", "xy"),
        "Mean axial force (N)": ("mean_n", "z"),
        "Radial vibration, rms (N)": ("rms_n", "xy"),
        "Axial vibration, rms (N)": ("rms_n", "z"),
    }
    rows = [
        [name.capitalize(), *(significant(_size(forces, *column)) for column in columns.values())]
        for name, forces in _by_bearing(summary).items()
    ]
    return [["", *columns], *rows] if rows else None


def finding(summary: dict[str, Any]) -> list[str]:
    shaking = {name: _size(forces, "rms_n", "xyz") for name, forces in _by_bearing(summary).items()}
    if not any(shaking.values()):
        return []
    name = max(shaking, key=shaking.__getitem__)
    return [f"Of the bearings, {name} carries the largest dynamic force: {quantity('force_n', shaking[name])} rms."]


def in_time(part: Columns, most_waves: int | None = None) -> dict[str, Figure]:
    """Each body's plot ends after `most_waves` of its strongest vibration."""
    made, matches = {}, [match for key in part if (match := _COLUMN.match(key))]
    for body in dict.fromkeys(_split(match[1])[0] for match in matches):
        own = [match for match in matches if _split(match[1])[0] == body and np.ptp(part[match[0]])][:_MOST_SERIES]
        series = {f"{_split(m[1])[1]} {m[2]}".strip(): part[m[0]] - part[m[0]].mean() for m in own}
        if series:
            title, y_label = f"Forces in the {body}'s bearings", "Force about its mean (N)"
            caption = AXES if own[0][1] == body else f"1 and 2 are the shaft's bearings. {AXES}"
            if body not in SIDES:
                title, caption = f"Bearing forces: {body.replace('_', ' ')}", _TRAIN_AXES
            time = 1e3 * part["time_s"]
            waves = (np.abs(np.fft.rfft(list(series.values()))) ** 2).sum(axis=0).argmax()
            if most_waves and waves > most_waves:
                time = time[: len(time) * most_waves // waves]
            shown = {name: force[: len(time)] for name, force in series.items()}
            made[f"bearing_forces_{body}"] = lines(title, "Time (ms)", y_label, time, shown, caption)
    return made


def by_order(result: Result) -> dict[str, Figure]:
    if not (amplitudes := resultants(result.tables.get("orders", {}))):
        return {}
    loudest = sorted(amplitudes, key=lambda name: -amplitudes[name].max())[:_MOST_BARS]
    amplitudes = {name: amplitude for name, amplitude in amplitudes.items() if name in loudest}
    orders, width = result.tables["orders"]["order"], 0.8 / len(amplitudes)
    caption = "Each bearing's force components are combined."
    figure, axes = chart("Bearing forces by order", "Order of the mesh frequency", "Amplitude (N)", caption)
    for place, (name, amplitude) in enumerate(amplitudes.items()):
        axes.bar(orders - 0.4 + (place + 0.5) * width, amplitude, width, label=name.replace(" bearing", ""))
    axes.set_xticks(orders)
    axes.grid(False, axis="x")
    legend(axes)
    return {"bearing_orders": figure}
