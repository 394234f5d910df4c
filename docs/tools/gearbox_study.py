"""The generated parts of docs/gearbox-study.md, from a run of the page's own files and commands."""

import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
from blocks import table
from samples import commands

import scenarios

PAGE = Path(__file__).resolve().parents[1] / "gearbox-study.md"
OPTIMIZED = {"first": "first", "second": "both"}
"""For each stage, the folder of its `optimize`."""
RATINGS = ("iso", "simulated")


@cache
def results():
    """By the folder that each command writes."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for command in commands(PAGE, folder):
            subprocess.run(command, shell=True, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        return {path.parent.name: scenarios.load_result(path) for path in folder.glob("*/result.npz")}


def verdict():
    return f"> {results()['plain'].findings()[0]}"


def modifications():
    def chosen(stage, key):
        size = results()[OPTIMIZED[stage]].summary["settings"].get(f"stages.{stage}.{key}") or 0
        return f"{size:.1f}".replace("-", "−")

    keys = {
        "Tip relief C_αa of the pinion": "pinion.tip_relief",
        "Tip relief C_αa of the gear": "gear.tip_relief",
        "Crowning C_β of the pinion": "pinion.crowning",
        "Lead slope C_Hβ of the pinion": "pinion.lead_slope",
    }
    rows = [[name, *(chosen(stage, key) for stage in OPTIMIZED)] for name, key in keys.items()]
    return table(["Modification (µm)", "First stage", "Second stage"], rows)


def gains():
    def change(stage, key, style):
        summary = results()[OPTIMIZED[stage]].summary
        return " → ".join(format(summary[when][key], style).replace("%", " %") for when in ("before", "after"))

    figures = {
        "Peak pressure (MPa)": ("pressure_max_mpa", ".0f"),
        "Root stress of the gear (MPa)": ("root_stress_gear_mpa", ".0f"),
        "Load on the tips, of the peak": ("tip_region_load_fraction", ".0%"),
        "Load on the ends of the face, of the peak": ("edge_load_fraction", ".0%"),
        "First harmonic of the STE (µm)": ("ste_first_harmonic_um", ".2f"),
    }
    rows = [[name, *(change(stage, *figure) for stage in OPTIMIZED)] for name, figure in figures.items()]
    return table(["Plain → modified", "First stage", "Second stage"], rows)


def safeties():
    def lower_of_both_gears(key):
        return lambda rating: min(rating[gear][key] for gear in ("pinion", "gear"))

    def lowest_scuffing(rating):
        return min(rating["scuffing"][f"{method}_safety"] for method in ("contact", "integral"))

    def change(stage, loads, figure):
        ratings = (results()[name].summary["stages"][stage][loads] for name in ("plain", "modified"))
        return " → ".join(f"{figure(rating):.2f}" for rating in ratings)

    asked = results()["plain"].summary["stages"]["first"]
    figures = {
        "Face load factor K_Hβ, at the highest load": lambda rating: rating["factors"]["K_Hbeta"],
        f"Safety against pitting (minimum {asked['minimum_flank_safety']:g})": lower_of_both_gears("flank_safety"),
        f"Safety against root breakage (minimum {asked['minimum_root_safety']:g})": lower_of_both_gears("root_safety"),
        "Safety against scuffing": lowest_scuffing,
        "Safety against micropitting": lambda rating: rating["micropitting"]["safety"],
    }
    rows = [
        [name, *(change(stage, loads, figure) for stage in OPTIMIZED for loads in RATINGS)]
        for name, figure in figures.items()
    ]
    return table(["Plain → modified", "First, ISO", "First, simulated", "Second, ISO", "Second, simulated"], rows)


def whine():
    result = results()["whine"]
    peaks = [peak for peak in result.summary["whine_peaks"] if not peak["at_range_end"]][:3]
    figures = ("speed_rpm", "frequency_hz", "bearing_force_n")
    rows = [
        [peak["stage"], peak["harmonic"], *(f"{peak[key]:.0f}" for key in figures), peak["mode"] or "no resonance"]
        for peak in peaks
    ]
    header = ["Stage", "Harmonic", "Motor speed (rpm)", "Frequency (Hz)", "Bearing force (N)", "Mode"]

    curves, running = result.tables["whine"], result.case["operation"]["speed"]
    tone = curves[f"{peaks[0]['stage']}_order_{peaks[0]['harmonic']}_bearing_force_n"]
    there, slower, faster = np.interp(running * np.array([1, 0.9, 1.1]), curves["speed_rpm"], tone)
    hum = curves["second_order_1_bearing_force_n"]
    return (
        f"{table(header, rows)}\n\n"
        f"At the full belt's {running:g} rpm, the highest of these tones has {there:.0f} N. At 10 % less speed it has "
        f"{slower:.0f} N, and at 10 % more {faster:.0f} N. The second stage's own mesh frequency stays below all "
        f"modes, and gives a low hum of {hum.min():.0f} to {hum.max():.0f} N at every speed."
    )


def losses():
    summary, cycle = results()["losses"].summary, results()["losses"].tables["cycle"]
    cases = {name: {key: values[row] for key, values in cycle.items()} for row, name in enumerate(cycle["name"])}
    rows = []
    for name, own in (cases | {"Whole duty": summary}).items():
        total = own["input_power_w"] - own["output_power_w"]
        friction, bearings = own["loss_friction_w"], own["loss_bearings_w"]
        powers = (friction, bearings, total - friction - bearings, total)
        rows.append([name, *(f"{power:.0f}" for power in powers), f"{100 * own['efficiency']:.1f} %"])
    header = ["Load case", "Teeth's friction (W)", "Bearings (W)", "Seals and oil (W)", "Total (W)", "Efficiency"]
    lowest, highest = (100 * share for share in summary["efficiency_range"])
    return (
        f"{table(header, rows)}\n\n"
        f"The oil settles at {summary['oil_temperature_c']:.0f} °C. The other loss models put the efficiency between "
        f"{lowest:.1f} % and {highest:.1f} %."
    )


def plot(folder, name):
    return results()[folder].figures()[name]


BLOCKS = {f"gearbox {write.__name__}": write for write in (verdict, modifications, gains, safeties, whine, losses)}
PICTURES = {
    "gearbox-section": partial(plot, "plain", "gearbox_section"),
    "gearbox-pitting": partial(plot, "plain", "flank_safety"),
    "gearbox-before": partial(plot, "first", "drive_before_pattern"),
    "gearbox-after": partial(plot, "first", "drive_after_pattern"),
    "gearbox-whine": partial(plot, "whine", "whine_1"),
    "gearbox-losses": partial(plot, "losses", "by_stage"),
}
