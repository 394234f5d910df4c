"""The report of conditions over the flank and along the path of contact."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._report import Result, Verdict
from scenarios._report.topics import flank, flank_verdicts, oil, shared
from scenarios._result import SIDES

SUBJECT = "Contact conditions"
LABELS = flank_verdicts.LABELS
KEY_FIGURES = ("pressure_max_mpa", "conjunction_temperature_max_c", "film_least_um", "film_ratio_min")
SECTIONS = {
    "Along the path of contact": ("load", "pressure", "flash", "conjunction", "film", "film_ratio"),
    "Load, curvature and speeds": ("curvature", "speeds", "half_width", "heat", "peclet"),
}
_MAPS = ("contact_pattern", "pressure_map", "flash_map", "film_map")
_BLOK_PECLET = 5
"""Blok's formula holds above it."""
_PLOTS = {
    "load": ("Load on one tooth pair", "Load (N/mm)", {"load_n_per_mm": ""}),
    "curvature": (
        "Radii of curvature",
        "Radius (mm)",
        {f"radius_{s}_mm": s for s in SIDES} | {"reduced_radius_mm": "reduced"},
    ),
    "speeds": (
        "Surface speeds",
        "Speed (m/s)",
        {f"speed_{s}_m_per_s": s for s in SIDES} | {"sliding_speed_m_per_s": "sliding"},
    ),
    "pressure": ("Contact pressure", "Hertz pressure (MPa)", {"pressure_mpa": ""}),
    "half_width": ("Contact width", "Hertz half width (mm)", {"half_width_mm": ""}),
    "peclet": ("Péclet numbers", "Péclet number", {"peclet_pinion": "pinion", "peclet_gear": "gear"}),
    "heat": ("Heat generated", "Heat (W/mm)", {"heat_w_per_mm": ""}),
    "flash": ("Flash temperature", "Rise (K)", {"flash_rise_k": "Blok", "flash_rise_transient_k": "transient"}),
    "conjunction": ("Contact temperature", "Bulk plus flash temperature (°C)", {"conjunction_temperature_c": ""}),
}


def _has_maps(result: Result) -> bool:
    return "flank_load_n_per_mm" in result.arrays


def _is_oiled(result: Result) -> bool:
    return bool(result.summary["film_least_um"])


def lead(result: Result) -> tuple[str, ...]:
    return _MAPS if _has_maps(result) else ("pressure", "flash")


def left_out(result: Result) -> list[str]:
    """The contact temperature is the flash above a constant, and the film ratio is the film to another scale."""
    without_friction = [] if result.tables["contact"]["heat_w_per_mm"].any() else ["heat", "flash"]
    return ["conjunction", "film_ratio", *without_friction]


def verdict(result: Result) -> list[Verdict]:
    return flank_verdicts.tips_and_edges(result) + flank_verdicts.film(result) + flank_verdicts.scuffing(result.summary)


def findings(result: Result) -> list[str]:
    s, table = result.summary, result.tables["contact"]
    loaded = shared.where_loaded(table)
    slow = (np.minimum(loaded["peclet_pinion"], loaded["peclet_gear"]) < _BLOK_PECLET).mean()
    return [
        oil.contact_finding(s),
        f"The contact temperature reaches {s['conjunction_temperature_max_c']:.0f} °C by Blok.",
        f"The transient solution gives a flash temperature of {s['flash_rise_transient_max_k']:.1f} K. Blok's "
        f"formula needs Péclet numbers above {_BLOK_PECLET}, a condition that "
        f"{f'fails on {slow:.0%} of' if slow else 'holds on all of'} the path.",
        "These figures are for the static load. `gearpair run` gives them for the dynamic load.",
    ]


def listing(result: Result) -> shared.Rows | None:
    keys = "position_mm", "load_n_per_mm", "pressure_mpa", "half_width_mm", "flash_rise_k"
    return shared.listed(result.summary, (*keys, "film_min_um", "regime") if _is_oiled(result) else keys)


brief = listing


def extras(result: Result) -> dict[str, Any]:
    return {
        "listing_heading": "At the chosen points",
        "warnings_beyond_verdict": flank_verdicts.warnings_beyond(result),
    }


def figures(result: Result) -> dict[str, Figure]:
    table = result.tables["contact"]
    made = flank.contact_maps(result) | {name: shared.along_path(table, *plot) for name, plot in _PLOTS.items()}
    made["load"].set_label("Where the load varies across the face, these plots are for the most heavily loaded point.")
    bulk = np.median(table["conjunction_temperature_c"] - table["flash_rise_k"])
    made["flash"].set_label(f"The rise above the teeth's bulk temperature of {bulk:.0f} °C.")
    if _is_oiled(result):
        made["film"] = shared.film(table, both_heated=_has_maps(result))
        loaded = shared.where_loaded(table)
        regimes = "Boundary lubrication below 1, mixed up to 3, and a full film above."
        made["film_ratio"] = shared.along_path(loaded, "Film over roughness", "Ratio λ", {"film_ratio": ""}, regimes)
        roughness = result.summary["film_least_um"] / result.summary["film_ratio_min"]
        ratio = f"The film ratio λ is the minimum film divided by the composite roughness of {roughness:.2g} µm."
        made["film"].set_label(f"{made['film'].get_label()} {ratio} {regimes}")
    return made
