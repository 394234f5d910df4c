"""The spring at each point of a contact line, for each model of stiffness."""

import math

import numpy as np

from dynamics._contact.engagement import LONGEST_PATH, Engagement, contact_radius
from dynamics._contact.solver import FLOOR
from dynamics._iso import iso_single_stiffness
from dynamics._system import over_cycle
from dynamics._teeth.shape import half_plane
from geometry._base.errors import InputError, collected_warnings
from geometry._base.types import Array
from geometry._hertz import half_width
from geometry._pair import GearPair

_HAND_OVER = 0.04
"""In base pitches: the length in which one pair hands its share of a given stiffness to the next."""


def springs(engagement: Engagement, phases: Array, position: Array) -> tuple[Array, Array]:
    """The `stiffness` (N/m²) and `softness` (1/m) that `share_load` takes, at positions [phase, line, point]."""
    pair, model, known = engagement.pair, engagement.model, engagement.corners[0]
    path = engagement.path
    pitches, contact_ratio = (known - path.start) / pair.base_pitch, (path.end - path.start) / pair.base_pitch
    if engagement.gears:
        stiffness, softness = _hertz(engagement)
        return np.full(position.shape, stiffness), np.interp(position, known, softness)
    if isinstance(model, str):
        return np.interp(position, known, _cosine(pair, contact_ratio, pitches)), 0 * position
    shares = np.interp(position, known, _shares(contact_ratio, pitches))
    whole = over_cycle(model, phases, "mesh.stiffness", positive=True)[:, None, None]
    return whole / pair.contact_width * shares / shares.sum(axis=1, keepdims=True), 0 * position


def _hertz(engagement: Engagement) -> tuple[float, Array]:
    """Both flanks flatten by f·(L − h·ln f), since the half width grows as √f. The spring's f* follows from L."""
    pair, (position, _, *radii) = engagement.pair, engagement.corners
    growth = sum(half_plane(gear.shape) for gear in engagement.gears) / 2
    radius = contact_radius(pair, position) / math.cos(pair.base_helix_angle)
    at_unit_load = sum(gear.flattening(own) for gear, own in zip(engagement.gears, radii, strict=True))
    at_unit_load -= 2 * growth * np.log(half_width(1.0, radius, pair.contact_modulus))
    return 1 / growth, np.exp(FLOOR - at_unit_load / growth) / growth


def _shares(contact_ratio: float, pitches: Array) -> Array:
    """Equal shares for the pairs on the path."""
    length = max(contact_ratio, 1.0)

    def window(x: Array) -> Array:
        inside = np.clip((length / 2 - np.abs(x - contact_ratio / 2)) / _HAND_OVER + 0.5, 0, 1)
        return inside**2 * (3 - 2 * inside)

    return window(pitches) / sum(window(pitches + k) for k in range(-LONGEST_PATH - 1, LONGEST_PATH + 2))


def _cosine(pair: GearPair, ratio: float, pitches: Array) -> Array:
    """Admassie (2020), eq. 5.17: K = K_max·cos(b0·(ξ − ξ_m)), b0 = (½(1 + ε/2)² − 1)^−½, for 1 < ε < 2.

    He leaves K_max at 1; here it is ISO's single stiffness. Pairs add, with no shared body.
    """
    if pair.contact_ratio < 1:
        raise InputError('mesh.stiffness = "cosine" needs a transverse contact ratio above 1.')
    with collected_warnings():
        maximum = iso_single_stiffness(pair)
    return maximum * np.cos((np.clip(pitches, 0, ratio) - ratio / 2) / math.sqrt((1 + ratio / 2) ** 2 / 2 - 1))
