"""A response by frequency: its spectra, a fault's sidebands, and the spectrogram of a transient."""

import math
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._commands.run.stages import each_mesh, governing, shown_mesh
from scenarios._report import Result
from scenarios._report.charts import COLOURS, GREY, RED, amplitude_map, chart, envelope, legend, log_scale
from scenarios._report.topics.modes import harmonic_name, modes_of
from scenarios._report.topics.shared import gear_tables, input_value
from scenarios._result.stages import mesh_figures, mesh_label

_ACCELERATION = "gear_acceleration_rad_per_s2"
_MARKED_HARMONICS, _TRACKED_HARMONICS = 10, 3
_MOST_MODE_LINES = 3
_TICK = 0.04
"""The height of a row of marks, as a share of the plot's."""
_FLOOR = 1e-4
"""Of the strongest line: weaker ones are not drawn."""
_NOTABLE = 0.01
"""Of the strongest line: a train's spectrum ends soon after the last line that is stronger."""
_MOST_LINES = 1500
_STEPS = np.array([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5])
"""The sidebands that are looked at, in rotations of their gear."""
_FAULTS = {
    "crack.depth": "crack",
    "spall.length": "spall",
    "missing_tooth": "missing tooth",
    "runout": "runout",
    "pitch_errors": "pitch errors",
}
_OF_THE_DRIVE_FLANK = {"crack.depth", "spall.length"}
"""They do nothing while a mesh coasts, unless it shares the gear with another mesh, which then loads that flank."""


@dataclass(frozen=True)
class Sidebands:
    """Those of one gear's `faults`, `spacing` Hz apart, round the mesh harmonic of this `order`.

    `level` is the strongest over that harmonic's own line, in dB.
    """

    side: str
    faults: list[str]
    spacing: float
    order: int
    level: float


def sidebands(result: Result) -> list[Sidebands]:
    """Of each gear whose teeth differ, round the strongest mesh harmonic, if the spectrum is fine enough."""
    s, found = result.summary, list[Sidebands]()
    if "spectra" not in result.tables or s["motion"] == "transient":
        return found
    frequency, amplitude = (result.tables["spectra"][key] for key in ("frequency_hz", _ACCELERATION))
    carriers = np.interp(s["mesh_frequency_hz"] * np.arange(1, _TRACKED_HARMONICS + 1), frequency, amplitude)
    order, carrier = int(carriers.argmax()) + 1, carriers.max()
    for side, table in gear_tables(result, shown_mesh(result)).items():
        faults = _faults(result, table)
        spacing = s["mesh_frequency_hz"] / input_value(result, f"{table}.teeth")
        if not faults or len(frequency) < 2 or frequency[1] > 1.01 * spacing:
            continue
        strongest = np.interp(order * s["mesh_frequency_hz"] + spacing * _STEPS, frequency, amplitude).max()
        if strongest > _FLOOR * carrier > 0:
            found.append(Sidebands(side, faults, spacing, order, 20 * math.log10(strongest / carrier)))
    return found


def _faults(result: Result, table: str) -> list[str]:
    """A seed draws pitch errors, and may be zero."""
    given = {key for key in _FAULTS if input_value(result, f"{table}.{key}")}
    given |= set() if input_value(result, f"{table}.error_seed") is None else {"pitch_errors"}
    if result.summary["mesh_force_max_n"] <= 0 and not _has_two_mates(result, table):
        given -= _OF_THE_DRIVE_FLANK
    return [name for key, name in _FAULTS.items() if key in given]


def _has_two_mates(result: Result, table: str) -> bool:
    """Whether the gear of this table is an idler or a planet."""
    meshes = mesh_figures(result.summary.get("stages", {}))
    return sum(table in gear_tables(result, mesh).values() for mesh in meshes) > 1


def other_sidebands(result: Result) -> dict[str, Result]:
    """A train's meshes that have sidebands but do not govern, by the names of their plots."""
    others = {name: mesh for name, mesh in each_mesh(result).items() if name != governing(result)}
    return {f"stage_{name.replace('.', '_')}_sidebands": mesh for name, mesh in others.items() if sidebands(mesh)}


def figures(result: Result) -> dict[str, Figure]:
    made = {
        "dte_spectrum": _spectrum(result, "dte_um", "DTE spectrum", "Amplitude (µm)"),
        "acceleration_spectrum": _spectrum(result, _ACCELERATION, "Gear acceleration spectrum", "Amplitude (rad/s²)"),
    }
    if families := sidebands(result):
        made["sidebands"] = _round_a_harmonic(result, families)
    for name, mesh in other_sidebands(result).items():
        made[name] = _round_a_harmonic(mesh, sidebands(mesh))
        made[name].set_label(f"Stage {mesh_label(shown_mesh(mesh))}.")
    if "spectrogram_dte_um" in result.arrays:
        made["spectrogram"] = _spectrogram(result)
    return made


def _naturals_khz(result: Result) -> np.ndarray:
    """Those that the mesh excites."""
    modes = modes_of(result.summary, result.summary["natural_frequencies_hz"])
    return np.array([mode.frequency for mode in modes if mode.is_excited] or [modes[0].frequency]) / 1e3


def _draw(axes: Axes, result: Result, key: str, low: float, high: float) -> None:
    """From `low` to `high` in kHz: as lines if the motion repeats, and otherwise as a curve."""
    table = result.tables["spectra"]
    within = (low <= table["frequency_hz"] / 1e3) & (table["frequency_hz"] / 1e3 <= high)
    frequency, amplitude = table["frequency_hz"][within] / 1e3, table[key][within]
    floor = max(amplitude.max(), 1e-12) * _FLOOR
    if result.summary["motion"].startswith("period") and (visible := amplitude > floor).sum() < _MOST_LINES:
        axes.vlines(frequency[visible], floor, amplitude[visible], COLOURS[0], linewidth=1.2)
    else:
        axes.plot(*envelope(frequency, np.maximum(amplitude, floor)), linewidth=0.9)
    log_scale(axes, floor, 3 * floor / _FLOOR)
    axes.set_xlim(low, high or 1)
    axes.grid(False, axis="x")


def _spectrum(result: Result, key: str, title: str, y_label: str) -> Figure:
    s, naturals = result.summary, _naturals_khz(result)
    figure, axes = chart(title, "Frequency (kHz)", y_label)
    mesh, across = s["mesh_frequency_hz"] / 1e3, axes.get_xaxis_transform()
    rows = {} if s["motion"] == "transient" else _mesh_frequencies_khz(s)
    for row, ((name, step), colour) in enumerate(zip(rows.items(), cycle((GREY, COLOURS[2], COLOURS[4])))):
        top, harmonics = 1 - _TICK * row, step * np.arange(1, _MARKED_HARMONICS + 1)
        axes.vlines(harmonics, top - _TICK, top, colour, transform=across, linewidth=1.5, label=name)
    # Many lines of full height would hide the spectrum's own.
    top = 1 - _TICK * len(rows)
    look: dict[str, Any] = {"transform": across, "linewidth": 0.8, "label": "modes that the mesh excites"}
    if len(naturals) > _MOST_MODE_LINES:
        axes.vlines(naturals, top - _TICK, top, RED, **look)
    else:
        axes.vlines(naturals, 0, 1, RED, "dashed", **look)
    wanted = max((5.5 if s["pattern_cycles"] == 1 else 3.5) * mesh, 1.3 * _reach_khz(result, key))
    _draw(axes, result, key, 0.0, min(wanted, result.tables["spectra"]["frequency_hz"][-1] / 1e3))
    low, high = axes.get_ylim()
    axes.set_ylim(low, high * (high / low) ** (_TICK * max(len(rows) - 1, 0)))
    legend(axes)
    return figure


def _reach_khz(result: Result, key: str) -> float:
    """The highest excited mode. A train's may lie hundreds of orders above a slow mesh, with nothing in between."""
    highest = float(_naturals_khz(result).max())
    if "stages" not in result.summary:
        return highest
    frequency, amplitude = (result.tables["spectra"][column] for column in ("frequency_hz", key))
    notable = frequency[amplitude >= _NOTABLE * amplitude.max()]
    return min(highest, float(notable.max()) / 1e3)


def _mesh_frequencies_khz(s: dict[str, Any]) -> dict[str, float]:
    """By their names in a legend. Stages that share one are named once."""
    stages = {round(own["mesh_frequency_hz"], 3): name for name, own in mesh_figures(s.get("stages", {})).items()}
    if len(stages) < 2:
        return {"mesh harmonics": s["mesh_frequency_hz"] / 1e3}
    return {f"harmonics of “{name.partition('.')[0]}”": hertz / 1e3 for hertz, name in stages.items()}


def _round_a_harmonic(result: Result, families: list[Sidebands]) -> Figure:
    title = f"Sidebands of {harmonic_name(families[0].order)}"
    figure, axes = chart(title, "Frequency (kHz)", "Gear acceleration (rad/s²)")
    mesh = families[0].order * result.summary["mesh_frequency_hz"] / 1e3
    for family, colour in zip(families, COLOURS[1:], strict=False):
        places, name = mesh + family.spacing / 1e3 * _STEPS, f"steps of the {family.side}'s rotation"
        axes.vlines(places, 0.95, 1, colour, transform=axes.get_xaxis_transform(), linewidth=1.5, label=name)
    reach = (_STEPS[-1] + 0.5) * max(family.spacing for family in families) / 1e3
    _draw(axes, result, _ACCELERATION, max(mesh - reach, 0.0), mesh + reach)
    legend(axes)
    return figure


def _spectrogram(result: Result) -> Figure:
    time, frequency, amplitude = (result.arrays[f"spectrogram_{key}"] for key in ("time_s", "frequency_hz", "dte_um"))
    caption = "Mesh harmonics follow the speed, and grow where they cross a natural frequency."
    figure, axes = chart("Spectrogram of the DTE", "Time (ms)", "Frequency (kHz)", caption)
    speed = np.interp(time, result.histories["time_s"], result.histories["pinion_speed_rpm"])
    pinion, _ = gear_tables(result, shown_mesh(result)).values()
    mesh = np.abs(speed) / 60 * input_value(result, f"{pinion}.teeth") / 1e3
    for order in range(1, _TRACKED_HARMONICS + 1):
        name = f"mesh harmonics 1 to {_TRACKED_HARMONICS}" if order == 1 else None
        axes.plot(1e3 * time, order * mesh, ":", color=COLOURS[1], linewidth=0.9, label=name)
    axes.hlines(_naturals_khz(result), 1e3 * time[0], 1e3 * time[-1], RED, "dashed", linewidth=0.8, label="modes")
    legend(axes)
    amplitude_map(figure, axes, 1e3 * time, frequency / 1e3, amplitude, amplitude.max(), "Amplitude (µm)")
    axes.set_ylim(0, frequency[-1] / 1e3 or 1)
    return figure
