"""The report of geometry and statics."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._commands.mesh import charts
from scenarios._report import Result, Verdict, caution, good, quantity
from scenarios._report.topics import flank, flank_verdicts, shared
from scenarios._result import SIDES
from scenarios._result.sheets import SHEETS

SUBJECT = "Geometry and statics"
KEY_FIGURES = ("ste_peak_to_peak_um", "pressure_max_mpa", "face_load_factor", "stiffness_mean_n_per_um")
LABELS = flank_verdicts.LABELS | {
    "torque_nm": "Given torque",
    "ste_peak_to_peak_um": "STE, peak to peak",
    "ste_with_friction_peak_to_peak_um": "STE with friction, peak to peak",
    "stiffness_mean_n_per_um": "Mean mesh stiffness",
    "extended_stiffness_min_n_per_um": "Minimum stiffness with corner contact",
    "extended_stiffness_max_n_per_um": "Maximum stiffness with corner contact",
    "extended_stiffness_mean_n_per_um": "Mean stiffness with corner contact",
    "shaft_misalignment_um": "Misalignment from the shafts",
    "least_backlash_mm": "Minimum recommended backlash",
    "half_load_ste_peak_to_peak_um": "STE at half load",
    "half_load_before_ste_peak_to_peak_um": "STE at half load without it",
}
SECTIONS = {
    "Over the flank": ("modification", "modification_coast", "pressure_map", "flash_map", "film_map", "load_share"),
    "Along the face": ("face_load", "root_stress"),
    "Transmission error and stiffness": ("ste", "ste_harmonics", "ste_over_torque", "harris_map", "stiffness"),
    "Geometry": ("mesh",),
}
_NO_RIPPLE, _QUIET = 1e-9, 0.05
"""The first harmonic over the mean deflection. Plain spur teeth have 0.1 to 0.25, and good helical ones about 0.01."""
_PART_LOAD, _GREATER = 0.25, 1.2
"""Torques down to this share of the given one are mentioned, if their harmonic is so many times greater."""
_OFF_CENTRE = 0.05
"""Of the face width."""
_ON_THE_SHEETS = ("*_diameter_mm", "profile_shift", "tooth_thickness_mm", "span_*", "*pin*_mm", "*_tolerance_um")


def lead(result: Result) -> tuple[str, ...]:
    if "ste_over_torque" in result.tables:
        return "contact_pattern", "ste", "ste_over_torque", "harris_map"
    return "ste", "stiffness"


def left_out(result: Result) -> list[str]:
    """With a given stiffness, or without load, many are level lines."""
    tables = result.tables
    over_torque = [values for key, values in tables.get("ste_over_torque", {}).items() if key != "torque_nm"]
    no_ripple = _NO_RIPPLE * result.summary.get("deflection_mean_um", 0.0)
    return shared.flat_statics(tables["statics"]) + shared.where_true(
        {
            "ste_harmonics": shared.is_flat(tables["statics"]["ste_um"]),
            "ste_over_torque": np.max(over_torque, initial=0.0) <= no_ripple,
            "harris_map": shared.is_flat(*result.arrays["harris_ste_um"]),
            "face_load": shared.is_flat(tables.get("face_load", {}).get("load_n_per_mm", ())),
        }
    )


def hidden(result: Result) -> list[str]:
    on_sheets = [f"{side}_{key}" for side in SIDES for key in _ON_THE_SHEETS if SHEETS in result.summary]
    return on_sheets + ([] if shared.has_corner_contact(result.tables["statics"]) else ["extended_stiffness_*"])


def verdict(result: Result) -> list[Verdict]:
    s = result.summary
    found = flank_verdicts.tips_and_edges(result)
    if "ste_harmonics_um" in s and result.arrays["flank_load_n_per_mm"].any():
        found += [_excitation(result), *_centring(result)]
    return found + ([_relief(result)] if s.get("best_relief") else [])


def _excitation(result: Result) -> Verdict:
    first, mean = result.summary["ste_harmonics_um"][0], result.summary["deflection_mean_um"]
    if first < _NO_RIPPLE * mean:
        return good("The STE has no ripple at the mesh frequency.")
    text = (
        "The first harmonic of the static transmission error (STE), which excites whine, is "
        f"{quantity('ste_um', first)}: "
    )
    text += f"{first / mean:.1%} of the teeth's deflection."
    table = result.tables["ste_over_torque"]
    torque, harmonic = table["torque_nm"], table["ste_harmonic_1_um"]
    given = result.summary["torque_nm"]
    lighter = np.flatnonzero((torque / given >= _PART_LOAD) & (torque / given < 1))
    loudest = first
    if len(lighter) and harmonic[worst := lighter[harmonic[lighter].argmax()]] > _GREATER * first:
        loudest = float(harmonic[worst])
        text += f" At {quantity('torque_nm', float(torque[worst]))} it is greater: {quantity('ste_um', loudest)}."
    if loudest <= _QUIET * mean:
        return good(text)
    command = shared.optimize_command(result)
    return caution(f"{text} {command} finds the relief and crowning that lower it over a range of torques.")


def _centring(result: Result) -> list[Verdict]:
    """Once the load has reached an edge, the verdict on that says it."""
    s, width = result.summary, np.ptp(result.arrays["flank_face_mm"])
    if abs(s["load_center_mm"]) <= _OFF_CENTRE * width or flank_verdicts.edge_carries(s):
        return []
    text = f"The load's centre is {s['load_center_mm']:+.1f} mm off the middle of the face"
    text += f", and the face load factor is {s['face_load_factor']:.2f}."
    if tilt := s["shaft_misalignment_um"]:
        text += f" The shafts add {tilt:+.3g} µm of misalignment at this load."
    return [caution(f"{text} A lead slope C_Hβ can centre the load, but only at one torque.")]


def _relief(result: Result) -> Verdict:
    best, (pinion, gear) = result.summary["best_relief"], shared.gear_words(result).values()
    text = (
        f"The minimum STE, {best['ste_peak_to_peak_um']:.3g} µm peak to peak, comes with a {best['shape']} "
        f"tip_relief C_αa of {best['tip_relief_um']:.3g} µm on both gears, with tip_relief_start = "
        f"{best['pinion_start_mm']:.6g} mm on the {pinion} and {best['gear_start_mm']:.6g} mm on the {gear}. That "
        "relief suits only this torque."
    )
    if "half_load_ste_peak_to_peak_um" not in best:
        return caution(text)
    after, before = best["half_load_ste_peak_to_peak_um"], best["half_load_before_ste_peak_to_peak_um"]
    text += f" At half this torque the STE is {after:.3g} µm, {'worse' if after > before else 'better'} than the "
    text += f"{before:.3g} µm of the flanks as they are. For a range of torques, use {shared.optimize_command(result)}."
    return caution(text) if after > before else good(text)


def findings(result: Result) -> list[str]:
    s = result.summary
    found = [
        f"The centre distance is {s['center_distance_mm']:.6g} mm, at a working pressure angle of "
        f"{s['working_pressure_angle_deg']:.5g}° and a backlash of {round(s['backlash_mm'], 4):.3g} mm.",
        f"The contact ratio is {s['contact_ratio']:.3f}"
        + (f" and the overlap ratio {s['overlap_ratio']:.3f}." if s["overlap_ratio"] else "."),
        *_stiffness_findings(result),
        f"STE is {s['ste_peak_to_peak_um']:.3g} µm peak to peak, "
        f"and {s['ste_with_friction_peak_to_peak_um']:.3g} µm with friction.",
    ]
    if s.get("pressure_max_mpa"):
        found.append(
            f"The load peaks at {quantity('load_n_per_mm', s['line_load_max_n_per_mm'])} and the pressure at "
            f"{s['pressure_max_mpa']:.0f} MPa. The face load factor is {s['face_load_factor']:.2f}, "
            f"and the load's centre lies {s['load_center_mm']:+z.1f} mm from the middle of the face."
        )
    if s.get("shaft_misalignment_um"):
        found.append(f"The shafts and bearings add {s['shaft_misalignment_um']:+.3g} µm of misalignment.")
    return found + shared.root_finding(result)


def _stiffness_findings(result: Result) -> list[str]:
    s = result.summary

    def span(name: str) -> str:
        return f"{s[f'{name}_min_n_per_um']:.0f} to {s[f'{name}_max_n_per_um']:.0f} N/µm"

    text = (
        f"Mesh stiffness, as force over deflection, runs from {span('stiffness')}, with a mean of "
        f"{s['stiffness_mean_n_per_um']:.0f}. ISO 6336-1 gives {s['iso_stiffness_n_per_um']:.0f}, for unmodified, "
        "aligned teeth on a standard body."
    )
    if s.get("tip_load_fraction") is not None:  # A given stiffness has no tips, and owes nothing to the body.
        text += (
            " Here the flanks are modified or misaligned, and closing that gap counts as deflection."
            if np.ptp(result.arrays["modification_coast_um" if s["torque_nm"] < 0 else "modification_drive_um"])
            else " Here the compliance of the gear body, down to the bore, counts too."
        )
    if not shared.has_corner_contact(result.tables["statics"]):
        return [text]
    return [text, f"With corner contact outside the path of contact, the stiffness is {span('extended_stiffness')}."]


def extras(result: Result) -> dict[str, Any]:
    return {"warnings_beyond_verdict": flank_verdicts.warnings_beyond(result)}


def figures(result: Result, in_short: bool = False) -> dict[str, Figure]:
    """A train's report has them `in_short`, for each of its meshes."""
    statics, has_survey = result.tables["statics"], "ste_over_torque" in result.tables
    passing = "The maximum at each position on the face, as the tooth passes through the mesh."
    made = {"mesh": shared.drawing(result), "ste": shared.static_error(statics)}
    made |= {"ste_over_torque": charts.over_torque(result), "face_load": charts.face_load(result)} if has_survey else {}
    made |= flank.contact_maps(result, only_pattern=in_short) | shared.root_stress(result, passing)
    if in_short:
        return made
    made["stiffness"] = shared.stiffness(statics, result.summary["iso_stiffness_n_per_um"])
    made |= {"load_share": charts.load_share(result), "harris_map": charts.harris_map(result)}
    made |= {"ste_harmonics": charts.harmonics(result)} if has_survey else {}
    return made | flank.modification_maps(result)
