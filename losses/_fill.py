"""How much of a tooth space is oil when it comes into mesh. These are estimates, with no measurements behind them."""

import math
from functools import lru_cache

import numpy as np

from geometry._base.errors import warn
from geometry._base.types import Values
from geometry._pair import GearPair
from geometry._tooth import Tooth
from losses._lubrication import GRAVITY, Lubrication

_PLACES = (np.arange(48) + 0.5) / 24 - 1
_WEIGHTS = np.cos(math.pi / 2 * _PLACES) ** 2 / 24
"""Over the distance from the pitch point, in pitches. A pocket is tight for about one pitch on either side of it."""
_NO_TIME = 1e-12


@lru_cache(maxsize=16)
def _space_area(tooth: Tooth) -> float:
    return tooth.space_area


def oil_fraction(pair: GearPair, lubrication: Lubrication, speed: float) -> float:
    """From 0 to 1, at a pinion speed in rad/s. In a bath it is the mean of what the two gears bring."""
    if lubrication.oil_fraction is not None:
        return lubrication.oil_fraction
    if lubrication.method == "jet":
        return _sprayed(pair, lubrication, speed)
    if abs(lubrication.rise(pair)) > 1.01 * pair.distance:
        warn(
            "lubrication.pinion_immersion and gear_immersion: no single oil level gives both. One gear is taken to "
            "be directly above the other."
        )
    return (_dipped(pair, 0, lubrication, speed) + _dipped(pair, 1, lubrication, speed / pair.ratio)) / 2


def _sprayed(pair: GearPair, jet: Lubrication, speed: float) -> float:
    """A jet into the mesh is shared among the spaces of both gears that pass meanwhile.

    Oil that is aimed where the teeth part has to go round first, and only a film stays on that long.
    """
    passing = speed * pair.pinion.teeth / math.tau * pair.contact_width * sum(map(_space_area, pair.teeth))
    supplied = min(jet.jet_flow(pair) / passing, 1.0)
    if not jet.jet_angle:
        return supplied
    speeds = speed, speed / pair.ratio
    films = [_film(pair, i, jet, own, pair.teeth[i].height, math.tau / own) for i, own in enumerate(speeds)]
    direct = (1 + math.cos(jet.jet_angle)) / 2
    return direct * supplied + (1 - direct) * min(supplied, sum(films) / 2)


def _dipped(pair: GearPair, index: int, bath: Lubrication, speed: float) -> float:
    """A space fills at a steady rate while it is under oil. In the air it flings its oil off, down to a film."""
    tooth = pair.teeth[index]
    wetted_height = min(bath.immersions(pair)[index], tooth.height)
    if wetted_height == 0:
        return 0.0
    half_wet = bath.wetted_angle(pair, index)
    wet_time, dry_time = 2 * half_wet / speed, 2 * (math.pi - half_wet) / speed
    filling_time = _filling_time(pair, index, bath, speed)
    falling_time = math.sqrt(2 * tooth.height / (speed**2 * tooth.pitch_radius + GRAVITY))

    def drained(start: float, time: Values) -> Values:
        film = np.minimum(_film(pair, index, bath, speed, wetted_height, time), start)
        return film + (start - film) * np.exp(-((time / falling_time) ** 2))

    # Each turn ends as it began: what the bath adds, the air takes.
    most, flung = wetted_height / tooth.height, -math.expm1(-((dry_time / falling_time) ** 2))
    film = _film(pair, index, bath, speed, wetted_height, dry_time)
    leaving = min(film + wet_time / filling_time / max(flung, _NO_TIME), most)
    entering = drained(leaving, dry_time)

    turned = _mesh_angle(pair, index, bath) + _PLACES * math.tau / tooth.count
    since_entering = (turned + half_wet) % math.tau / speed
    under_oil = np.minimum(entering + since_entering / filling_time, leaving)
    in_air = drained(leaving, np.maximum(since_entering - wet_time, 0.0))
    return min(float(_WEIGHTS @ np.where(since_entering < wet_time, under_oil, in_air)), 1.0)


def _mesh_angle(pair: GearPair, index: int, bath: Lubrication) -> float:
    """How far a gear turns from its lowest point to the mesh, in rad."""
    elevation = bath.slope(pair) * (-1 if index else pair.sign)
    rising = math.pi / 2 + elevation
    return rising if bath.rotation == "up" else math.tau - rising


def _film(pair: GearPair, index: int, lubrication: Lubrication, speed: float, height: float, time: Values) -> Values:
    """The share of a space that is left on its two flanks, wetted to this height, after draining for a time in s.

    A wall of height H under an acceleration a keeps a mean film of ⅔·√(νH/(a·t)) (Jeffreys 1930), with a = ω²r + g.
    """
    tooth = pair.teeth[index]
    acceleration = speed**2 * tooth.pitch_radius + GRAVITY
    thickness = 2 / 3 * (lubrication.oil.viscosity * height / (acceleration * (time + _NO_TIME))) ** 0.5
    return 2 * thickness * height / _space_area(tooth)


def _filling_time(pair: GearPair, index: int, bath: Lubrication, speed: float) -> float:
    """In s, for oil to displace a space's air under the head of one tooth height, against its inertia and viscosity.

    It comes in at both ends, and from the tips as long as gravity outweighs the centrifugal force.
    """
    tooth = pair.teeth[index]
    from_tips = GRAVITY / (GRAVITY + speed**2 * tooth.pitch_radius)
    way = 1 / (2 / pair.face_widths[index] + from_tips / tooth.height)
    head, slot = GRAVITY * tooth.height, _space_area(tooth) / tooth.height
    return way / math.sqrt(2 * head) + 6 * bath.oil.viscosity * way**2 / (slot**2 * head)
