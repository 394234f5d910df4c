"""A shaft on two bearings, which bends, stretches and twists between its gears."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from dynamics._matrices import block_diag, eigh
from dynamics._model import generated
from dynamics._model.beam import Beam, beam_of
from dynamics._model.elements import BODY_COORDINATES, LinearElement, Rotor, ShaftLine
from dynamics._model.supports import modal_damping
from dynamics._system import GearShaft
from dynamics._train import ShaftLoad
from geometry._base.errors import InputError
from geometry._base.types import Array
from geometry._material import Material

MOST_SHAFT_MODES = 2
"""In each plane."""
_TOUCHING = 1e-6
"""In m: the overlap of two faces that rounded positions can leave."""


@dataclass(frozen=True)
class Seat:
    """Where a rotor is fixed to its shaft. Without a `face_width` it has its own radial support, and does not bend the
    shaft. A helical sun or ring is then the `pushing` body, which moves along the axis with the shaft."""

    rotor: Rotor
    position: float
    face_width: float
    pushing: Rotor | None = None


@dataclass(frozen=True, eq=False)
class _Reduced:
    """One kind of a beam's motion over a few coordinates, of which the first are the kept ones.

    The `basis` turns them into the beam's own, to which the outside forces add the `rest`. Those are the `load`.
    """

    basis: Array
    mass: Array
    stiffness: Array
    damping: Array
    load: Array
    rest: Array


def _reduced(
    stiffness: Array, lumps: Array, kept: list[int], gears: list[float], ratio: float, highest: float, forces: Array
) -> _Reduced:
    """Craig and Bampton (1968): the static shapes of the `kept` coordinates, which carry the `gears`' inertias, and
    the modes with those held that are below `highest` (rad/s). Each such mode has a maximum deflection of one."""
    inner = [index for index in range(len(lumps)) if index not in kept]
    within = stiffness[np.ix_(inner, inner)]
    squares, modes = eigh(within, np.diag(lumps[inner]))
    modes = modes[:, squares < highest**2][:, :MOST_SHAFT_MODES]
    basis = np.zeros((len(lumps), len(kept) + modes.shape[1]))
    basis[kept, range(len(kept))] = 1.0
    basis[inner] = np.hstack([-np.linalg.solve(within, stiffness[np.ix_(inner, kept)]), modes])
    basis[:, len(kept) :] /= np.abs(basis[::2, len(kept) :]).max(axis=0, initial=0)

    mass, reduced = basis.T * lumps @ basis, basis.T @ stiffness @ basis
    with_gears = mass + np.diag([*gears, *[0.0] * modes.shape[1]])
    load, rest = basis.T @ forces, np.zeros(forces.shape)
    if forces.any():
        rest = np.linalg.solve(stiffness, forces) - basis @ np.linalg.solve(reduced, load)
    return _Reduced(basis, mass, reduced, modal_damping(reduced, with_gears, ratio), load, rest)


@lru_cache(maxsize=32)
def shaft_element(
    label: str,
    shaft: GearShaft,
    seats: tuple[Seat, ...],
    material: Material,
    highest: float,
    loads: tuple[ShaftLoad, ...] = (),
) -> LinearElement:
    """The shaft moves with its gears, and has coordinates of its own only for modes below `highest` (rad/s).

    Each gear is fixed to it at one point, and does not stiffen it. In a direction in which no seat moves it, it
    deflects under the outside `loads` alone: its bearings then have `preloads` in that direction, but no `forces`.
    """
    _check_seats(label, seats)
    faces = [seat.position + side * seat.face_width / 2 for seat in seats for side in (0, -1, 1)]
    beam = beam_of(shaft, material, [*faces, *(load.position for load in loads)])
    twist = _twisting(beam, seats, shaft.damping_ratio)
    gears = [seat for seat in seats if seat.face_width]
    axial = gears + [replace(seat, rotor=seat.pushing) for seat in seats if seat.pushing]
    plane, rod = _bending(beam, shaft, gears, highest if gears else 0.0, loads), _stretching(beam, shaft, axial, loads)

    names, own_modes = [], range(1, plane.basis.shape[1] - 2 * len(gears) + 1)
    for axis in "xy":
        names += [f"{kind}_{seat.rotor.name}" for seat in gears for kind in (axis, f"slope_{axis}")]
        names += [f"bend{number}_{axis}_{gears[0].rotor.name}" for number in own_modes]
    names += [f"z_{seat.rotor.name}" for seat in axial]
    slopes = [BODY_COORDINATES.index(name) for name in ("slope_x", "slope_y")]
    whirl = generated.body_gyroscopic(seats[0].rotor.gearing, seats[0].rotor.spin)[np.ix_(slopes, slopes)]
    polar = plane.basis[1::2].T * (2 * beam.lumped(beam.second_moment)) @ plane.basis[1::2]

    # [x, y or z, node, coordinate], and what the outside forces add to that.
    motion = block_diag(plane.basis[::2], plane.basis[::2], rod.basis)
    motion = np.pad(motion, ((0, 0), (0, len(seats)))).reshape(3, len(beam.nodes), -1)
    rest = np.vstack([plane.rest[::2].T, rod.rest])
    radial, at = np.broadcast_to(shaft.radial_stiffness, 2), [beam.node(position) for position in shaft.bearings]
    readings = {f"{label}_{i + 1}_{'xy'[axis]}": (radial[i], axis, at[i]) for i in (0, 1) for axis in (0, 1)}
    readings = dict(sorted((readings | {f"{label}_1_z": (shaft.thrust_stiffness, 2, at[0])}).items()))
    return LinearElement(
        (*names, *twist.coordinates),
        mass=block_diag(plane.mass, plane.mass, rod.mass, twist.mass),
        stiffness=block_diag(plane.stiffness, plane.stiffness, rod.stiffness, twist.stiffness),
        damping=block_diag(plane.damping, plane.damping, rod.damping, twist.damping),
        gyroscopic=block_diag(np.kron(whirl, polar), np.zeros((len(axial) + len(seats),) * 2)),
        load=np.concatenate([*plane.load.T, rod.load, np.zeros(len(seats))]),
        forces={
            name: np.outer([k, 0], motion[axis, node])
            for name, (k, axis, node) in readings.items()
            if motion[axis].any()
        },
        preloads={name: float(k * rest[axis, node]) for name, (k, axis, node) in readings.items()},
        lines={label: ShaftLine(beam.nodes, motion, rest)},
    )


def _check_seats(label: str, seats: tuple[Seat, ...]) -> None:
    for first, second in pairwise(sorted(seats, key=lambda seat: seat.position)):
        needed = (first.face_width + second.face_width) / 2
        if second.position - first.position < max(needed - _TOUCHING, 1e3 * _TOUCHING):
            raise InputError(
                f"shafts.{label}: the {first.rotor.role} of stage {first.rotor.stage} and the {second.rotor.role} of "
                f"stage {second.rotor.stage} overlap on it. Their stages need positions at least "
                f"{max(1e3 * needed, 1):.4g} mm apart."
            )


def _bending(beam: Beam, shaft: GearShaft, gears: list[Seat], highest: float, loads: tuple[ShaftLoad, ...]) -> _Reduced:
    """In one plane, over each node's deflection and slope. The loads have a column for x and one for y."""
    stiffness, at_bearings = beam.bending(), 2 * np.array([beam.node(position) for position in shaft.bearings])
    stiffness[at_bearings, at_bearings] += shaft.radial_stiffness
    lumps = np.column_stack([beam.lumped(beam.area), beam.lumped(beam.second_moment)]).ravel()
    kept = [2 * beam.node(seat.position) + slope for seat in gears for slope in (0, 1)]
    inertias = [inertia for seat in gears for inertia in (seat.rotor.mass, seat.rotor.diametral_inertia)]
    forces = np.zeros((len(lumps), 2))
    for load in loads:
        forces[2 * beam.node(load.position)] += load.radial * np.array(
            [math.sin(load.direction), math.cos(load.direction)]
        )
    return _reduced(stiffness, lumps, kept, inertias, shaft.damping_ratio, highest, forces)


def _stretching(beam: Beam, shaft: GearShaft, gears: list[Seat], loads: tuple[ShaftLoad, ...]) -> _Reduced:
    stiffness, at_thrust_bearing = beam.stretching(), beam.node(shaft.bearings[0])
    stiffness[at_thrust_bearing, at_thrust_bearing] += shaft.thrust_stiffness
    kept, forces = [beam.node(seat.position) for seat in gears], np.zeros(len(beam.nodes))
    for load in loads:
        forces[beam.node(load.position)] += load.axial
    masses = [seat.rotor.mass for seat in gears]
    return _reduced(stiffness, beam.lumped(beam.area), kept, masses, shaft.damping_ratio, 0.0, forces)


def _twisting(beam: Beam, seats: tuple[Seat, ...], ratio: float) -> LinearElement:
    kept, inertias = [beam.node(seat.position) for seat in seats], [seat.rotor.inertia for seat in seats]
    lumps = beam.lumped(2 * beam.second_moment)
    twist = _reduced(beam.twisting(), lumps, kept, inertias, ratio, 0.0, np.zeros(len(lumps)))
    # The shaft turns freely, which rounding must not change.
    stiffness, damping = (matrix - np.diag(matrix.sum(axis=1)) for matrix in (twist.stiffness, twist.damping))
    return LinearElement(tuple(seat.rotor.rotation for seat in seats), twist.mass, stiffness, damping)
