"""A response as the figures of a summary, for a single run and for each run of a study."""

from typing import Any

from dynamics._response import Response
from geometry._base.errors import warn
from scenarios._case import Case
from scenarios._result import in_units
from scenarios._result.stages import PLANET_MESHES
from scenarios._summary import common, oil_figures
from scenarios._summary.stages import by_stage

Figures = dict[str, Any]
_WORST_OF_ANY_MESH = {
    "dynamic_factor": (max, ()),
    "pressure_max_mpa": (max, ()),
    "flash_rise_max_k": (max, ("hot_spot_mm",)),
    "conjunction_temperature_max_c": (max, ()),
    "film_least_um": (min, ()),
    "film_ratio_min": (min, ("regime_worst",)),
    "root_stress_pinion_mpa": (max, ()),
    "root_stress_gear_mpa": (max, ()),
}
"""Which end is the worst, and the figures that go with it."""


def response_figures(case: Case, response: Response) -> Figures:
    """A train has at the top its totals, the motion of its `governing_mesh`, and the worst load, film and stress."""
    in_meshes = {name: mesh.mesh_losses for name, mesh in response.meshes.items()}
    whole = oil_figures.power_figures(response.power) | oil_figures.temperature_figures(case, response.power, in_meshes)
    whole |= {"energy_residual": response.energy_residual, "cycles": response.cycles, "settled": response.settled}
    if case._whole:
        warn(
            f"Stage {case._stage} is simulated alone: on rigid supports, under a constant load, and with the speed "
            "imposed on its pinion. For the resonances and the dynamic load that it has in the gearbox, leave out "
            "--stage."
        )
    if not case._is_train:
        return _of_mesh(case, response) | whole

    cases, meshes = case._mesh_cases(), dict[str, Figures]()
    for name, mesh_case in cases.items():
        own = response.meshes[name]
        meshes[name] = _of_mesh(mesh_case, own) | {f"loss_{cause}_w": loss for cause, loss in own.mesh_losses.items()}
        meshes[name]["motion"] = _motion(case, response)
    governing = governing_mesh(response)
    top = meshes[governing] | in_units({"speed_rpm": response.statistics["input_speed"].mean})
    top |= worst_of_any_mesh(list(meshes.values()))
    of_train = {"ratio": case.system.ratio, "governing_mesh": cases[governing]._stage}
    return top | whole | of_train | {"stages": stage_figures(case, meshes)}


def stage_figures(case: Case, meshes: dict[str, Figures]) -> dict[str, Figures]:
    """The planet that vibrates most may be the most lightly loaded, so force, film and stress are the worst of any."""
    stages = by_stage(case, meshes, _severity)
    for name, stage in stages.items():
        for kind in (kind for kind in PLANET_MESHES if kind in stage):
            planets = [own for mesh, own in meshes.items() if mesh.rpartition("_")[0] == f"{name}_{kind}"]
            stage[kind] |= worst_of_any_mesh(planets) | _force_range(planets)
    return stages


def _force_range(planets: list[Figures]) -> Figures:
    ends = {"mesh_force_min_n": min, "mesh_force_max_n": max}
    return {key: end(own[key] for own in planets) for key, end in ends.items() if key in planets[0]}


def worst_of_any_mesh(meshes: list[Figures]) -> Figures:
    """The load, the film and the stresses, as far as these figures have them."""
    found: Figures = {}
    for key, (worst, with_it) in _WORST_OF_ANY_MESH.items():
        if known := [own for own in meshes if own.get(key) is not None]:
            chosen = worst(known, key=lambda own: own[key])
            found |= {each: chosen[each] for each in (key, *with_it)}
    return found


def governing_mesh(response: Response) -> str:
    """Of the meshes whose teeth separate, or else of all, the one with the maximum dynamic factor."""
    return max(response.meshes, key=lambda name: _severity(vars(response.meshes[name])))


def _severity(figures: Figures) -> float:
    """Rounding keeps planets that are alike in their order."""
    separates = 1e6 if figures["contact_loss_fraction"] else 0.0
    return float(separates + round(figures["dynamic_factor"] or figures["contact_loss_fraction"], 3))


def _motion(case: Case, response: Response) -> str:
    return response.motion if case._is_steady else "transient"


def _of_mesh(case: Case, response: Response) -> Figures:
    spread = response.statistics
    dte, force = spread["dte"], spread["mesh_force"]
    extremes = {
        f"{name}_force_{end}_n": getattr(spread[f"{name}_force"], end)
        for name in ("mesh", "tangential", "radial", "axial")
        for end in ("min", "max")
    }
    figures = {
        "speed_rpm": spread["pinion_speed"].mean,
        "mesh_frequency_hz": response.mesh_frequency,
        "natural_frequencies_hz": response.natural_frequencies.tolist(),
        "dte_mean_um": dte.mean,
        "dte_rms_um": dte.rms,
        "dte_peak_to_peak_um": dte.max - dte.min,
        "mesh_force_mean_n": force.mean,
        **extremes,
        "dynamic_factor": response.dynamic_factor,
        "pinion_acceleration_rms_rad_per_s2": spread["pinion_acceleration"].rms,
        "gear_acceleration_rms_rad_per_s2": spread["gear_acceleration"].rms,
        "contact_loss_fraction": response.contact_loss_fraction,
        "back_contact_fraction": response.back_contact_fraction,
        "contact_state": response.contact_state,
        "motion": _motion(case, response),
        "pattern_cycles": response.pattern,
        "floquet_multiplier_max": response.floquet_multiplier,
        "lyapunov_exponent": response.lyapunov_exponent,
    }
    contact = oil_figures.conditions_table(case, response.contact) if response.contact else None
    return in_units(figures) | oil_figures.worst_conditions(contact) | common.root_figures(response.root_stresses)
