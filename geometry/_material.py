"""What a gear is made of."""

import math
from dataclasses import dataclass

from geometry._base.errors import InputError, require_positive

_STIFFEST_PLASTIC = 30e9
"""In Pa. Grades filled with carbon fibre stay below it, and the softest gear metals have twice as much."""


@dataclass(frozen=True)
class Material:
    """An isotropic, linear elastic material. The default is gear steel.

    Args:
        youngs_modulus: Young's modulus (Pa).
        poisson_ratio: Poisson's ratio.
        density: The density (kg/m³).
        conductivity: The thermal conductivity (W/(m·K)), for the flash temperature.
        specific_heat: The specific heat capacity (J/(kg·K)), for the flash temperature.
    """

    youngs_modulus: float = 206e9
    poisson_ratio: float = 0.3
    density: float = 7850.0
    conductivity: float = 46.0
    specific_heat: float = 465.0

    def __post_init__(self) -> None:
        require_positive(
            youngs_modulus=self.youngs_modulus,
            density=self.density,
            conductivity=self.conductivity,
            specific_heat=self.specific_heat,
        )
        if not 0 <= self.poisson_ratio < 0.5:
            raise InputError(f"poisson_ratio = {self.poisson_ratio}: must be at least 0 and below 0.5.")

    @property
    def plane_modulus(self) -> float:
        """E/(1 − ν²), the modulus in plane strain, in Pa."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)

    @property
    def shear_modulus(self) -> float:
        """The shear modulus (Pa)."""
        return self.youngs_modulus / (2 + 2 * self.poisson_ratio)

    @property
    def diffusivity(self) -> float:
        """Thermal diffusivity, in m²/s."""
        return self.conductivity / (self.density * self.specific_heat)

    @property
    def effusivity(self) -> float:
        """The thermal effusivity √(kρc), in W·√s/(m²·K)."""
        return math.sqrt(self.conductivity * self.density * self.specific_heat)


def is_plastic(material: Material) -> bool:
    return material.youngs_modulus < _STIFFEST_PLASTIC


MATERIALS = {
    "steel": Material(),
    "cast iron": Material(118e9, 0.26, 7200, 50, 500),
    "ductile iron": Material(173e9, 0.28, 7100, 34, 500),
    "bronze": Material(103e9, 0.34, 8700, 55, 380),
    "aluminium": Material(70e9, 0.33, 2700, 160, 900),
    "pom": Material(2.9e9, 0.38, 1410, 0.31, 1470),
    "pa66": Material(2.0e9, 0.40, 1140, 0.28, 1700),
    "peek": Material(3.8e9, 0.38, 1300, 0.27, 1340),
}
"""Typical values at room temperature. PA66 has taken up the moisture of room air. A grade's data sheet is better."""
