"""The figures and sentences that several reports have."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._report import Result, heading, rounded
from scenarios._report.charts import COLOURS, GREY, RED, chart, legend, lines
from scenarios._result import SIDES, Columns, Input
from scenarios._result.stages import gear_names

POSITION = "Distance from the pitch point (mm)"
FACE = "Along the face (mm)"
Rows = list[list[str]]
_MOST_LISTED = 25
_FLAT = 1e-6
"""Of the maximum size: a curve that varies by less is a constant."""


def input_value(result: Result, key: str) -> Any:
    """The value that was used, be it given or a default. None if there was none."""
    listed = (_listed(result, each) for each in _keys_for(result, key))
    return next((value for value in listed if value is not None), None)


def is_given(result: Result, *prefixes: str) -> bool:
    wanted = tuple(each for prefix in prefixes for each in _keys_for(result, prefix))
    return any(row["given"] and row["key"].startswith(wanted) for row in result.inputs)


def _listed(result: Result, key: str) -> Any:
    return next((row["value"] for row in result.inputs if row["key"] == key), None)


def _keys_for(result: Result, key: str) -> tuple[str, ...]:
    """Where a pair's key may stand. One mesh of a gearbox has it in its stage's tables, or else at the top."""
    if not (mesh := mesh_of(result)):
        return (key,)
    table, _, rest = key.partition(".")
    if table in SIDES:
        return (f"{list(gear_tables(result, mesh).values())[SIDES.index(table)]}.{rest}",)
    return f"stages.{mesh.partition('.')[0]}.{key}", key


def mesh_of(result: Result) -> str:
    """What --stage has chosen, if the result is of one mesh of a gearbox."""
    return str(_listed(result, "stage") or "")


def inputs_of_mesh(result: Result, mesh: str) -> list[Input]:
    """A gearbox's inputs, as those of a result for this one of its meshes."""
    return [{"key": "stage", "value": mesh, "unit": "", "given": True}, *result.inputs]


def gear_words(result: Result) -> dict[str, str]:
    """What the pinion and the gear are called. In a planet's mesh they have other names."""
    return dict(zip(SIDES, gear_names(mesh_of(result)), strict=True))


def optimize_command(result: Result) -> str:
    return f"`gearpair optimize --stage {mesh_of(result)}`" if mesh_of(result) else "`gearpair optimize`"


def gear_tables(result: Result, mesh: str) -> dict[str, str]:
    """The tables of the inputs that hold this mesh's two gears, by the gears' names. A pair's mesh has no name."""
    stage = mesh.partition(".")[0]
    tables = {gear: f"stages.{stage}.{gear}" if stage else gear for gear in gear_names(mesh)}
    if idler := _listed(result, f"stages.{stage}.pinion"):
        tables["pinion"] = f"stages.{idler}"
    return tables


def in_words(items: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def is_flat(*curves: Any) -> bool:
    """Whether each is a constant. Values that are missing do not count."""
    known = (values[np.isfinite(values)] for values in (np.asarray(curve, float) for curve in curves))
    return all(np.ptp(values) <= _FLAT * np.abs(values).max() for values in known if values.size)


def where_true(conditions: dict[str, Any]) -> list[str]:
    return [name for name, holds in conditions.items() if holds]


def flat_statics(table: Columns) -> list[str]:
    """Which of the plots "ste" and "stiffness" would be level lines."""
    columns = {plot: [values for key, values in table.items() if plot in key] for plot in ("ste_", "stiffness")}
    return where_true({"ste": is_flat(*columns["ste_"]), "stiffness": is_flat(*columns["stiffness"])})


def drawing(result: Result) -> Figure:
    names = gear_words(result)
    figure, axes = chart("The mesh", "x (mm)", f"y from the {names['pinion']}'s axis (mm)")
    pinion, gear, path = (result.arrays[f"{name}_outline_mm"] for name in ("pinion", "gear", "path"))
    axes.plot(*pinion, linewidth=1.2, label=names["pinion"])
    axes.plot(*gear, linewidth=1.2, color=GREY, label=names["gear"])
    axes.plot(*path, color=RED, marker="o", markersize=3, linewidth=1, label="path of contact")
    half = 1.25 * np.abs(path[0]).max() + 0.25 * np.ptp(path[0])
    axes.set(xlim=(-half, half), ylim=(path[1, 1] - 0.533 * half, path[1, 1] + 0.533 * half), aspect="equal")
    axes.grid(False)
    legend(axes)
    return figure


def has_corner_contact(table: Columns) -> bool:
    return not np.allclose(table["stiffness_n_per_um"], table["extended_stiffness_n_per_um"], rtol=1e-3)


def stiffness(table: Columns, iso: float) -> Figure:
    series = {"pairs on the path": table["stiffness_n_per_um"]}
    if has_corner_contact(table):
        series["with corner contact"] = table["extended_stiffness_n_per_um"]
    figure = lines("Mesh stiffness", "Mesh cycles", "Force over deflection (N/µm)", table["mesh_cycles"], series)
    figure.axes[0].axhline(iso, color=GREY, linestyle="--", linewidth=1, label="ISO mean")
    figure.axes[0].set_ylim(0, 1.1 * max(iso, *(values.max() for values in series.values())))
    legend(figure.axes[0])
    return figure


def static_error(table: Columns) -> Figure:
    names = {"ste_um": "frictionless", "ste_with_friction_um": "with friction"}
    series = {name: table[key] for key, name in names.items() if key in table}
    series = series if len(series) > 1 else {"": table["ste_um"]}
    return lines("Static transmission error", "Mesh cycles", "STE (µm)", table["mesh_cycles"], series)


def along_path(table: Columns, title: str, y_label: str, names: dict[str, str], caption: str = "") -> Figure:
    series = {name: table[key] for key, name in names.items() if key in table}
    return lines(title, POSITION, y_label, table["position_mm"], series, caption)


def film(table: Columns, both_heated: bool) -> Figure:
    """In a result that was saved before the minimum film had inlet heating, only the central one has."""
    caption = (
        "Both films include inlet heating."
        if both_heated
        else ("The minimum film is isothermal, and the central film includes inlet heating.")
    )
    names = {"film_min_um": "minimum", "film_central_um": "central"}
    return along_path(where_loaded(table), "Oil film", "Thickness (µm)", names, caption)


def where_loaded(table: Columns) -> Columns:
    """With gaps where relief keeps the teeth apart, since there is no film to speak of."""
    loaded = table["load_n_per_mm"] > 0
    with_gaps = {key: np.where(loaded, values, np.nan) for key, values in table.items()}
    return with_gaps | {"position_mm": table["position_mm"]}


def root_stress(result: Result, caption: str) -> dict[str, Figure]:
    """Nothing for a given stiffness, a sharp root or a crack."""
    tables = {side: result.tables[name] for side in SIDES if (name := f"root_stress_{side}") in result.tables}
    if not tables:
        return {}
    figure, axes = chart("Root stress along the face", FACE, "Tension in the fillet (MPa)", caption)
    for side, table in tables.items():
        axes.plot(
            table["face_mm"], table["root_stress_mpa"], color=COLOURS[SIDES.index(side)], label=gear_words(result)[side]
        )
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.margins(x=0)
    legend(axes)
    return {"root_stress": figure}


def root_finding(result: Result) -> list[str]:
    peaks = {name: result.summary.get(f"root_stress_{side}_mpa") for side, name in gear_words(result).items()}
    stresses = [f"{stress:.0f} MPa in the {name}" for name, stress in peaks.items() if stress]
    return [f"Root stress reaches {in_words(stresses)}."] if stresses else []


def listed(lists: dict[str, Any], keys: tuple[str, ...], headings: dict[str, str] | None = None) -> Rows | None:
    """Those of the lists that are there, as rows, if they are short enough to read."""
    if len(lists[keys[0]]) > _MOST_LISTED:
        return None
    columns = {key: [rounded(key, value) for value in lists[key]] for key in keys if key in lists}
    header = [(headings or {}).get(key) or heading(key) for key in columns]
    return [header, *map(list, zip(*columns.values(), strict=True))]
