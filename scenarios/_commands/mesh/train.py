"""The statics of a train: each stage as a pair that stands in it, and what only the whole has."""

from typing import Any

from dynamics import System, Train, static_train
from dynamics._contact.checks import in_its_stage
from dynamics._contact.train_statics import LoadSharing, TrainStatics, output_te_peak_to_peak
from geometry._base.errors import warn
from scenarios._case import Case
from scenarios._case.build import ENDS
from scenarios._case.meshes import input_point
from scenarios._commands.mesh.pair import Parts, pair_parts
from scenarios._result import Columns, as_lists, in_units
from scenarios._result.stages import mesh_figures, model_name
from scenarios._summary.common import bearing_warnings, load_warnings
from scenarios._summary.gearbox import deflection_arrays
from scenarios._summary.stages import by_stage, meshes_to_survey


def train_parts(case: Case[Train], relief: bool) -> Parts:
    """A stage's tables and arrays have a pair's names, after "NAME." or such as "NAME.sun_mesh."."""
    speed, torque = case.operation.point()
    load = torque, ENDS[case.operation.given_side], speed
    statics = static_train(case.system, *load)
    warn(*bearing_warnings(case))
    consequence = "The contact results include them, but a parallel stage's torque_nm does not."
    warn(*load_warnings(case, input_point(case.system, case.operation)[1], 0, consequence))
    meshes = case._mesh_cases()
    surveyed = {name: _surveyed(meshes[name], relief) for name in meshes_to_survey(case)}
    stages = by_stage(case, {name: parts.summary for name, parts in surveyed.items()}, "pressure_max_mpa")

    tables = {"output_te": in_units({"mesh_cycles": statics.phase, "output_te_urad": statics.output_te})}
    arrays = deflection_arrays(case.system, torque, case.operation.given_side)
    for prefix, own in mesh_figures(stages).items():
        mesh = model_name(prefix, own)
        tables |= {f"{prefix}.{name}": table for name, table in surveyed[mesh].tables.items()}
        arrays |= {f"{prefix}.{name}": values for name, values in surveyed[mesh].arrays.items()}
    for name, sharing in statics.planets.items():
        stages[name] |= _sharing_figures(sharing)
        tables[f"{name}.planets"] = _sharing_table(sharing)
    whole = _gearbox_figures(statics, torque, output_te_peak_to_peak(case.system, statics, *load))
    return Parts(whole | {"stages": stages}, tables, arrays)


def _surveyed(mesh: Case[System], relief: bool) -> Parts:
    with in_its_stage(mesh.system):
        parts = pair_parts(mesh, relief)
    return parts._replace(summary=in_units({"speed_rpm": mesh.operation.point()[0]}) | parts.summary)


def _gearbox_figures(statics: TrainStatics, torque: float, peak_to_peak: float) -> dict[str, Any]:
    figures = {
        "ratio": statics.ratio,
        "torque_nm": torque,
        "output_te_mean_urad": statics.output_te.mean(),
        "output_te_peak_to_peak_urad": peak_to_peak,
        "output_te_harmonics_urad": statics.output_te_harmonics,
        "bearing_loads_n": {shaft: list(loads) for shaft, loads in statics.bearing_loads.items()},
    }
    return as_lists(in_units(figures))


def _sharing_figures(sharing: LoadSharing) -> dict[str, Any]:
    figures = {
        "planet_load_shares": sharing.mean_shares,
        "mesh_load_factor": sharing.mesh_load_factor,
        "planet_bearing_forces_n": sharing.bearing_forces.mean(axis=0),
        "planet_bearing_force_max_n": sharing.bearing_forces.max(),
    }
    return as_lists(in_units(figures))


def _sharing_table(sharing: LoadSharing) -> Columns:
    shares = {f"share_{planet}": column for planet, column in enumerate(sharing.shares.T, 1)}
    forces = {f"bearing_force_{planet}_n": column for planet, column in enumerate(sharing.bearing_forces.T, 1)}
    return in_units({"mesh_cycles": sharing.phase} | shares | forces)
