"""Pressure, temperature and oil film in loaded contacts (Admassie 2020, chapters 4 and 6)."""

from dataclasses import dataclass

import numpy as np

from geometry._base.types import Array, Values
from geometry._hertz import half_width
from geometry._pair import GearPair
from losses import _film
from losses._flash import blok_flash, peclet
from losses._friction import Friction, friction_coefficient, sliding
from losses._oil import Oil


@dataclass(frozen=True, eq=False)
class Conditions:
    """Pressure, temperature and oil film along the path of contact, as arrays over `position`.

    Where there are two arrays, they are the pinion's and the gear's. A dry pair's films are zero.

    Attributes:
        position: The distance (m) from the pitch point, along the line of action.
        line_load: The normal force for each length of contact line (N/m).
        curvature_radii: Both flanks' radii of curvature (m), in the normal plane.
        reduced_radius: The reduced radius of curvature (m).
        speeds: Both flanks' surface speeds (m/s).
        sliding_speed: The pinion's surface speed less the gear's (m/s).
        half_width: The Hertzian half width (m).
        pressure: The peak Hertzian pressure (Pa).
        friction: The friction coefficient.
        heat: The friction's heat for each length of contact line (W/m).
        peclet: Both flanks' Péclet numbers.
        flash_rise: Blok's flash temperature (K), above the bulk temperature.
        film_min: The minimum film thickness (m), with inlet heating.
        film_central: The central film thickness (m).
        compressibility_factor: The factor by which the oil's compression thins the central film.
        inlet_heating_factor: The factor by which shear heating in the inlet thins the film.
        film_ratio: `film_min` over the composite roughness.
        film_isothermal: Dowson's minimum film thickness (m), without inlet heating.
    """

    position: Array
    line_load: Array
    curvature_radii: tuple[Array, Array]
    reduced_radius: Array
    speeds: tuple[Array, Array]
    sliding_speed: Array
    half_width: Array
    pressure: Array
    friction: Array
    heat: Array
    peclet: tuple[Array, Array]
    flash_rise: Array
    film_min: Array
    film_central: Array
    compressibility_factor: Array
    inlet_heating_factor: Array
    film_ratio: Array
    film_isothermal: Array


def conditions(
    pair: GearPair, oil: Oil, friction: Friction, position: Array, line_load: Array, mesh_load: Values, speed: Values
) -> Conditions:
    """For contacts at positions on the line of action, with loads in N/m and the pinion's speed in rad/s."""
    contact = sliding(pair, oil, position, line_load, speed)
    materials = pair.pinion.material, pair.gear.material
    width = half_width(line_load, contact.radius, contact.modulus)
    coefficient = friction_coefficient(friction, pair, oil, position, line_load, mesh_load, speed)
    heat = coefficient * line_load * contact.sliding_speed
    minimum, central, isothermal = _film.films(contact)
    first, second = (roll / np.cos(pair.base_helix_angle) for roll in pair.path.rolls(position))
    return Conditions(
        position=position - pair.path.pitch_point,
        line_load=line_load,
        curvature_radii=(first, second),
        reduced_radius=contact.radius,
        speeds=contact.speeds,
        sliding_speed=contact.speeds[0] - contact.speeds[1],
        half_width=width,
        pressure=contact.pressure,
        friction=coefficient,
        heat=heat,
        peclet=(peclet(width, contact.speeds[0], materials[0]), peclet(width, contact.speeds[1], materials[1])),
        flash_rise=blok_flash(heat, width, contact.speeds, materials),
        film_min=minimum,
        film_central=central,
        compressibility_factor=_film.compressibility_factor(contact),
        inlet_heating_factor=_film.inlet_heating_factor(contact),
        film_ratio=minimum / contact.composite_roughness,
        film_isothermal=isothermal,
    )
