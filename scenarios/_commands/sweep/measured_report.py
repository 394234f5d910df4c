"""What a sweep's report says and shows of a measured order cut, and of the damping that was fitted to it."""

from collections import defaultdict
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._commands.sweep.axis import Swept
from scenarios._report import Result, Verdict, caution, good, rounded, significant
from scenarios._report.charts import COLOURS, GREY, chart, legend, log_scale
from scenarios._report.notation import capitalized
from scenarios._report.topics.shared import Rows, in_words

_CLOSE, _OTHER_LEVEL = 2.0, 1.0
"""In dB: a residual that counts as agreement, and an offset that is worth naming."""
_RANGE, _SAME_LINE = 1e3, 0.1
_STYLES = {"simulated": ("-", "ours")}
_FITTED_STYLES = {"simulated": (":", "ours, as given"), "fitted": ("-", "ours, fitted")}
_CIRCLES: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 3, "fillstyle": "none", "zorder": 3}
_NAMES = {"dte": "DTE"}
Figures = dict[str, Any]


def _quantity(curve: Figures) -> str:
    name = _NAMES.get(curve["quantity"], curve["quantity"].replace("_", " "))
    name += " rms" if curve["harmonic"] is None and curve["quantity"] == "dte" else ""
    return name + (f" of “{curve['stage']}”" if curve["stage"] else "")


def _name(curve: Figures) -> str:
    return _quantity(curve) + (f", order {curve['harmonic']}" if curve["harmonic"] else "")


def _decibels(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}" if value < 1 else f"{value:.1f}"


def verdict(result: Result) -> list[Verdict]:
    if not (m := result.summary.get("measured")):
        return []
    if m["residual_db"] is None:
        return [caution(f"The model has none of the harmonics that {m['file']} holds, so nothing is compared.")]
    if fit := m["fit"]:
        return _of_fit(m, fit)
    curve = next(each for each in m["curves"] if each["points"])
    in_shape = " in shape" * all(each["shape_only"] for each in m["curves"])
    text = (
        f"With the case as given, ours differs{in_shape} from {m['file']} by {_decibels(m['residual_db'])} dB rms over "
        f"{m['points']} points. The measured {_name(curve)} is highest at {curve['peak_speed_rpm']:.0f} rpm, and ours "
        f"at {curve['simulated_peak_speed_rpm']:.0f} rpm."
    )
    return [good(text) if m["residual_db"] <= _CLOSE else caution(text)]


def _of_fit(m: Figures, fit: Figures) -> list[Verdict]:
    before, after = _decibels(fit["residual_before_db"]), _decibels(fit["residual_after_db"])
    if not fit["determined"]:
        text = f"{m['file']} does not determine the damping ratio: {fit['reason']}."
        return [caution(f"{text} The residual is {before} dB rms as given, and would be {after} dB at best.")]
    low, high = (significant(each) for each in fit["damping_ratio_range"])
    given = "" if fit["given_damping_ratio"] is None else f", where the case has {fit['given_damping_ratio']:g}"
    text = (
        f"The mesh's damping ratio was fitted to {m['file']}: it is {significant(fit['damping_ratio'])} ({low} to "
        f"{high} at 95 % confidence){given}. The residual goes from {before} to {after} dB rms. The agreement after a "
        "fit is no validation of the model: check it against a cut at another torque."
    )
    found = [caution(text)]
    if abs(offset := fit["offset_off_resonance_db"] or 0.0) > _OTHER_LEVEL:
        text = (
            f"Away from resonance, where damping has little effect, the measurement lies {abs(offset):.1f} dB "
            f"{'above' if offset > 0 else 'below'} ours. So the excitation differs, and the fitted ratio is too "
            f"{'low' if offset > 0 else 'high'} as a result. Check the micro-geometry, the torque and the unit."
        )
        found.append(caution(text))
    elif fit["residual_after_db"] > _CLOSE:
        found.append(
            caution("The fitted curves still differ from the measured ones, so the ratio also absorbs other errors.")
        )
    return found


def findings(result: Result) -> list[str]:
    if not (m := result.summary.get("measured")):
        return []
    found = []
    if shapes := dict.fromkeys(_quantity(each) for each in m["curves"] if each["shape_only"]):
        is_on_housing = any(each["quantity"] == "acceleration" for each in m["curves"])
        found.append(
            f"The model has no counterpart to the level of the measured {in_words(list(shapes))}, so only its shape "
            f"is compared{', with that of the bearing force' * is_on_housing}. Ours is scaled to it by a fitted gain."
        )
    if fit := m["fit"]:
        names = in_words(list(dict.fromkeys(f"“{each['column']}”" for each in m["curves"] if each["points"])))
        gains = f", beside {fit['fitted_gains']} gain{'s' * (fit['fitted_gains'] > 1)}" if fit["fitted_gains"] else ""
        found.append(
            f"The fit varied only {in_words(fit['keys'])}{', as one value' * (len(fit['keys']) > 1)}{gains}, by least "
            f"squares in dB. It used {fit['points']} points of {names}, from {fit['from_rpm']:.0f} to "
            f"{fit['to_rpm']:.0f} rpm, and {fit['sensitive_points']} of them respond to the damping."
        )
        if fit["determined"]:
            settings = " ".join(f"--set {key}={significant(fit['damping_ratio'])}" for key in fit["keys"])
            found.append(f"The rest of this report has the case's own damping. For the fitted one, add `{settings}`.")
    return found


def table(result: Result) -> Rows | None:
    if not (m := result.summary.get("measured")):
        return None
    is_fitted = bool(m["fit"] and m["fit"]["determined"])
    rows = [
        ["Curve", "Points compared", "Measured maximum", "Our maximum", "Measured over ours (dB)", "Residual (dB rms)"]
    ]
    rows[0] += ["After the fit"] * is_fitted
    for curve in m["curves"]:
        peaks = [
            f"{rounded('peak', curve[key])} {curve['unit']} at {curve[f'{key}_speed_rpm']:.0f} rpm"
            for key in ("peak", "simulated_peak")
        ]
        offset = "–" if curve["offset_db"] is None else f"{curve['offset_db']:+z.1f}"
        residuals = [curve["residual_db"], *[curve["fitted_residual_db"]] * is_fitted]
        rows.append([capitalized(_name(curve)), str(curve["points"]), *peaks, offset, *map(_decibels, residuals)])
    return rows


def _groups(result: Result) -> dict[str, dict[int, Figures]]:
    """For each plot, its curves by their numbers."""
    groups = defaultdict[tuple[str, str, bool], dict[int, Figures]](dict)
    for number, curve in enumerate(result.summary.get("measured", {}).get("curves", ()), 1):
        groups[_quantity(curve), curve["unit"], curve["shape_only"]][number] = curve
    return {f"measured_{number}": curves for number, curves in enumerate(groups.values(), 1)}


def plot_names(result: Result) -> list[str]:
    return list(_groups(result))


def figures(result: Result, axis: Swept) -> dict[str, Figure]:
    return {name: _chart(result, axis, curves) for name, curves in _groups(result).items()}


def _chart(result: Result, axis: Swept, curves: dict[int, Figures]) -> Figure:
    """Several curves have a colour each, and a logarithmic scale. A single one stands out against our lines."""
    (number, first), is_single = next(iter(curves.items())), len(curves) == 1
    is_fitted, is_factor = f"measured_{number}_fitted" in result.arrays, first["quantity"] == "dynamic_factor"
    styles = _FITTED_STYLES if is_fitted else _STYLES
    y_label = "Amplitude" if first["harmonic"] else "Rms"
    y_label = "Peak over nominal force" if is_factor else y_label + (f" ({first['unit']})" if first["unit"] else "")
    figure, axes = chart(f"Measured {_name(first) if is_single else _quantity(first)}", axis.heading, y_label)
    lowest, jumps = np.inf, False
    for (number, curve), colour in zip(curves.items(), cycle(COLOURS)):
        speeds, measured, *_ = result.tables[f"measured_{number}"].values()
        name = "measured" if is_single or not curve["harmonic"] else f"order {curve['harmonic']}"
        axes.plot(speeds, measured, color=COLOURS[1] if is_single else colour, label=name, **_CIRCLES)
        lowest = min(lowest, measured.min())
        for side, (style, _) in styles.items():
            up, down = result.arrays[f"measured_{number}_{side}"]
            differ = not np.allclose(up, down, rtol=_SAME_LINE)
            for line in (up, down) if differ else (up,):
                axes.plot(result.arrays[f"measured_{number}_speed_rpm"], line, style, color=colour, linewidth=1.2)
            jumps |= differ
    for style, name in styles.values():
        axes.plot([], [], style, color=COLOURS[0] if is_single else GREY, linewidth=1.2, label=name)
    if not (is_single or is_factor):
        log_scale(axes, max(lowest / 2, axes.dataLim.y1 / _RANGE), 1.5 * axes.dataLim.y1)
    elif not is_factor:
        axes.set_ylim(bottom=0)
    caption = "The circles are measured."
    caption += " Ours has two lines where a run up and a run down differ." * jumps
    caption += " Ours is scaled to the measured level, so only the shape counts." * first["shape_only"]
    figure.set_label(caption + " The fitted line was made to agree, so it is no validation." * is_fitted)
    axes.margins(x=0.01)
    legend(axes)
    return figure
