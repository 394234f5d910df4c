"""The report of a rating. Without one by ISO 6336, as in an old result, it is Lewis and Buckingham's."""

from typing import Any

from matplotlib.figure import Figure

from scenarios._commands.rate import charts, lewis_report, tables
from scenarios._commands.rate import verdict as sentences
from scenarios._commands.rate.weakest import MODES, Figures, rated_meshes_of
from scenarios._report import Result, Verdict, caution
from scenarios._result.stages import mesh_label

LABELS = lewis_report.LABELS | {
    "life_h": "Life (h)",
    "torque_nm": "Pinion torque",
    "minimum_flank_safety": "Required flank safety",
    "minimum_root_safety": "Required root safety",
    "lowest.flank_safety": "Lowest safety against pitting",
    "lowest.root_safety": "Lowest safety against root breakage",
    "lowest.scuffing_safety": "Lowest safety against scuffing",
    "lowest.micropitting_safety": "Lowest safety against micropitting",
}
_BOTH = "ISO / simulated"
_OVER_SPEED = ("flank_safety", "root_safety", "K_v")


def _meshes(result: Result) -> dict[str, Figures]:
    """Those that are rated by ISO 6336."""
    return {name: mesh for name, mesh in rated_meshes_of(result.summary).items() if mesh.get("iso")}


def _has_lewis(result: Result) -> bool:
    return "dynamic_load_n" in result.summary


def _key(name: str, key: str) -> str:
    return f"{name}.{key}" if name else key


def subject(result: Result) -> str:
    return "Load capacity by ISO 6336:2019" if _meshes(result) else "Design check by Lewis and Buckingham"


def verdict(result: Result) -> list[Verdict]:
    meshes = _meshes(result)
    unrated = [name for name, mesh in rated_meshes_of(result.summary).items() if name not in meshes and "iso" in mesh]
    limits = "strength.flank_limit and strength.root_limit for a gear that is not of steel"
    notes = [
        caution(f"There is no rating by ISO 6336 of {mesh_label(name) or 'this pair'}: it needs {limits}.")
        for name in unrated
    ]
    if not meshes:
        return (lewis_report.verdict(result) if _has_lewis(result) else []) + notes
    kinds = sentences.fatigue_verdicts, sentences.surface_verdicts, sentences.assumptions
    return [each for kind in kinds for each in kind(meshes)] + notes


def key_figures(result: Result) -> list[str]:
    if _meshes(result) or not _has_lewis(result):
        return [key for key in LABELS if key.startswith("lowest.")]
    return lewis_report.key_figures(result)


def hidden(result: Result) -> list[str]:
    """The tables have what is nested."""
    nested = [f"{table}.*" for table in ("stages", "gears", "iso", "simulated", "weakest")]
    return nested + (lewis_report.hidden(result) if _has_lewis(result) else [])


def findings(result: Result) -> list[str]:
    meshes = _meshes(result)
    if not meshes:
        return lewis_report.findings(result) if _has_lewis(result) else []
    found = [text for name, mesh in meshes.items() for text in sentences.partings(name, mesh)]
    found += sentences.reversals(meshes)
    if tables_read := [row["value"] for row in result.inputs if row["key"] == "table"]:
        life = sentences.hours(result.summary["weakest"]["life_h"])
        found.append(f"The loads are those of {tables_read[0]}, spread over {life}.")
    if _has_lewis(result) and result.summary["wear_passes"] is not None and _gives_hardness(result):
        found += [each.text for each in lewis_report.verdict(result)]
    return [*found, "This is a calculation by the methods of ISO 6336, and not a certificate."]


def _gives_hardness(result: Result) -> bool:
    keys = ("hardness", "treatment", "bending_endurance", "surface_endurance")
    return any(row["given"] and row["key"].endswith(keys) for row in result.inputs)


def listing(result: Result) -> list[list[str]]:
    meshes = _meshes(result)
    return tables.safeties(meshes, with_damage=True) if meshes else []


def brief(result: Result) -> list[list[str]]:
    meshes = _meshes(result)
    return [*tables.safeties(meshes, with_damage=False), [f"Each pair of figures is {_BOTH}."]] if meshes else []


def extras(result: Result) -> dict[str, Any]:
    meshes = _meshes(result)
    if not meshes:
        return {
            "tables": {"Lewis and Buckingham": tables.lewis(rated_meshes_of(result.summary))}
            if "stages" in result.summary
            else {}
        }
    more = {
        "Rows that do the damage": tables.damaging_rows(meshes),
        f"Scuffing and micropitting, {_BOTH}": tables.surfaces(meshes),
        "Steels, with assumed values in brackets": tables.steels(meshes),
    }
    for name, mesh in meshes.items():
        at = f", at {mesh['iso']['at']['row']}" if "at" in mesh["iso"] else ""
        more[f"Factors{' of ' + mesh_label(name) if name else ''}{at}"] = tables.factors(mesh)
    more["Lewis and Buckingham"] = tables.lewis(rated_meshes_of(result.summary))
    return {"listing_heading": f"Flanks and roots, {_BOTH}", "tables": more}


def lead(result: Result) -> list[str]:
    if not (weakest := result.summary.get("weakest")):
        return ["loads"]
    over_speed = [_key(weakest["mesh"], f"{key}_over_speed") for key in _OVER_SPEED[:2]]
    return [*(f"{mode}_safety" for mode in MODES), *(["damage", "spectrum"] if "rows" in weakest else over_speed)]


def sections(result: Result) -> dict[str, list[str]]:
    names = _meshes(result)
    return {
        "Over speed and life": [
            *(_key(name, f"{key}_over_speed") for name in names for key in _OVER_SPEED),
            "spectrum",
        ],
        "Along the path of contact": [
            _key(name, key) for name in names for key in ("contact_temperature_c", "film_um")
        ],
        "Lewis and Buckingham's loads": ["loads"],
    }


def figures(result: Result) -> dict[str, Figure]:
    meshes, found = _meshes(result), lewis_report.figures(result) if _has_lewis(result) else {}
    if not meshes:
        return found
    weakest = result.summary["weakest"]
    found |= {f"{mode}_safety": charts.safety_bars(meshes, mode) for mode in MODES}
    if spectrum := result.tables.get("weakest_spectrum"):
        found["spectrum"] = charts.spectrum(weakest, spectrum, result.tables["weakest_sn_curve"])
    if weakest.get("rows"):
        found["damage"] = charts.damage_shares(weakest, result.tables[_key(weakest["mesh"], "damage")])
    for name, mesh in meshes.items():
        if table := result.tables.get(_key(name, "over_speed")):
            for key in _OVER_SPEED:
                figure = charts.over_speed(name, mesh, table, key, result.summary["input_speed_rpm"])
                found[_key(name, f"{key}_over_speed")] = figure
        if table := result.tables.get(_key(name, "along_path")):
            found |= {_key(name, key): figure for key, figure in charts.along_path(name, mesh, table).items()}
    return found
