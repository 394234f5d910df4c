"""The report of a pocket, with a drawing that a slider turns."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._report import Result, Verdict, caution, good, problem, quantity
from scenarios._report.charts import FRAME, lines
from scenarios._report.topics import oil, shared
from scenarios._result import Columns

SUBJECT, TEMPLATE = "Pocket between the teeth", "pocket/page"
_ANGLE = "Pinion angle past the centred position (°)"
LABELS = {
    "separating_force_mean_n": "Mean separating force",
    "separating_force_max_n": "Peak separating force",
    "tangential_force_max_n": "Peak tangential force",
    "volume_min_mm3": "Minimum volume",
}
SECTIONS = {"Force on the gears": ("force",), "Geometry": ("volume", "areas")}
_SONIC, _HIGH = 0.09, 5.0
"""Gauge pressures in MPa: the one at which air chokes, and one that pushes on a tooth like a light working load."""
_MOSTLY_AIR = 0.05


def verdict(result: Result) -> list[Verdict]:
    s = result.summary
    if not s["pocket_pressure_max_mpa"]:
        return [good('This is the geometry alone. There is no pressure, since lubrication.method is "none".')]
    text = oil.trapping_finding(s)
    remedy = "More backlash or root clearance, a narrower face or a helix would vent the pockets."
    if s["pocket_pressure_max_mpa"] > _HIGH:
        return [problem(f"{text} A pressure this high loads the teeth and erodes their roots. {remedy}")]
    if s["pocket_pressure_max_mpa"] > _SONIC and s["oil_fraction"] < _MOSTLY_AIR:
        return [caution(f"{text} The air leaves at the speed of sound, which is heard as a whine. {remedy}")]
    return [good(text)]


def hidden(result: Result) -> list[str]:
    return [] if result.summary["pocket_pressure_max_mpa"] else ["trapping_*", "*_force_*"]


def key_figures(result: Result) -> list[str]:
    if result.summary["pocket_pressure_max_mpa"]:
        return ["pocket_pressure_max_mpa", "loss_trapping_w", "separating_force_mean_n", "volume_min_mm3"]
    return ["volume_min_mm3", "meshing_angle_deg", "meshing_time_ms"]


def lead(result: Result) -> tuple[str, ...]:
    """The drawing takes the other place."""
    return ("pressure" if result.summary["pocket_pressure_max_mpa"] else "volume",)


def left_out(result: Result) -> list[str]:
    return [] if result.tables["pocket"]["pressure_mpa"].any() else ["pressure"]


def findings(result: Result) -> list[str]:
    s = result.summary
    found = [
        f"A pocket exists for {s['meshing_angle_deg']:.3g}° of pinion rotation, "
        f"which takes {quantity('time_ms', s['meshing_time_ms'])}.",
        f"Its volume falls to {quantity('volume_mm3', s['volume_min_mm3'])}.",
    ]
    if force := s.get("separating_force_mean_n"):
        effect = "pushes the gears apart" if force > 0 else "draws the gears together"
        found.append(f"On average, the pressure in all pockets {effect} with {quantity('force_n', abs(force))}.")
    return found


def listing(result: Result) -> shared.Rows | None:
    return shared.listed(
        result.summary,
        ("angle_deg", "axial_area_mm2", "radial_area_1_mm2", "radial_area_2_mm2", "volume_mm3", "pressure_mpa"),
    )


brief = listing


def figures(result: Result) -> dict[str, Figure]:
    table = result.tables["pocket"]
    areas = {
        "axial, one end": table["axial_area_mm2"],
        "radial, drive": table["radial_area_1_mm2"],
        "radial, back": table["radial_area_2_mm2"],
    }
    pressure, note = {"": 1e3 * table["pressure_mpa"]}, "In a pocket of the pinion, in the middle of the face."
    drawn = {
        "areas": lines("Leak areas", _ANGLE, "Area (mm²)", table["angle_deg"], areas),
        "volume": lines("Pocket volume", _ANGLE, "Volume (mm³)", table["angle_deg"], {"": table["volume_mm3"]}),
        "pressure": lines("Pocket pressure", _ANGLE, "Gauge pressure (kPa)", table["angle_deg"], pressure, note),
    }
    if result.summary.get("separating_force_mean_n"):
        drawn["force"] = _force_chart(result.tables["pocket_force"])
    return drawn


def _force_chart(table: Columns) -> Figure:
    forces = {"separating": table["separating_force_n"], "tangential": table["tangential_force_n"]}
    note = (
        "The total force of all pockets on the gear. The tangential force is positive in the direction in which the "
        "teeth move."
    )
    x_label = "Mesh cycles from the start of a tooth pair's contact"
    return lines("Force of the pocket pressure", x_label, "Force (N)", table["mesh_cycle"], forces, note)


def extras(result: Result) -> dict[str, Any]:
    arrays, table = result.arrays, result.tables["pocket"]
    pockets = arrays["pocket_outlines_mm"]
    low, high = pockets.min(axis=(0, 2)), pockets.max(axis=(0, 2))
    middle, width = (low + high) / 2, 1.1 * max((high - low) * [1, 16 / 9])

    def points(outline: np.ndarray) -> str:
        """Only as many as can be seen."""
        travelled = np.append(0, np.cumsum(np.hypot(*np.diff(outline)))) // (width / 600)
        return " ".join(f"{x:.6g},{y:.6g}" for x, y in outline.T[np.append(True, np.diff(travelled) > 0)])

    def closed(outline: np.ndarray, axis: np.ndarray, ring: bool) -> np.ndarray:
        """Round the back of the teeth: through the axis, or for a ring round its outside."""
        return np.hstack([outline, axis[:, None] + (outline[:, ::-20] - axis[:, None]) * (3 if ring else 0)])

    frames = []
    for turn, outline in zip(arrays["turn_deg"].T, pockets, strict=True):
        volume, pressure = (
            np.interp(turn[0], table["angle_deg"], table[key]) for key in ("volume_mm3", "pressure_mpa")
        )
        reading = (
            f"{turn[0]:+.1f}°: {volume:.4g} mm³ at {1e3 * pressure:.3g} kPa. "
            "The pinion is below; the teeth move to the right."
        )
        frames.append({"turn": turn.tolist(), "points": points(outline), "reading": reading})
    axis = arrays["gear_axis_mm"]
    return {
        "frames": frames,
        "frame": FRAME,
        "outlines": [
            points(closed(arrays["pinion_outline_mm"], 0 * axis, False)),
            points(closed(arrays["gear_outline_mm"], axis, axis[1] < 0)),
        ],
        "gear_axis": float(axis[1]),
        "view_box": f"{middle[0] - width / 2:.6g} {-middle[1] - width * 9 / 32:.6g} {width:.6g} {width * 9 / 16:.6g}",
    }
