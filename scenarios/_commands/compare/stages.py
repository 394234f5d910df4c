"""What the report of a comparison says and shows of a train's stages."""

from collections import Counter

from matplotlib.figure import Figure

from scenarios._commands.compare.ranking import OF_A_MESH, Entry, worst_mesh
from scenarios._commands.compare.tables import are_load_cases
from scenarios._report import Result, label
from scenarios._report.topics import study_charts
from scenarios._report.topics.factors import Factor
from scenarios._result.stages import mesh_figures, mesh_label


def _meshes(case: Entry) -> dict[str, Entry]:
    return mesh_figures(case.get("stages", {}))


def _names(result: Result) -> list[str]:
    return list(dict.fromkeys(name for case in result.summary["cases"] for name in _meshes(case)))


def findings(result: Result) -> list[str]:
    if len(_names(result)) < 2:
        return []
    text = "A figure that names no stage is the worst of any mesh, and the efficiency is that of the whole gearbox."
    counts = Counter(filter(None, (worst_mesh(case, result.summary["ranked_by"]) for case in result.summary["cases"])))
    if counts.total() > 1 and not are_load_cases(result.summary):
        setting = " and by ".join(f"stage {mesh_label(name)} in {count}" for name, count in counts.most_common())
        text += f" The ranked figure is set by {setting} of the {counts.total()} cases."
    return [text]


def other_ranking(result: Result) -> str:
    """What to try if the ranked figure does not change: it may be set by a stage that was not varied."""
    key, varied = result.summary["ranked_by"], result.summary["setting_units"]
    stages = {each.split(".")[1] for each in varied if each.startswith("stages.")}
    governing = {worst_mesh(case, key) for case in result.summary["cases"]}
    hidden = [name for name in _names(result) if name.partition(".")[0].lower() in stages and name not in governing]
    if hidden and key in OF_A_MESH and any(governing):
        mesh = hidden[0]
        return f"Another mesh governs that figure. For stage {mesh_label(mesh)} alone, use --rank {mesh}.{key}."
    return "Rank by another figure."


def plotted(keys: list[str]) -> list[str]:
    """Of the figures that the report plots, those that each mesh has."""
    return [key for key in dict.fromkeys(key.rpartition(".")[2] for key in keys) if key in OF_A_MESH]


def figures(result: Result, varied: list[Factor], keys: list[str]) -> dict[str, Figure]:
    """A curve for each mesh, over the one thing that was varied, or else over the cases' numbers."""
    cases, names = result.summary["cases"], _names(result)
    if len(names) < 2:
        return {}
    along = varied[0] if len(varied) == 1 else Factor("case", "", tuple(range(1, len(cases) + 1)))
    return {
        f"stages_{key}": study_charts.curves(
            {mesh_label(name): [_meshes(case).get(name, {}) for case in cases] for name in names},
            along,
            key,
            f"{label(key)[0]}, by stage",
        )
        for key in plotted(keys)
    }


def named_overlays(names: list[str], cases: list[Entry]) -> tuple[list[str], str]:
    """The curves' names, and the words for their caption. Each is of its case's governing mesh."""
    meshes = [mesh_label(case.get("governing_mesh", "")) for case in cases]
    if len(set(meshes)) == 1:
        return names, f", in stage {meshes[0]}" if meshes[0] else ""
    return [f"{name} ({mesh})" if mesh else name for name, mesh in zip(names, meshes, strict=True)], ""
