"""Values that are within their key's range, but most likely typed in another unit or with something missing."""

import math
from collections.abc import Iterator

from geometry import GearPair, InputError
from geometry._cutting import NAMES
from geometry._material import MATERIALS
from geometry._rack import tight_shift_sum
from geometry._soundness import ring_sign_hint
from scenarios._case.flank_table import MEASURED
from scenarios._case.gear_tables import AUTO, GearTable, MaterialTable
from scenarios._case.keys import Table, as_columns
from scenarios._case.schema import CaseFile
from scenarios._formats.units import MM_PER_INCH

_MIN_MODIFICATION = 0.3
"""In µm. Nobody grinds less on purpose, while as many mm is a relief on the largest gears."""
_MIN_PITCH_ERROR = 0.1
"""In µm, for the maximum of a whole gear."""
_MICROMETRE_KEYS = (
    *("tip_relief", "root_relief", "crowning", "profile_crowning", "profile_slope", "lead_slope", "end_relief"),
    *("twist", "wear", "runout", "misalignment"),
)
_ROUGHEST = 8.0
"""Ra in µm. Cut flanks are smoother, while 8 and 16 µin are common on drawings."""
_NARROWEST, _NARROWEST_IN_INCH_CASE = 1.25, 3.0
"""Face widths in modules."""
_MIN_BORE = 0.06
"""Of the reference diameter."""
_MIN_BORE_IN_MODULES = 3.0
_MAX_BACKLASH = 0.5
"""In modules, where it is given."""
_USUAL_BACKLASH = 3.0
"""Times the minimum recommended: the most that tolerances leave."""
_STIFFEST_GRADE = 20.0
"""Times the named material's modulus: more than any filler gives."""


def refuse_wrong_sizes(file: CaseFile, module: float) -> None:
    """Refuse a size that is nowhere near that of these gears, but would be if it were in inches, or doubled."""
    module *= 1e3
    transverse = module / math.cos(file.pair.si("helix_angle"))
    teeth = file.gear.teeth + (-1 if file.pair.internal else 1) * file.pinion.teeth
    sizes = {"pair.center_distance": (file.pair.center_distance, teeth * transverse / 2)}
    widths = {"pair": file.pair.face_width}
    for name, gear in _gears(file):
        outward = -1 if name == "gear" and file.pair.internal else 1
        sizes[f"{name}.tip_diameter"] = gear.tip_diameter, gear.teeth * transverse + 2 * outward * module
        sizes[f"{name}.root_diameter"] = gear.root_diameter, gear.teeth * transverse - 2.5 * outward * module
        sizes[f"{name}.tooth_thickness"] = gear.tooth_thickness, math.pi * module / 2
        widths[name] = gear.face_width
    problems = [
        f"{name}.face_width = {width:g}: is under a tenth of the module. A bare number is in mm: "
        f'if inches are meant, write "{width:g} in".'
        for name, width in widths.items()
        if width and width < module / 10
    ]
    for key, (value, usual) in sizes.items():
        if not value or usual <= 0:
            continue
        start = f"{key} = {value:g} mm: for these gears it is about {usual:.4g} mm."
        if 0.6 < MM_PER_INCH * value / usual < 1.6:
            problems.append(f'{start} If inches are meant, write "{value:g} in".')
        elif key.endswith("diameter") and abs(2 * value - usual) < min(2 * module, 0.2 * usual):
            problems.append(f"{start} Is it a radius?")
    if problems:
        raise InputError(*problems)


def suspected_units(file: CaseFile, module: float) -> list[str]:
    """A sentence for each value that is likelier in another unit. `module` is in m."""
    module *= 1e3
    found = [*_depths("pair", file.pair), *_face_width("pair", file.pair.face_width, file, module)]
    found += _modulus("material", file.material, file.material)
    if 0 < abs(helix := file.pair.helix_angle) < 1:
        found.append(
            f"pair.helix_angle = {helix:g} is in degrees. If radians are meant, write {math.degrees(helix):.6g}."
        )
    if (backlash := file.pair.backlash or 0.0) > _MAX_BACKLASH * module:
        found.append(
            f"pair.backlash = {backlash:g} is in mm, which is {backlash / module:.3g} modules. "
            f'If µm are meant, write "{backlash:g} µm".'
        )
    for name, gear in _gears(file):
        found += [*_depths(name, gear), *_face_width(name, gear.face_width, file, module)]
        found += _depths(f"{name}.coast", gear.coast) if gear.coast else []
        found += _modulus(f"{name}.material", gear.material, file.material) if gear.material else []
        found += _blank(name, gear, module)
    return found


def _gears(file: CaseFile) -> list[tuple[str, GearTable]]:
    return [("pinion", file.pinion), ("gear", file.gear)]


def _depths(name: str, table: Table) -> Iterator[str]:
    for key in _MICROMETRE_KEYS:
        if 0 < abs(value := getattr(table, key, 0.0)) < _MIN_MODIFICATION:
            yield (f"{name}.{key} = {value:g} is in µm, and negligibly small. If mm are meant, write {1e3 * value:g}.")
    tables = {key: rows for key in MEASURED if (rows := getattr(table, key, ()))}
    measured = {key: as_columns(rows, MEASURED[key])["deviation"] for key, rows in tables.items()}
    for key, values in (measured | {"pitch_errors": getattr(table, "pitch_errors", ())}).items():
        least = _MIN_MODIFICATION if key in measured else _MIN_PITCH_ERROR
        if 0 < (maximum := max(map(abs, values), default=0.0)) < least:
            yield f"{name}.{key} is in µm, and reaches only {maximum:g}. If mm are meant, give that unit."


def _face_width(name: str, width: float | None, file: CaseFile, module: float) -> Iterator[str]:
    narrowest = _NARROWEST_IN_INCH_CASE if file.pair.diametral_pitch else _NARROWEST
    if width and width < narrowest * module:
        yield (
            f"{name}.face_width = {width:g} is in mm, which is only {width / module:.2g} modules. "
            f'If inches are meant, write "{width:g} in".'
        )


def _modulus(name: str, table: MaterialTable, common: MaterialTable) -> Iterator[str]:
    named = table.name if "name" in table.model_fields_set else common.name
    if table.youngs_modulus and table.si("youngs_modulus") > _STIFFEST_GRADE * MATERIALS[named].youngs_modulus:
        value = table.youngs_modulus
        yield (
            f"{name}.youngs_modulus = {value:g} is in GPa, far above that of {named}. "
            f'If MPa are meant, write "{value:g} MPa".'
        )


def _blank(name: str, gear: GearTable, module: float) -> Iterator[str]:
    if gear.bore and gear.bore < _MIN_BORE * gear.teeth * module and gear.bore < _MIN_BORE_IN_MODULES * module:
        yield f'{name}.bore = {gear.bore:g} is in mm, and tiny. If inches are meant, write "{gear.bore:g} in".'
    if gear.roughness >= _ROUGHEST:
        yield (
            f"{name}.roughness = {gear.roughness:g} is Ra in µm, which is very rough. "
            f"If µin are meant, write {gear.roughness * MM_PER_INCH / 1e3:.3g}."
        )
    for key in ("addendum", "dedendum"):
        value, standard = getattr(gear, key), GearTable.model_fields[key].default
        if abs(value / standard - 1) > 0.3 and abs(value / (standard * module) - 1) < 0.08:
            yield f"{name}.{key} = {value:g} is in modules. If mm are meant, write {value / module:.4g}."


def missing_shift(pair: GearPair) -> float:
    """What the sum of the shifts lacks, for unthinned teeth to mesh tightly at the centre distance."""
    teeth = pair.pinion.teeth + pair.sign * pair.gear.teeth
    tight = tight_shift_sum(teeth, pair.working_pressure_angle, pair.pressure_angle, pair.helix_angle)
    return tight - pair.pinion.profile_shift - pair.gear.profile_shift


def suspected_backlash(file: CaseFile, pair: GearPair) -> list[str]:
    """A sentence on a backlash that is far from the usual one, with its likely cause."""
    minimum, given = pair.default_backlash, file.pair.backlash
    if given and minimum / 3 < MM_PER_INCH * pair.working_backlash < _USUAL_BACKLASH * minimum:
        return [f'pair.backlash = {given:g} is in mm, and negligibly small. If inches are meant, write "{given:g} in".']
    fitted = any(gear.profile_shift == AUTO for _, gear in _gears(file))
    unthinned_backlash = pair.working_backlash - pair.thinning
    if given is None and not fitted and min(pair.working_backlash, unthinned_backlash) > _USUAL_BACKLASH * minimum:
        size = f"{1e3 * pair.working_backlash:.3g} mm, where {1e3 * minimum:.3g} is usual"
        return [f"At this pair.center_distance the backlash is {size}. {_cause_of_backlash(file, pair)}"]
    found = []
    for name, cutting in zip(NAMES, pair.cuttings, strict=True):
        thickness = cutting.gear.tooth_thickness
        if thickness and abs(cutting.nominal_thickness - thickness) > _USUAL_BACKLASH * minimum:
            found.append(
                f"The {name}'s tooth thickness of {1e3 * thickness:.4g} mm is far from the "
                f"{1e3 * cutting.nominal_thickness:.4g} mm of its shift. It suits {name}.profile_shift = "
                f"{cutting.toothing.shift_at_thickness(thickness):.3g}."
            )
    return found


def _cause_of_backlash(file: CaseFile, pair: GearPair) -> str:
    shift = missing_shift(pair)
    if abs(shift + 2 * pair.gear.profile_shift) < abs(shift) / 4 and (hint := ring_sign_hint(pair)):
        return hint[0]
    if lacking := [name for name, gear in _gears(file) if "profile_shift" not in gear.model_fields_set]:
        return f'Is {lacking[-1]}.profile_shift missing? "auto" takes it from the centre distance, as {shift:.4g}.'
    return f"pinion.profile_shift and gear.profile_shift would have to add up to {shift:.3g} more."
