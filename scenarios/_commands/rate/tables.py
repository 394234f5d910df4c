"""A rating's tables for the report: rows of text, the header first."""

from collections.abc import Mapping

from dynamics._rating.factors import FACTORS
from scenarios._commands.rate.lewis_report import LABELS
from scenarios._commands.rate.verdict import count
from scenarios._commands.rate.weakest import FLANKS, LOADS, MODES, Figures, sides_of, weakest_first
from scenarios._report import heading, quantity, rounded, significant
from scenarios._result import SIDES
from scenarios._result.keys import split_key
from scenarios._result.stages import mesh_label

Meshes = Mapping[str, Figures]
Rows = list[list[str]]
LOAD_NAMES = {"iso": "ISO", "simulated": "simulated"}
_STEEL = {
    "treatment": "Treatment",
    "hardness_hv": "Hardness (HV)",
    "flank_limit_mpa": "σ_Hlim (MPa)",
    "root_limit_mpa": "σ_Flim (MPa)",
    "yield_strength_mpa": "Yield strength (MPa)",
    "flank_rz_um": "Flank Rz (µm)",
    "root_rz_um": "Root Rz (µm)",
    "quality": "ISO 1328 class",
}
_SURFACE = {
    ("scuffing", "contact_temperature_c"): "Contact temperature (°C)",
    ("scuffing", "contact_limit_c"): "Its limit (°C)",
    ("scuffing", "contact_safety"): "Scuffing safety, flash",
    ("scuffing", "integral_temperature_c"): "Integral temperature (°C)",
    ("scuffing", "integral_limit_c"): "Its limit (°C)",
    ("scuffing", "integral_safety"): "Scuffing safety, integral",
    ("micropitting", "film_least_um"): "Thinnest film (µm)",
    ("micropitting", "film_ratio"): "Film over Ra",
    ("micropitting", "permissible_film_ratio"): "Its limit",
    ("micropitting", "safety"): "Micropitting safety",
}
_LEWIS = ("tangential_load_n", "dynamic_load_n", "simulated_dynamic_load_n")


def gear_label(name: str, mesh: Figures, gear: str) -> str:
    """Such as "pinion", "first pinion", or "main planet, ring mesh"."""
    role, (stage, _, kind) = mesh["gears"][gear]["name"].split()[0], name.partition(".")
    if role == "planet" and kind:
        return f"{stage} planet at {kind.removesuffix('_mesh')}"
    return f"{stage} {gear if role in SIDES else role}".strip()


def _both(mesh: Figures, gear: str, flank: str, key: str) -> str:
    values = [mesh[loads][gear][flank][key] for loads in LOADS if mesh[loads]]
    return " / ".join(_damage(value) if key.endswith("damage") else rounded(key, value) for value in values)


def _damage(value: float) -> str:
    return significant(value, 2) if value < 1e4 else count(value)


def safeties(meshes: Meshes, with_damage: bool) -> Rows:
    columns = {"stress_mpa": "stress (MPa)", "safety": "safety"} | ({"damage": "damage"} if with_damage else {})
    rows = [["Gear", "Side", "Cycles", *(f"{mode.capitalize()} {text}" for mode in MODES for text in columns.values())]]
    for name, mesh in meshes.items():
        for gear in SIDES:
            for flank in (flank for flank in FLANKS if flank in mesh["iso"][gear]):
                cells = [_both(mesh, gear, flank, f"{mode}_{key}") for mode in MODES for key in columns]
                rows.append([gear_label(name, mesh, gear), flank, count(mesh["iso"][gear][flank]["cycles"]), *cells])
    return rows


def damaging_rows(meshes: Meshes) -> Rows:
    """For each gear's flank and root: its weaker side, under the harder load factors."""
    worst: dict[tuple[str, str, str], Figures] = {}
    for side in sorted((side for side in sides_of(meshes) if "rows" in side), key=weakest_first):
        worst.setdefault((side["mesh"], side["gear"], side["mode"]), side)
    rows = [
        [
            gear_label(side["mesh"], meshes[side["mesh"]], side["gear"]),
            f"{side['side']} {side['mode']}",
            f"{significant(side['safety'])} ({LOAD_NAMES[side['loads']]})",
            ", ".join(f"{row['row']} ({100 * row['share']:.0f} %)" for row in side["rows"]) or "no row has 1 %",
        ]
        for side in worst.values()
    ]
    return (
        [["Gear", "Where", "Safety", "Shares of the damage, with stresses scaled to the fatigue limit"], *rows]
        if rows
        else []
    )


def surfaces(meshes: Meshes) -> Rows:
    oiled = {name: mesh for name, mesh in meshes.items() if mesh["iso"]["scuffing"] and mesh["iso"]["micropitting"]}
    rows = [["", *(mesh_label(name) or "Value" for name in oiled)]]
    for (kind, key), text in _SURFACE.items():
        cells = ([rounded(key, mesh[loads][kind][key]) for loads in LOADS if mesh[loads]] for mesh in oiled.values())
        rows.append([text, *(" / ".join(both) for both in cells)])
    return rows if oiled else []


def steels(meshes: Meshes) -> Rows:
    """A value that the case does not give is in brackets."""
    gears = {gear["name"]: gear for mesh in meshes.values() for gear in mesh["gears"].values()}
    keys = [key for key in _STEEL if any(gear[key] is not None for gear in gears.values())]
    rows = [["Gear", *(_STEEL[key] for key in keys)]]
    for name, gear in gears.items():
        texts = {key: rounded(key, gear[key]) for key in keys}
        is_assumed = {key: split_key(key)[0] in gear["assumed"] and gear[key] is not None for key in keys}
        rows.append([name, *(f"({text})" if is_assumed[key] else text for key, text in texts.items())])
    return rows


def factors(mesh: Figures) -> Rows:
    """A factor of each gear has the pinion's value and the gear's. A simulated value shows only where it differs."""
    rows = [["Symbol", "Factor", "Part, clause", "ISO", "From", "Simulated", "From", "Key"]]
    for key, factor in FACTORS.items():
        iso, ours = (_factor(mesh[loads], key) if mesh[loads] else ["", ""] for loads in LOADS)
        unit = split_key(key)[1]
        if iso[0]:
            name = f"{factor.name} ({unit})" if unit else factor.name
            rows.append([factor.symbol, name, factor.part, *iso, *(["", ""] if ours == iso else ours), key])
    return rows


def _factor(rating: Figures, key: str) -> list[str]:
    """Its values and their source."""
    owners = [rating[side] for side in SIDES] if FACTORS[key].of_each_gear else [rating]
    if key not in owners[0]["factors"]:
        return ["", ""]
    return [", ".join(significant(own["factors"][key], 4) for own in owners), owners[0]["sources"][key]]


def lewis(meshes: Meshes) -> Rows:
    checked = {name: mesh for name, mesh in meshes.items() if "dynamic_load_n" in mesh}
    if not checked:
        return []
    is_covered = any(mesh["wear_passes"] is not None for mesh in checked.values())
    sizes = [f"{side}_{part}_diameter_mm" for part in ("shaft", "hub") for side in SIDES]
    rows = [["", *(mesh_label(name) or "Value" for name in checked)]]
    for key in (*_LEWIS, *(("beam_strength_n", "wear_load_n") if is_covered else ())):
        rows.append([LABELS[key], *(quantity(key, mesh[key]) for mesh in checked.values())])
    rows += [[heading(key), *(significant(mesh[key]) for mesh in checked.values())] for key in sizes]
    return rows + [
        [text] for text in dict.fromkeys(text for mesh in checked.values() for text in mesh["lewis_warnings"])
    ]
