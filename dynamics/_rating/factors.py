"""The factors by their keys, and the record of the value that each one took and where that came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from geometry._base.types import Array, Values

METHOD, GIVEN, ASSUMED, OVERRIDDEN, SIMULATED = "method", "given", "assumed", "overridden", "simulated"
DUTY_TABLE = "duty table"
Overrides = Mapping[str, float | tuple[float, float]]
"""By key, in SI units: one value, or the pinion's and the gear's."""


class Factor(NamedTuple):
    """`part` is that of ISO 6336, with its clause where we know it. Each gear has its own value if `of_each_gear`."""

    symbol: str
    name: str
    part: str
    of_each_gear: bool = False
    may_be_zero: bool = False


FACTORS = {
    "K_A": Factor("K_A", "Application factor", "1, 5"),
    "K_gamma": Factor("K_γ", "Mesh load factor", "1, 4"),
    "C_R": Factor("C_R", "Gear blank factor", "1, 9"),
    "c_single_n_per_mm_um": Factor("c′", "Single stiffness", "1, 9"),
    "c_gamma_n_per_mm_um": Factor("c_γα", "Mesh stiffness", "1, 9"),
    "N": Factor("N", "Resonance ratio", "1, 6"),
    "K_v": Factor("K_v", "Dynamic factor", "1, 6"),
    "f_sh_um": Factor("f_sh", "Misalignment by the pinion's deflection", "1, 7", may_be_zero=True),
    "f_ma_um": Factor("f_ma", "Misalignment by manufacture", "1, 7", may_be_zero=True),
    "B_1": Factor("B_1", "Share of f_sh that modifications leave", "1, 7", may_be_zero=True),
    "B_2": Factor("B_2", "Share of f_ma that modifications leave", "1, 7", may_be_zero=True),
    "F_betax_um": Factor("F_βx", "Misalignment before running-in", "1, 7", may_be_zero=True),
    "K_Hbeta": Factor("K_Hβ", "Face load factor, flank", "1, 7"),
    "K_Fbeta": Factor("K_Fβ", "Face load factor, root", "1, 7"),
    "K_Halpha": Factor("K_Hα", "Transverse load factor, flank", "1, 8"),
    "K_Falpha": Factor("K_Fα", "Transverse load factor, root", "1, 8"),
    "Z_H": Factor("Z_H", "Zone factor", "2, 6"),
    "Z_E": Factor("Z_E", "Elasticity factor (√MPa)", "2, 7"),
    "Z_epsilon": Factor("Z_ε", "Contact ratio factor", "2, 8"),
    "Z_beta": Factor("Z_β", "Helix angle factor, flank", "2, 9"),
    "Z_BD": Factor("Z_B, Z_D", "Single pair contact factor", "2, 6", True),
    "Z_NT": Factor("Z_NT", "Life factor, flank", "2, 11", True),
    "Z_L": Factor("Z_L", "Lubricant factor", "2, 12", True),
    "Z_v": Factor("Z_v", "Velocity factor", "2, 12", True),
    "Z_R": Factor("Z_R", "Roughness factor", "2, 12", True),
    "Z_W": Factor("Z_W", "Work hardening factor", "2, 13", True),
    "Z_X": Factor("Z_X", "Size factor, flank", "2, 14", True),
    "f_epsilon": Factor("f_ε", "Load distribution factor, within Y_F", "3, 6"),
    "Y_F": Factor("Y_F", "Form factor", "3, 6", True),
    "Y_S": Factor("Y_S", "Stress correction factor", "3, 7", True),
    "Y_beta": Factor("Y_β", "Helix angle factor, root", "3, 8"),
    "Y_B": Factor("Y_B", "Rim thickness factor", "3, 9", True),
    "Y_DT": Factor("Y_DT", "Deep tooth factor", "3, 10"),
    "Y_ST": Factor("Y_ST", "Stress correction of the test gears", "3, 5"),
    "Y_NT": Factor("Y_NT", "Life factor, root", "3, 12", True),
    "Y_delta": Factor("Y_δrelT", "Notch sensitivity factor", "3, 13", True),
    "Y_R": Factor("Y_RrelT", "Surface factor", "3, 14", True),
    "Y_X": Factor("Y_X", "Size factor, root", "3, 15", True),
    "Y_M": Factor("Y_M", "Mean stress factor", "3, annex B", True),
    "X_S": Factor("X_S", "Lubrication factor", "20 and 21"),
    "X_L": Factor("X_L", "Factor of the base oil", "20 to 22"),
    "X_W": Factor("X_W", "Welding factor", "20 and 21"),
    "mu_flash": Factor("μ_m", "Friction, flash method", "20"),
    "K_Bgamma": Factor("K_Bγ", "Helical load factor", "21 and 22"),
    "mu_integral": Factor("μ_mC", "Friction, integral method", "21"),
    "X_epsilon": Factor("X_ε", "Contact ratio factor, scuffing", "21"),
    "X_Q": Factor("X_Q", "Approach factor", "21"),
    "X_Ca": Factor("X_Ca", "Tip relief factor", "21"),
    "mu_micropitting": Factor("μ_m", "Friction, micropitting", "22"),
    "W_W": Factor("W_W", "Material factor, micropitting", "22"),
}
"""In the order of the calculation. A key ends in its unit, if it has one."""


class Entry(NamedTuple):
    values: Array
    source: str


@dataclass(eq=False)
class Ledger:
    """One mesh's factors over so many operating `points`, by key and gear. The gear is None for one of the whole mesh.

    A `simulated` value comes before an override, and that before the method's.
    """

    points: int
    overrides: Overrides = field(default_factory=dict)
    simulated: Mapping[str, Array] = field(default_factory=dict)
    entries: dict[tuple[str, int | None], Entry] = field(default_factory=dict)

    def take(self, key: str, value: Values, gear: int | None = None, source: str = METHOD) -> Array:
        """Record the value that holds in place of this one, and return it."""
        assert FACTORS[key].of_each_gear == (gear is not None), key
        if key in self.simulated:
            value, source = self.simulated[key], SIMULATED
        elif key in self.overrides:
            own = self.overrides[key]
            value, source = own[gear or 0] if isinstance(own, tuple) else own, OVERRIDDEN
        self.entries[key, gear] = Entry(np.full(self.points, value, float), source)
        return self.entries[key, gear].values

    def __getitem__(self, key: str) -> Array:
        return self.entries[key, None].values

    def product(self, *keys: str) -> Array:
        return np.prod([self[key] for key in keys], axis=0)
