"""Rank the cases of a comparison, and its designs by their worst case over the conditions."""

import math
from collections import defaultdict
from typing import Any

from scenarios._result.stages import mesh_figures

Entry = dict[str, Any]

STATIC = ("ste_first_harmonic_um", "ste_peak_to_peak_um")
DYNAMIC = (
    "dynamic_factor",
    "dte_rms_um",
    "dte_peak_to_peak_um",
    "mesh_force_peak_n",
    "gear_acceleration_rms_rad_per_s2",
    "contact_loss_fraction",
)
_MORE_IS_BETTER = ("efficiency", "film_ratio_min", "film_least_um")
_OF_THE_LOAD = ("pressure_max_mpa", "root_stress_max_mpa", "flash_rise_max_k", "conjunction_temperature_max_c")
OF_A_MESH = (*DYNAMIC, *STATIC, *_OF_THE_LOAD, "film_ratio_min")
"""The figures that each mesh of a train has too."""
RANKINGS = (*OF_A_MESH, "efficiency", "mesh_load_factor")
FIGURES = (*RANKINGS, "root_stress_pinion_mpa", "root_stress_gear_mpa", "film_least_um")
"""All that have a worst case."""
NEAR_TIE, _NEAR_TIE_KELVIN = 0.02, 2.0
"""Figures that differ by less than this share, or temperatures by so many kelvin, are too close to choose by."""


def of_each_mesh(entry: Entry) -> Entry:
    """A train's figures under keys such as second.dynamic_factor."""
    meshes = mesh_figures(entry.get("stages", {}))
    return {f"{name}.{key}": value for name, own in meshes.items() for key, value in own.items()}


def badness(entry: Entry, key: str) -> float:
    """Less is better. What has no such figure is worst."""
    if entry.get(key) is None:
        return math.inf
    return -entry[key] if key.endswith(_MORE_IS_BETTER) else entry[key]


def worst(entries: list[Entry], key: str) -> Entry:
    """Among those that have the figure: there is no dynamic factor without load."""
    known = [entry for entry in entries if entry.get(key) is not None]
    return max(known or entries, key=lambda entry: badness(entry, key))


def worst_mesh(case: Entry, key: str) -> str:
    """The name of the mesh of a train that sets the case's figure. Empty if there is no choice."""
    meshes = mesh_figures(case.get("stages", {}))
    known = [own | {"name": name} for name, own in meshes.items() if own.get(key) is not None]
    return worst(known, key)["name"] if len(known) > 1 else ""


def is_near_tie(key: str, first: float, second: float) -> bool:
    """Efficiencies are compared by their losses."""
    if key.endswith("_c"):
        return abs(first - second) <= _NEAR_TIE_KELVIN
    if key == "efficiency":
        first, second = 1 - first, 1 - second
    return math.isclose(first, second, rel_tol=NEAR_TIE)


def number_by_rank(entries: list[Entry], key: str) -> None:
    """Give a `rank` to each entry that did not fail."""
    done = [entry for entry in entries if "error" not in entry]
    for place, entry in enumerate(sorted(done, key=lambda entry: badness(entry, key)), 1):
        entry["rank"] = place


def designs(entries: list[Entry], conditions: list[str], rank: str) -> list[Entry]:
    """The cases that differ only in their conditions, with the worst of each figure. Empty if nothing is gained."""
    numbers = defaultdict(list)
    for number, entry in enumerate(entries, 1):
        numbers[repr(_identity(entry, conditions))].append(number)
    if not 1 < len(numbers) < len(entries):
        return []
    found = []
    for members in numbers.values():
        cases = [entries[number - 1] for number in members]
        design = _identity(cases[0], conditions) | {"cases": members}
        if failed := [number for number, case in zip(members, cases, strict=True) if "error" in case]:
            found.append(design | {"error": f"Case {failed[0]} failed, so the worst case is not known."})
            continue
        design["worst_case"] = members[cases.index(worst(cases, rank))]
        design |= {key: worst(cases, key).get(key) for key in (*RANKINGS, rank) if key in cases[0]}
        if "mesh_force_peak_n" in design:
            design["mesh_force_max_n"] = design["mesh_force_peak_n"]
        found.append(design)
    number_by_rank(found, rank)
    return found


def _identity(entry: Entry, conditions: list[str]) -> Entry:
    source = {"source": entry["source"]} if "source" in entry else {}
    return source | {"settings": {key: value for key, value in entry["settings"].items() if key not in conditions}}
