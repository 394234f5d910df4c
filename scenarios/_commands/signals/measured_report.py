"""What the report says and shows of a measured recording, beside the simulated record."""

import math
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure
from matplotlib.text import Text

from scenarios._commands.signals import RECORDED, UNSCALED, charts
from scenarios._report import Result, Verdict, caution, good, label, problem, rounded, significant
from scenarios._report.charts import GREY, lines
from scenarios._report.notation import capitalized
from scenarios._report.topics.shared import Rows

KEY_FIGURES = ("recording.indicators.fm4", "indicators.fm4", "recording.indicators.rms", "indicators.rms")
_SAME_SHAFT = 1e-3
_SPEED_ROOM = 0.005
"""Of the speed: its plot spans this at least, so that a steady one looks steady."""
_SOURCES = {
    "case": "the case, as the recording has no tacho or speed",
    "channel": "{speed_channel}, on the {speed_shaft} shaft",
    "tacho": "the pulses of {speed_channel}, {pulses:g} in a revolution of the {speed_shaft} shaft",
}


def recorded(result: Result) -> Result:
    """The recording in the form of a simulated record."""
    tables = {name.removeprefix(RECORDED): own for name, own in result.tables.items() if name.startswith(RECORDED)}
    return replace(result, summary=result.summary["recording"], tables=tables)


def labels(s: dict[str, Any]) -> dict[str, str]:
    unit = s["recording"]["unit"]
    names = "FM4, recorded", "FM4, simulated", f"Rms{f' in {unit}' if unit else ''}, recorded"
    return dict(zip(KEY_FIGURES, (*names, f"Rms in {s['unit']}, simulated"), strict=True))


def verdict(r: dict[str, Any]) -> Verdict:
    shaft, gear = r["shafts"][r["shaft"]], charts.gear_words(r["shaft"])
    if r["in_step"] is False:
        return problem(
            "The recording's averages are not in step with the mesh, so do not trust them. The warnings say why."
        )
    if shaft["fm4"] is None:
        return caution("The recording has no FM4, so it cannot show a local fault. The warnings say why.")
    level = f"FM4 is {significant(shaft['fm4'])}, where noise seldom gives more than {shaft['fm4_alarm']:.1f}"
    if shaft["fm4"] <= shaft["fm4_alarm"]:
        text = f"No tooth stands out in the recording: {level}."
        return caution(f"{text} But clipping can hide one.") if r["clipped_fraction"] else good(text)
    alike = [name for name, own in r["shafts"].items() if math.isclose(own["frequency_hz"], shaft["frequency_hz"])]
    gears = " or the ".join(map(charts.gear_words, alike))
    text = f"In the recording, a tooth of the {gears} stands out: {level}."
    text += " Teeth that lose contact raise it too."
    if r.get("pulses") == 1 and math.isclose(r["pulse_frequency_hz"], shaft["frequency_hz"], rel_tol=_SAME_SHAFT):
        text += (
            f" The difference signal peaks {shaft['peak_angle_deg']:.0f}° after the tacho's pulse. If tooth 1 of the "
            f"{gear} enters the mesh at that pulse, look at tooth {shaft['peak_tooth']} first."
        )
    return problem(text)


def findings(s: dict[str, Any]) -> list[str]:
    r = s["recording"]
    speeds = dict.fromkeys(f"{r[key]:.0f}" for key in ("speed_min_rpm", "speed_max_rpm"))
    found = [
        f"The recording is {r['channel']} of {r['file']}: {r['samples']} samples at {r['rate_hz']:g} Hz, or "
        f"{r['duration_s']:.4g} s. It is examined in the same way as the simulated record.",
        f"Its input speed is {' to '.join(speeds)} rpm. That is from {_SOURCES[r['speed_source']].format(**r)}"
        f"{', corrected by the mesh line' if 'speed_factor' in r else ''}.",
    ]
    if r["samples"] != s["samples"]:
        found.append(
            f"The simulated record lasts {s['duration_s']:.4g} s. FM4 depends on how much noise the averaging leaves, "
            "so match --seconds and --noise to the recording before you compare it closely."
        )
    return found


def indicator_rows(s: dict[str, Any]) -> Rows:
    both, rows = (s["recording"], s), [["Indicator", "Recorded", "Simulated"]]
    rows.append(["Input speed (rpm)", *(f"{s['recording'][key]:.1f}" for key in ("speed_rpm", "simulated_speed_rpm"))])
    rows.append(["Rms", *(f"{rounded('rms', own['indicators']['rms'])} {own['unit']}".strip() for own in both)])
    for key in ("kurtosis", "crest_factor"):
        rows.append([label(key)[0], *(rounded(key, own["indicators"][key]) for own in both)])
    for gear in s["shafts"]:
        for key, name in (("averages", "revolutions averaged"), ("fm0", "FM0"), ("fm4", "FM4")):
            heading = f"{capitalized(charts.gear_words(gear))}: {name}"
            rows.append([heading, *(rounded(key, own["shafts"][gear][key]) for own in both)])
    return rows


def harmonic_rows(s: dict[str, Any]) -> Rows | None:
    r, rows = s["recording"], []
    for row in r["mesh_harmonics"]:
        is_comparable = r["column"] != UNSCALED and row["recorded"] and row["simulated"]
        apart = f"{20 * math.log10(row['recorded'] / row['simulated']):+z.1f}" if is_comparable else "–"
        name = f"{row['stage']}: {row['harmonic']}" if row["stage"] else str(row["harmonic"])
        rows.append([name, rounded("amplitude", row["recorded"]), rounded("amplitude", row["simulated"]), apart])
    header = ["Harmonic", charts.in_unit("Recorded", r), charts.in_unit("Simulated", s), "Recorded over simulated (dB)"]
    return [header, *rows] if rows else None


def side_by_side(names: list[str]) -> list[str]:
    """The recording's plot on the left of each simulated one."""
    return [start + name for name in names for start in (RECORDED, "")]


def figures(result: Result, simulated: dict[str, Figure]) -> dict[str, Figure]:
    """Spectra of the same unit share their scale. Other plots keep their own, since a housing changes the level."""
    own = recorded(result)
    measured = charts.of_record(own, is_simulated=False)
    for side, made in (("recorded", measured), ("simulated", simulated)):
        for axes in (figure.axes[0] for figure in made.values()):
            title = next(
                text
                for text in axes.get_children()
                if isinstance(text, Text) and text.get_text() == axes.get_title("left")
            )
            title.set_text(f"{side.capitalize()}: {title.get_text().lower()}")
    for name in measured.keys() & simulated.keys() if own.summary["column"] != UNSCALED else ():
        if (both := [measured[name].axes[0], simulated[name].axes[0]])[0].get_yscale() == "log":
            limits = [limit for axes in both for limit in axes.get_ylim()]
            for axes in both:
                axes.set_ylim(min(limits), max(limits))
    return simulated | {RECORDED + name: figure for name, figure in (measured | {"speed": _speed(own)}).items()}


def _speed(own: Result) -> Figure:
    table, r = own.tables["speed"], own.summary
    caption = "The dashed line is the simulation's mean speed."
    figure = lines(
        "Recorded: speed", "Time (s)", "Input speed (rpm)", table["time_s"], {"": table["speed_rpm"]}, caption
    )
    axes, speeds = figure.axes[0], [r[key] for key in ("speed_min_rpm", "speed_max_rpm", "simulated_speed_rpm")]
    axes.axhline(r["simulated_speed_rpm"], color=GREY, linestyle="--", linewidth=1)
    axes.set_ylim(min(speeds) - _SPEED_ROOM * max(speeds), max(speeds) * (1 + _SPEED_ROOM))
    return figure
