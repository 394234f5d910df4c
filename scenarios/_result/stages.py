"""How a train's summary holds the figures of its meshes, and what reports call them."""

from collections.abc import Mapping
from typing import Any

from scenarios._result.keys import SIDES

Figures = dict[str, Any]
_PLANETARY_GEARS = {"sun_mesh": ("sun", "planet"), "ring_mesh": ("planet", "ring")}
PLANET_MESHES = tuple(_PLANETARY_GEARS)


def mesh_figures(stages: Mapping[str, Figures]) -> dict[str, Figures]:
    """The figures within a summary's "stages", by the names that --stage takes: NAME, or NAME.sun_mesh."""
    found: dict[str, Figures] = {}
    for name, stage in stages.items():
        found |= {f"{name}.{kind}": stage[kind] for kind in PLANET_MESHES if kind in stage} or {name: stage}
    return found


def model_name(mesh: str, figures: Figures) -> str:
    """What `Response.meshes` and the histories call one of the `mesh_figures`, such as main_sun_mesh_2."""
    return f"{mesh.replace('.', '_')}_{figures['planet']}" if "planet" in figures else mesh


def _stage_and_kind(mesh: str) -> tuple[str, str]:
    """A planet's number, as in main.sun_mesh.2, is left out. A parallel stage's mesh has no kind."""
    stage, _, rest = mesh.partition(".")
    return stage, rest.partition(".")[0]


def mesh_label(mesh: str) -> str:
    """Such as "first", or "main, sun mesh"."""
    stage, kind = _stage_and_kind(mesh)
    return f"{stage}, {kind.replace('_', ' ')}" if kind else stage


def in_stage(mesh: str) -> str:
    """Such as " in stage first", to follow a figure. It is empty for a pair, whose mesh has no name."""
    return f" in stage {mesh_label(mesh)}" if mesh else ""


def gear_names(mesh: str) -> tuple[str, str]:
    """What this mesh's pinion and its gear are called."""
    return _PLANETARY_GEARS.get(_stage_and_kind(mesh)[1], SIDES)
