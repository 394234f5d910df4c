"""Every flank and root of a summary's meshes, and the weakest of them."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from scenarios._result import SIDES
from scenarios._result.stages import mesh_figures

Figures = dict[str, Any]
LOADS = ("iso", "simulated")
"""The two kinds of load factors."""
FLANKS = ("drive", "coast")
MODES = ("flank", "root")
_EQUAL_DIGITS = 6


def rated_meshes_of(summary: Mapping[str, Any]) -> dict[str, Figures]:
    """By the names that --stage takes. A pair's one mesh has no name."""
    return mesh_figures(summary["stages"]) if "stages" in summary else {"": dict(summary)}


def sides_of(meshes: Mapping[str, Figures]) -> Iterator[Figures]:
    """One for each mesh, kind of load factors, gear, loaded side, and flank or root."""
    for (name, mesh), loads, gear, side, mode in product(meshes.items(), LOADS, SIDES, FLANKS, MODES):
        if own := mesh[loads] and mesh[loads][gear].get(side):
            place = {"mesh": name, "gear": gear, "name": mesh["gears"][gear]["name"], "side": side, "mode": mode}
            figures = {key.removeprefix(f"{mode}_"): value for key, value in own.items() if key.startswith(mode)}
            yield place | {"loads": loads, "life_h": mesh["life_h"], "cycles": own["cycles"]} | figures


def load_reserve(side: Figures) -> float:
    """About the factor on the load that it can take. A flank's stress grows only with the load's root."""
    return float(side["safety"] ** (2 if side["mode"] == "flank" else 1))


def weakest_first(side: Figures) -> tuple[float, float]:
    """A flank of a planet or an idler has the same safety in both its meshes. The one that stresses it more leads."""
    return round(load_reserve(side), _EQUAL_DIGITS), -side["stress_mpa"]


def weakest(meshes: Mapping[str, Figures]) -> Figures | None:
    return min(sides_of(meshes), key=weakest_first, default=None)


def lowest_safeties(meshes: Mapping[str, Figures]) -> dict[str, float | None]:
    """Against each kind of failure: of any mesh, under either kind of load factors, and by either method."""
    ratings = [mesh[loads] for mesh in meshes.values() for loads in LOADS if mesh[loads]]
    found = {mode: [rating[gear][f"{mode}_safety"] for rating in ratings for gear in SIDES] for mode in MODES}
    for kind, keys in (("scuffing", ("contact_safety", "integral_safety")), ("micropitting", ("safety",))):
        found[kind] = [rating[kind][key] for rating in ratings if rating[kind] for key in keys]
    return {f"{kind}_safety": min(values, default=None) for kind, values in found.items()}
