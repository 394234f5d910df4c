"""`gearpair film`: elastohydrodynamic solutions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dynamics import contact_conditions
from geometry._base.errors import InputError, collected_warnings
from losses import Oil
from losses._circular_arc import (
    CAPACITY_METHODS,
    FILM_METHODS,
    NUMERICAL_METHODS,
    CircularArcContact,
    circular_arc_entrainment,
)
from losses._ehl import EllipticalFilm, LineFilm, elliptical_film, line_film
from scenarios._case import Case, Source, as_pair_case, load_case
from scenarios._case.build_oil import build_oil, oil_values
from scenarios._case.build_pair import build_material
from scenarios._case.film_tables import CircularArcTable, FilmFile
from scenarios._case.inputs import table_inputs
from scenarios._case.settings import apply_settings
from scenarios._case.sources import read_source
from scenarios._case.validate import validate
from scenarios._report import Result
from scenarios._result import Columns, as_lists, in_units
from scenarios._summary import common, oil_figures

_KINDS = ("line", "ellipse", "circular_arc")
_LOADS = np.array([0.25, 0.5, 1.0, 2.0])
"""Of the comparison over load, as multiples of the file's."""
Parts = tuple[dict[str, Any], dict[str, Columns], Columns]


def film(
    source: Case | Source,
    settings: Mapping[str, Any] | None = None,
    *,
    at: float | None = None,
    stage: int | str | None = None,
) -> Result:
    """Solve the elastohydrodynamic oil film of one contact numerically, for its pressure and its thickness.

    Args:
        source: A film file, which describes a line, an elliptical or a circular-arc contact. Or a gear case, for the
            line contact of its teeth. Either may be a path, an example's name or a dictionary, and a case a `Case`.
        settings: Values by dotted key that replace the source's.
        at: For a gear case, the contact's distance (mm) from the pitch point. The default is 0.
        stage: For a train, the stage, as in `scenarios.load_case`.

    Returns:
        A `Result`.
    """
    if isinstance(source, Case):
        return _on_path(source.with_settings(settings or {}), at or 0.0)
    if stage is not None:
        return _on_path(load_case(source, settings, stage=stage), at or 0.0)
    with collected_warnings() as warnings:
        data, name, *_ = read_source(source)
        if "pair" in data or "stages" in data:
            return _on_path(load_case(source, settings), at or 0.0)
        file = validate(FilmFile, apply_settings(data, settings or {}, FilmFile))
        if sum(getattr(file, kind) is not None for kind in _KINDS) != 1 or at is not None:
            raise InputError(
                "A film file needs exactly one of [line], [ellipse] and [circular_arc], and takes no --at."
            )
        oil, material = build_oil(file.oil), build_material(file.material, None)
        shared, numerics = _lubricant(oil, material.plane_modulus), file.solver.all_si()
        if file.line:
            parts = _line(line_film(**file.line.all_si(), **shared, **numerics))
        elif file.ellipse:
            parts = _ellipse(elliptical_film(**file.ellipse.all_si(), **shared, **numerics))
        elif file.circular_arc:
            parts = _circular_arc(file.circular_arc, shared, numerics)
    derived = oil_values(file.oil, oil) | {f"material.{key}": value for key, value in vars(material).items()}
    summary = {"title": file.title or name, **parts[0], "warnings": warnings}
    given = file.model_dump(mode="json", exclude_unset=True)
    return Result("film", summary["title"], summary, *parts[1:], given, list(table_inputs(file, derived)))


def _lubricant(oil: Oil, modulus: float) -> dict[str, Any]:
    return {"modulus": modulus, "viscosity": oil.dynamic_viscosity, "pressure_viscosity": oil.alpha}


def _on_path(case: Case, at: float) -> Result:
    case = as_pair_case(case)
    with collected_warnings() as warnings:
        if case.system.lubrication.oil.dry:
            raise InputError("oil: the case names none, so this pair runs dry and has no film. Give oil.name.")
        point = contact_conditions(case.system, case.operation, [1e-3 * at])
        if not point.line_load[0]:
            raise InputError(f"at = {at:g} mm: the tooth carries no load there. Check the torque and the relief.")
        shared = _lubricant(oil_figures.working_system(case).lubrication.oil, case.system.pair.contact_modulus)
        speed = float(np.mean(point.speeds))
        summary, tables, _ = _line(
            line_film(load=point.line_load[0], radius=point.reduced_radius[0], speed=speed, **shared)
        )
    summary |= in_units({"position_mm": 1e-3 * at, "film_dowson_um": point.film_isothermal[0]})
    summary["film_ratio"] = float(1e-6 * summary["film_min_um"] * point.film_ratio[0] / point.film_min[0])
    return common.result_of("film", case, warnings, summary, tables)


def _figures(solution: LineFilm | EllipticalFilm, dry: dict[str, float]) -> dict[str, Any]:
    films = {
        "film_central_um": solution.central,
        "film_min_um": solution.minimum,
        "pressure_max_mpa": solution.pressure.max(),
    }
    change = solution.grid_change if np.isfinite(solution.grid_change) else None
    return in_units(films | dry | {"cells": len(solution.x), "grid_change": change})


def _line(solution: LineFilm) -> Parts:
    summary = _figures(solution, {"hertz_pressure_mpa": solution.hertz_pressure, "half_width_mm": solution.half_width})
    section = in_units({"x_mm": solution.x, "pressure_mpa": solution.pressure, "film_um": solution.film})
    return summary, {"film": section}, {}


def _ellipse(solution: EllipticalFilm) -> Parts:
    hertz, middle = solution.hertz, np.abs(solution.y).argmin()
    dry = {
        "hertz_pressure_mpa": hertz.pressure,
        "semi_axis_x_mm": hertz.semi_axis_x,
        "semi_axis_y_mm": hertz.semi_axis_y,
    }
    fields = in_units(
        {"x_mm": solution.x, "y_mm": solution.y, "pressure_mpa": solution.pressure, "film_um": solution.film}
    )
    section = {"x_mm": fields["x_mm"]} | {key: fields[key][:, middle] for key in ("pressure_mpa", "film_um")}
    return _figures(solution, dry), {"film": section}, fields


def _circular_arc(table: CircularArcTable, shared: dict[str, Any], numerics: dict[str, Any]) -> Parts:
    values = table.all_si()
    load, required = values.pop("load"), values.pop("required_film", None)
    speed, angle = circular_arc_entrainment(
        pinion_speed=values.pop("speed"),
        pitch_radius=values.pop("pitch_diameter") / 2,
        helix_angle=values["helix_angle"],
        **{name: values.pop(name) for name in ("offset", "ratio", "pressure_angle")},
    )
    if values["concave_radius"] <= values["convex_radius"]:
        raise InputError("circular_arc.concave_radius: must be larger than convex_radius.")
    teeth = CircularArcContact(**values, speed=speed, angle=angle, **shared)
    solution = teeth.solve(load, **numerics)
    summary, tables, arrays = _ellipse(solution)

    formulas = [method for method in FILM_METHODS if method not in NUMERICAL_METHODS]
    films = teeth.compare(load * _LOADS, formulas)
    solved = [solution if share == 1 else teeth.solve(share * load, **numerics) for share in _LOADS]
    films |= dict(zip(NUMERICAL_METHODS, np.array([(s.central, s.minimum) for s in solved]).T, strict=True))
    over_load = in_units(
        {"load_n": load * _LOADS} | {f"{m.replace('-', '_')}_um": values for m, values in films.items()}
    )
    summary |= in_units(
        {"entrainment_speed_m_per_s": speed, "entrainment_angle_deg": angle, "over_load": as_lists(over_load)}
    )
    if required:
        summary["load_capacity"] = {
            f"{method.replace('-', '_')}_n": teeth.load_capacity(required, method, **numerics)
            for method in CAPACITY_METHODS
        }
    return summary, tables | {"film_over_load": over_load}, arrays
