"""A response in time, and in its phase plane."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from scenarios._commands.run.spectra import sidebands
from scenarios._commands.run.stages import first_measured
from scenarios._report import Result
from scenarios._report.charts import GREY, RED, chart, legend, lines
from scenarios._report.topics import bearings
from scenarios._report.topics.shared import in_words
from scenarios._result import SIDES, Columns

_MIN_CYCLES, _TRAIN_CYCLES = 3, 8
_IRREGULAR_CYCLES, _IRREGULAR_PERIODS = 24, 4
"""Motion that does not repeat is shown for so many mesh cycles, or so many periods of its excitation if longer."""
_MOST_IN_PLANE, _MOST_AS_LINES = 40_000, 3000
"""In samples. A longer curve becomes a bitmap."""
_MOST_NAMED = 6
_BEARING_WAVES = 4
"""A train's fast shafts shake many times in a cycle of a slow mesh, so each is shown for so many of its own waves."""
_VISIBLE_RIPPLE = 0.1
"""Of a force's peak."""
_DTE, _RATE = "DTE (µm)", "Rate of DTE (mm/s)"


def has_section(result: Result) -> bool:
    """Whether a Poincaré section would show more than one point."""
    return "poincare" in result.tables and result.summary["motion"] not in ("period-1", "quasi-periodic")


def _shown_part(result: Result) -> Columns:
    """All of a transient, and otherwise a few periods after the start-up, with the time from their beginning."""
    s, whole, first = result.summary, result.histories, first_measured(result)
    if s["motion"] == "transient":
        return whole
    pattern = s["pattern_cycles"]
    periods = max(_IRREGULAR_CYCLES // pattern, _IRREGULAR_PERIODS)
    periods = int(s["motion"].partition("-")[2]) if s["motion"].startswith("period") else periods
    # A train repeats only when all its meshes do, which is too long to read.
    cycles = _TRAIN_CYCLES if "stages" in s and not sidebands(result) else max(periods * pattern, _MIN_CYCLES)
    time = whole["time_s"][first:] - whole["time_s"][first]
    count = max(int(np.searchsorted(time, cycles / s["mesh_frequency_hz"])), 2)
    return {key: values[first : first + count] for key, values in whole.items()} | {"time_s": time[:count]}


def _over_time(part: Columns, title: str, y_label: str, names: dict[str, str], caption: str = "") -> Figure:
    """Of several signals, those that stay at zero are left out."""
    series = {name: part[key] for key, name in names.items() if key in part and (part[key].any() or len(names) == 1)}
    return lines(title, "Time (ms)", y_label, 1e3 * part["time_s"], series or {"": 0 * part["time_s"]}, caption)


def histories(result: Result) -> dict[str, Figure]:
    part = _shown_part(result)
    over_time = partial(_over_time, part)
    pairs = {key: key.split("_")[2] for key in part if key.startswith("tooth_pair")}
    angular = {f"{side}_acceleration_rad_per_s2": side for side in SIDES}
    linear = {f"{side}_pitch_line_acceleration_m_per_s2": side for side in SIDES}
    sign = "The force is negative when the back flanks carry it." if result.summary["back_contact_fraction"] else ""
    made = {
        "dte": over_time("Dynamic transmission error", _DTE, {"dte_um": ""}),
        "mesh_force": over_time("Normal mesh force", "Force (N)", {"mesh_force_n": ""}, sign),
        "force_components": _force_components(part),
        "tooth_forces": over_time(
            "Force on each tooth pair", "Force (N)", pairs, "Successive tooth pairs have different colours."
        ),
        "angular_acceleration": over_time("Angular acceleration", "Acceleration (rad/s²)", angular),
        "linear_acceleration": over_time("Acceleration at the pitch circle", "Acceleration (m/s²)", linear),
        "phase_plane": _phase_plane(result, len(part["time_s"])),
    }
    centres = {f"{side}_{axis}_acceleration_m_per_s2": f"{side} {axis}" for side in SIDES for axis in "xyz"}
    if centres.keys() & part.keys():
        title = "Acceleration of the gear centres"
        made["bearing_acceleration"] = over_time(title, "Acceleration (m/s²)", centres, bearings.AXES)
    if result.summary["motion"] == "transient":
        made["speed"] = over_time("Pinion speed", "Speed (rpm)", {"pinion_speed_rpm": ""})
    if first_measured(result):
        made["start_up"] = _start_up(result)
    if has_section(result):
        made["poincare"] = _section(result)
    is_steady_train = "stages" in result.summary and result.summary["motion"] != "transient" and not sidebands(result)
    return made | _own_forces(part) | bearings.in_time(part, _BEARING_WAVES if is_steady_train else None)


def _force_components(part: Columns) -> Figure:
    """Without their means, where those would flatten the curves."""
    title = "Forces on the gear, with friction"
    names = {key: name for name in ("tangential", "radial", "axial") if (key := f"{name}_force_n") in part}
    tangential = part["tangential_force_n"]
    if np.ptp(tangential) >= _VISIBLE_RIPPLE * np.abs(tangential).max():
        return _over_time(part, title, "Force (N)", names)
    means = [f"{part[key].mean():.0f} N {name}" for key, name in names.items() if part[key].any()]
    ripples = part | {key: part[key] - part[key].mean() for key in names}
    return _over_time(ripples, title, "Force about its mean (N)", names, f"The means are {in_words(means)}.")


def _own_forces(part: Columns) -> dict[str, Figure]:
    """Each `Force` of the user's over its displacement."""
    ending = "_displacement_si"
    names = [key.removeprefix("force_").removesuffix(ending) for key in part if key.endswith(ending)]
    if not names:
        return {}
    caption = "The area of a loop is the energy that the force dissipates in one cycle."
    figure, axes = chart("Your own forces", "Displacement x (m or rad)", "Force (N or N·m)", caption)
    for name in names:
        displacement, force = part[f"force_{name}{ending}"], part[f"force_{name}_si"]
        axes.plot(displacement, force, linewidth=0.9, label=name, rasterized=len(force) > _MOST_AS_LINES)
    if len(names) <= _MOST_NAMED:
        legend(axes)
    return {"own_forces": figure}


def _start_up(result: Result) -> Figure:
    figure = _over_time(result.histories, "The whole run, with its start-up", _DTE, {"dte_um": "DTE"})
    begin, end = 1e3 * result.histories["time_s"][[first_measured(result), -1]]
    figure.axes[0].axvspan(begin, end, color=GREY, alpha=0.15, linewidth=0, label="covered by the statistics")
    legend(figure.axes[0])
    return figure


def _phase_plane(result: Result, shown_samples: int) -> Figure:
    settled = result.summary["settled"]
    last = slice(-(shown_samples + 1 if settled else _MOST_IN_PLANE), None)
    dte, rate = (result.histories[key][first_measured(result) :][last] for key in ("dte_um", "dte_rate_mm_per_s"))
    figure, axes = chart("Phase plane", _DTE, _RATE)
    axes.plot(dte, rate, linewidth=0.9 if settled else 0.3, rasterized=len(dte) > _MOST_AS_LINES)
    return figure


def _section(result: Result) -> Figure:
    caption = (
        "The state, sampled once in each period of the excitation: n points for period-n motion, and a cloud for chaos."
    )
    figure, axes = chart("Poincaré section", _DTE, _RATE, caption)
    table, size = result.tables["poincare"], 9 if result.summary["settled"] else 3
    axes.plot(table["dte_um"], table["dte_rate_mm_per_s"], ".", color=RED, markersize=size, rasterized=True)
    return figure
