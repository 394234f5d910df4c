"""The plots of one record, simulated or measured."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynamics._signals.sampling import PASS_BAND
from geometry._base.types import Array
from scenarios._report import Result, label, rounded
from scenarios._report.charts import COLOURS, GREY, chart, envelope, legend, lines, log_scale

_SHOWN_TURNS, _SHOWN_ORDERS = 2, 10.5
"""Of the fastest gear: in the plot of the record, and in that of the envelope's spectrum."""
_SPECTRUM_RANGE, _ORDER_RANGE, _SIDEBAND_RANGE = 1e-5, 1e-4, 1e-3
_SHOWN_HARMONICS, _MOST_MARKS = 4.5, 200


def gear_words(gear: str) -> str:
    """For a name such as "pinion" or "second_pinion"."""
    stage, _, role = gear.rpartition("_")
    return f"{stage} stage's {role}" if stage else role


def mesh_frequencies(s: dict[str, Any]) -> dict[str, float]:
    """By stage. A pair's has no name."""
    return dict(s.get("mesh_frequencies_hz") or {"": s["mesh_frequency_hz"]})


def _fastest(s: dict[str, Any]) -> float:
    return float(max(shaft["frequency_hz"] for shaft in s["shafts"].values()))


def in_unit(name: str, s: dict[str, Any]) -> str:
    """A recording may have none."""
    return f"{name} ({s['unit']})" if s["unit"] else name


def of_record(result: Result, is_simulated: bool = True) -> dict[str, Figure]:
    """A recorder's own filter is not known, and its tacho is shown as the angle zero that was found from it."""
    s = result.summary
    key, y_label = s["column"], in_unit(label(s["column"])[0], s)
    made = {
        "signal": _signal(result, y_label, "tacho" if is_simulated else "input's angle zero"),
        "spectrum": _spectrum(result, is_simulated),
        "envelope_spectrum": _envelope(result),
    }
    made |= {"sidebands": _sidebands(result)} if "sidebands" in result.tables else {}
    for side, shaft in s["shafts"].items():
        if len(result.tables.get(f"{side}_orders", {}).get("order", ())):
            made[f"{side}_orders"] = _orders(result, side)
        if table := result.tables.get(f"{side}_average"):
            gear, angle = gear_words(side), f"Angle of the {gear_words(side)} (°)"
            plots = {
                "average": ("Synchronous average", key, f"Over {shaft['averages']} revolutions."),
                "difference": (
                    "Difference signal",
                    f"difference_{key}",
                    "The difference signal: the synchronous average without the regular mesh components. Its "
                    f"kurtosis is FM4: {rounded('fm4', shaft['fm4'])}.",
                ),
            }
            for name, (title, column, caption) in plots.items():
                series = {"": table[column]}
                figure = lines(f"{title}, {gear}", angle, y_label, table["angle_deg"], series, caption, linewidth=0.8)
                figure.axes[0].set_xticks(range(0, 361, 60))
                made[f"{side}_{name}"] = figure
    return made


def _signal(result: Result, y_label: str, mark: str) -> Figure:
    s, table = result.summary, result.tables["signal"]
    shown = table["time_s"] <= _SHOWN_TURNS / _fastest(s)
    shown[:2] = True
    time = 1e3 * table["time_s"][shown]
    figure = lines("Start of the record", "Time (ms)", y_label, time, {"": table[s["column"]][shown]}, linewidth=0.6)
    axes, pulses = figure.axes[0], table["tacho"][shown] > 0
    axes.fill_between(time, 0, 0.03, where=pulses, transform=axes.get_xaxis_transform(), color=COLOURS[1], label=mark)
    legend(axes)
    return figure


def _spectrum(result: Result, is_simulated: bool) -> Figure:
    s, table = result.summary, result.tables["spectrum"]
    caption = (
        "The filter acts in the grey band." if is_simulated else "A recorder's filter usually acts in the grey band."
    )
    figure, axes = chart("Spectrum", "Frequency (kHz)", in_unit("Amplitude", s), caption)
    top, highest = s["rate_hz"] / 2e3, table[s["column"]].max()
    axes.plot(*envelope(table["frequency_hz"] / 1e3, table[s["column"]]), linewidth=0.7)
    meshes = {
        f"harmonics of “{stage}”" if stage else "mesh harmonics": hertz / 1e3
        for stage, hertz in mesh_frequencies(s).items()
    }
    _mark_multiples(axes, meshes, top)
    axes.axvspan(2 * PASS_BAND * top, top, color=GREY, alpha=0.15, linewidth=0)
    axes.set_xlim(0, top)
    log_scale(axes, _SPECTRUM_RANGE * highest, 3 * highest)
    legend(axes)
    return figure


def _mark_multiples(axes: Axes, steps: dict[str, float], top: float) -> None:
    """A row of ticks for each name, along the top."""
    for row, ((name, step), colour) in enumerate(zip(steps.items(), cycle(COLOURS[1:]), strict=False)):
        place: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "linewidth": 1.2, "label": name}
        multiples = step * np.arange(1, min(top / step, _MOST_MARKS))
        axes.vlines(multiples, 0.97 - 0.035 * row, 1 - 0.035 * row, colour, **place)


def _envelope(result: Result) -> Figure:
    s, table = result.summary, result.tables["envelope_spectrum"]
    caption = "A local fault puts lines at the multiples of its gear's frequency."
    figure, axes = chart("Envelope spectrum", "Frequency (Hz)", in_unit("Amplitude", s), caption)
    top = min(_SHOWN_ORDERS * _fastest(s), 0.9 * s["mesh_frequency_hz"])
    shown = table["frequency_hz"] <= top
    axes.plot(*envelope(table["frequency_hz"][shown], table[s["column"]][shown]), linewidth=0.9)
    _mark_multiples(axes, {gear.replace("_", " "): own["frequency_hz"] for gear, own in s["shafts"].items()}, top)
    axes.set(xlim=(0, top), ylim=(0, (1.05 + 0.05 * len(s["shafts"])) * axes.get_ylim()[1]))
    axes.grid(False, axis="x")
    legend(axes)
    return figure


def _orders(result: Result, gear: str) -> Figure:
    s, table = result.summary, result.tables[f"{gear}_orders"]
    teeth = mesh_frequencies(s)[gear.rpartition("_")[0]] / s["shafts"][gear]["frequency_hz"]
    caption = (
        f"The spectrum of the synchronous average. The mesh order is {teeth:.0f}, and a local fault raises the other "
        "orders."
    )
    figure, axes = chart(f"Order spectrum, {gear_words(gear)}", "Order", in_unit("Amplitude", s), caption)
    shown = table["order"] <= _SHOWN_HARMONICS * teeth
    _stems(axes, table["order"][shown], table[s["column"]][shown], _ORDER_RANGE, linewidth=0.8)
    return figure


def _sidebands(result: Result) -> Figure:
    s, table = result.summary, result.tables["sidebands"]
    caption = "Healthy planets that are evenly spaced leave only every Nth line, where N is their number."
    x_label = "Steps of the carrier's frequency from the mesh frequency"
    figure, axes = chart("Sidebands of the passing planets", x_label, in_unit("Amplitude", s), caption)
    _stems(axes, table["carrier_steps"], table[s["column"]], _SIDEBAND_RANGE, linewidth=3)
    axes.locator_params(axis="x", integer=True)
    return figure


def _stems(axes: Axes, places: Array, amplitudes: Array, lowest: float, linewidth: float) -> None:
    """Down to the `lowest` share of the strongest."""
    floor = lowest * (amplitudes.max() or 1.0)
    axes.vlines(places, floor, np.maximum(amplitudes, floor), COLOURS[0], linewidth=linewidth)
    log_scale(axes, floor, 2 * floor / lowest)
    axes.grid(False, axis="x")
