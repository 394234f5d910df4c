"""Turn a case file's tables of the pair and its gears into a `GearPair`."""

import math
from dataclasses import replace
from typing import Any

from geometry import Coast, Crack, Gear, GearPair, InputError, Material, MissingTooth, Relief, Spall, Web
from geometry._base.errors import warn
from geometry._cutting import NAMES
from geometry._gear import Fault
from geometry._material import MATERIALS
from geometry._soundness import ring_sign_hint
from geometry._thickness import Toothing
from geometry._tolerances import with_random_errors
from scenarios._case import unit_mistakes
from scenarios._case.build_flank import MeasuredGear, check_measured, measured_rows
from scenarios._case.flank_table import MEASURED, FlankTable
from scenarios._case.gauges import check_gauges, thickness_of
from scenarios._case.gear_tables import AUTO, GearTable, MaterialTable, PairTable
from scenarios._case.keys import stub_pitch
from scenarios._case.schema import CaseFile
from scenarios._formats.units import INCH, to_si

RELIEFS = ("tip_relief", "root_relief")
_RELIEF_KEYS = ("tip_relief", "tip_relief_start", "root_relief", "root_relief_start", "relief_shape")
_NOT_OF_GEAR = (
    "crack",
    "spall",
    "missing_tooth",
    "shaft",
    "seal_diameter",
    "span",
    "over_pins",
    "quality",
    "error_seed",
    "strength",
)
_MIN_SURE_STUB = 4
"""From this diametral pitch on, "6/8" and its like can only be stub pitches. "3/4" may be a fraction."""


def build_material(common: MaterialTable, own: MaterialTable | None) -> Material:
    """A gear that names its own material takes nothing from the common table."""
    if own and "name" in own.model_fields_set:
        common = own
    return replace(MATERIALS[common.name], **common.all_si("name") | (own.all_si("name") if own else {}))


def build_pair(file: CaseFile, pinion: Gear | None = None) -> GearPair:
    """Warns of likely mistakes of unit. If the teeth cannot be made, the refusal names those too.

    A `pinion` that another pair has made takes the place of the file's.
    """
    module, height = module_and_height(file.pair)
    unit_mistakes.refuse_wrong_sizes(file, module)
    suspected = unit_mistakes.suspected_units(file, module)
    pair = GearPair(
        module=module,
        face_width=_face_width(file),
        pinion=pinion or _gear(file, 0, module, height),
        gear=_gear(file, 1, module, height),
        **file.pair.all_si("module", "diametral_pitch", "face_width"),
    )
    try:
        pair = _with_fitted_shift(file, pair)
        _ = pair.teeth
    except InputError as error:
        raise InputError(*error.problems, *suspected, *ring_sign_hint(pair)) from None
    for message in (*suspected, *unit_mistakes.suspected_backlash(file, pair)):
        warn(message)
    for index, name in enumerate(NAMES):
        table = getattr(file, name)
        check_gauges(table, pair, index)
        if index or pinion is None:
            check_measured(table, pair, index)
        if table.error_seed is not None:
            if table.quality is None:
                raise InputError(f"{name}.quality: is required, since {name}.error_seed asks for errors within it.")
            changed: dict[str, Any] = {name: with_random_errors(pair, index, table.quality, table.error_seed)}
            pair = replace(pair, **changed)
    return pair


def module_and_height(table: PairTable) -> tuple[float, float]:
    """The module in m, and the share of it by which a stub tooth's default heights are measured."""
    key = "module" if table.module else "diametral_pitch"
    value = getattr(table, key)
    if not isinstance(value, str):
        return table.si("module") or 1 / table.si("diametral_pitch"), 1.0
    size, heights = stub_pitch(value) or (math.nan, math.nan)
    if key == "module" or size < _MIN_SURE_STUB:
        warn(
            f'pair.{key} = "{value}" is read as a stub tooth: {size:g} for its size and {heights:g} for its height. '
            f"If the fraction is meant, write {size / heights:.6g}."
        )
    return (1e-3 * size, heights / size) if key == "module" else (INCH / size, size / heights)


def _face_width(file: CaseFile) -> float:
    """The default for both gears. Where each has its own, the width that they share stands in."""
    if file.pinion.face_width and file.gear.face_width:
        return float(min(file.pinion.si("face_width"), file.gear.si("face_width")))
    return float(file.pair.si("face_width"))


def _gear(file: CaseFile, index: int, module: float, height: float) -> Gear:
    name, table = NAMES[index], (file.pinion, file.gear)[index]
    sign = -1 if index and file.pair.internal else 1
    toothing = Toothing(table.teeth, sign, module, file.pair.si("pressure_angle"), file.pair.si("helix_angle"))
    values = table.all_si("coast", *_NOT_OF_GEAR, *FlankTable.model_fields)
    for key in {"addendum", "dedendum"} - table.model_fields_set:
        values[key] *= height
    if table.profile_shift == AUTO:
        values["profile_shift"] = 0.0
    values["material"] = build_material(file.material, table.material)
    values["pitch_errors"] = [to_si(error, "µm") for error in table.pitch_errors]
    measured = MeasuredGear(toothing, table.si("face_width") or file.pair.si("face_width"))
    drive = _flank(table) | measured_rows(name, table, measured)
    coast = _coast(name, table, drive, measured)
    try:
        values["tooth_thickness"] = thickness_of(table, toothing)
        values["web"] = Web(**table.web.all_si()) if table.web else None
        return Gear(**values, **drive, coast=coast, faults=tuple(_faults(table)))
    except InputError as error:
        raise InputError(*(f"{name}.{problem}" for problem in error.problems)) from None


def _faults(table: GearTable) -> list[Fault]:
    faults: list[Fault] = [Crack(**table.crack.all_si())] if table.crack else []
    faults += [Spall(**table.spall.all_si())] if table.spall else []
    return faults + ([MissingTooth(table.missing_tooth)] if table.missing_tooth else [])


def _flank(table: FlankTable) -> dict[str, Any]:
    """The modifications but for the measured ones, as arguments of `Gear` and `Coast`."""
    others = (*_RELIEF_KEYS, *MEASURED, "deviation_sign")
    values = {name: table.si(name) for name in FlankTable.model_fields if name not in others}
    for end in RELIEFS:
        values[end] = Relief(table.si(end), table.si(f"{end}_start"), table.relief_shape) if table.si(end) else None
    return values


def back_flank(table: GearTable) -> GearTable:
    """The gear's table with its coast's keys laid over it."""
    coast = table.coast
    return table.model_copy(update={name: getattr(coast, name) for name in coast.model_fields_set}) if coast else table


def _coast(gear: str, table: GearTable, drive: dict[str, Any], measured: MeasuredGear) -> Coast | None:
    if table.coast is None:
        return None
    back = back_flank(table)
    own: dict[str, Any] = {}
    for name, value in (_flank(back) | measured_rows(gear, back, measured, table.coast.model_fields_set)).items():
        if name in table.coast.model_fields_set or value != drive[name]:
            own[name] = Relief(0.0) if name in RELIEFS and value is None else value
    return Coast(**own)


def _with_fitted_shift(file: CaseFile, pair: GearPair) -> GearPair:
    """A shift of "auto" makes unthinned teeth mesh tightly. The backlash is then the default, unless it is given."""
    fitted = [name for name in NAMES if getattr(file, name).profile_shift == AUTO]
    if not fitted:
        return pair
    if len(fitted) > 1:
        raise InputError(
            'pinion.profile_shift and gear.profile_shift: only one may be "auto", as only their sum follows.'
        )
    if pair.center_distance is None:
        raise InputError(
            f'pair.center_distance: is required, since {fitted[0]}.profile_shift = "auto" follows from it.'
        )
    shift = unit_mistakes.missing_shift(pair)
    if abs(shift) > GearTable.key("profile_shift").high:  # type: ignore[union-attr]
        raise InputError(
            f'{fitted[0]}.profile_shift = "auto" comes to {shift:.3g}, which is not a realistic gear. Check '
            "pair.center_distance, the teeth and the helix angle."
        )
    changed: dict[str, Any] = {fitted[0]: replace(getattr(pair, fitted[0]), profile_shift=shift)}
    return replace(pair, backlash=pair.default_backlash if pair.backlash is None else pair.backlash, **changed)
