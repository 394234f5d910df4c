"""The report of a sensor's record, or of a labelled set of them."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure

from dynamics._signals.sampling import PASS_BAND
from scenarios._commands.signals import RECORDED, charts, measured_report
from scenarios._commands.signals.charts import gear_words, mesh_frequencies
from scenarios._report import Result, Verdict, caution, good, label, problem, quantity, rounded, significant
from scenarios._report.notation import capitalized
from scenarios._report.topics import study_charts
from scenarios._report.topics.factors import describe, factors, setting_headings, setting_text
from scenarios._report.topics.shared import Rows, in_words

_INDICATORS = ("fm4", "fm0", "rms", "kurtosis", "crest_factor")
_REPORT_ROWS, _TERMINAL_ROWS = 60, 15
_FEW_AVERAGES = 10
_VANISHED = 0.1
"""Of the strongest sideband."""
_HIGH_FM0 = 3.0
_MOSTLY_NOISE = 0.5
"""The difference signal's share of the power in a synchronous average."""

HIDDEN = (
    "measures",
    "column",
    "unit",
    "shaft",
    "record",
    "folder",
    "*.peak_tooth",
    "indicators.fm*",
    "mesh_frequencies_hz.*",
    "recording.*",
)
_LABELS = {
    **{f"indicators.{key}": label(key)[0] for key in _INDICATORS},
    "rate_hz": "Sample rate",
    "noise": "Noise over the signal's rms",
    "scatter_um": "Scatter of the pitch",
    "averages": "Revolutions averaged",
    "fm4_alarm": "FM4 threshold, seldom reached by noise",
    "peak_angle_deg": "Peak of the difference signal",
    "frequency_hz": "Shaft frequency",
}
_KEY_FIGURES = tuple(f"indicators.{key}" for key in _INDICATORS)


def _is_set(result: Result) -> bool:
    return len(result.summary["records"]) > 1


def _has_recording(result: Result) -> bool:
    return "recording" in result.summary


def key_figures(result: Result) -> tuple[str, ...]:
    return measured_report.KEY_FIGURES if _has_recording(result) else _KEY_FIGURES


def subject(result: Result) -> str:
    if _has_recording(result):
        return f"The recording {result.summary['recording']['file']} beside a simulated record"
    return f"A set of {len(result.summary['records'])} vibration records" if _is_set(result) else "Vibration record"


def labels(result: Result) -> dict[str, str]:
    of_record = f", record {result.summary['record']}" if _is_set(result) else ""
    named = {key: _LABELS[key] + of_record for key in _KEY_FIGURES}
    named |= {f"shafts.{gear}": capitalized(gear_words(gear)) for gear in result.summary["shafts"]}
    named |= {"indicators.rms": f"Rms in {result.summary['unit']}{of_record}"}
    return _LABELS | named | (measured_report.labels(result.summary) if _has_recording(result) else {})


def verdict(result: Result) -> list[Verdict]:
    s = result.summary
    if _has_recording(result):
        simulated = [replace(each, text=f"In the simulation: {each.text}") for each in _of_record(s)[:1]]
        return [
            measured_report.verdict(s["recording"]),
            *_few_averages(s["recording"], "Record for longer."),
            *simulated,
        ]
    if not _is_set(result):
        return _of_record(s)
    done = [row for row in s["records"] if "error" not in row]
    found = []
    if failed := len(s["records"]) - len(done):
        found.append(problem(f"{failed} of {len(s['records'])} records failed. The warnings and their rows say why."))
    values = [row["fm4"] for row in done if row["fm4"]]
    if not values:
        return [*found, caution("No record has an FM4. The warnings say why.")]
    lowest, highest = significant(min(values)), significant(max(values))
    alarms, settings = sum(row["alarm"] for row in done), describe(s["records"][s["record"] - 1], s["setting_units"])
    text = (
        f"FM4 stands out from noise in {alarms or 'none'} of {len(done)} records. Its minimum is {lowest}, and "
        f"its maximum {highest}, in record {s['record']}{f' ({settings})' if settings else ''}."
    )
    if apart := sum(row["alarm"] and row["contact_state"] != "full contact" for row in done):
        text += f" In {apart} of them the teeth lose contact, which raises it even if every tooth is healthy."
    return [*found, caution(text) if alarms else good(text)]


def _of_record(s: dict[str, Any]) -> list[Verdict]:
    shaft = s["shafts"][s["shaft"]]
    if shaft["fm4"] is None:
        return [caution("This record has no FM4, so it cannot show a local fault. The warnings say why.")]
    fm4, alarm = significant(shaft["fm4"]), significant(shaft["fm4_alarm"], 2)
    if shaft["fm4"] <= shaft["fm4_alarm"]:
        found = [good(f"No tooth stands out: FM4 is {fm4}, where noise gives about 3 and seldom more than {alarm}.")]
    elif s["contact_state"] != "full contact":
        text = f"FM4 is {fm4}, but the teeth lose contact. Their impacts raise it even if every tooth is healthy."
        found = [caution(text)]
    else:
        alike = len({own["frequency_hz"] for own in s["shafts"].values()}) == 1 and "suspects" not in s
        where = "one of the gears, which turn at the same speed," if alike else f"the {gear_words(s['shaft'])}"
        text = (
            f"A tooth of {where} stands out: FM4 is {fm4}, where noise seldom gives more than {alarm}. The difference "
            f"signal peaks at {shaft['peak_angle_deg']:.0f}°. Look at tooth {shaft['peak_tooth']} first, and then at "
            "its neighbours."
        )
        found = [problem(text + _other_suspects(s))]
    return found + _few_averages(s, "Raise --seconds.")


def _few_averages(s: dict[str, Any], advice: str) -> list[Verdict]:
    fewest = min(s["shafts"], key=lambda side: s["shafts"][side]["averages"])
    if not 0 < (count := s["shafts"][fewest]["averages"]) < _FEW_AVERAGES:
        return []
    text = (
        f"The average of the {gear_words(fewest)} is over only {count} turns, so other gears and the noise show in it."
    )
    return [caution(f"{text} {advice}")]


def _other_suspects(s: dict[str, Any]) -> str:
    """The sensor alone cannot choose among the teeth that were in mesh at the same time."""
    first, *others = s.get("suspects") or [{}]
    if not others:
        return ""
    teeth = defaultdict(set)
    for other in others:
        teeth[other["shaft"]].add(other["tooth"])
    named = [
        f"{'teeth' if len(own) > 1 else 'tooth'} {in_words(list(map(str, sorted(own))))} of the {gear_words(gear)}"
        for gear, own in teeth.items()
    ]
    return (
        f" In mesh at the same time: {'; '.join(named)}. One sensor cannot rule those out, but the meshes' own "
        f"transmission errors put the fault in {first['place']}."
    )


def _sideband_finding(result: Result) -> list[str]:
    if not (table := result.tables.get("sidebands")):
        return []
    steps, amplitude = table["carrier_steps"], table[result.summary["column"]]
    strongest = amplitude.argmax()
    if not steps[strongest]:
        return ["About the planets' mesh frequency, the strongest line is that frequency itself."]
    side = "above" if steps[strongest] > 0 else "below"
    times = f"{abs(steps[strongest])} times " if abs(steps[strongest]) > 1 else ""
    text = (
        f"About the planets' mesh frequency, the strongest line is at {table['frequency_hz'][strongest]:.5g} Hz, which "
        f"is {times}the carrier's frequency {side} it."
    )
    if (amplitude[steps == 0] < _VANISHED * amplitude.max()).any():
        text += (
            " The mesh frequency itself almost vanishes, because the planets mesh out of phase. That does not "
            "indicate a fault."
        )
    return [text]


def findings(result: Result) -> list[str]:
    s = result.summary
    scatter = f", and the pitch scatters by {s['scatter_um']:g} µm" if s["scatter_um"] else ""
    kind = "simulated " if _has_recording(result) else ""
    meshing = [
        quantity("mesh_frequency_hz", frequency) + (f" in stage {stage}" if stage else "")
        for stage, frequency in mesh_frequencies(s).items()
    ]
    found = [
        f"The sensor, {s['sensor']}, measures {s['measures']}. The model has no housing between the gear and the "
        "sensor, so a real sensor shows different levels, and also the housing's resonances.",
        f"A {kind}record has {s['samples']} samples at {s['rate_hz']:g} Hz. It is accurate up to "
        f"{PASS_BAND * s['rate_hz']:.0f} Hz, and the mesh frequency is {in_words(meshing)}.",
        *_sideband_finding(measured_report.recorded(result) if _has_recording(result) else result),
        f"The {kind}noise is {100 * s['noise']:.3g} % of the signal's rms{scatter}, with the seed {s['seed']}.",
    ]
    if _has_recording(result):
        return measured_report.findings(s) + found
    if not _is_set(result):
        shown = {key: rounded(key, value) for key, value in s["indicators"].items()}
        found.append(
            f"The rms is {shown['rms']} {s['unit']}, the kurtosis {shown['kurtosis']}, the crest factor "
            f"{shown['crest_factor']} and FM0 {shown['fm0']}.{_high_fm0(result)}"
        )
    return found + ([f"The records and labels.csv are in {s['folder']}."] if s["folder"] else [])


def _high_fm0(result: Result) -> str:
    """Why it is high, if that is for want of mesh harmonics at this sensor."""
    s = result.summary
    gear, own = max(s["shafts"].items(), key=lambda each: each[1]["fm0"] or 0)
    if (own["fm0"] or 0) < _HIGH_FM0 or not own["fm4"] or own["fm4"] > own["fm4_alarm"]:
        return ""
    average = result.tables[f"{gear}_average"]
    share = average[f"difference_{s['column']}"].var() / average[s["column"]].var()
    text = (
        f" FM0 is high because the mesh harmonics of the {gear_words(gear)} are weak at this sensor: {share:.0%} of "
        "the power in its average is noise and other vibration. That does not indicate a fault."
    )
    return text if share > _MOSTLY_NOISE else ""


def _rows(result: Result, most: int, reasons: bool) -> Rows | None:
    s, records = result.summary, result.summary["records"]
    if not _is_set(result):
        return measured_report.indicator_rows(s) if _has_recording(result) else None
    settings = setting_headings(records, s["setting_units"])
    names = [f"Rms ({s['unit']})" if key == "rms" else label(key)[0] for key in _INDICATORS]
    rows = [["Record", *settings.values(), *names]]
    for number, row in enumerate(records[:most], 1):
        cells = [str(number), *(setting_text(row["settings"][key]) for key in settings)]
        if "error" in row:
            rows.append([*cells, row["error"] if reasons else "failed"])
        else:
            rows.append(cells + [rounded(key, row[key]) for key in _INDICATORS])
    return rows + ([[f"{len(records) - most} more in records.csv"]] if len(records) > most else [])


def listing(result: Result) -> Rows | None:
    return _rows(result, _REPORT_ROWS, reasons=True)


def brief(result: Result) -> Rows | None:
    return _rows(result, _TERMINAL_ROWS, reasons=False)


def extras(result: Result) -> dict[str, Any]:
    if not _has_recording(result):
        return {}
    tables = {"Mesh harmonics of the averages": measured_report.harmonic_rows(result.summary)}
    return {"listing_heading": "Indicators", "tables": tables}


def lead(result: Result) -> list[str]:
    if _has_recording(result):
        gear = result.summary["recording"]["shaft"]
        return measured_report.side_by_side([f"{gear}_orders", f"{gear}_difference"])
    second = "sidebands" if "sidebands" in result.tables else "envelope_spectrum"
    return list(_INDICATORS[:2]) if _is_set(result) else [f"{result.summary['shaft']}_difference", second]


def left_out(result: Result) -> list[str]:
    """Gears with the same speed and the same mesh frequency have the same averages. The verdict's gear is kept."""
    s, seen, repeats = result.summary, set[tuple[float, float]](), []
    for gear in sorted(s["shafts"], key=lambda gear: gear != s.get("recording", s)["shaft"]):
        own = s["shafts"][gear]["frequency_hz"], mesh_frequencies(s)[gear.rpartition("_")[0]]
        frequencies = round(own[0], 6), round(own[1], 6)
        repeats += [gear] if frequencies in seen else []
        seen.add(frequencies)
    names = [f"{gear}_{kind}" for gear in repeats for kind in ("average", "difference", "orders")]
    return measured_report.side_by_side(names) if "recording" in s else names


def sections(result: Result) -> dict[str, list[str]]:
    record = f"Record {result.summary['record']}, with the maximum FM4" if _is_set(result) else "The record"
    gears = result.summary["shafts"]
    plots = {
        "The other indicators": list(_INDICATORS),
        record: ["signal", "spectrum", "sidebands", "envelope_spectrum"],
        "Synchronous averages": [f"{gear}_{kind}" for gear in gears for kind in ("average", "difference")],
        "Order spectra": [f"{gear}_orders" for gear in gears],
    }
    return {heading: measured_report.side_by_side(names) for heading, names in plots.items()} | {
        "Speed": [f"{RECORDED}speed"]
    }


def figures(result: Result) -> dict[str, Figure]:
    made = (_over_the_set(result) if _is_set(result) else {}) | charts.of_record(result)
    return measured_report.figures(result, made) if _has_recording(result) else made


def _over_the_set(result: Result) -> dict[str, Figure]:
    records = result.summary["records"]
    varied = factors(records, result.summary["setting_units"])
    made = {}
    for key in _INDICATORS:
        if any(row.get(key) is not None for row in records):
            if len(varied) <= 2:
                made[key] = study_charts.over(records, varied, key, label(key)[0])
            else:
                made[key] = study_charts.spread(records, varied[0], key, label(key)[0])
    made["rms"].axes[0].set_ylabel(f"Rms ({result.summary['unit']})")
    return made
