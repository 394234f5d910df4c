"""What the user asks a comparison to rank by, and which of the varied keys are conditions."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from geometry._base.errors import InputError
from scenarios._case import Case, nearest
from scenarios._case.variations import Keys, key_list
from scenarios._commands.compare.ranking import DYNAMIC, OF_A_MESH, RANKINGS, STATIC
from scenarios._result.stages import PLANET_MESHES

_CONDITIONS = (
    "operation.*",
    "*pair.misalignment",
    "*oil.temperature",
    "housing.ambient",
    "*mesh.damping_ratio",
    "*mesh.error_amplitude",
    "*.runout*",
    "*.wear",
    "*.pitch_errors",
    "*.position_errors",
    "*.crack*",
    "*.spall*",
    "*.missing_tooth",
    "shafts.*.forces",
)
"""What a gearbox must live with, as against what its designer chooses."""


def checked_ranking(rank: str | None, static: bool, bases: Sequence[Case]) -> tuple[str, bool]:
    """The figure to rank by, and whether the study is static, which ranking by a figure of the statics makes it."""
    given = rank or (STATIC if static else DYNAMIC)[0]
    mesh, _, figure = str(given).removeprefix("stages.").rpartition(".")
    figure = "mesh_force_peak_n" if figure == "mesh_force_max_n" else figure  # In coast, the maximum is the lightest.
    allowed = OF_A_MESH if mesh else RANKINGS
    if figure not in allowed:
        raise InputError(f"--rank {given}: must be one of {', '.join(allowed)}.{nearest(figure, allowed)}")
    if static and figure in DYNAMIC:
        others = ", ".join(key for key in allowed if key not in DYNAMIC)
        raise InputError(
            f"--rank {given}: needs the time response, which --static leaves out. Rank by one of {others}."
        )
    meshes = list(dict.fromkeys(name for base in bases for name in base._pairs if base._is_train))
    if mesh and mesh not in meshes:
        choice = f"The meshes are {', '.join(meshes)}." if meshes else "Only a train has stages."
        raise InputError(f"--rank {given}: there is no mesh {mesh}. {choice}")
    if figure == "mesh_load_factor" and not any(name.endswith(PLANET_MESHES) for name in meshes):
        raise InputError(f"--rank {given}: only a train with planets has it.")
    return f"{mesh}.{figure}" if mesh else figure, static or figure in (*STATIC, "mesh_load_factor")


def condition_keys(groups: Iterable[Iterable[str]], chosen: Keys | None) -> list[str]:
    """Each group holds keys that change together, such as a table's columns. One condition makes all of them so."""
    together = [list(group) for group in groups]
    varied = [key for group in together for key in group]
    if chosen is None:
        named = [key for key in varied if any(fnmatchcase(key, pattern) for pattern in _CONDITIONS)]
    else:
        named = [key for key in key_list(chosen, "--conditions") if key != "none"]
    if unknown := [key for key in named if key not in varied]:
        raise InputError(
            f"--conditions {unknown[0]}: is neither varied nor a column of the table.{nearest(unknown[0], varied)}"
        )
    return [key for group in together if set(group) & set(named) for key in group]
