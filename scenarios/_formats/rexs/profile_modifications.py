"""The modifications that run up the profile: reliefs, crowning, slope, twist and a measured trace."""

import numpy as np

from geometry._base.types import Array
from scenarios._formats.rexs.flank import Flank
from scenarios._formats.rexs.model import Component

_SHAPES = {"linear": "linear", "parabolic": "parabolic", "circular": "parabolic"}
_SAME_PLACE = 0.01
"""Of the flank in use: places this close count as one."""


def relief_shape(flank: Flank, relief: Component) -> str | None:
    """None if the model gives none that a case has. A shallow arc is as good as a parabola."""
    stated = relief.text("shape_of_relief")
    if _SHAPES.get(stated) != stated:
        say = flank.draft.detail if stated in _SHAPES else flank.draft.notes.append
        taken = _SHAPES.get(stated, "linear")
        say(f"The {flank.called}'s shape_of_relief ({stated or 'not given'}) is taken as {taken}.")
    return _SHAPES.get(stated)


def add_relief(flank: Flank, relief: Component) -> None:
    """The model's depth holds at its evaluation reference, and a case's at the end of the flank in use."""
    key = relief.type
    end, other = (flank.tip, flank.root) if key == "tip_relief" else (flank.root, flank.tip)
    depth = flank.depth(relief, f"{key}_depth")
    reference = flank.roll_at(relief, f"{key}_evaluation_reference", f"{key}_evaluation_reference_length") or end
    start = flank.roll_at(relief, f"{key}_datum_diameter")
    length = flank.draft.read(relief, f"{key}_datum_length", "mm", 0, 2 * abs(end - other))
    if not depth:
        relief.consulted |= relief.attributes.keys()
        return
    if start is None and length:
        start = reference + np.copysign(length, other - end)
    stated = relief_shape(flank, relief)
    shape, power = stated or "linear", 2 if stated == "parabolic" else 1
    if start is None or (reference - start) * (end - other) <= 0:
        flank.draft.notes.append(
            f"The {flank.called}'s {key} has no usable {key}_datum_diameter: the default start applies."
        )
        flank.add(key, depth, relief)
        flank.put("relief_shape", flank.keys.get("relief_shape", shape), relief)
        return

    def gap(roll: Array) -> Array:
        return depth * np.maximum((roll - start) / (reference - start), 0.0) ** power

    place = (start - other) / (end - other)
    if place >= 1 - _SAME_PLACE / 10:
        flank.draft.detail(f"The {flank.called}'s {key} lies outside the active flank, and is left out.")
    elif place < _SAME_PLACE or key in flank.keys or flank.keys.get("relief_shape", shape) != shape:
        flank.add_profile(gap, [start], relief)
    else:
        flank.add(key, float(gap(np.array(end))), relief)
        flank.put(f"{key}_start", round(float(flank.diameter(start)), 6), relief)
        flank.put("relief_shape", shape, relief)


def add_profile_crowning(flank: Flank, crowning: Component) -> None:
    """Two parabolas that meet at the highest point."""
    depths, ends = [], []
    for name, end in (("root", flank.root), ("tip", flank.tip)):
        place = f"where_profile_crowning_{name}_is_specified"
        depths.append(flank.depth(crowning, f"profile_crowning_at_{name}") or 0.0)
        ends.append(flank.roll_at(crowning, f"diameter_{place}", f"length_{place}") or end)
    highest = flank.roll_at(crowning, "profile_highest_point") or sum(ends) / 2
    crowning.text("shape_of_profile_crowning")  # An arc and a parabola differ by far less than a nanometre.
    if not any(depths):
        return
    if (highest - ends[0]) * (ends[1] - highest) <= 0:
        flank.draft.notes.append(f"The {flank.called}'s profile_crowning peaks beyond its ends, and is left out.")
        return

    def gap(roll: Array) -> Array:
        sides = [np.maximum((roll - highest) / (end - highest), 0.0) ** 2 for end in ends]
        return depths[0] * sides[0] + depths[1] * sides[1]

    at_root, at_tip = gap(np.array([flank.root, flank.tip]))
    centred = abs(2 * highest - flank.root - flank.tip) < _SAME_PLACE * abs(flank.tip - flank.root)
    if centred and np.isclose(at_root, at_tip, rtol=_SAME_PLACE):
        flank.add("profile_crowning", (at_root + at_tip) / 2, crowning)
    else:
        flank.add_profile(gap, [highest], crowning)


def _over_the_flank(flank: Flank, component: Component, start: str, end: str) -> float:
    """What a slope's amount is multiplied by, to hold over the flank in use in place of its own evaluation range."""
    place = f"where_{component.type}_amount_is_specified"
    first, last = flank.roll_at(component, start) or flank.root, flank.roll_at(component, end) or flank.tip
    stated = flank.roll_at(component, f"diameter_{place}", f"rolling_length_{place}")
    used = abs(flank.tip - flank.root)
    evaluated = abs((stated or last) - first)
    return used / (evaluated if evaluated > _SAME_PLACE * used else abs(last - first) or used)


def add_profile_slope(flank: Flank, slope: Component) -> None:
    scale = _over_the_flank(flank, slope, "profile_evaluation_start", "profile_evaluation_end")
    if depth := flank.depth(slope, "profile_slope", signed=True):
        flank.add("profile_slope", depth * scale, slope)
        flank.draft.notes.append("A positive profile_slope of the model is taken to remove material towards the tip.")


def add_twist(flank: Flank, twist: Component) -> None:
    scale = _over_the_flank(flank, twist, "profile_twist_evaluation_start", "profile_twist_evaluation_end")
    first = flank.coordinate(twist, "position_of_profile_twist_datum_face", 0.0)
    last = flank.coordinate(twist, "position_of_profile_twist_non_datum_face", flank.width)
    if depth := flank.depth(twist, "profile_twist", signed=True):
        flank.add("twist", flank.way * depth * scale * flank.case_width / (last - first or flank.width), twist)
        flank.draft.notes.append(
            "A positive profile_twist of the model is taken to remove more from the tip, away from the datum face."
        )


def add_profile_deviation(flank: Flank, trace: Component) -> None:
    depths = flank.draft.read_array(trace, "profile_deviation_amounts", "µm")
    rolls = flank.rolls_of(trace, "profile_deviation")
    if len(rolls) != len(depths) or len(rolls) < 2:
        flank.draft.notes.append(
            f"The {flank.called}'s profile_deviation is left out: it needs a place for each amount."
        )
        return
    order = rolls.argsort()
    flank.add_profile(lambda roll: np.interp(roll, rolls[order], depths[order]), list(rolls), trace)
    flank.draft.notes.append("The amounts of the model's profile_deviation are taken as material removed.")
