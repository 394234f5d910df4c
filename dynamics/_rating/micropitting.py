"""Micropitting by method B of ISO/TS 6336-22: the thinnest film over the roughness, against the FZG test's. In SI."""

import math
from dataclasses import dataclass

import numpy as np

from dynamics._rating import heating
from dynamics._rating.factors import Ledger
from dynamics._rating.meshes import Running
from dynamics._rating.sharing import PathLoads, normal_load
from geometry._base.errors import collected_warnings, warn
from geometry._base.types import Array
from geometry._gear import Gear
from geometry._material import Material
from geometry._pair import GearPair
from losses._film import LIGHTEST_LOAD
from losses._friction import Sliding, sliding
from losses._heat import bulk_rise
from losses._lubrication import Lubrication
from losses._oil import ZERO_CELSIUS, Oil

SLOWEST = 2.0
"""In m/s on the pitch line. The method holds from here on."""
_AT_38 = {"mineral": (2.657e-8, 0.1348), "pao": (1.466e-8, 0.0507), "polyglycol": (1.392e-8, 0.1572)}
"""a and b of the pressure-viscosity coefficient a·η^b at 38 °C, in 1/Pa and Pa·s."""
_BODY_HEAT = 311.0
_TEMPERATURES = ZERO_CELSIUS + np.arange(-60.0, 451.0, 5.0)
_TEST_STEEL = Material(density=7800, conductivity=45, specific_heat=440)
_TEST_GEARS = GearPair(
    4.5e-3,
    14e-3,
    Gear(16, 0.1817, tip_diameter=82.46e-3, roughness=0.5e-6, material=_TEST_STEEL),
    Gear(24, 0.1715, tip_diameter=118.36e-3, roughness=0.5e-6, material=_TEST_STEEL),
    center_distance=91.5e-3,
    backlash=1e-4,
)
"""FZG type C. In the test of FVA 54 they run at 2250 rpm under a jet at 90 °C."""
_TEST_SPEED, _TEST_TEMPERATURE, _TEST_DYNAMIC_FACTOR = 2250 * math.pi / 30, ZERO_CELSIUS + 90, 1.05
_TEST_SHARE = 0.41
"""Of the load, at the start of the path: the test lists 1476 MPa there, for 1547 MPa at the pitch point."""


@dataclass(frozen=True, eq=False)
class Micropitting:
    """Over the operating points. `along_path` is the film at [operating point, position], and λ is that over Ra."""

    along_path: Array
    bulk_temperature: Array
    film_ratio: Array
    permissible_ratio: Array

    @property
    def safety(self) -> Array:
        return self.film_ratio / self.permissible_ratio


def gear_loss_factor(pair: GearPair) -> float:
    """Ohlendorf's H_v: the friction loss over μ times the power. From ε_α = 2 on it takes an even share of the load."""
    first, second = heating.contact_ratios(pair)
    total, teeth = first + second, 1 / pair.pinion.teeth + pair.sign / pair.gear.teeth
    sliding_length = first**2 + second**2 + 1 - total if total < 2 else total / 2
    return sliding_length * teeth * math.pi / math.cos(pair.base_helix_angle)


def viscosity(oil: Oil, temperature: Array) -> Array:
    """In Pa·s, on the oil's Walther line. As in the standard, that is followed far beyond 150 °C."""
    first, last = np.searchsorted(_TEMPERATURES, [temperature.min(), temperature.max()])
    known = _TEMPERATURES[max(first - 1, 0) : last + 1]
    with collected_warnings():
        logarithms = np.log([oil.at(each).dynamic_viscosity for each in known.tolist()])
    return np.exp(np.interp(temperature, known, logarithms))


def pressure_viscosity(oil: Oil, temperature: Array) -> Array:
    """α = α_38·(1 + 516·(1/T − 1/311 K)) in 1/Pa. A given coefficient, or an ester's usual one, sets α_38."""

    def thinning(at: Array | float) -> Array:
        return np.maximum(1 + 516 * (1 / at - 1 / _BODY_HEAT), 0.05)

    if oil.pressure_viscosity or oil.base not in _AT_38:
        return oil.alpha * thinning(temperature) / thinning(oil.temperature)
    size, exponent = _AT_38[oil.base]
    return size * viscosity(oil, np.array(_BODY_HEAT)) ** exponent * thinning(temperature)


def film(contact: Sliding, bulk: Array, flash: Array) -> Array:
    """h = 1.6·ρ·G^0.6·U^0.7·W^−0.13·S^0.22, with the oil at the `bulk` temperature.

    S is the share of α·η that the `flash` leaves. Valid for modules of 3 to 11 mm, and from 2 m/s on the pitch line.
    """
    oil, scale = contact.oil, contact.modulus * contact.radius
    alpha, eta = pressure_viscosity(oil, bulk), viscosity(oil, bulk)
    heated = pressure_viscosity(oil, bulk + flash) * viscosity(oil, bulk + flash) / (alpha * eta)
    speed, load = eta * contact.rolling_speed / (2 * scale), np.maximum(contact.line_load, LIGHTEST_LOAD) / scale
    return 1.6 * contact.radius * (alpha * contact.modulus) ** 0.6 * speed**0.7 * load**-0.13 * heated**0.22


def tested_film_ratio(oil: Oil, stage: float) -> float:
    """λ_GFT: at the start of the path of the test gears, in the stage in which the oil fails. Valid from 5 to 10.

    The pressure rises in even steps, and stage 10 has 265.1 N·m. The test's data are recalled.
    """
    pair, speed, torque = _TEST_GEARS, np.array([_TEST_SPEED]), 265.1 * (0.028 + 0.0972 * stage) ** 2
    oil = oil.at(_TEST_TEMPERATURE)
    load = normal_load(pair, np.array([_TEST_DYNAMIC_FACTOR * torque / pair.teeth[0].pitch_radius / pair.face_width]))
    friction = heating.BASE_FACTORS[oil.base] * heating.mean_friction(pair, oil, load, speed)
    bulk = oil.temperature + bulk_rise(pair, Lubrication("jet"), torque * speed * friction * gear_loss_factor(pair))
    contact = sliding(pair, oil, pair.path.start, _TEST_SHARE * load, speed)
    return float(film(contact, bulk, heating.flash(pair, contact, friction))[0]) / contact.roughness


def rate_micropitting(running: Running, ledger: Ledger, loads: PathLoads) -> Micropitting:
    """After scuffing, whose X_L and K_Bγ it takes."""
    pair, basis, lubrication = running.pair, running.basis, running.mesh.system.lubrication
    if running.line_speed.max() < SLOWEST:
        warn("The micropitting method of ISO/TS 6336-22 is used below its range, which starts at 2 m/s.")
    oil, load = lubrication.oil, normal_load(pair, loads.mean) * ledger["K_Bgamma"]
    friction = ledger.take("mu_micropitting", ledger["X_L"] * heating.mean_friction(pair, oil, load, running.speed))
    lost = np.abs(running.torque) * running.speed * friction * gear_loss_factor(pair)
    bulk = np.full(ledger.points, basis.bulk_temperature or oil.temperature + bulk_rise(pair, lubrication, lost))

    contact = sliding(pair, oil, loads.position, loads.line, running.speed[:, None])
    along_path = film(contact, bulk[:, None], heating.flash(pair, contact, friction[:, None]))
    material = ledger.take("W_W", min(steel.kind.micropitting for steel in basis.steels))
    permissible = 1.4 * material * tested_film_ratio(oil, basis.micropitting_stage)
    return Micropitting(along_path, bulk, along_path.min(axis=1) / contact.roughness, permissible)
