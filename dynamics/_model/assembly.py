"""From a list of elements to the model: one set of coordinates, and the sums of their matrices."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np

from dynamics._model.elements import (
    Element,
    ForceElement,
    LinearElement,
    MeshElement,
    RigidSupport,
    Rotor,
    ShaftLine,
    Tie,
)
from geometry._base.errors import InputError
from geometry._base.types import Array

_MATRICES, _VECTORS = ("mass", "stiffness", "damping", "gyroscopic", "centrifugal"), ("load", "centrifugal_load")
_COORDINATE = re.compile(r"(theta|slope|bend\d+|)_?((?<!theta_)[xyz]|)_(.+)")
Kind = TypeVar("Kind")


class Meaning(NamedTuple):
    """Of a coordinate. `kind` is "theta", "slope", "bend" or, for a translation, nothing."""

    kind: str
    axis: str
    rotor: Rotor


class Reaction(NamedTuple):
    """The force in a `RigidSupport`: `by_load[mesh, flank, load]` times those loads, plus Ω² times `centrifugal`."""

    by_load: Array
    centrifugal: float


@dataclass(frozen=True, eq=False)
class Model:
    """Matrices over the `coordinates`, as `LinearElement` defines them. The `meshes` and `forces` are not in them.

    A coordinate that is tied to another, or that no support gives a stiffness, is not among the coordinates. The drive
    acts on the `driven` one and the load on the `loaded` one, through the `end_gears`, and the speed is imposed on the
    `held` one. `rigid` is the rotation of the whole, for a radian of the input. `lengths` turn each coordinate into a
    length. The fastest mesh comes first.
    """

    coordinates: tuple[str, ...]
    ties: dict[str, str | None]
    rotors: tuple[Rotor, ...]
    meshes: tuple[MeshElement, ...]
    forces: tuple[ForceElement, ...]
    mass: Array
    stiffness: Array
    damping: Array
    gyroscopic: Array
    centrifugal: Array
    load: Array
    centrifugal_load: Array
    bearing_forces: dict[str, Array]
    preloads: dict[str, float]
    reactions: dict[str, Reaction]
    shaft_lines: dict[str, ShaftLine]
    driven: str
    loaded: str
    end_gears: tuple[str, str]
    held: str | None

    def row(self, coordinate: str) -> Array:
        return (np.array(self.coordinates) == self.ties.get(coordinate, coordinate)).astype(float)

    @cached_property
    def meanings(self) -> list[Meaning]:
        rotors = {rotor.name: rotor for rotor in self.rotors}
        parts = (_COORDINATE.findall(coordinate)[0] for coordinate in self.coordinates)
        return [Meaning(kind.rstrip("0123456789"), axis, rotors[name]) for kind, axis, name in parts]

    @cached_property
    def rigid(self) -> Array:
        return np.array([each.rotor.gearing if each.kind == "theta" else 0.0 for each in self.meanings], float)

    @cached_property
    def lengths(self) -> Array:
        return np.array([each.rotor.radius if each.kind in ("theta", "slope") else 1.0 for each in self.meanings])

    @cached_property
    def moving(self) -> np.ndarray:
        """The indices of all coordinates but the held one."""
        return np.flatnonzero(self.row(self.held or "") == 0)

    @cached_property
    def families(self) -> list[list[int]]:
        """The numbers of the meshes that share each mesh frequency, the fastest first."""
        by_pace = groupby(range(len(self.meshes)), key=lambda number: round(self.meshes[number].cycles, 9))
        return [list(numbers) for _, numbers in by_pace]

    @cached_property
    def ratio(self) -> float:
        """The input's speed over the output's."""
        return 1 / float(self.row(self.loaded) @ self.rigid)

    @cached_property
    def inertia(self) -> float:
        """Of all that turns, at the input."""
        return float(self.rigid @ self.mass @ self.rigid)

    @cached_property
    def rigid_part(self) -> Array:
        """The row that gives the mass-weighted rotation at the input, from the moving coordinates."""
        return (self.mass @ self.rigid / self.inertia)[self.moving]

    def mobility(self, row: Array) -> float:
        """The acceleration of a weighted sum of the coordinates, under a unit force on it."""
        own = row[self.moving]
        return float(own @ np.linalg.solve(self.mass[np.ix_(self.moving, self.moving)], own))

    def gear_mobilities(self, mesh: MeshElement) -> list[float]:
        """r_b²/J of a mesh's pinion and of its gear, or zero for one whose rotation cannot vibrate."""
        gears = zip(mesh.stage.pair.base_radii, (mesh.pinion, mesh.gear), strict=True)
        return [self.row(gear.rotation)[self.moving].sum() * radius**2 / gear.inertia for radius, gear in gears]

    def mesh_mass(self, mesh: MeshElement) -> float:
        """m_e on the line of action, of the mesh's two gears alone."""
        return 1 / sum(self.gear_mobilities(mesh))

    def mesh_number(self, name: str) -> int:
        return [mesh.name for mesh in self.meshes].index(name)

    def force_rows(self, flanks: Sequence[int]) -> Array:
        """[force, coordinate]: each force's displacement, with each mesh's DTE measured on its one of the `flanks`."""
        rows = np.zeros((len(self.forces), len(self.coordinates)))
        dtes = {dte_name(mesh): mesh.dte(flank) for mesh, flank in zip(self.meshes, flanks, strict=True) if self.forces}
        for row, force in zip(rows, self.forces, strict=True):
            for name, weight in force.weights.items():
                row += weight * (dtes[name] if name in dtes else self.row(name))
        return rows


def assemble(
    elements: Sequence[Element],
    driven: Rotor,
    loaded: Rotor,
    held: bool = False,
    end_gears: tuple[Rotor, Rotor] | None = None,
) -> Model:
    """The drive acts on the `driven` rotor, and the load on the `loaded` one. With `held`, the speed is imposed.

    Where those two are a motor and a load, the `end_gears` are the input's and the output's.
    """
    rotors, springs = _of_kind(elements, Rotor), _of_kind(elements, LinearElement)
    forces = _of_kind(elements, ForceElement)
    meshes = sorted(_of_kind(elements, MeshElement), key=lambda mesh: -round(mesh.cycles, 9))
    ties = _followed_through(_of_kind(elements, Tie))
    named = [*(rotor.rotation for rotor in rotors), *(name for spring in springs for name in spring.coordinates)]
    coordinates = tuple(name for name in dict.fromkeys(named) if name not in ties)
    _check_forces(forces, [*map(dte_name, meshes), *coordinates, *(name for name in ties if ties[name] in coordinates)])

    def placing(own: tuple[str, ...]) -> Array:
        """[own coordinate, coordinate]. An own one that is not among the model's stays at zero."""
        return np.equal.outer([ties.get(name, name) or "" for name in own], coordinates).astype(float)

    size = len(coordinates)
    totals = {kind: np.zeros((size, size)) for kind in _MATRICES} | {kind: np.zeros(size) for kind in _VECTORS}
    bearing_forces: dict[str, Array] = {}
    lines: dict[str, ShaftLine] = {}
    for element in [*(rotor.matrices for rotor in rotors), *springs]:
        place = placing(element.coordinates)
        for kind, total in totals.items():
            if np.ndim(own := getattr(element, kind)):
                total += (place.T @ own if kind in _MATRICES else own) @ place
        bearing_forces |= {name: rows @ place for name, rows in element.forces.items()}
        lines |= {name: replace(line, motion=line.motion @ place) for name, line in element.lines.items()}

    def rotation(rotor: Rotor) -> str:
        return ties.get(rotor.rotation) or rotor.rotation

    first_gear, last_gear = end_gears or (driven, loaded)
    return Model(
        coordinates,
        ties,
        tuple(rotors),
        tuple(
            replace(mesh, coordinates=coordinates, motion=mesh.motion @ placing(mesh.coordinates)) for mesh in meshes
        ),
        tuple(forces),
        **totals,
        bearing_forces=bearing_forces,
        preloads={name: force for spring in springs for name, force in spring.preloads.items()},
        reactions={each.name: _reaction(each, meshes) for each in _of_kind(elements, RigidSupport)},
        shaft_lines=lines,
        driven=rotation(driven),
        loaded=rotation(loaded),
        end_gears=(rotation(first_gear), rotation(last_gear)),
        held=rotation(driven) if held else None,
    )


def _of_kind(elements: Sequence[Element], kind: type[Kind]) -> list[Kind]:
    return [element for element in elements if isinstance(element, kind)]


def _followed_through(ties: list[Tie]) -> dict[str, str | None]:
    """From each tied coordinate to the free one at the end of its chain, or to None."""
    direct = {tie.coordinate: tie.to for tie in ties}

    def end(name: str | None) -> str | None:
        return end(direct[name]) if name in direct else name

    return {name: end(name) for name in direct}


def _reaction(support: RigidSupport, meshes: list[MeshElement]) -> Reaction:
    by_load = [-mesh.jacobians @ [support.weights.get(name, 0.0) for name in mesh.coordinates] for mesh in meshes]
    return Reaction(np.array(by_load), support.centrifugal)


def dte_name(mesh: MeshElement) -> str:
    return f"dte_{mesh.name}" if mesh.stage._place else "dte"


def _check_forces(forces: list[ForceElement], known: list[str]) -> None:
    for force in forces:
        if unknown := [name for name in force.weights if name not in known]:
            raise InputError(
                f"forces: force {force.name} acts on {unknown[0]}, but this system has only {', '.join(known)}. "
                "Bearings and shafts let the gears translate, and a motor and a load bring theta_m and theta_l."
            )
