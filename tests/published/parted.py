"""Figures in which we part from their source. The tests pin our own value, so these validate nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from published.measured import PETRY_JOHNSON_LOSS, petry_johnson_loss
from published.papers import SINGLE_CONTACT, SLOW, el_bahloul_exponent
from published.rows import of


@dataclass(frozen=True)
class Parting:
    """Ours must lie `within` that share of `pinned`."""

    quantity: str
    theirs: float
    ours: Callable[[], float]
    pinned: float
    within: float
    reason: str


_MODULUS = "He used E = 273 GPa where his text says 207."
_SIGN = "Printed with the wrong sign; his eq. 23 has it right."
_rated = partial(of, "rate", "admassie")

PARTINGS = [
    Parting(
        "Petry-Johnson: friction loss at 6000 rpm with μ = 0.05 (W)",
        PETRY_JOHNSON_LOSS[6000],
        partial(petry_johnson_loss, 0.05, 6000),
        1336,
        0.05,
        "The default coefficient is far too high for polished gears in a synthetic oil.",
    ),
    Parting(
        'Petry-Johnson: the same with `"benedict-kelley"` (W)',
        PETRY_JOHNSON_LOSS[6000],
        partial(petry_johnson_loss, "benedict-kelley", 6000),
        802,
        0.05,
        "That law is a fit for mineral oil in the mixed regime.",
    ),
    Parting(
        "Admassie: contact ratio, cut by a rack",
        1.52171,
        of("mesh", "admassie", "contact_ratio", pinion__root="trochoid", pair__backlash=0),
        1.4587,
        0.003,
        "A rack undercuts his pinion; he drew it without.",
    ),
    Parting(
        "Admassie: maximum radial force (N)",
        205,
        of("run", "admassie", "radial_force_max_n", **SLOW),
        212,
        0.06,
        "Rigid statics give 212, and the teeth vibrate where friction reverses.",
    ),
    Parting(
        "Admassie: central film in single contact (µm)",
        0.2,
        of("contact", "admassie", "film_central_um.1", **SINGLE_CONTACT),
        0.1125,
        0.12,
        "His plot starts at 0.2; his own eq. 6.7 and Table G.1 give 0.10 to 0.125.",
    ),
    Parting("Admassie: deformation factor (N/mm)", 772.7, _rated("deformation_factor_n_per_mm"), 585.9, 1e-3, _MODULUS),
    Parting("Admassie: Buckingham's dynamic load (N)", 2309, _rated("dynamic_load_n"), 3075, 1e-3, _MODULUS),
    Parting("Admassie: wear load (N)", 176.4, _rated("wear_load_n"), 232.7, 1e-3, _MODULUS),
    Parting("Admassie: pinion shaft (mm)", 20, _rated("pinion_shaft_diameter_mm"), 18.15, 2e-3, "He rounds up."),
    Parting(
        "Lasri: meshing time, gear 2 at 3000 rpm (ms)",
        82.8,
        of("pocket", "lasri", "meshing_time_ms"),
        82.8 / 57.3,
        2e-3,
        "He divides degrees by rad/s.",
    ),
    Parting(
        "Gervé: drive-side leak at 6.5° (mm²)",
        0,
        of("pocket", "lasri", "radial_area_1_mm2.0", (6.5,)),
        2.6,
        0.02,
        "Contact ends at 5.49°, not at 6.5°, where the gap is 26 µm.",
    ),
    *(
        Parting(
            f"El-Bahloul: load exponent of the film at {helix}°",
            (power + 2 * load_power) / 3,
            partial(el_bahloul_exponent, helix),
            (power - 2 * load_power) / 3,
            0.01,
            _SIGN,
        )
        for helix, power, load_power in ((22, 0.771, 0.542), (42, 0.864, 0.728))
    ),
]
