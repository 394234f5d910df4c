"""The backlash: the stage's own, or else what the gears' thickness allowances leave. Lengths are in mm."""

from math import cos
from statistics import fmean

from geometry._rack import circumferential_backlash
from scenarios._formats.rexs.draft import Draft, Found
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.shifts import working_angle

_LIMITS = ("minimum", "maximum")
_SPAN = tuple(f"{end}_backlash_allowance_referenced_to_span" for end in ("upper", "lower"))
_PINS = tuple(f"{end}_backlash_allowance_balls_or_pins" for end in ("upper", "lower"))
_GENERATED = "generated_addendum_modification_coefficient"
_MOST_THINNING = 0.4  # In modules.


def add_backlash(draft: Draft, gears: dict[str, Component], flanks: dict[str, Component]) -> None:
    stage, pinion, gear = draft.stage, draft.toothing("pinion"), draft.toothing("gear")
    normal, transverse = (
        _mean(draft, stage, tuple(f"{limit}_{kind}_backlash" for limit in _LIMITS), 0, pinion.module)
        for kind in ("normal", "transverse")
    )
    thicknesses = {name: found for name in gears if (found := _thickness(draft, name, gears[name], flanks[name]))}
    if normal:
        distance = draft.values.get("pair.center_distance")
        angle = working_angle(distance, pinion, gear) if distance else pinion.transverse_angle
        backlash = circumferential_backlash(normal.value, angle, pinion.pressure_angle, pinion.helix_angle)
        draft.put("pair.backlash", round(backlash, 6), normal.source)
        draft.detail(
            f"The mean normal backlash of {normal.value:g} mm is taken, which is {backlash:.4g} mm circumferential."
        )
    elif transverse:
        draft.put("pair.backlash", *transverse)
    elif thicknesses:
        draft.detail("The model gives no backlash: it follows from the mean allowances on the tooth thickness.")
    else:
        draft.guess(
            "pair.backlash", "The model gives no backlash: it follows from the centre distance and the unthinned teeth."
        )
    if (normal or transverse) and len(thicknesses) == 2:
        del thicknesses["gear"]
        draft.detail(f"The {draft.called('gear')}'s thickness follows from the backlash, not from its own allowances.")
    for name, thickness in thicknesses.items():
        draft.put(f"{name}.tooth_thickness", round(thickness.value, 6), thickness.source)


def _mean(draft: Draft, component: Component, attributes: tuple[str, ...], low: float, high: float) -> Found | None:
    """The middle of a tolerance, or the one limit that is given."""
    unit = "" if _GENERATED in attributes[0] else "mm"
    read = {name: value for name in attributes if (value := draft.read(component, name, unit, low, high)) is not None}
    return Found(fmean(read.values()), component.source(" and ".join(read))) if read else None


def _thickness(draft: Draft, name: str, gear: Component, flank: Component) -> Found | None:
    """By the allowances on the span or over pins, or by the shift at which the last tool cuts."""
    toothing, shift = draft.toothing(name), draft.values[f"{name}.profile_shift"]
    nominal, most = toothing.thickness_at_shift(shift), _MOST_THINNING * toothing.module
    on_span, over_pins = _mean(draft, gear, _SPAN, -most, most), _mean(draft, gear, _PINS, -3 * most, 3 * most)
    pin = draft.read(gear, "diameter_of_measuring_ball_or_pin", "mm", 0, 4 * toothing.module)
    if on_span:
        # A ring's span grows as its teeth get thinner, and tools write that allowance with either sign.
        change = on_span.value if toothing.sign > 0 else -abs(on_span.value)
        return Found(nominal + change / cos(toothing.pressure_angle), on_span.source)
    if over_pins and pin and (size := toothing.over_pins(nominal, pin)):
        change = over_pins.value if toothing.sign > 0 else abs(over_pins.value)
        if thickness := toothing.thickness_from_pins(size + change, pin):
            return Found(thickness, over_pins.source)
    if over_pins:
        draft.notes.append(f"{over_pins.source} are left out, as the pins' diameter is missing or does not fit.")
    last_step = draft.model.related("manufacturing_step", "workpiece", flank, "manufacturing_settings")[-1:]
    for settings in (*last_step, flank, gear):  # Before 1.3, REXS has no manufacturing settings.
        attributes = f"{_GENERATED}_upper_deviation", f"{_GENERATED}_lower_deviation"
        limits = shift - _MOST_THINNING, shift + 1e-6
        if cut := _mean(draft, settings, attributes, *limits) or _mean(draft, settings, (_GENERATED,), *limits):
            return Found(toothing.thickness_at_shift(cut.value), cut.source)
    return None
