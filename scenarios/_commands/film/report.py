"""The report of an elastohydrodynamic solution."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from losses._film import regime
from scenarios._report import Result, Verdict, caution, good, quantity, significant
from scenarios._report.charts import chart, colour_bar, lines

SUBJECT = "Elastohydrodynamic film"
KEY_FIGURES = ("film_min_um", "film_central_um", "pressure_max_mpa", "hertz_pressure_mpa")
SECTIONS = {"Through the centre": ("film", "pressure"), "The methods side by side": ("over_load",)}
LABELS = {
    "film_min_um": "Thinnest film",
    "film_dowson_um": "Thinnest film by Dowson, isothermal",
    "film_ratio": "Thinnest film over roughness (λ)",
    "hertz_pressure_mpa": "Hertz pressure of the dry contact",
    "cells": "Cells along each axis",
    "position_mm": "Distance from the pitch point",
    "semi_axis_x_mm": "Hertz semi-axis along x",
    "semi_axis_y_mm": "Hertz semi-axis along y",
}
HIDDEN = ("load_capacity.*",)
_METHODS = {
    "el_bahloul": "El-Bahloul",
    "hamrock_dowson": "Hamrock-Dowson",
    "archard_cowking": "Archard-Cowking",
    "cheng": "Cheng",
    "numerical_central": "solver, central",
    "numerical_least": "solver, minimum",
}


def verdict(result: Result) -> list[Verdict]:
    s = result.summary
    film = f"The thinnest film is {quantity('film_um', s['film_min_um'])}"
    if "film_ratio" not in s:
        smooth = quantity("roughness_um", s["film_min_um"] / 3)
        return [good(f"{film}. It keeps the surfaces fully apart if their composite roughness is under {smooth} rms.")]
    text = f"{film}, or {s['film_ratio']:.2g} times the roughness"
    remedy = "Smoother flanks, or a more viscous or cooler oil, would raise that ratio."
    return {
        "boundary": [caution(f"{text}, so the asperities carry the load. {remedy}")],
        "mixed": [caution(f"{text}, so the highest asperities touch. {remedy}")],
    }.get(regime(s["film_ratio"]), [good(f"{text}, so the flanks are fully apart.")])


def lead(result: Result) -> tuple[str, str]:
    """An ellipse's film is thinnest at its sides, which only the map shows."""
    return ("film_map", "pressure_map") if "y_mm" in result.arrays else ("film", "pressure")


def findings(result: Result) -> list[str]:
    s = result.summary
    size = (
        f"a half width of {s['half_width_mm']:.3g}"
        if "half_width_mm" in s
        else f"semi-axes of {s['semi_axis_x_mm']:.3g} and {s['semi_axis_y_mm']:.3g}"
    )
    found = [
        f"The film is {s['film_central_um']:.3g} µm in the centre and {s['film_min_um']:.3g} µm at its thinnest.",
        f"The pressure reaches {s['pressure_max_mpa']:.0f} MPa. "
        f"The dry contact has {s['hertz_pressure_mpa']:.0f} MPa and {size} mm.",
    ]
    if s["grid_change"] is not None:
        found.append(
            f"The last refinement, to {s['cells']} cells along each axis, changed the film by {s['grid_change']:.2%}."
        )
    if "film_dowson_um" in s:
        found.append(
            f"Dowson's formula gives {s['film_dowson_um']:.3g} µm at this point, "
            f"{s['position_mm']:g} mm from the pitch point."
        )
    if "load_capacity" in s:
        loads = ", ".join(
            f"{_METHODS[key.removesuffix('_n')]} {significant(load)} N"
            for key, load in s["load_capacity"].items()
            if load
        )
        found.append(f"The load that leaves the required film: {loads or 'none within the range of the methods'}.")
    return found


def listing(result: Result) -> list[list[str]] | None:
    if not (table := result.summary.get("over_load")):
        return None
    rows = [[name, *map(significant, table[f"{key}_um"])] for key, name in _METHODS.items()]
    return [["Film (µm) at", *(f"{significant(load)} N" for load in table["load_n"])], *rows]


brief = listing


def figures(result: Result) -> dict[str, Figure]:
    s, table, arrays = result.summary, result.tables["film"], result.arrays
    half = s.get("half_width_mm") or s["semi_axis_x_mm"]
    near = (table["pressure_mpa"] > 0.01 * s["pressure_max_mpa"]) | (np.abs(table["x_mm"]) < 1.4 * half)
    x, is_elliptical = table["x_mm"][near], "y_mm" in arrays
    caption = "Along x, through the centre." if is_elliptical else "The oil flows from left to right."
    made = {
        "pressure": lines("Pressure", "x (mm)", "Pressure (MPa)", x, {"": table["pressure_mpa"][near]}, caption),
        "film": lines("Film thickness", "x (mm)", "Thickness (µm)", x, {"": table["film_um"][near]}),
    }
    made["film"].axes[0].set_ylim(0, 3 * s["film_central_um"])
    maps = {
        "pressure_mpa": ("Pressure", "MPa", 0, s["pressure_max_mpa"]),
        "film_um": ("Film", "µm", s["film_min_um"], 1.5 * s["film_central_um"]),
    }
    for key, (name, unit, low, high) in maps.items() if is_elliptical else ():
        figure, axes = chart(f"{name} over the contact", "x (mm)", "y (mm)")
        levels = MaxNLocator(12).tick_values(low, high)
        drawn = axes.contourf(arrays["x_mm"], arrays["y_mm"], arrays[key].T, levels, extend="max" if low else "neither")
        axes.set(xlim=(x[0], -x[0]), ylim=np.array([-1, 1]) * s["semi_axis_y_mm"] * max(-x[0] / half, 1.4))
        colour_bar(figure, axes, drawn, f"{name} ({unit})")
        made[f"{name.lower()}_map"] = figure
    if over := s.get("over_load"):
        series = {name: over[f"{key}_um"] for key, name in _METHODS.items()}
        made["over_load"] = lines("Film over load", "Load (N)", "Thickness (µm)", over["load_n"], series, marker=".")
    return made
