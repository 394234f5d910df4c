"""How a train's summary holds the figures of its meshes."""

from collections.abc import Mapping
from typing import Any

Figures = dict[str, Any]
PLANET_MESHES = ("sun_mesh", "ring_mesh")


def mesh_figures(stages: Mapping[str, Figures]) -> dict[str, Figures]:
    """The figures within a summary's "stages", by the names that --stage takes: NAME, or NAME.sun_mesh."""
    found: dict[str, Figures] = {}
    for name, stage in stages.items():
        found |= {f"{name}.{kind}": stage[kind] for kind in PLANET_MESHES if kind in stage} or {name: stage}
    return found
