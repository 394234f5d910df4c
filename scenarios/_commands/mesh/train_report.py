"""The report of a train's statics. Each stage is shown by the pair's report, in short."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from scenarios._commands.mesh import charts
from scenarios._commands.mesh import report as pair_report
from scenarios._report import Result, Verdict, caution, good, problem, quantity, rounded
from scenarios._report.topics import flank_verdicts, shared
from scenarios._report.view import Level
from scenarios._result.sheets import SHEETS
from scenarios._result.stages import mesh_figures, mesh_label

SUBJECT = "Geometry and statics of the gearbox"
_EVEN, _UNEVEN = 1.05, 1.3
"""The heaviest planet's mean share, times the count: where sharing stops being even, and where it is a fault."""
_FLOATING = 0.1
"""A sun floats if its support has less than this share of the stiffness of one of its meshes."""
_MOST_LEADING = 4
_OF_EACH_STAGE = ("contact_pattern", "face_load", "ste", "ste_over_torque", "root_stress", "mesh")
_COLUMNS = {
    "speed_rpm": "Pinion speed (rpm)",
    "torque_nm": "Pinion torque (N·m)",
    "contact_ratio": "Contact ratio",
    "ste_peak_to_peak_um": "STE, peak to peak (µm)",
    "pressure_max_mpa": "Peak pressure (MPa)",
    "face_load_factor": "Face load factor",
    "shaft_misalignment_um": "Misalignment from the shafts (µm)",
}
_LABELS = {
    "output_te_mean_urad": "The output's mean lag",
    "output_te_peak_to_peak_urad": "The output's TE, peak to peak",
    "mesh_load_factor": "Mesh load factor K_γ",
    "planet": "Planet shown",
}


def _meshes(result: Result) -> dict[str, Result]:
    """Each as the result of a pair, by the name that --stage takes."""
    found = {}
    for name, summary in mesh_figures(result.summary["stages"]).items():
        tables, arrays = (_within(own, f"{name}.") for own in (result.tables, result.arrays))
        inputs = shared.inputs_of_mesh(result, name)
        summary = summary | {key: result.summary[key] for key in result.summary.keys() & {SHEETS}}
        found[name] = replace(result, summary=summary, tables=tables, arrays=arrays, inputs=inputs)
    return found


def _within(named: dict[str, Any], prefix: str) -> dict[str, Any]:
    return {name.removeprefix(prefix): value for name, value in named.items() if name.startswith(prefix)}


def _planetary(result: Result) -> dict[str, dict[str, Any]]:
    return {name: stage for name, stage in result.summary["stages"].items() if "mesh_load_factor" in stage}


def _of_stage(mesh: str, text: str) -> str:
    return f"Stage {mesh_label(mesh)}: {text}"


def verdict(result: Result) -> list[Verdict]:
    """What is good in a stage is said in one entry."""
    found = [_sharing(name, stage, _sun_floats(result, name)) for name, stage in _planetary(result).items()]
    for name, mesh in _meshes(result).items():
        own = pair_report.verdict(mesh)
        found += [replace(each, text=_of_stage(name, each.text)) for each in own if each.level != Level.GOOD]
        if fine := [each.text for each in own if each.level == Level.GOOD]:
            found.append(good(_of_stage(name, " ".join(fine))))
    return found


def _sun_floats(result: Result, name: str) -> bool:
    support = shared.input_value(result, f"stages.{name}.sun.support_stiffness")
    mesh = result.summary["stages"][name]["sun_mesh"]["stiffness_mean_n_per_um"]
    return isinstance(support, int | float) and support < _FLOATING * mesh


def _sharing(name: str, stage: dict[str, Any], sun_floats: bool) -> Verdict:
    shares = np.array(stage["planet_load_shares"])
    heaviest, factor = shares.max() * len(shares), f"The mesh load factor K_γ is {stage['mesh_load_factor']:.2f}."
    if heaviest <= _EVEN:
        least, most = f"{shares.min():.1%}", f"{shares.max():.1%}"
        sharing = "share the load evenly" if least == most else f"carry from {least} to {most} of the load"
        return good(f"Stage {name}: Its {len(shares)} planets {sharing} on average. {factor}")
    remedies = shared.where_true({"softer planet bearings": len(shares) > 3, "a floating sun": not sun_floats})
    further = f", as would {shared.in_words(remedies)}" if remedies else ""
    text = (
        f"Stage {name}: Planet {shares.round(4).argmax() + 1} carries {shares.max():.1%} of the load, where "
        f"{1 / len(shares):.1%} would be even. {factor} Tighter tolerances on the pin positions would help{further}."
    )
    return problem(text) if heaviest > _UNEVEN else caution(text)


def findings(result: Result) -> list[str]:
    s, first = result.summary, next(iter(result.summary["stages"]))
    faster = f", so the output turns {1 / s['ratio']:.6g} times as fast as the input" if s["ratio"] < 1 else ""
    found = [
        f"The ratio is {s['ratio']:.6g}{faster}. Under this load the output's gear lags by "
        f"{quantity('lag_urad', s['output_te_mean_urad'])}, without the backlash. That lag varies by up to "
        f"{quantity('te_urad', s['output_te_peak_to_peak_urad'])} peak to peak, and its amplitude at the mesh "
        f"frequency of stage {first} is {quantity('te_urad', s['output_te_harmonics_urad'][0])}."
    ]
    for name, stage in _planetary(result).items():
        forces = shared.in_words([rounded("force_n", force) for force in stage["planet_bearing_forces_n"]])
        found.append(
            f"Stage {name}: The planets' bearings carry {forces} N on average, and up to "
            f"{quantity('force_n', stage['planet_bearing_force_max_n'])}."
        )
    for name, mesh in _meshes(result).items():
        own = mesh.summary
        backlash = round(own["backlash_mm"], 4)
        geometry = f"The centre distance is {own['center_distance_mm']:.6g} mm, the backlash {backlash:.3g} mm"
        stiffness = f"{geometry}, and the mean secant stiffness {own['stiffness_mean_n_per_um']:.0f} N/µm."
        found.append(_of_stage(name, " ".join([stiffness, *shared.root_finding(mesh)])))
    return found


def key_figures(result: Result) -> list[str]:
    meshes = mesh_figures(result.summary["stages"])
    worst = [
        f"stages.{max(meshes, key=lambda name: meshes[name][key])}.{key}"
        for key in ("pressure_max_mpa", "face_load_factor")
    ]
    sharing = [f"stages.{name}.mesh_load_factor" for name in _planetary(result)]
    return ["ratio", *worst, *(sharing or ["output_te_mean_urad"])]


def labels(result: Result) -> dict[str, str]:
    names = (*result.summary["stages"], *mesh_figures(result.summary["stages"]))
    of_pinions = {f"stages.{name}.torque_nm": f"Stage {mesh_label(name)}: Pinion torque" for name in names}
    return pair_report.LABELS | _LABELS | of_pinions | {f"stages.{name}": f"Stage {mesh_label(name)}" for name in names}


def hidden(result: Result) -> list[str]:
    return [f"stages.{name}.{key}" for name, mesh in _meshes(result).items() for key in pair_report.hidden(mesh)]


def listing(result: Result) -> shared.Rows:
    meshes = mesh_figures(result.summary["stages"])
    rows = [[mesh_label(name), *(rounded(key, own[key]) for key in _COLUMNS)] for name, own in meshes.items()]
    return [["Mesh", *_COLUMNS.values()], *rows]


brief = listing


def extras(result: Result) -> dict[str, Any]:
    loads = [[shaft, *(f"{load:.0f}" for load in own)] for shaft, own in result.summary["bearing_loads_n"].items()]
    header = ["Shaft", "First bearing, radial (N)", "Second bearing, radial (N)", "Thrust (N)"]
    tables = {"Bearing loads": [header, *loads] if loads else None}
    return {
        "listing_heading": "The meshes",
        "tables": tables,
        "warnings_beyond_verdict": flank_verdicts.warnings_beyond(result),
    }


def lead(result: Result) -> list[str]:
    patterns = [f"{name}.contact_pattern" for name in mesh_figures(result.summary["stages"])]
    return patterns[:_MOST_LEADING]


def left_out(result: Result) -> list[str]:
    found = [f"{name}.{plot}" for name, mesh in _meshes(result).items() for plot in pair_report.left_out(mesh)]
    for name in _planetary(result):
        shares = [share for key, share in result.tables[f"{name}.planets"].items() if key.startswith("share_")]
        found += [f"{name}.planets"] if shared.is_flat(shares) else []
    return found + (["output_te"] if shared.is_flat(result.tables["output_te"]["output_te_urad"]) else [])


def sections(result: Result) -> dict[str, list[str]]:
    whole = ["output_te", *(f"{name}.planets" for name in _planetary(result))]
    names = mesh_figures(result.summary["stages"])
    stages = {f"Stage {mesh_label(name)}": [f"{name}.{plot}" for plot in _OF_EACH_STAGE] for name in names}
    return {"The whole gearbox": whole} | stages


def figures(result: Result) -> dict[str, Figure]:
    made = {"output_te": charts.output_error(result)}
    made |= {f"{name}.planets": charts.planet_shares(name, result) for name in _planetary(result)}
    for name, mesh in _meshes(result).items():
        own = pair_report.figures(mesh, in_short=True)
        made |= {f"{name}.{plot}": _titled(name, figure) for plot, figure in own.items()}
    return made


def _titled(mesh: str, figure: Figure) -> Figure:
    """The title keeps its place and its font, which `set_title` would reset."""
    texts = (each for each in figure.axes[0].get_children() if isinstance(each, Text))
    title = next(text for text in texts if text.get_text() == figure.axes[0].get_title("left"))
    title.set_text(f"{title.get_text()}: {mesh_label(mesh)}")
    return figure
