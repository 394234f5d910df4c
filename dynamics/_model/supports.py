"""A gear's lumped support, and the damping that supports have."""

import numpy as np

from dynamics._matrices import eigh
from dynamics._model.elements import LinearElement, Rotor
from dynamics._system import SUPPORT_DAMPING, Bearings
from geometry._base.types import Array


def bearing_constants(bearings: Bearings, mass: float) -> tuple[Array, Array]:
    """The stiffness and the damping along x, y and z."""
    own = bearings.stiffness, bearings.across_stiffness, bearings.axial_stiffness
    stiffness = np.array([value or bearings.stiffness for value in own])
    usual = 2 * SUPPORT_DAMPING * np.sqrt(stiffness * mass)
    return stiffness, usual if bearings.damping is None else np.full(3, bearings.damping)


def lumped_support(rotor: Rotor, label: str, bearings: Bearings, axial: bool) -> LinearElement:
    count = 3 if axial else 2
    stiffness, damping = (np.diag(values[:count]) for values in bearing_constants(bearings, rotor.mass))
    forces = {f"{label}_{axis}": np.array([stiffness[i], damping[i]]) for i, axis in enumerate("xyz"[:count])}
    return LinearElement(rotor.coordinates[1 : 1 + count], stiffness=stiffness, damping=damping, forces=forces)


def modal_damping(stiffness: Array, mass: Array, ratio: float) -> Array:
    """The matrix that gives each mode this ratio."""
    squares, shapes = eigh(stiffness, mass)
    return mass @ shapes * (2 * ratio * np.sqrt(np.abs(squares))) @ shapes.T @ mass
