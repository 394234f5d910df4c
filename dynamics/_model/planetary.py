"""The elements of a planetary stage, in the frame that turns with its carrier.

The translations of the sun, the ring, the carrier and the planets all count in that frame, which is the housing's at
time zero. So the supports, which are the same in every direction, and the meshes have constant matrices.
A helical sun or ring also moves along the axis, with its shaft. A planet does not, since its two thrusts cancel.
"""

import math

import numpy as np

from dynamics._layout.arrangement import Arrangement
from dynamics._layout.planets import planet_pairs, planet_phases
from dynamics._model import generated
from dynamics._model.elements import Element, LinearElement, MeshElement, RigidSupport, Rotor, Tie
from dynamics._system import SUPPORT_DAMPING, Place, System
from dynamics._train import PlanetaryStage
from geometry._base.types import Array
from losses._orbit import lowest_baths


def central_rotors(arrangement: Arrangement, name: str, stage: PlanetaryStage) -> dict[str, Rotor]:
    """The sun's, the ring's and the carrier's."""
    with_sun, with_ring = planet_pairs(stage)
    sizes = {
        "sun": (with_sun.base_radii[0], with_sun.bodies[0].inertia),
        "ring": (with_ring.base_radii[1], with_ring.bodies[1].inertia),
        "carrier": (with_sun.distance, stage.carrier_inertia),
    }
    rotors = {}
    for role, member in stage.members.items():
        gearing, spin = abs(arrangement.speeds[member.on]), arrangement.spin(member.on)
        rotors[role] = Rotor(f"{name}_{role}", gearing, spin, *sizes[role], stage=name, role=role)
    return rotors


def central_masses(stage: PlanetaryStage) -> dict[str, float]:
    """The rotors leave them out, since they count in the carrier's frame."""
    with_sun, with_ring = planet_pairs(stage)
    return {"sun": with_sun.bodies[0].mass, "ring": with_ring.bodies[1].mass, "carrier": stage.carrier_mass}


def planetary_elements(
    arrangement: Arrangement, name: str, stage: PlanetaryStage, central: dict[str, Rotor]
) -> list[Element]:
    """All but the central members' rotors, and what they are on."""
    masses = central_masses(stage)
    elements: list[Element] = []
    for role, member in stage.members.items():
        elements.append(_carried_mass(central[role], central["carrier"], masses[role], np.zeros(2)))
        elements += _support(central[role], None, member.support_stiffness, masses[role], np.eye(2))
    for number in range(stage.count):
        elements += _planet(arrangement, name, stage, central, number)
    return elements


def _planet(
    arrangement: Arrangement, name: str, stage: PlanetaryStage, central: dict[str, Rotor], number: int
) -> list[Element]:
    (with_sun, with_ring), carrier, angle = planet_pairs(stage, number), central["carrier"], stage.planet_angles[number]
    body, carrier_speed = with_sun.bodies[1], arrangement.speeds[stage.carrier.on]
    sun_against_carrier = arrangement.speeds[stage.sun.on] - carrier_speed
    speed = carrier_speed - sun_against_carrier / with_sun.ratio
    spin = -1 if speed < 0 else 1
    role = f"planet_{number + 1}"
    planet = Rotor(f"{name}_{role}", abs(speed), spin, with_sun.base_radii[1], body.inertia, stage=name, role=role)

    outwards = np.array([math.sin(angle), math.cos(angle)])
    ahead = carrier.spin * np.array([math.cos(angle), -math.sin(angle)])
    mass = _carried_mass(planet, carrier, body.mass, with_sun.distance * outwards)
    axes, centrifugal = np.array([ahead, outwards]), body.mass * with_sun.distance * carrier_speed**2
    support = _support(planet, carrier, stage.planet_stiffness, body.mass, axes, centrifugal)

    sense = -1 if sun_against_carrier < 0 else 1
    at_sun, at_ring = planet_phases(stage, sense * (angle - stage.planet_angles[0]))
    error = stage.position_errors[number] if stage.position_errors else 0.0
    off_its_place = dict(zip(planet.coordinates[1:3], (error * ahead).tolist(), strict=True))
    meshes = []
    oil_at_sun, oil_at_ring = lowest_baths(stage.lubrication, with_sun, with_ring)
    for kind, pair, gears, phase, lubrication in (
        ("sun", with_sun, (central["sun"], planet), at_sun, oil_at_sun),
        ("ring", with_ring, (planet, central["ring"]), at_ring, oil_at_ring),
    ):
        own_name = f"{name}_{kind}_mesh_{number + 1}"
        place = Place(arrangement.train, name, own_name, is_carried=True)
        system = System(pair, stage.mesh, lubrication, _place=place)
        meshes.append(MeshElement.between(system, *gears, phase, angle, own_name, carrier, off_its_place))
    sun_mesh, ring_mesh = meshes
    return [planet, mass, *support, sun_mesh, ring_mesh.after(sun_mesh)]


def _carried_mass(body: Rotor, carrier: Rotor, mass: float, place: Array) -> LinearElement:
    """A body's mass at this place in the carrier's frame, with its Coriolis and centrifugal terms."""
    inertia, coriolis, softening = generated.carried_matrices(mass, place[0], place[1], carrier.spin)
    return LinearElement(
        (carrier.rotation, *body.coordinates[1:3]),
        mass=inertia,
        gyroscopic=carrier.gearing * coriolis,
        centrifugal=carrier.gearing**2 * softening,
        centrifugal_load=carrier.gearing**2 * generated.carried_load(mass, place[0], place[1], carrier.spin)[:, 0],
    )


def _support(
    body: Rotor, base: Rotor | None, stiffness: float | None, mass: float, axes: Array, centrifugal: float = 0.0
) -> list[Element]:
    """Between a body's centre and that of its `base`, or the housing. Its force is read along the two `axes`.

    A rigid one carries the body's `centrifugal` force along the second, at a unit speed of the input.
    """
    own, labels = body.coordinates[1:3], [f"{body.name}_{axis}" for axis in "xy"]
    others = base.coordinates[1:3] if base else (None, None)
    if stiffness is None:
        ties: list[Element] = [Tie(coordinate, other) for coordinate, other in zip(own, others, strict=True)]
        first, second = (dict(zip(own, axis.tolist(), strict=True)) for axis in axes)
        readings = [RigidSupport(labels[0], first), RigidSupport(labels[1], second, centrifugal)]
        return ties if body.role == "carrier" else [*ties, *readings]
    stretch = np.hstack([np.eye(2), -np.eye(2)]) if base else np.eye(2)
    damping = 2 * SUPPORT_DAMPING * math.sqrt(stiffness * mass)
    forces = {label: np.outer([stiffness, damping], axis @ stretch) for label, axis in zip(labels, axes, strict=True)}
    shape, coordinates = stretch.T @ stretch, (*own, *filter(None, others))
    return [LinearElement(coordinates, stiffness=stiffness * shape, damping=damping * shape, forces=forces)]
