"""A lubricant at its working temperature."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geometry._base.errors import InputError, require_choice, require_positive, warn

ZERO_CELSIUS = 273.15
COOL, HOT = ZERO_CELSIUS + 40, ZERO_CELSIUS + 100
"""The two temperatures of a data sheet."""
SPECIFIC_HEAT = 2000.0
"""In J/(kg·K). Gear oils lie within about 10 % of it from 50 °C to 120 °C."""
TYPICAL_STEEPNESS = 3.5
"""Walther's B. The named mineral grades have 3.2 to 3.8."""
_WALTHER_OFFSET = 0.7
_THINNEST, _SOLID = 0.4e-6, 100.0
"""In m²/s. Walther's equation has no meaning outside these."""
_EXPANSION = 7e-4


@dataclass(frozen=True)
class Base:
    """A kind of base oil, with typical values.

    `lubricant_factor` is Schlenk's X_L as fitted by Fernandes. `gold` holds s and t of α = s·ν^t, per GPa with ν in
    mm²/s (Gold and colleagues 2001, as read in a third party's implementation). `thinning` holds a and b of
    ν100 = a·ν40^b in mm²/s, a rough fit to recalled data sheets of synthetic ISO grades from 32 to 680.
    """

    lubricant_factor: float
    gold: tuple[float, float]
    density_15: float
    thinning: tuple[float, float] | None = None


BASES = {
    "mineral": Base(0.846, (9.904, 0.139), 890.0),
    "pao": Base(0.65, (7.382, 0.1335), 855.0, (0.43, 0.764)),
    "ester": Base(0.65, (6.605, 0.136), 940.0, (0.43, 0.764)),
    "polyglycol": Base(0.585, (5.489, 0.1485), 1040.0, (0.278, 0.92)),
}

OILS = {
    "ISO VG 22": (22e-6, 4.3e-6, 865.0),
    "ISO VG 32": (32e-6, 5.4e-6, 870.0),
    "ISO VG 46": (46e-6, 6.8e-6, 875.0),
    "ISO VG 68": (68e-6, 8.7e-6, 880.0),
    "ISO VG 100": (100e-6, 11.2e-6, 880.0),
    "ISO VG 150": (150e-6, 14.7e-6, 890.0),
    "ISO VG 220": (220e-6, 19.0e-6, 890.0),
    "ISO VG 320": (320e-6, 24.1e-6, 900.0),
    "ISO VG 460": (460e-6, 30.6e-6, 900.0),
    "ISO VG 680": (680e-6, 39.2e-6, 910.0),
    "ISO VG 1000": (1000e-6, 50.0e-6, 920.0),
    "ATF": (30e-6, 6.0e-6, 850.0),
    "75W-90": (100e-6, 15.0e-6, 865.0),
}
"""Typical oils: kinematic viscosity at 40 °C and 100 °C (m²/s), and density at 15 °C (kg/m³).

The ISO grades are mineral gear oils. "ATF" is an automatic transmission fluid and "75W-90" an axle oil.
"""


def _height(viscosity: float) -> float:
    """ln(ν + 0.7) with ν in mm²/s. By Walther's equation it is proportional to T^−B."""
    return math.log(1e6 * viscosity + _WALTHER_OFFSET)


def walther(viscosity: float, known_at: float, steepness: float, temperature: float) -> float:
    """Kinematic viscosity (m²/s) at a temperature (K), from one that is known at another, and Walther's B.

    log log(ν + 0.7) = A − B·log T with ν in mm²/s, as in ASTM D341. Valid above 2 mm²/s, from about −20 °C to 150 °C.
    """
    log_height = math.log(_height(viscosity)) - steepness * math.log(temperature / known_at)
    if log_height > math.log(_height(_SOLID)):
        raise InputError(
            f"oil.temperature or housing.ambient: at {temperature - ZERO_CELSIUS:.4g} °C this oil would be solid."
        )
    there = 1e-6 * (math.exp(math.exp(log_height)) - _WALTHER_OFFSET)
    if there < 2e-6 or not -20 <= temperature - ZERO_CELSIUS <= 150:
        warn("Walther's viscosity equation is used outside its range (above 2 mm²/s, −20 °C to 150 °C).")
    return there


def walther_slope(viscosity: float, temperature: float, steepness: float) -> float:
    """−d(ln ν)/dT in 1/K, where Walther's line of this steepness passes through this point."""
    return steepness * _height(viscosity) * (1 + 1e-6 * _WALTHER_OFFSET / viscosity) / temperature


def density_at(density_15: float, temperature: float) -> float:
    """Density (kg/m³) at a temperature (K), with the 0.07 % per K by which mineral oils expand in Walther's range."""
    return density_15 * (1 - _EXPANSION * (temperature - ZERO_CELSIUS - 15))


def _steepness(viscosity_40: float, viscosity_100: float) -> float:
    """Walther's B."""
    return math.log(_height(viscosity_40) / _height(viscosity_100)) / math.log(HOT / COOL)


def typical_viscosity_100(viscosity_40: float, base: str) -> float:
    """In m²/s. A mineral oil has the Walther slope of the ISO grades next to it in `OILS`, and a synthetic one the fit
    of its `Base`. A multigrade oil thins less."""
    if thinning := BASES[base].thinning:
        factor, exponent = thinning
        return float(1e-6 * factor * (1e6 * viscosity_40) ** exponent)
    grades = [row[:2] for name, row in OILS.items() if name.startswith("ISO")]
    places, slopes = [math.log(cool) for cool, _ in grades], [_steepness(*grade) for grade in grades]
    steepness = float(np.interp(math.log(viscosity_40), places, slopes))
    return 1e-6 * (math.exp(_height(viscosity_40) * (COOL / HOT) ** steepness) - _WALTHER_OFFSET)


def data_sheet(name: str, base: str) -> tuple[float, float, float]:
    """A row of `OILS`. An ISO grade of a synthetic base thins less with heat, and has that base's density."""
    require_choice("oil.name", name, tuple(OILS))
    if BASES[base].thinning is None or not name.startswith("ISO"):
        return OILS[name]
    cool = OILS[name][0]
    return cool, typical_viscosity_100(cool, base), BASES[base].density_15


@dataclass(frozen=True)
class Oil:
    """A lubricant at one temperature. `Oil.named` and `Oil.from_viscosities` are the usual ways to make one.

    Args:
        viscosity: The kinematic viscosity (m²/s) at `temperature`.
        density: The density (kg/m³) at `temperature`.
        temperature: The oil's temperature (K).
        pressure_viscosity: The pressure-viscosity coefficient (1/Pa). The default follows from `viscosity` and `base`.
        temperature_viscosity: The temperature-viscosity coefficient −d(ln η)/dT (1/K).
        conductivity: The thermal conductivity (W/(m·K)).
        lubricant_factor: X_L of Schlenk's friction law.
        base: The base oil: "mineral", "pao", "ester" or "polyglycol".
        dry: If true, no oil reaches the flanks, and they have no film.
    """

    viscosity: float
    density: float
    temperature: float
    pressure_viscosity: float | None = None
    temperature_viscosity: float = 0.04
    conductivity: float = 0.14
    lubricant_factor: float = 1.0
    base: str = "mineral"
    dry: bool = False

    def __post_init__(self) -> None:
        require_positive(**{name: value for name, value in vars(self).items() if name not in ("base", "dry")})
        require_choice("base", self.base, tuple(BASES))

    @classmethod
    def from_viscosities(
        cls, viscosity_40: float, viscosity_100: float, density_15: float, temperature: float
    ) -> "Oil":
        """An oil from its data sheet, by Walther's equation.

        Args:
            viscosity_40: The kinematic viscosity (m²/s) at 40 °C.
            viscosity_100: The kinematic viscosity (m²/s) at 100 °C.
            density_15: The density (kg/m³) at 15 °C.
            temperature: The working temperature (K).
        """
        require_positive(temperature=temperature)
        if not _THINNEST < viscosity_100 < viscosity_40:
            raise InputError("oil.viscosity_100 must be below oil.viscosity_40, and above 0.4 mm²/s.")
        steepness = _steepness(viscosity_40, viscosity_100)
        viscosity = walther(viscosity_40, COOL, steepness, temperature)
        slope = walther_slope(viscosity, temperature, steepness)
        return cls(viscosity, density_at(density_15, temperature), temperature, temperature_viscosity=slope)

    @classmethod
    def named(cls, name: str, temperature: float) -> "Oil":
        """A typical oil of a grade.

        Args:
            name: A mineral gear oil from "ISO VG 22" to "ISO VG 1000", or "ATF" or "75W-90".
            temperature: The working temperature (K).
        """
        return cls.from_viscosities(*data_sheet(name, "mineral"), temperature)

    def at(self, temperature: float) -> "Oil":
        """The same oil at another `temperature` (K), by Walther's equation."""
        if temperature == self.temperature:
            return self
        if self.viscosity <= _THINNEST:
            raise InputError("oil.viscosity: must be above 0.4 mm²/s to follow the temperature.")
        steepness = self.temperature_viscosity / walther_slope(self.viscosity, self.temperature, 1.0)
        viscosity = walther(self.viscosity, self.temperature, steepness, temperature)
        return replace(
            self,
            viscosity=viscosity,
            density=density_at(self.density, temperature) / density_at(1.0, self.temperature),
            temperature=temperature,
            temperature_viscosity=walther_slope(viscosity, temperature, steepness),
        )

    @property
    def dynamic_viscosity(self) -> float:
        """The dynamic viscosity (Pa·s)."""
        return self.viscosity * self.density

    @property
    def alpha(self) -> float:
        """The pressure-viscosity coefficient in 1/Pa: the given one, or Gold's fit for the base oil."""
        factor, exponent = BASES[self.base].gold
        return self.pressure_viscosity or 1e-9 * factor * (1e6 * self.viscosity) ** exponent
