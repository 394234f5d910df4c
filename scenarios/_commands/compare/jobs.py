"""One case of a comparison, cut down to what its report shows: with the time response, or static."""

import math

import numpy as np

from dynamics import System, Train, contact_conditions, simulate, static_mesh, static_train, steady_losses
from dynamics._contact.checks import in_its_stage
from dynamics._contact.statics import Statics
from dynamics._model.layout import model_of
from dynamics._response import Response
from geometry._base.errors import collected_warnings
from scenarios._case import Case
from scenarios._case.build import ENDS
from scenarios._commands.compare.ranking import OF_A_MESH, worst
from scenarios._commands.run.figures import governing_mesh, response_figures, worst_of_any_mesh
from scenarios._report import Result
from scenarios._result import SIDES, Columns, as_lists, in_units
from scenarios._result.stages import mesh_figures
from scenarios._summary import common, oil_figures
from scenarios._summary.stages import Figures, by_stage, meshes_to_survey

_EXCERPT_CYCLES = np.linspace(0, 3, 384, endpoint=False)
_HISTORY_CYCLES, _OF_THE_SLOWEST = 240, 5
"""The histories hold so many cycles of the fastest mesh, and at least so many of the slowest."""


def dynamic_run(case: Case) -> Result:
    with collected_warnings() as warnings:
        paces = [mesh.cycles for mesh in model_of(case.system).meshes]
        kept = max(_HISTORY_CYCLES, math.ceil(_OF_THE_SLOWEST * max(paces) / min(paces)))
        response = simulate(case.system, case.operation, case.solver, histories=kept)
        summary = response_figures(case, response)
    shown = response.meshes[governing_mesh(response)] if case._is_train else response
    return _result("run", case, warnings, summary, _excerpts(shown))


def static_run(case: Case) -> Result:
    """The statics, the contact conditions and the steady losses."""
    with collected_warnings() as warnings:
        summary, statics = _of_train(case) if case._is_train else _of_mesh(case)
        summary |= oil_figures.power_figures(steady_losses(case.system, case.operation).power)
    first = np.floor(statics.phase[np.abs(statics.ste).argmax()]) - 1
    excerpt = np.interp(first + _EXCERPT_CYCLES, statics.phase, statics.ste, period=np.floor(statics.phase[-1]) + 1)
    return _result("mesh", case, warnings, summary, in_units({"mesh_cycles": _EXCERPT_CYCLES, "ste_um": excerpt}))


def _result(kind: str, case: Case, warnings: list[str], summary: Figures, excerpts: Columns) -> Result:
    """Without the gearbox's drawing, which the study holds once."""
    return common.result_of(kind, case, warnings, _at_its_worst(summary), arrays=excerpts, is_drawn=False)


def _at_its_worst(summary: Figures) -> Figures:
    """The mesh that governs can change from case to case, so a train is compared by the worst of any mesh."""
    meshes = [summary, *mesh_figures(summary.get("stages", {})).values()]
    for own in meshes:
        own |= _peaks(own)
    return summary | {key: worst(meshes, key)[key] for key in OF_A_MESH if key in summary}


def _peaks(figures: Figures) -> Figures:
    """The higher of the two roots' stresses, and the size of the peak force, which in coast is negative."""
    roots = (figures[f"root_stress_{side}_mpa"] for side in SIDES)
    peaks = {"root_stress_max_mpa": max((stress for stress in roots if stress is not None), default=None)}
    if "mesh_force_max_n" in figures:
        peaks["mesh_force_peak_n"] = max(figures["mesh_force_max_n"], -figures["mesh_force_min_n"])
    return peaks


def _excerpts(response: Response) -> Columns:
    """Three mesh cycles around the peak force."""
    history = response.histories
    assert history
    cycles = (history.time - history.time[0]) * response.mesh_frequency
    peak = np.abs(history.mesh_force).argmax()
    first = np.clip(cycles[peak] // 1 - 1, 0, max(round(cycles[-1]) - 3, 0))
    dte, force = (np.interp(first + _EXCERPT_CYCLES, cycles, values) for values in (history.dte, history.mesh_force))
    return in_units({"mesh_cycles": _EXCERPT_CYCLES, "dte_um": dte, "mesh_force_n": force})


def _of_mesh(case: Case[System]) -> tuple[Figures, Statics]:
    system, operation = case.system, case.operation
    statics = static_mesh(system, operation.point()[1], SIDES[operation.given_side])
    along = oil_figures.conditions_table(case, contact_conditions(system, operation))
    figures = {
        "contact_ratio": system.pair.contact_ratio,
        "ste_mean_um": statics.ste.mean(),
        "ste_peak_to_peak_um": np.ptp(statics.ste),
        "ste_first_harmonic_um": float(statics.ste_harmonics[0]),
        "extended_stiffness_mean_n_per_um": statics.stiffness.mean(),
    }
    return in_units(figures) | oil_figures.worst_conditions(along) | common.root_figures(statics.root_stresses), statics


def _of_train(case: Case[Train]) -> tuple[Figures, Statics]:
    """With the statics of the governing mesh, which has the largest STE at its mesh frequency."""
    speed, torque = case.operation.point()
    whole = static_train(case.system, torque, ENDS[case.operation.given_side], speed)
    cases, meshes, statics = case._mesh_cases(), dict[str, Figures](), dict[str, Statics]()
    for name in meshes_to_survey(case):
        with in_its_stage(cases[name].system):
            meshes[name], statics[name] = _of_mesh(cases[name])
    governing = max(meshes, key=lambda name: meshes[name]["ste_first_harmonic_um"])
    stages = by_stage(case, meshes, "pressure_max_mpa")
    for name, sharing in whole.planets.items():
        shares = as_lists({"planet_load_shares": sharing.mean_shares})
        stages[name] |= shares | {"mesh_load_factor": sharing.mesh_load_factor}
    summary = meshes[governing] | worst_of_any_mesh(list(meshes.values()))
    if whole.planets:
        summary["mesh_load_factor"] = max(sharing.mesh_load_factor for sharing in whole.planets.values())
    summary |= {"ratio": whole.ratio, "governing_mesh": cases[governing]._stage, "stages": stages}
    return summary, statics[governing]
