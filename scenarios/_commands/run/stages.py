"""What the report of a time response says and shows of a train's stages."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dynamics._train import MOST_PLANETS
from scenarios._report import Result, Verdict, rounded
from scenarios._report.charts import lines
from scenarios._report.notation import heading
from scenarios._report.topics.shared import Rows, inputs_of_mesh, mesh_of, root_finding
from scenarios._report.view import Level
from scenarios._result import SIDES
from scenarios._result.stages import mesh_figures, mesh_label, model_name

_COLUMNS = (
    "mesh_frequency_hz",
    "dynamic_factor",
    "mesh_force_mean_n",
    "dte_rms_um",
    "pressure_max_mpa",
    "contact_state",
)
_SHOWN_CYCLES = 6
"""Of each stage's own mesh."""
_AS_HIGH = 0.99
"""Of the peak force: the last cycles are shown if they reach this."""


def governing(result: Result) -> str:
    """The name under which `each_mesh` has the mesh that the histories are of. A pair's is empty."""
    return ".".join(result.summary.get("governing_mesh", "").split(".")[:2])


def shown_mesh(result: Result) -> str:
    """The mesh of a gearbox that the histories are of, be it the one that was chosen or else the governing one."""
    return mesh_of(result) or governing(result)


def first_measured(result: Result) -> int:
    """The samples before it are the start-up."""
    return int(result.arrays.get("first_measured_sample", 0))


def each_mesh(result: Result) -> dict[str, Result]:
    """Each stage's meshes as the results of pairs, with the train's speed, modes and inputs. A pair is its own."""
    if "stages" not in result.summary:
        return {"": result}
    found = {}
    for name, own in mesh_figures(result.summary["stages"]).items():
        tables = dict(result.tables) if name == governing(result) else {}
        for kind in ("orders", "spectra"):
            tables |= {kind: columns} if (columns := result.tables.get(f"{kind}_{name.replace('.', '_')}")) else {}
        if histories := result.tables.get("mesh_histories"):
            force = histories[f"{model_name(name, own)}_mesh_force_n"]
            tables["force"] = {"time_s": histories["time_s"], "mesh_force_n": force}
        # A saved result may have a face load factor only at the top, which is the governing mesh's.
        whole = result.summary if name == governing(result) else result.summary | {"face_load_factor": None}
        summary = whole | own | {"speed_rpm": result.summary["speed_rpm"], "stage": name.partition(".")[0]}
        found[name] = replace(result, summary=summary, tables=tables, inputs=inputs_of_mesh(result, name))
    return found


def judged(result: Result, judge: Callable[[Result], list[Verdict]]) -> list[Verdict]:
    """Each mesh's verdicts under its name. Of good ones, only those of the governing mesh."""
    if "stages" not in result.summary:
        return judge(result)
    return [
        Verdict(verdict.level, f"{_title(name)}: {verdict.text[0].lower()}{verdict.text[1:]}")
        for name, own in each_mesh(result).items()
        for verdict in judge(own)
        if verdict.level != Level.GOOD or name == governing(result)
    ]


def _title(mesh: str) -> str:
    return f"Stage {mesh_label(mesh)}"


def finding(result: Result) -> list[str]:
    if not governing(result):
        return []
    planet = result.summary["governing_mesh"].split(".")[2:]
    among = " of the meshes whose teeth separate" if result.summary["contact_loss_fraction"] else ""
    return [
        f"{_title(governing(result))}{''.join(f' of planet {number}' for number in planet)} has the highest dynamic "
        f"factor{among}. Any sentence or plot that names no stage refers to that mesh and its two gears, but the "
        "losses are those of the whole gearbox."
    ]


def worst(result: Result, size: Callable[[dict[str, Any]], float | None]) -> str:
    """The mesh of a train whose figures have the greatest `size`. Of equals, the governing one."""
    meshes = mesh_figures(result.summary["stages"])
    return max(meshes, key=lambda name: (size(meshes[name]) or 0.0, name == governing(result)))


def stress_findings(result: Result) -> list[str]:
    """Of a train: the worst root stress, pressure, flash temperature and film, each with its mesh."""
    meshes = each_mesh(result)

    def in_worst(size: Callable[[dict[str, Any]], float | None]) -> tuple[dict[str, Any], str]:
        name = worst(result, size)
        return meshes[name].summary, f"in stage {mesh_label(name)}"

    bent = worst(result, lambda own: max(own.get(f"root_stress_{side}_mpa") or 0.0 for side in SIDES))
    found = [f"The roots of stage {mesh_label(bent)} are stressed most. {text}" for text in root_finding(meshes[bent])]
    if not result.summary["regime_worst"]:
        return found
    pressed, where_pressed = in_worst(lambda own: own["pressure_max_mpa"])
    hot, where_hot = in_worst(lambda own: own["flash_rise_max_k"])
    thin, where_thin = in_worst(lambda own: own["film_ratio_min"] and 1 / own["film_ratio_min"])
    text = (
        f"Contact pressure reaches {pressed['pressure_max_mpa']:.0f} MPa {where_pressed}. The flash temperature by "
        f"Blok reaches {hot['flash_rise_max_k']:.1f} K {where_hot}, {hot['hot_spot_mm']:+.2f} mm from the pitch point."
    )
    if not thin["film_ratio_min"]:
        return [*found, f"{text} The gears run dry, so there is no oil film."]
    film = f"{thin['film_least_um']:.3g} µm, or {thin['film_ratio_min']:.2g} times the roughness"
    return [*found, f"{text} The film ratio is lowest {where_thin}, with {film}: {thin['regime_worst']} lubrication."]


def name_in_captions(result: Result, figures: dict[str, Figure]) -> None:
    """Of a train, say which mesh these are about. Those of a stage or of a shaft's bearings name their own."""
    if not governing(result):
        return
    for name, figure in figures.items():
        if not name.startswith(("stage_", "bearing_forces_", "own_forces")):
            subject = "The orders are those of stage" if name == "bearing_orders" else "Stage"
            figure.set_label(f"{subject} {mesh_label(governing(result))}. {figure.get_label()}".strip())


def table(result: Result) -> Rows | None:
    rows = [
        [mesh_label(name), *(rounded(key, own[key]) for key in _COLUMNS)]
        for name, own in mesh_figures(result.summary.get("stages", {})).items()
    ]
    return [["Stage", *map(heading, _COLUMNS)], *rows] if rows else None


def figures(result: Result) -> dict[str, Figure]:
    """The force in each stage's mesh, or in each of its planets' meshes."""
    made, histories = {}, result.tables.get("mesh_histories", {})
    for name, own in mesh_figures(result.summary["stages"] if histories else {}).items():
        time, prefix = histories["time_s"], name.replace(".", "_")
        keys = (
            {f"planet {n}": f"{prefix}_{n}_mesh_force_n" for n in range(1, MOST_PLANETS + 1)} if "planet" in own else {}
        )
        keys = keys or {"": f"{prefix}_mesh_force_n"}
        forces = {label: histories[key] for label, key in keys.items() if key in histories}
        if own["motion"] != "transient":
            highest = np.abs(list(forces.values())).max(axis=0)
            shown = _stretch_with_peak(time, highest, own["mesh_frequency_hz"], first_measured(result))
            time, forces = time[shown] - time[shown][0], {label: force[shown] for label, force in forces.items()}
        made[f"stage_{prefix}"] = lines(
            f"{_title(name)}: force", "Time (ms)", "Normal mesh force (N)", 1e3 * time, forces
        )
    return made


def _stretch_with_peak(time: np.ndarray, force: np.ndarray, mesh_frequency: float, measured_from: int) -> slice:
    """The last few mesh cycles; or those round the peak, if it lies before them, as a damaged tooth's may."""
    count = len(time) - int(np.searchsorted(time, time[-1] - _SHOWN_CYCLES / mesh_frequency))
    peak = measured_from + int(force[measured_from:].argmax())
    if force[-count:].max() >= _AS_HIGH * force[peak]:
        return slice(-count, None)
    first = max(peak - count // 2, 0)
    return slice(first, first + count)
