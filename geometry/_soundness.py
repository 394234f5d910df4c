"""Whether a pair can run: root clearance, contact ratio, interference, and what deserves a warning."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._cutting import NAMES, STANDARD_ROOT_RADIUS, default_rounding
from geometry._pair import GearPair
from geometry._pocket import half_overlap

_TRACE = 1e-4
_CHAMFER = 0.01
"""In modules: the overlap that is numerical noise, and the one that the edge break of a real tip clears."""
_NOTICED = 0.95
"""A default root radius below this share of the standard one is worth a warning."""


def check_pair(pair: GearPair, inspecting: bool = False) -> None:
    """Raise InputError if the pair cannot run, and warn about what is doubtful.

    With `inspecting`, interference only warns, so that it can be looked at.
    """
    errors, interference, doubts = _findings(pair)
    if errors or (interference and not inspecting):
        raise InputError(*errors, *interference, *ring_sign_hint(pair))
    for message in (*interference, *doubts):
        warn(message)


def ring_sign_hint(pair: GearPair) -> list[str]:
    """For a pair that is refused or doubtful: a sentence, if its ring's shift does better with the other sign."""
    shift = pair.gear.profile_shift
    if not (pair.internal and shift):
        return []
    errors, interference, _ = _findings(replace(pair, gear=replace(pair.gear, profile_shift=-shift)))
    if errors or (interference and shift < 0):
        return []
    return [
        "A ring's profile shift has the sign of ISO 21771, where positive thickens its teeth and makes its diameters "
        f"smaller. Many catalogues use the other sign: is gear.profile_shift = {-shift:g} meant?"
    ]


@lru_cache(maxsize=64)
def _findings(pair: GearPair) -> tuple[list[str], list[str], list[str]]:
    """The errors, the interferences and the doubts."""
    try:
        _ = pair.bodies
    except InputError as error:
        return list(error.problems), [], []
    errors, interference, doubts = [], [], _doubts(pair)
    total = pair.contact_ratio + pair.overlap_ratio
    if total < 1 or pair.contact_ratio < 0.3:
        errors.append(
            f"The contact ratio is {pair.contact_ratio:.3f}, below 1, so one tooth pair leaves contact before the "
            "next one enters. Raise the addendum or tip_diameter, avoid undercut with profile_shift, or bring "
            "pair.center_distance closer to mesh."
        )
    for index, name in enumerate(NAMES):
        mate = NAMES[1 - index]
        if 2 * pair.gears[index].wear >= pair.teeth[index].tip_thickness:
            errors.append(
                f"{name}.wear: leaves nothing of the tips, "
                f"which are {1e6 * pair.teeth[index].tip_thickness:.0f} µm thick."
            )
        clearance = _root_clearance(pair, index)
        if clearance < 0:
            errors.append(
                f"The teeth jam: the {name}'s tips reach {-1e3 * clearance:.3g} mm into the {mate}'s root circle. "
                f"Shorten {name}.tip_diameter, raise {mate}.dedendum, or change pair.center_distance."
            )
        elif found := _interference(pair, index):
            kind, depth = found
            remedy = _remedy(pair, index)
            if kind == "Fillet" and pair.teeth[1 - index].fillet.rounding:
                remedy += f" A smaller {mate}.root_radius or a deeper root also makes room."
            if depth > _CHAMFER * pair.module:
                interference.append(f"{kind} interference: the {name}'s tips run into the {mate}'s teeth. {remedy}")
            else:
                doubts.append(
                    f"Slight {kind.lower()} interference: the {name}'s tip corners overlap the {mate}'s teeth by "
                    f"{1e6 * depth:.2g} µm. A chamfer clears that, and the model leaves it out. {remedy}"
                )
    return errors, interference, doubts


def _root_clearance(pair: GearPair, index: int) -> float:
    reach = [tooth.tip_radius if i == index else tooth.root_circle for i, tooth in enumerate(pair.teeth)]
    return pair.sign * (pair.distance - reach[1]) - reach[0] + 1e-12


def _interference(pair: GearPair, index: int) -> tuple[str, float] | None:
    """The kind and depth of the worst overlap of this gear's tip corner with its mate, as the corner passes through."""
    path, own, mate = pair.path, pair.teeth[index], pair.teeth[1 - index]
    turn = half_overlap(pair) + math.tau / pair.pinion.teeth
    position = path.pitch_point + pair.base_radii[0] * np.linspace(-turn, turn, 4001)
    corner = path.to_plane(index, position, own.tip_form_radius, own.involute_half_angle(own.tip_form_radius))
    radius, angle = path.to_tooth(1 - index, position, *corner)
    inside = (mate.sign * (mate.tip_form_radius - radius) > 0) & (angle < math.pi / mate.count)
    depth = np.where(inside, (mate.half_angle(radius) - angle) * mate.base_radius, 0.0)
    worst = int(depth.argmax())
    near_tip = abs(radius[worst] - mate.tip_radius) < abs(radius[worst] - mate.form_radius)
    past_base_circle = mate.sign > 0 and pair.lowest_roll(1 - index) < 0
    if past_base_circle and not mate.fillet.undercut:
        return "Involute", math.inf
    if depth[worst] <= _TRACE * pair.module:
        return None
    return "Tip" if near_tip else "Involute" if past_base_circle else "Fillet", float(depth[worst])


def _remedy(pair: GearPair, index: int) -> str:
    """Name the nearest tip diameter that is free of interference, found by bisection."""
    name, tooth = NAMES[index], pair.teeth[index]

    def clear(radius: float) -> bool:
        gears = {name: replace(pair.gears[index], tip_diameter=2 * radius)}
        try:
            return _interference(replace(pair, **gears), index) is None  # type: ignore[arg-type]
        except InputError:
            return False

    bad, good = tooth.tip_radius, tooth.tip_radius + 0.9 * (tooth.form_radius - tooth.tip_form_radius)
    if not clear(good):
        return "No tip diameter avoids it: change the teeth or the profile shifts."
    for _ in range(16):
        middle = (bad + good) / 2
        bad, good = (bad, middle) if clear(middle) else (middle, good)
    step = 10.0 ** math.floor(math.log10(1e3 * pair.module / 100))
    diameter = tooth.sign * math.floor(tooth.sign * 2e3 * good / step) * step
    return f"{name}.tip_diameter = {diameter:.8g} mm avoids it."


def _doubts(pair: GearPair) -> list[str]:
    doubts = []
    for name, gear, tooth in zip(NAMES, pair.gears, pair.teeth, strict=True):
        if tooth.fillet.undercut:
            doubts.append(
                f"The {name} is undercut, so its involute starts at a diameter of {2e3 * tooth.form_radius:.5g} mm "
                f"and the path of contact may be shorter. More {name}.profile_shift avoids it."
            )
        if tooth.tip_thickness < 0.2 * pair.module:
            doubts.append(f"The {name}'s tips are only {tooth.tip_thickness / pair.module:.2f} modules thick.")
        if gear.root_radius and tooth.fillet.rounding < 0.999 * gear.root_radius * pair.module:
            doubts.append(
                f"{name}.root_radius has room for only {tooth.fillet.rounding / pair.module:.3f}, which is used."
            )
    doubts += _reduced_root_radii(pair)
    if pair.working_backlash < 0.99 * pair.default_backlash:
        doubts.append(
            f"The backlash of {round(1e3 * pair.working_backlash, 4):.3g} mm is below the minimum recommended, "
            f"{1e3 * pair.least_backlash:.3g} mm on the pitch circle (ISO/TR 10064-2)."
        )
    if pair.thinning < -1e-5 and not any(gear.tooth_thickness for gear in pair.gears):
        doubts.append(
            f"pair.backlash is less than this center_distance leaves, so the teeth were thickened by "
            f"{-1e3 * pair.thinning:.3g} mm in all."
        )
    if pair.contact_ratio < 1:
        doubts.append(
            f"The transverse contact ratio is {pair.contact_ratio:.3f}: only the overlap keeps the teeth in mesh."
        )
    return doubts


def _reduced_root_radii(pair: GearPair) -> list[str]:
    doubts = []
    for index, (gear, tooth) in enumerate(zip(pair.gears, pair.teeth, strict=True)):
        if gear.root_radius is not None or gear.root == "circular":
            continue
        room = default_rounding(pair.cuttings[index], pair.lowest_roll(index))
        if room < _NOTICED * STANDARD_ROOT_RADIUS * pair.module and tooth.fillet.rounding >= room:
            name, mate = NAMES[index], NAMES[1 - index]
            doubts.append(
                f"{name}.root_radius is taken as {room / pair.module:.2f} in place of {STANDARD_ROOT_RADIUS}, to make "
                f"room for the {mate}'s tips. That raises the root stress: give the real one, or {mate}.tip_diameter."
            )
    return doubts
