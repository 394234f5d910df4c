"""Turn a case file's keys for oil, seals, rolling bearings and the housing into the objects of `losses`."""

from dataclasses import replace
from typing import Any

from dynamics import System
from geometry import GearPair
from geometry._base.errors import InputError, warn
from geometry._cutting import NAMES
from geometry._material import is_plastic
from losses import Housing, Lubrication, Oil, RollingBearing
from losses._bearings import ShaftBearings, typical_mean_diameter
from losses._oil import BASES, TYPICAL_STEEPNESS, data_sheet, density_at, typical_viscosity_100, walther_slope
from scenarios._case.oil_tables import OilTable
from scenarios._case.schema import CaseFile
from scenarios._case.shaft_tables import GearShaftTable
from scenarios._formats.units import to_si

DEFAULT_OIL = "ISO VG 220"
BATH_KEYS = (
    *("pinion_immersion", "gear_immersion", "inclination", "rotation"),
    *("churning", "filling_coefficient", "side_clearance", "oil_volume"),
)
_TEST_STAGES = ("scuffing_stage", "micropitting_stage")
JET_KEYS = ("flow", "jet_speed", "jet_angle")


def build_oil(table: OilTable) -> Oil:
    temperature = table.si("temperature")
    if table.viscosity:
        oil = Oil(table.si("viscosity"), density_at(table.cold_density(), temperature), temperature)
    elif table.viscosity_40:
        if not table.viscosity_100:
            warn(
                f"oil.viscosity_100 is not given, so it is taken as {1000000.0 * _viscosity_100(table):.3g} mm²/s, "
                f"which is typical of a {table.base or 'mineral'} gear oil with this viscosity at 40 °C. Give the "
                "value from the oil's data sheet."
            )
        viscosities = table.si("viscosity_40"), _viscosity_100(table)
        oil = Oil.from_viscosities(*viscosities, table.cold_density(), temperature)
    else:
        oil = Oil.from_viscosities(*data_sheet(table.name or DEFAULT_OIL, table.base or "mineral"), temperature)
    if table.density_15:
        oil = replace(oil, density=density_at(table.density_15, temperature))
    if table.base:
        oil = replace(oil, lubricant_factor=BASES[table.base].lubricant_factor)
    return replace(oil, **table.all_si("name", "viscosity_40", "viscosity_100", "density_15", *_TEST_STAGES))


def _viscosity_100(table: OilTable) -> float:
    return table.si("viscosity_100") or typical_viscosity_100(table.si("viscosity_40"), table.base or "mineral")


def _runs_dry(file: CaseFile, pair: GearPair, method: str) -> bool:
    """With no word of oil, metal gears still have the default one on their flanks, while plastic gears have none."""
    if method != "none" or file.oil.model_fields_set - {"temperature"} or isinstance(file.mesh.friction, str):
        return False
    return file.lubrication.method == "none" or any(is_plastic(gear.material) for gear in pair.gears)


def _case_oil(file: CaseFile, dry: bool) -> Oil:
    oil, table = build_oil(file.oil), file.oil
    if file.housing and table.viscosity and not table.temperature_viscosity:
        warn(
            "oil.viscosity holds only at oil.temperature, so in the heat balance it follows temperature like a "
            "typical mineral oil. Give oil.viscosity_40 and oil.viscosity_100 for your own."
        )
        slope = walther_slope(oil.viscosity, oil.temperature, TYPICAL_STEEPNESS)
        oil = replace(oil, temperature_viscosity=slope) if slope > 0 else oil
    return replace(oil, dry=dry)


def build_rolling_bearings(name: str, shaft: GearShaftTable) -> ShaftBearings:
    """`name` is the table's, for messages."""
    bearings = []
    kinds = shaft.bearing_type, shaft.second_bearing_type or shaft.bearing_type
    for position, kind in zip(shaft.bearings, kinds, strict=True):
        seats = [row[2] for row in shaft.steps if min(row[:2]) <= position <= max(row[:2])]
        bore = to_si(min(seats, default=0.0) or shaft.diameter, "mm")
        size = shaft.si("bearing_mean_diameter") or typical_mean_diameter(bore)
        if size <= bore:
            raise InputError(
                f"{name}.bearing_mean_diameter = {shaft.bearing_mean_diameter:g}: "
                f"must be above the shaft's {1e3 * bore:g} mm at that bearing."
            )
        bearings.append(RollingBearing(to_si(position, "mm"), size, kind, shaft.bearing_static_rating))
    if shaft.bearings[0] == shaft.bearings[1]:
        raise InputError(f"{name}.bearings: the two positions must differ.")
    return bearings[0], bearings[1]


def build_lubrication(file: CaseFile, pair: GearPair) -> Lubrication:
    given = file.lubrication.model_fields_set
    implied = "bath" if given & {"pinion_immersion", "gear_immersion"} else "jet" if "flow" in given else "none"
    method = file.lubrication.method or implied
    shafts = {"pinion.shaft": file.pinion.shaft, "gear.shaft": file.gear.shaft}
    on_pinion, on_gear = (build_rolling_bearings(name, shaft) if shaft else None for name, shaft in shafts.items())
    return Lubrication(
        method,
        _case_oil(file, _runs_dry(file, pair, method)),
        **file.lubrication.all_si("method"),
        seal_diameters=(file.pinion.si("seal_diameter") or 0.0, file.gear.si("seal_diameter") or 0.0),
        rolling_bearings=(on_pinion, on_gear),
        housing=Housing(file.housing.heat_transfer, file.housing.si("ambient")) if file.housing else None,
    )


def idle_oil_keys(file: CaseFile, system: System) -> dict[str, str]:
    method = system.lubrication.method
    unused = {
        "bath": JET_KEYS,
        "jet": BATH_KEYS,
        "none": (*BATH_KEYS, *JET_KEYS, "windage", "oil_fraction", "discharge_coefficient"),
    }
    idle = {f"lubrication.{key}": f'lubrication.method is "{method}"' for key in unused[method]}
    if system.mesh.friction != "schlenk":
        idle["oil.lubricant_factor"] = 'mesh.friction is not "schlenk"'
    at_temperature = {"viscosity", "density", "temperature_viscosity"}
    if file.housing and method != "jet" and not at_temperature & file.oil.model_fields_set:
        idle |= {f"oil.{key}": "[housing] works the temperature out" for key in ("temperature", *at_temperature)}
    return idle


def oil_values(table: OilTable, oil: Oil) -> dict[str, Any]:
    names = ("viscosity", "density", "temperature_viscosity", "lubricant_factor", "base")
    values = {f"oil.{name}": getattr(oil, name) for name in names}
    return values | {
        "oil.name": None if table.viscosity or table.viscosity_40 else DEFAULT_OIL,
        "oil.viscosity_100": _viscosity_100(table) if table.viscosity_40 else None,
        "oil.pressure_viscosity": oil.alpha,
    }


def derived_oil_inputs(file: CaseFile, system: System) -> dict[str, Any]:
    """What stood in for the oil keys that were not given, in SI units."""
    pair, lubrication = system.pair, system.lubrication
    derived = {
        "operation.bulk_temperature": "from the heat balance" if lubrication.housing else lubrication.oil.temperature,
        "lubrication.method": lubrication.method,
        "lubrication.flow": lubrication.jet_flow(pair),
        "lubrication.inclination": lubrication.slope(pair),
        "lubrication.oil_fraction": "from the fill model",
        "lubrication.side_clearance": "open",
        "lubrication.oil_volume": lubrication.bath_volume(pair),
    }
    for name, depth, bearings in zip(NAMES, lubrication.immersions(pair), lubrication.rolling_bearings, strict=True):
        derived[f"lubrication.{name}_immersion"] = depth
        if bearings:
            derived |= derived_bearing_inputs(f"{name}.shaft", bearings)
    if lubrication.oil.dry:
        return derived | {"oil.name": "none: the pair runs dry"}
    varying = {"oil.pressure_viscosity": "from the viscosity"} if lubrication.housing else {}
    return derived | oil_values(file.oil, lubrication.oil) | varying


def derived_bearing_inputs(shaft: str, bearings: ShaftBearings) -> dict[str, Any]:
    return {
        f"{shaft}.second_bearing_type": bearings[1].kind,
        f"{shaft}.bearing_mean_diameter": _each([1e3 * bearing.mean_diameter for bearing in bearings], "mm"),
        f"{shaft}.bearing_static_rating": _each([1e-3 * bearing.rating for bearing in bearings], "kN"),
    }


def _each(values: list[float], unit: str) -> str:
    return " and ".join(dict.fromkeys(f"{value:.4g}" for value in values)) + f" {unit}"
