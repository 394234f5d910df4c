"""The parts that several analyses share."""

from typing import Any

import numpy as np

from dynamics._contact.conditions import FlankMaps
from dynamics._contact.flank import LoadedFlank, RootStress
from dynamics._contact.limits import lightest_force
from dynamics._contact.statics import Statics
from dynamics._iso import iso_mesh_stiffness, iso_single_stiffness
from dynamics._model.equilibrium import nominal_forces
from dynamics._model.layout import model_of
from dynamics._model.modes import Mode
from dynamics._response.results import Attractor
from geometry import GearPair
from geometry._drawing import gear_outline, path_outline
from scenarios._case import Case
from scenarios._report import Result
from scenarios._report.notation import significant
from scenarios._result import SIDES, Columns, in_units
from scenarios._summary.gearbox import drawing_arrays

_OTHER_LOAD = 0.01
"""Of a mesh's load: a user's forces that change it by more are warned of."""


def result_of(
    kind: str,
    case: Case,
    warnings: list[str],
    summary: dict[str, Any],
    tables: dict[str, Columns] | None = None,
    arrays: Columns | None = None,
    is_drawn: bool = True,
) -> Result:
    """With the arrays for the gearbox's drawing, if it `is_drawn`."""
    logged = {"table_columns": list(case._logged)} if case._logged else {}
    summary = {"title": case.title, **logged, **summary, "warnings": list(dict.fromkeys([*case.warnings, *warnings]))}
    arrays = (arrays or {}) | (drawing_arrays(case._gearbox) if is_drawn else {})
    return Result(kind, case.title, summary, tables or {}, arrays, case.data, case._inputs())


def bearing_warnings(case: Case) -> list[str]:
    """For a result with bearing forces. A user's force on a gear's centre may be a bearing, a stop or a shaker, and
    nothing says which, nor to which of a shaft's bearings it belongs."""
    forces = model_of(case.system).forces
    names = [force.name for force in forces if any(not name.startswith(("theta_", "dte")) for name in force.weights)]
    text = (
        "forces: the bearing forces and the whine are those of the built-in supports. They leave out the load that "
        f"passes through your {'forces' if len(names) > 1 else 'force'} {', '.join(names)}, which `run` gives as "
        "force_NAME_si."
    )
    return [text] if names else []


def load_warnings(case: Case, torque: float, side: int, consequence: str) -> list[str]:
    """Of each stage whose static load the user's forces change, under a torque on the input (0) or the output (1)."""
    model, found = model_of(case.system), dict[str, str]()
    for mesh, *forces in zip(model.meshes, *nominal_forces(model, torque, side), strict=True):
        pair, place = mesh.stage.pair, mesh.stage._place
        if abs(forces[1] - forces[0]) > max(_OTHER_LOAD * abs(forces[0]), lightest_force(pair)):
            gear = "the sun, for one planet," if place and place.is_carried else "the pinion"
            alone, in_full = (significant(force * pair.base_radii[0]) for force in forces)
            text = f"forces: with them, the torque on {gear} is about {in_full} N·m in place of {alone} N·m"
            found.setdefault(mesh.stage_name, f"{text}{f' in stage {mesh.stage_name}' if place else ''}. {consequence}")
    return list(found.values())


def iso_figures(pair: GearPair) -> dict[str, Any]:
    single, mean = iso_single_stiffness(pair), iso_mesh_stiffness(pair)
    return in_units(
        {
            "iso_single_stiffness_n_per_mm_um": single,
            "iso_mesh_stiffness_n_per_mm_um": mean,
            "iso_stiffness_n_per_um": mean * pair.contact_width,
        }
    )


def statics_table(statics: Statics, path_stiffness: np.ndarray) -> Columns:
    return in_units(
        {
            "mesh_cycles": statics.phase,
            "ste_um": statics.ste,
            "stiffness_n_per_um": path_stiffness,
            "extended_stiffness_n_per_um": statics.stiffness,
            "tangent_stiffness_n_per_um": statics.tangent_stiffness,
        }
    )


def flank_arrays(maps: FlankMaps) -> Columns:
    """Over [position, face]."""
    units = {"position": "mm", "face": "mm", "load": "n_per_mm", "pressure": "mpa", "flash_rise": "k", "film": "um"}
    return in_units({f"flank_{name}_{unit}": getattr(maps, name) for name, unit in units.items()})


def edge_figures(flank: LoadedFlank) -> dict[str, float | None]:
    """Over the peak load. A given stiffness has no tips or edges of its own."""
    known = bool(flank.engagement.gears)
    return {
        "tip_load_fraction": flank.tip_share if known else None,
        "edge_load_fraction": flank.edge_share if known else None,
    }


def root_figures(roots: list[RootStress | None]) -> dict[str, Any]:
    peaks = (root.stress.max().item() if root else None for root in roots)
    return in_units({f"root_stress_{side}_mpa": peak for side, peak in zip(SIDES, peaks, strict=True)})


def root_tables(roots: list[RootStress | None]) -> dict[str, Columns]:
    return {
        f"root_stress_{side}": in_units({"face_mm": root.face, "root_stress_mpa": root.stress})
        for side, root in zip(SIDES, roots, strict=True)
        if root
    }


def attractor_figures(attractor: Attractor) -> dict[str, Any]:
    figures = {"motion": attractor.motion, "dynamic_factor": attractor.dynamic_factor, "dte_rms_um": attractor.dte_rms}
    return in_units(figures | {"basin_fraction": attractor.basin, "threshold_deflections": attractor.threshold})


def mode_figures(modes: list[Mode]) -> list[dict[str, Any]]:
    return [
        {
            "name": mode.name,
            "frequency_hz": mode.frequency,
            "damping_ratio": mode.damping_ratio,
            "mesh_share": mode.mesh_share,
        }
        | ({"stage_shares": mode.stage_shares} if len(mode.stage_shares) > 1 else {})
        for mode in modes
    ]


def mesh_drawing(pair: GearPair) -> Columns:
    outlines = {f"{name}_outline_mm": gear_outline(pair, i, pair.path.pitch_point, 4) for i, name in enumerate(SIDES)}
    return in_units(outlines | {"path_outline_mm": path_outline(pair)})
