"""The figures of a train's meshes, nested by stage."""

from collections.abc import Callable, Mapping
from typing import Any

from dynamics import PlanetaryStage, Train
from scenarios._case import Case
from scenarios._case.meshes import chosen_mesh
from scenarios._result.stages import PLANET_MESHES

Figures = dict[str, Any]


def meshes_to_survey(case: Case[Train]) -> list[str]:
    """Planets differ only in their load, so the heaviest stands for all. The first may also have a fault."""
    meshes = []
    for name, stage in case.system.stages.items():
        if not isinstance(stage, PlanetaryStage):
            meshes.append(name)
            continue
        meshes += [chosen_mesh(case.system, case.operation, f"{name}.{kind}") for kind in PLANET_MESHES]
        meshes += [f"{name}_{kind}_1" for kind in PLANET_MESHES if stage.pair.gear.faults]
    return list(dict.fromkeys(meshes))


def by_stage(
    case: Case, figures: Mapping[str, Figures], severity: str | Callable[[Figures], float]
) -> dict[str, Figures]:
    """What a summary holds under "stages", from the `figures` of each mesh by its name.

    A planetary stage has "sun_mesh" and "ring_mesh". Each holds the figures of the planet for which the `severity`, a
    key or a function of the figures, is highest, and that "planet"'s number. Planets may be missing from `figures`.
    """
    weight = severity if callable(severity) else lambda own: own[severity] or 0.0
    stages: dict[str, Figures] = {}
    for name, stage in case.system.stages.items():
        if not isinstance(stage, PlanetaryStage):
            stages[name] = dict(figures[name])
            continue
        stages[name] = {}
        for kind in PLANET_MESHES:
            meshes = {number: f"{name}_{kind}_{number}" for number in range(1, stage.count + 1)}
            planets = [{"planet": number} | figures[mesh] for number, mesh in meshes.items() if mesh in figures]
            stages[name][kind] = max(planets, key=weight)
    return stages
