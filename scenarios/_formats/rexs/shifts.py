"""Centre distance and profile shifts, checked against each other with the signs of ISO 21771. Lengths are in mm."""

from math import acos, radians

from geometry._rack import tight_shift_sum
from geometry._thickness import Toothing
from scenarios._formats.rexs.draft import Draft, Found
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.poses import axis_distance
from scenarios._formats.rexs.stages import is_ring, size, stages_of

_SHIFTS = ("addendum_modification_coefficient", "addendum_modification_coefficient_after_finishing")
_SUM = "sum_of_addendum_modification_coefficients"
_ROUNDING = 0.005  # Of a sum of shifts that is written with three decimals.
_MUCH_BACKLASH = 0.3  # A sum of shifts this far below the tight one leaves a fifth of a module as backlash.
_FURTHEST = 4  # In modules: how far a centre distance may lie from that of unshifted gears.


def add_shifts(draft: Draft, gears: dict[str, Component], flanks: dict[str, Component]) -> None:
    toothings = draft.toothing("pinion"), draft.toothing("gear")
    distance = _distance(draft, *toothings)
    tight = _tight_sum(distance, *toothings)
    if distance:
        draft.put("pair.center_distance", distance.value, distance.source)
        if not distance.source.startswith("center_distance"):
            draft.detail(f"The centre distance of {distance.value:.6g} mm follows from {distance.source}.")
    else:
        draft.guess(
            "pair.center_distance", "The model gives no usable center_distance: it follows from the profile shifts."
        )
    stated = {name: shift for name in gears if (shift := _stated(draft, flanks[name], toothings[0].module))}
    if (earlier := draft.earlier) and "pinion" not in stated:
        stated["pinion"] = Found(earlier.values["gear.profile_shift"], earlier.sources["gear.profile_shift"])
    for name, shift in stated.items():
        draft.put(f"{name}.profile_shift", shift.value, shift.source)
    if len(stated) < 2:
        _add_missing(draft, gears, stated, _stated_sum(draft) or tight)
    elif tight:
        _check_sum(draft, stated["pinion"].value, stated["gear"].value, tight.value)


def working_angle(distance: float, pinion: Toothing, gear: Toothing) -> float:
    return acos(abs(pinion.base_radius + gear.sign * gear.base_radius) / distance)


def _tight_sum(distance: Found | None, pinion: Toothing, gear: Toothing) -> Found | None:
    """The sum of shifts that leaves no backlash at this centre distance."""
    if distance is None:
        return None
    teeth, angle = pinion.teeth + gear.sign * gear.teeth, working_angle(distance.value, pinion, gear)
    return Found(tight_shift_sum(teeth, angle, pinion.pressure_angle, pinion.helix_angle), distance.source)


def _distance(draft: Draft, pinion: Toothing, gear: Toothing) -> Found | None:
    """The stage's own, or else that between its axes. DIN 3960 gives an internal pair a negative one."""
    stage = draft.stage
    reference = abs(pinion.pitch_radius + gear.sign * gear.pitch_radius)
    base = abs(pinion.base_radius + gear.sign * gear.base_radius) * (1 + 1e-9)
    low, high = max(base, reference - _FURTHEST * pinion.module), reference + _FURTHEST * pinion.module
    limits = (-high, -low) if stage.text("center_distance").startswith("-") else (low, high)
    if stated := draft.read(stage, "center_distance", "mm", *limits):
        return Found(abs(stated), stage.source("center_distance"))
    between = axis_distance(draft.model, *draft.model.gears(stage))
    return Found(round(between, 6), "the support_vector of both axes") if between and low < between < high else None


def _stated(draft: Draft, flank: Component, module: float) -> Found | None:
    for attribute in _SHIFTS:
        if (shift := draft.read(flank, attribute, "", -5, 5)) is not None:
            return Found(shift, flank.source(attribute))
    length = draft.read(flank, "addendum_modification", "mm", -5 * module, 5 * module)
    return None if length is None else Found(length / module, flank.source("addendum_modification"))


def _stated_sum(draft: Draft) -> Found | None:
    total = draft.read(draft.stage, _SUM, "", -10, 10)
    return None if total is None else Found(total, draft.stage.source(_SUM))


def _add_missing(draft: Draft, gears: dict[str, Component], known: dict[str, Found], total: Found | None) -> None:
    def derive(name: str, shift: Found) -> None:
        known[name] = Found(round(shift.value, 7) + 0.0, shift.source)
        draft.put(f"{name}.profile_shift", *known[name])
        lacking = f"The model gives no profile shift for the {draft.called(name)}"
        draft.guess(f"{name}.profile_shift", f"{lacking}: {known[name].value:.4g} follows from {shift.source}.")

    if not (known and total):
        elsewhere = _from_other_meshes(draft)
        for name, gear in gears.items():
            if name not in known and gear in elsewhere and not (known and total):
                derive(name, elsewhere[gear])
    if total and not known:
        heights = [_tip_height(draft.toothing(name), gear) for name, gear in gears.items()]
        if heights[0] and heights[1]:
            source = f"{total.source}, shared as both tip diameters suggest"
            derive("pinion", Found((total.value + heights[0] - heights[1]) / 2, source))
        else:
            derive("pinion", Found(total.value / 2, f"{total.source}, if both gears share the sum equally"))
    for name in [name for name in gears if name not in known]:
        if total:
            derive(name, Found(total.value - sum(each.value for each in known.values()), total.source))
        else:
            draft.put(f"{name}.profile_shift", 0.0, "assumed")
            draft.guess(
                f"{name}.profile_shift", f"The model gives no profile shift for the {draft.called(name)}: 0 is assumed."
            )


def _tip_height(toothing: Toothing, gear: Component) -> float | None:
    """Addendum plus shift, in modules, if the tip diameter is a likely one."""
    height = toothing.sign * (size(gear, "tip_diameter", "mm") / 2 - toothing.pitch_radius) / toothing.module
    return height if -1 < height < 2.5 else None


def _from_other_meshes(draft: Draft) -> dict[Component, Found]:
    """The shifts that follow from stated ones, from mesh to mesh, as along sun, planet and ring."""
    model = draft.model
    meshes: list[tuple[list[Component], Found]] = []
    known: dict[Component, Found] = {}
    for stage, component in stages_of(model):
        gears, aside = sorted(model.gears(component), key=is_ring), Draft(model, component)
        if component is draft.stage or not stage.supported:
            continue
        pinion, gear = (_toothing(model, each, draft.values["pair.pressure_angle"]) for each in gears)
        if not (pinion and gear):
            continue
        if total := _stated_sum(aside) or _tight_sum(_distance(aside, pinion, gear), pinion, gear):
            meshes.append((gears, total))
            for each in gears:
                if shift := _stated(aside, _any_flank(model, each), pinion.module):
                    known[each] = shift
    for _ in meshes:
        for gears, total in meshes:
            for gear_known, mate in (gears, gears[::-1]):
                if gear_known in known and mate not in known:
                    known[mate] = Found(total.value - known[gear_known].value, f"its other mesh, by {total.source}")
    return known


def _any_flank(model: Model, gear: Component) -> Component:
    flanks = model.related("flank", "gear", gear, "left") + model.related("flank", "gear", gear, "right")
    return flanks[0] if flanks else Component(gear.id, "flank of gear", "")


def _toothing(model: Model, gear: Component, usual_angle: float) -> Toothing | None:
    teeth, module = size(gear, "number_of_teeth"), size(gear, "normal_module", "mm")
    angle = size(_any_flank(model, gear), "normal_pressure_angle", "deg") or usual_angle
    helix = size(gear, "helix_angle_reference_diameter", "deg")
    if not (teeth >= 1 and module and angle <= 45 and helix <= 80):
        return None
    return Toothing(round(teeth), -1 if is_ring(gear) else 1, module, radians(angle), radians(helix))


def _check_sum(draft: Draft, pinion: float, gear: float, tight: float) -> None:
    """`tight` is the sum of shifts at which the teeth have no backlash at the centre distance."""
    short = tight - pinion - gear
    if -_ROUNDING < short < _MUCH_BACKLASH / 3:
        return
    if "pair.internal" in draft.values and abs(tight - pinion + gear) < _ROUNDING:
        draft.values["gear.profile_shift"] = -gear
        draft.doubt(
            "gear.profile_shift",
            "The ring's profile shift fits the centre distance only with the other sign, which is taken.",
        )
    elif not -_ROUNDING < short < _MUCH_BACKLASH:
        draft.doubt(
            "pair.center_distance",
            f"The profile shifts add up to {pinion + gear:.4g}, but the centre distance suits {tight:.4g}. "
            "Both are kept as given: check them.",
        )
