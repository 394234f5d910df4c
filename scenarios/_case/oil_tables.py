"""The tables of a case file that describe the oil and the housing."""

import re
from typing import Any

from pydantic import model_validator

from losses._lubrication import CHURNING_MODELS, ROTATIONS, WINDAGE_MODELS, Lubrication
from losses._oil import BASES, COOL, HOT, OILS, ZERO_CELSIUS, Oil, density_at
from scenarios._case.keys import REQUIRED, Table, key
from scenarios._formats.numerals import split_number

_DYNAMIC_UNITS = {"cp": 1e-3, "cps": 1e-3, "centipoise": 1e-3, "mpas": 1e-3, "pas": 1.0, "poise": 0.1, "p": 0.1}
"""In Pa·s, by their letters."""


def _dynamic_viscosity(value: Any) -> float | None:
    """In Pa·s, if the value is written in a unit of that kind."""
    try:
        number, unit = split_number(value) if isinstance(value, str) else (0.0, "")
    except ValueError:
        return None
    size = _DYNAMIC_UNITS.get(re.sub(r"[\W_]", "", unit).lower())
    return size and number * size


class OilTable(Table):
    name: str | None = key(
        None,
        "A typical gear oil or transmission fluid. For any other, give its viscosities.",
        choices=tuple(OILS),
        otherwise="ISO VG 220, unless viscosities are given",
    )
    base: str | None = key(
        None,
        "The base oil. It sets lubricant_factor, pressure_viscosity, the density, and an ISO grade's viscosity at "
        "100 °C.",
        choices=tuple(BASES),
        otherwise="mineral, with a lubricant_factor of 1",
    )
    viscosity_40: float | None = key(None, "Kinematic viscosity at 40 °C.", "mm²/s", 0.5, 1e5)
    viscosity_100: float | None = key(
        None,
        "Kinematic viscosity at 100 °C. It needs viscosity_40.",
        "mm²/s",
        0.5,
        1e4,
        otherwise="typical of the base oil",
    )
    viscosity: float | None = key(
        None,
        "Kinematic viscosity at the working temperature. All three viscosities also take cP or Pa·s.",
        "mm²/s",
        0.1,
        1e6,
    )
    density: float | None = key(
        None, "Density at the working temperature.", "kg/m³", 500, 2500, otherwise="from density_15"
    )
    density_15: float | None = key(
        None, "Density at 15 °C, in place of density.", "kg/m³", 500, 2500, otherwise="the named oil's, or the base's"
    )
    temperature: float = key(
        70.0, "The oil's working temperature. With [housing], it is the supply temperature of a jet.", "°C", -60, 250
    )
    pressure_viscosity: float | None = key(
        None,
        "The pressure-viscosity coefficient α, for the oil film.",
        "1/GPa",
        0.1,
        100,
        otherwise="from the viscosity",
    )
    temperature_viscosity: float | None = key(
        None,
        "The temperature-viscosity coefficient −d(ln η)/dT, for inlet heating.",
        "1/K",
        1e-4,
        0.5,
        otherwise="from the two viscosities, or 0.04",
    )
    conductivity: float = key(Oil.conductivity, "Thermal conductivity, for inlet heating.", "W/(m·K)", 0.01, 2)
    lubricant_factor: float | None = key(None, "X_L of Schlenk's friction law.", "", 0.1, 3, otherwise="from base")
    scuffing_stage: float | None = key(
        None, "The failure load stage in the scuffing test FZG A/8.3/90, for `rate`.", "", 1, 16, otherwise="12"
    )
    micropitting_stage: float | None = key(
        None, "The failure load stage in the micropitting test FVA 54, at 90 °C.", "", 5, 12, otherwise="10"
    )

    @model_validator(mode="before")
    @classmethod
    def _kinematic(cls, data: Any) -> Any:
        """A dynamic viscosity is divided by the density at its own temperature."""
        names = ("viscosity_40", "viscosity_100", "viscosity")
        given = {name: _dynamic_viscosity(data.get(name)) for name in names} if isinstance(data, dict) else {}
        if not any(given.values()):
            return data
        rest = cls.model_validate({name: value for name, value in data.items() if not given.get(name)})
        data = dict(data)
        for name, temperature in zip(names, (COOL, HOT, ZERO_CELSIUS + rest.temperature), strict=True):
            if dynamic := given[name]:
                data[name] = 1e6 * dynamic / density_at(rest.cold_density(), temperature)
        return data

    def cold_density(self) -> float:
        """At 15 °C in kg/m³, for an oil that has no name."""
        if self.density:
            return self.density / density_at(1.0, ZERO_CELSIUS + self.temperature)
        return self.density_15 or BASES[self.base or "mineral"].density_15


class LubricationTable(Table):
    method: str | None = key(
        None,
        'How the gears are lubricated. With "none", oil and air cause no drag. Without an [oil] table, the pair runs '
        'dry if "none" is given or a gear is plastic.',
        choices=("bath", "jet", "none"),
        otherwise="bath if an immersion is given, jet if a flow is given, else none",
    )
    pinion_immersion: float | None = key(
        None,
        "How deep the pinion dips into the oil, measured from its tip circle.",
        "mm",
        0,
        1e5,
        smallest=0.1,
        otherwise="from the gear's and the inclination",
    )
    gear_immersion: float | None = key(
        None,
        "How deep the gear dips into the oil, measured from its tip circle.",
        "mm",
        0,
        1e5,
        smallest=0.1,
        otherwise="from the pinion's; with neither, the lowest teeth dip 3 modules",
    )
    inclination: float | None = key(
        None,
        "The slope of the line of centres. Positive puts the gear's axis above the pinion's.",
        "deg",
        -90,
        90,
        otherwise="from the two immersions, or level",
    )
    rotation: str = key(Lubrication.rotation, "Which way the teeth go through the mesh, in a bath.", choices=ROTATIONS)
    flow: float | None = key(
        None, "The jet's flow rate.", "l/min", 0, 1e4, smallest=1e-3, otherwise="0.05 for each mm of face width"
    )
    jet_speed: float = key(0.0, "The speed of the oil as it leaves the nozzle.", "m/s", 0, 300)
    jet_angle: float = key(
        0.0,
        "The jet's angle to the teeth's motion: 0 aims into the mesh, and 180 at the side where they leave it.",
        "deg",
        0,
        180,
    )
    windage: str = key(
        Lubrication.windage, "The model for windage, which is the drag of the air.", choices=WINDAGE_MODELS
    )
    churning: str = key(
        Lubrication.churning, "The model for churning, which is the drag of the oil bath.", choices=CHURNING_MODELS
    )
    oil_fraction: float | None = key(
        None,
        "The share of oil in the pockets between meshing teeth, for the trapping loss.",
        "",
        0,
        1,
        otherwise="from the flow or the immersion",
    )
    discharge_coefficient: float = key(
        Lubrication.discharge_coefficient,
        "The discharge coefficient of the gaps through which a pocket empties.",
        "",
        0.05,
        1,
    )
    filling_coefficient: float = key(
        Lubrication.filling_coefficient, "The filling coefficient Σy of Stavytskyi's churning model.", "", 0, 2
    )
    side_clearance: float | None = key(
        None,
        "The distance from each side of a gear to the housing, for Stavytskyi's churning model.",
        "mm",
        0,
        1e4,
        smallest=0.05,
        otherwise="open",
    )
    oil_volume: float | None = key(
        None,
        "The volume of the oil bath, for the churning model of Changenet and Velex.",
        "l",
        0.005,
        1e5,
        otherwise="the cube of the larger pitch diameter",
    )


class HousingTable(Table):
    heat_transfer: float = key(
        REQUIRED, "The heat flow from the housing for each kelvin above ambient.", "W/K", 1e-3, 1e6
    )
    ambient: float = key(20.0, "The temperature around the housing.", "°C", -60, 200)
