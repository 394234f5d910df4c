"""Scuffing by the flash temperature, ISO/TS 6336-20, and by the integral temperature, -21. Temperatures are in K."""

from dataclasses import dataclass

import numpy as np

from dynamics._rating import heating
from dynamics._rating.dynamic_load import running_in_relief
from dynamics._rating.factors import Ledger
from dynamics._rating.meshes import RatedMesh, Running
from dynamics._rating.sharing import PathLoads, normal_load
from dynamics._rating.stresses import viscosity_40
from geometry._base.types import Array, Values
from geometry._pair import GearPair
from losses._friction import sliding
from losses._heat import lubrication_factor
from losses._oil import ZERO_CELSIUS, Oil

FLASH_IN_BULK = 0.47
"""Of the mean flash temperature: what the teeth are warmer than the oil, before their `bulk_heating_factor`."""
_TEST_OIL = ZERO_CELSIUS + 80
_COARSEST_RELIEVED_CLASS = 6
_SMALLEST_RISE = 0.1
"""In K. It keeps a safety finite where nothing heats the flanks."""


@dataclass(frozen=True, eq=False)
class Scuffing:
    """Over the operating points. `along_path` is the contact temperature at [operating point, position]."""

    along_path: Array
    contact_limit: Array
    contact_safety: Array
    integral: Array
    integral_limit: Array
    integral_safety: Array


def approach_factor(pair: GearPair, position: Array, missing_relief: Array, pinion_drives: np.ndarray) -> Array:
    """X_J of -20, at [operating point, position]: above 1 in the approach, if the driven tip lacks relief (m)."""
    way = (pair.path.pitch_point - position) / (pair.path.end - pair.path.start)
    before_pitch_point = np.maximum(np.where(pinion_drives[:, None], way, -way), 0)
    return 1 + np.maximum(missing_relief, 0)[:, None] / 50e-6 * before_pitch_point**3


def contact_limit(oil: Oil, stage: float, welding: Array, base: Array) -> Array:
    """θ_S = 80 °C + (0.85 + 1.4·X_W)·X_L·η^−0.05·stage² of -20, from the FZG test A/8.3/90, with η in mPa·s."""
    return _TEST_OIL + (0.85 + 1.4 * welding) * base * (1e3 * oil.dynamic_viscosity) ** -0.05 * stage**2


def integral_limit(oil: Oil, stage: float, welding: Array, base: Array) -> Array:
    """θ_intS = 80 °C + T·X_L·(0.23 + 0.3·X_W·(100/ν40)^0.02) of -21, with the test's torque T = 3.726·stage² N·m."""
    return _TEST_OIL + 3.726 * stage**2 * base * (0.23 + 0.3 * welding * (100e-6 / viscosity_40(oil)) ** 0.02)


def contact_ratio_factor(own: float, other: float) -> float:
    """X_ε of -21: the mean flash temperature over that at a tip under the whole load. Valid up to ε_α = 3.

    `own` is the contact ratio of that tip's addendum, and `other` that of the mate's.
    """
    total, (short, long) = own + other, sorted((own, other))
    if total < 1:
        mean = own**2 + other**2
    elif total >= 2:
        mean = 0.44 * long**2 + 0.59 * short**2 + 0.30 * (long - short) - 0.15 * long * short
    elif long < 1:
        mean = 0.70 * (own**2 + other**2) - 0.22 * total + 0.52 - 0.60 * own * other
    else:
        mean = 0.18 * long**2 + 0.70 * short**2 + 0.82 * long - 0.52 * short - 0.30 * long * short
    return mean / (2 * total * abs(own))


def entry_factor(approach: Array, recess: Array) -> Array:
    """X_Q of -21, from those two contact ratios. It falls from 1 to 0.6 as their quotient goes from 1.5 to 3."""
    return np.interp(approach / np.maximum(recess, 1e-9), (1.5, 3), (1, 0.6))


def tip_relief_factor(relief: Array, longer_ratio: float) -> Array:
    """X_Ca of -21, from the relief over the ideal one, up to 1, and the greater of ε_1 and ε_2."""
    share = np.minimum(relief, 1)
    return 1 + (0.06 + 0.18 * share) * longer_ratio + (0.02 + 0.69 * share) * longer_ratio**2


def bulk_heating_factor(mesh: RatedMesh, lubrication: Values) -> Values:
    """X_S·X_mp, from the `lubrication` factor X_S. A gear with several mates is heated by them all."""
    mates = max(*mesh.contacts, 1 + any(mesh.bent_both_ways))
    return lubrication * (1 + mates) / 2


def rate_scuffing(running: Running, ledger: Ledger, loads: PathLoads) -> Scuffing:
    pair, basis, lubrication = running.pair, running.basis, running.mesh.system.lubrication
    oil, base = lubrication.oil, ledger.take("X_L", heating.BASE_FACTORS[lubrication.oil.base])
    welding = ledger.take("X_W", min(steel.kind.welding for steel in basis.steels))
    bulk_heating = bulk_heating_factor(running.mesh, ledger.take("X_S", lubrication_factor(pair, lubrication)))

    def bulk(rise: Values) -> Values:
        return basis.bulk_temperature or oil.temperature + bulk_heating * rise

    flash = _flash_along_path(running, ledger, loads)
    mean_flash = np.trapezoid(flash, loads.position) / np.ptp(loads.position)
    along_path = np.reshape(bulk(FLASH_IN_BULK * mean_flash), (-1, 1)) + flash
    limit, rise = contact_limit(oil, basis.scuffing_stage, welding, base), along_path.max(axis=1) - oil.temperature
    contact_safety = np.maximum(limit - oil.temperature, 0) / np.maximum(rise, _SMALLEST_RISE)

    integral_flash = _integral_flash(running, ledger, loads)
    integral = bulk(0.7 * integral_flash) + 1.5 * integral_flash
    permitted = integral_limit(oil, basis.scuffing_stage, welding, base)
    integral_safety = (permitted - ZERO_CELSIUS) / np.maximum(integral - ZERO_CELSIUS, _SMALLEST_RISE)
    return Scuffing(along_path, limit, contact_safety, integral, permitted, integral_safety)


def _flash_along_path(running: Running, ledger: Ledger, loads: PathLoads) -> Array:
    pair, oil, drives = running.pair, running.mesh.system.lubrication.oil, running.pinion_drives
    friction = ledger.take("mu_flash", ledger["X_L"] * heating.flash_friction(pair, oil, loads.mean, running.speed))
    contact = sliding(pair, oil, loads.position, loads.line, running.speed[:, None])
    missing = loads.ideal_relief - np.where(drives, loads.at_gear_tip, loads.at_pinion_tip)
    return heating.flash(pair, contact, friction[:, None]) * approach_factor(pair, loads.position, missing, drives)


def _integral_flash(running: Running, ledger: Ledger, loads: PathLoads) -> Array:
    """θ_flaint, from the flash at the smaller gear's tip. If that has next to no addendum, the other tip serves."""
    pair, basis, oil, drives = running.pair, running.basis, running.mesh.system.lubrication.oil, running.pinion_drives
    load = loads.mean * ledger.take("K_Bgamma", heating.helical_load_factor(pair.contact_ratio + pair.overlap_ratio))
    friction = ledger.take("mu_integral", ledger["X_L"] * heating.mean_friction(pair, oil, load, running.speed))
    ratios, tipped = heating.contact_ratios(pair), int(pair.ratio < 1)
    tipped = tipped if ratios[tipped] > 0.01 else 1 - tipped
    tip = sliding(pair, oil, (pair.path.end, pair.path.start)[tipped], normal_load(pair, load), running.speed)
    mean_share = ledger.take("X_epsilon", contact_ratio_factor(ratios[tipped], ratios[1 - tipped]))

    approach, recess = np.where(drives, ratios[1], ratios[0]), np.where(drives, ratios[0], ratios[1])
    at_pinion_tip = (recess > 1.5 * approach) == drives
    run_in = np.mean([running_in_relief(steel) for steel in basis.steels])
    ground = np.where(at_pinion_tip, loads.at_pinion_tip, loads.at_gear_tip)
    relieved = tip_relief_factor(np.where(ground > 0, ground, run_in) / loads.ideal_relief, max(ratios))
    credit = ledger.take("X_Q", entry_factor(approach, recess))
    credit = credit * ledger.take("X_Ca", relieved if max(basis.qualities) <= _COARSEST_RELIEVED_CLASS else 1.0)
    return heating.flash(pair, tip, friction) * mean_share / credit
