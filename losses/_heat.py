"""The temperatures at which the losses are carried away, in K."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from geometry._base.errors import ComputationError, InputError, collected_warnings, warn
from geometry._base.types import Values
from geometry._pair import GearPair
from losses._housing import Housing
from losses._lubrication import Lubrication
from losses._oil import SPECIFIC_HEAT, ZERO_CELSIUS, density_at

HOTTEST = ZERO_CELSIUS + 250
"""No oil lasts above this."""
_TOLERANCE, _LONGEST_STEP = 0.02, 40.0
"""In K. Over a longer step the viscosity changes too much for the last losses to be a guide."""
_MAXIMUM_STEPS = 60
_DIPPED, _SPRAYED, _DROWNED = 1.0, 1.2, 0.2
"""The lubrication factor X_S of the bulk temperature."""
Meshes = Sequence[tuple[GearPair, Lubrication]]
"""All that share one housing, which is the first one's."""


def cooled_to(meshes: Meshes, loss: float) -> float:
    """The oil's temperature T at which loss = k·(T − T_ambient) + Σ ρ·c·Q·(T − T_supply), for a loss in W.

    The housing's k is constant, and the flow Q of each mesh's jet leaves at T. Without a housing it is the first
    oil's own temperature.
    """
    housing = meshes[0][1].housing
    if housing is None:
        return meshes[0][1].oil.temperature
    conductance, brought = housing.heat_transfer, housing.heat_transfer * housing.ambient
    for pair, lubrication in meshes:
        oil, supply = lubrication.oil, _supply_temperature(lubrication)
        supplied_density = density_at(oil.density, supply) / density_at(1.0, oil.temperature)
        by_jet = supplied_density * SPECIFIC_HEAT * lubrication.jet_flow(pair)
        conductance, brought = conductance + by_jet, brought + by_jet * supply
    return (loss + brought) / conductance


def _supply_temperature(lubrication: Lubrication) -> float:
    return (lubrication.housing and lubrication.housing.supply_temperature) or lubrication.oil.temperature


def warmed(lubrication: Lubrication, housing: Housing, temperature: float) -> Lubrication:
    """With its oil at this temperature in the housing. A jet is still supplied as it was."""
    own = replace(housing, supply_temperature=_supply_temperature(lubrication))
    return replace(lubrication, oil=lubrication.oil.at(temperature), housing=own)


def balanced_temperature(meshes: Meshes, loss_at: Callable[[float], float]) -> float:
    """That at which the losses keep the oil. `loss_at` gives their sum in W, at a temperature."""
    with collected_warnings():  # The temperatures on the way are not the answer's.
        return _fixed_point(lambda trial: cooled_to(meshes, loss_at(trial)), meshes[0][1].oil.temperature)


def _fixed_point(reached: Callable[[float], float], temperature: float) -> float:
    """The temperature that leads to itself, by secant steps which stay between those known to be too low and high."""
    low, high, slope = -math.inf, math.inf, -1.0
    excess = reached(temperature) - temperature
    for _ in range(_MAXIMUM_STEPS):
        low, high = (temperature, high) if excess > 0 else (low, temperature)
        if abs(excess) < _TOLERANCE or high - low < _TOLERANCE / 100:
            return temperature
        if low >= HOTTEST:
            raise InputError(
                "housing.heat_transfer: is too small to carry the losses away. "
                f"The oil would pass {HOTTEST - ZERO_CELSIUS:.0f} °C."
            )
        step = min(max(-excess / slope, -_LONGEST_STEP), _LONGEST_STEP)
        trial = min(temperature + step, HOTTEST)
        if not low < trial < high:
            trial = (low + high) / 2
        there = reached(trial) - trial
        secant = (there - excess) / (trial - temperature)
        temperature, excess, slope = trial, there, secant if secant < 0 else -1.0
    raise ComputationError("The heat balance found no temperature for the oil. Check housing.heat_transfer.")


def lubrication_factor(pair: GearPair, lubrication: Lubrication) -> float:
    """X_S: 1.2 under a jet and 1 in a bath. Here it falls to the 0.2 of drowned gears as the level rises from their
    axes to their tops."""
    if lubrication.method != "bath":
        return _SPRAYED
    wetted = min(lubrication.wetted_angle(pair, index) for index in (0, 1))
    return _DIPPED + (_DROWNED - _DIPPED) * max(2 * wetted / math.pi - 1, 0.0)


def bulk_rise(pair: GearPair, lubrication: Lubrication, friction_power: Values) -> Values:
    """The teeth's temperature above the oil's: 7400·(P/(a·b))^0.72·X_S/1.2, in kW and mm, from the friction in W.

    Oster's formula as in ISO/TS 6336-22, without its credit for tip relief; it is recalled, and reproduces the
    bulk temperature of KISSsoft's spur example. It is a fit for oiled steel gears.
    """
    if lubrication.oil.dry or min(gear.material.conductivity for gear in pair.gears) < 10:
        warn("The estimate of the teeth's bulk temperature is for oiled metal gears. These gears will run hotter.")
    flux = 1e-3 * np.maximum(friction_power, 0.0) / (1e3 * pair.distance * 1e3 * pair.contact_width)
    return 7400 * flux**0.72 * lubrication_factor(pair, lubrication) / 1.2
