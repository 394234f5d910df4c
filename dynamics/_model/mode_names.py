"""A mode's name, from where its energy lies."""

from collections import defaultdict

import numpy as np

from dynamics._model.assembly import Meaning, Model
from geometry._base.types import Array

_KINDS = {"theta": "twist", "slope": "tilt", "bend": "shaft bending"}
_DIRECTIONS = {"x": " along the line of action", "y": " across the line of action"}
_MAINLY = 0.75
"""The share of a mode's energy from which one stage, one body or one direction gives it its name."""
_WHIRLING = 0.5
"""How round an orbit must be to count as a whirl: 1 is a circle."""
_STILL = 1e-4
"""Of the kinetic energy: a sun, a ring and a carrier that have less stand still."""
Energies = list[tuple[Meaning, float]]


def mode_name(model: Model, shape: np.ndarray, energy: Array, stage_shares: dict[str, float], supports: Array) -> str:
    """`energy` is each moving coordinate's share of the kinetic energy. `supports` is the stiffness of all but the
    meshes, over the mode's strain energy. A pair's modes keep the names that its results have always had."""
    is_pair = not model.meshes[0].stage._place
    energies = [(model.meanings[index], share) for index, share in zip(model.moving, energy.tolist(), strict=True)]
    if planetary := _planetary_name(model, energies, len(stage_shares) > 1):
        return planetary
    if sum(stage_shares.values()) > 0.5:
        return "teeth" if is_pair else f"{max(stage_shares, key=stage_shares.__getitem__)} mesh"

    by_motion: dict[str, float] = defaultdict(float)
    for meaning, share in energies:
        by_motion[_motion(meaning, is_pair)] += share
    motion, total = max(by_motion.items(), key=lambda each: each[1])
    if motion == "twist":
        return _twist_name(model, shape, supports, is_pair)
    own = [(meaning, share / total) for meaning, share in energies if _motion(meaning, is_pair) == motion]
    largest, _ = max(own, key=lambda each: each[1])
    is_alone = sum(share for meaning, share in own if meaning.rotor == largest.rotor) > _MAINLY
    name = f"""{largest.rotor.label if is_alone or not is_pair else "both gears'"} {motion}"""
    if largest.axis == "z":
        return name
    if whirl := _whirl(model, shape, largest):
        return f"{name}, whirling {whirl}"
    is_straight = sum(share for meaning, share in own if meaning.axis == largest.axis) > _MAINLY
    return name + _DIRECTIONS[largest.axis] * (is_pair and is_straight)


def _motion(meaning: Meaning, is_pair: bool) -> str:
    if meaning.kind:
        return _KINDS[meaning.kind]
    return "axial motion" if meaning.axis == "z" else "bounce" if is_pair else "radial translation"


def _planetary_name(model: Model, energies: Energies, with_stage: bool) -> str | None:
    """Lin and Parker's (1999) three kinds, by what the sun, the ring and the carrier do in the plane."""
    in_plane = [(meaning, share) for meaning, share in energies if meaning.axis != "z"]
    for stage in (rotor.stage for rotor in model.rotors if rotor.role == "carrier"):
        own = [(meaning, share) for meaning, share in in_plane if meaning.rotor.stage == stage]
        if sum(share for _, share in own) > _MAINLY:
            central = [(meaning.kind, share) for meaning, share in own if not meaning.rotor.role.startswith("planet")]
            turning = sum(share for kind, share in central if kind == "theta")
            shifting = sum(share for kind, share in central if kind != "theta")
            kind = "planet" if turning + shifting < _STILL else "rotational" if turning > shifting else "translational"
            return f"{stage} {kind}" if with_stage else kind
    return None


def _whirl(model: Model, shape: np.ndarray, largest: Meaning) -> str | None:
    def along(axis: str) -> complex:
        """Of several modes of a shaft, the one that moves most."""
        alike = [meaning == largest._replace(axis=axis) for meaning in model.meanings]
        return complex(shape[alike][np.abs(shape[[meaning == largest for meaning in model.meanings]]).argmax()])

    x, y = along("x"), along("y")
    # The input turns from y towards x, so in a whirl with it y leads x by a quarter of a period.
    roundness = 2 * (x.conjugate() * y).imag / (abs(x) ** 2 + abs(y) ** 2)
    if abs(roundness) <= _WHIRLING:
        return None
    return "forward" if roundness * largest.rotor.spin > 0 else "backward"


def _twist_name(model: Model, shape: np.ndarray, supports: Array, is_pair: bool) -> str:
    """After the motor's or the load's shaft, if those hold most of the strain energy."""
    shares = {}
    for name, end, gear in zip(("motor", "load"), (model.driven, model.loaded), model.end_gears, strict=True):
        row = model.row(end)
        shares[name] = row @ supports @ row * abs((row - model.row(gear)) @ shape) ** 2
    if sum(shares.values()) >= 0.5:
        return f"{max(shares, key=shares.__getitem__)} shaft twist"
    return "gears rolling on their supports" if is_pair else "gears rolling on their shafts"
