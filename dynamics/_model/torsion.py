"""Torsional springs: those of a motor and a load, and the damping that they have unless told."""

import math
from collections.abc import Sequence

import numpy as np

from dynamics._matrices import block_diag, eigh
from dynamics._model.assembly import assemble
from dynamics._model.elements import Element, LinearElement, Rotor, Tie
from dynamics._model.supports import modal_damping
from dynamics._system import SUPPORT_DAMPING, Shaft
from geometry._base.types import Array


def torsion_spring(rotor: Rotor, other: Rotor | None, stiffness: float) -> LinearElement:
    """To another rotor, or to the housing. The first rotor alone would have 5 % of critical on it."""
    coordinates, twist = ((rotor.rotation, other.rotation), [1.0, -1.0]) if other else ((rotor.rotation,), [1.0])
    damping, shape = 2 * SUPPORT_DAMPING * math.sqrt(stiffness * rotor.inertia), np.outer(twist, twist)
    return LinearElement(coordinates, stiffness=stiffness * shape, damping=damping * shape)


def end_shafts(
    between: Sequence[Element], gears: tuple[Rotor, Rotor], motor: Shaft | None, load: Shaft | None, held: bool
) -> tuple[tuple[Rotor, Rotor], list[Element]]:
    """The rotors on which the drive and the load act, and the elements that a motor and a load add.

    They join the input's and the output's `gears`. Both shafts are one element, since their damping is that of the
    modes that they share with all that lies `between`.
    """
    ends, present = list(gears), []
    for side, (shaft, role) in enumerate(((motor, "motor"), (load, "load"))):
        if shaft:
            near = gears[side]
            ends[side] = Rotor(role[0], near.gearing, near.spin, near.radius, shaft.inertia, role=role)
            present.append((shaft, near, ends[side]))
    if not present:
        return gears, []
    shafts, gearing = [shaft for shaft, _, _ in present], np.array([near.gearing for _, near, _ in present])

    # How each twist accelerates under each shaft's torque, with rigid meshes.
    bodies = [element for element in between if isinstance(element, Rotor | LinearElement | Tie)]
    of_ends = np.array([1 / shaft.inertia for shaft in shafts])
    of_gears = np.outer(gearing, gearing) / assemble(bodies, *gears).inertia
    if held and motor:
        of_ends[0] = 0.0
    elif held:
        of_gears *= 0.0

    stiffness = np.diag([shaft.stiffness for shaft in shafts])
    damping = _damping(shafts, stiffness, np.linalg.inv(np.diag(of_ends) + of_gears))
    twists = block_diag(*[[1.0, -1.0]] * len(shafts))
    coordinates = tuple(rotor.rotation for _, near, far in present for rotor in (near, far))
    springs = LinearElement(coordinates, stiffness=twists.T @ stiffness @ twists, damping=twists.T @ damping @ twists)
    return (ends[0], ends[1]), [*(far for _, _, far in present), springs]


def _damping(shafts: list[Shaft], stiffness: Array, mass: Array) -> Array:
    """Over the twists. With no damper given, every mode has 5 % of critical, which two separate dampers cannot achieve.

    Beside a given damper, a shaft gets the one that gives 5 % to the mode in which it has the most strain energy.
    """
    if all(shaft.damping is None for shaft in shafts):
        return modal_damping(stiffness, mass, SUPPORT_DAMPING)
    squares, shapes = eigh(stiffness, mass)
    own_mode = (shapes**2 / squares).argmax(axis=1)
    usual = 2 * SUPPORT_DAMPING * stiffness.diagonal() / np.sqrt(squares[own_mode])
    return np.diag([own if shaft.damping is None else shaft.damping for shaft, own in zip(shafts, usual, strict=True)])
