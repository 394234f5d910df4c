"""The modifications that run across the face: crowning, slope, end reliefs, a measured trace and a topography."""

import numpy as np

from geometry._base.types import Array
from geometry._topography import Grid
from scenarios._formats.rexs.flank import Flank
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.profile_modifications import relief_shape

_FACES = ("datum_face", "non_datum_face")
_CURVE_POINTS = 21


def add_helix_crowning(flank: Flank, crowning: Component) -> None:
    """Two parabolas that meet at the highest point. Without that point, one parabola through both ends' amounts."""
    given = [flank.depth(crowning, f"helix_crowning_amount_{face}") for face in _FACES]
    first, last = (
        flank.coordinate(crowning, f"coordinate_where_helix_crowning_is_specified_{face}", default)
        for face, default in zip(_FACES, (0.0, flank.width), strict=True)
    )
    highest = flank.coordinate(crowning, "helix_highest_point", (first + last) / 2)
    crowning.text("shape_of_helix_crowning")  # An arc and a parabola differ by far less than a nanometre.
    depths = [depth if depth is not None else given[1 - end] or 0.0 for end, depth in enumerate(given)]
    if not any(depths):
        return
    if not first < highest < last:
        flank.draft.notes.append(f"The {flank.called}'s helix_crowning peaks beyond its ends, and is left out.")
        return
    centred = np.allclose([highest, (first + last) / 2], flank.width / 2, rtol=1e-3)
    if centred and (depths[0] == depths[1] or "helix_highest_point" not in crowning.attributes):
        scale = flank.case_width / (last - first)
        flank.add("crowning", sum(depths) / 2 * scale**2, crowning)
        flank.add("lead_slope", flank.way * (depths[1] - depths[0]) * scale, crowning)
        return

    def gap(roll: Array, across: Array) -> Array:
        sides = [np.maximum((across - highest) / (end - highest), 0.0) ** 2 for end in (first, last)]
        return depths[0] * sides[0] + depths[1] * sides[1]

    flank.add_surface(gap, [], [highest, *np.linspace(0, flank.width, 2 * _CURVE_POINTS - 1)], crowning)


def add_helix_slope(flank: Flank, slope: Component) -> None:
    first = flank.coordinate(slope, "helix_evaluation_start", 0.0)
    last = flank.coordinate(slope, "helix_evaluation_end", flank.width)
    reference = slope.text("helix_evaluation_reference")
    if reference.startswith("facewidth"):
        first, last = 0.0, flank.width
    if reference == "facewidth_usable":
        flank.draft.notes.append("A helix_slope over the usable face width is taken over the whole face width.")
    if depth := flank.depth(slope, "helix_slope", signed=True):
        flank.add("lead_slope", flank.way * depth * flank.case_width / (last - first or flank.width), slope)
        flank.draft.notes.append(
            "A positive helix_slope of the model is taken to remove material away from the datum face."
        )


def add_end_reliefs(flank: Flank, reliefs: list[Component]) -> None:
    """Two equal, straight ones are the case's `end_relief`."""
    found = []
    for relief in reliefs:
        face = relief.type.removeprefix("end_relief_")
        depth = flank.depth(relief, f"end_relief_depth_{face}")
        length = flank.draft.read(relief, f"end_relief_length_{face}", "mm", 0.02, flank.width)
        if depth and length:
            found.append((relief, face, depth, length, 2 if relief_shape(flank, relief) == "parabolic" else 1))
        elif depth:
            flank.draft.notes.append(f"The {flank.called}'s {relief.type} has no usable length, and is left out.")
    alike = len(found) == 2 and found[0][1] != found[1][1] and found[0][2:] == found[1][2:]
    for relief, face, depth, length, power in found:
        if alike and power == 1 and flank.case_width == flank.width and length <= flank.width / 2:
            flank.put("end_relief", depth, relief)
            flank.put("end_relief_length", length, relief)
        else:
            _add_one_end(flank, relief, 0.0 if face == _FACES[0] else flank.width, depth, length, power)


def _add_one_end(flank: Flank, relief: Component, end: float, depth: float, length: float, power: int) -> None:
    def gap(roll: Array, across: Array) -> Array:
        return depth * np.maximum(1 - np.abs(across - end) / length, 0.0) ** power

    coordinates = np.linspace(end, abs(end - length), 2 if power == 1 else _CURVE_POINTS)
    flank.add_surface(gap, [], list(coordinates), relief)


def add_helix_deviation(flank: Flank, trace: Component) -> None:
    depths = flank.draft.read_array(trace, "helix_deviation_amounts", "µm")
    places = flank.draft.read_array(trace, "coordinates_of_helix_deviation", "mm")
    if len(places) != len(depths) or len(places) < 2:
        flank.draft.notes.append(f"The {flank.called}'s helix_deviation is left out: it needs a place for each amount.")
        return
    order = places.argsort()
    flank.add_surface(lambda roll, across: np.interp(across, places[order], depths[order]), [], list(places), trace)
    flank.draft.notes.append("The amounts of the model's helix_deviation are taken as material removed.")


def add_topography(flank: Flank, component: Component, kind: str = "topographical_modification") -> None:
    """Its places are a list for each direction, or a matrix like that of its amounts."""
    draft = flank.draft
    depths = draft.read_array(component, f"{kind}_amounts", "µm")
    across = draft.read_array(component, f"coordinates_of_{kind}", "mm")
    rolls = flank.rolls_of(component, kind)
    if len(depths) and len(rolls) * len(across) == len(depths):
        columns = component.attributes[f"{kind}_amounts"].columns
        by_roll = columns != len(rolls) or len(rolls) == len(across)
        rolls, across = (each.ravel() for each in np.meshgrid(rolls, across, indexing="ij" if by_roll else "xy"))
        if columns in (0, len(depths) ** 0.5):
            draft.notes.append(f"Each row of the model's {kind} is taken to run across the face.")
    lines = np.unique(rolls), np.unique(across)
    if not len(rolls) == len(across) == len(depths) == len(lines[0]) * len(lines[1]) or min(map(len, lines)) < 2:
        draft.notes.append(f"The {flank.called}'s {kind} is left out: its amounts do not fill a grid of its places.")
        return
    grid = Grid(*lines, depths[np.lexsort((across, rolls))].reshape(len(lines[0]), -1))
    flank.add_surface(grid.at, list(lines[0]), list(lines[1]), component)
    draft.notes.append(f"The amounts of the model's {kind} are taken as material removed, linear between its points.")
