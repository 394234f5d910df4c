"""What the coarse three-dimensional grid cannot see, from a fine section under loads that do not vary along the face.

Both the flattening under a contact and the peak of stress in the fillet die away within a fraction of a module. So
they are taken as local, and found as the difference between the fine section and the coarse one.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu

from dynamics._teeth import surface
from dynamics._teeth.elasticity import displacements, section_matrices
from dynamics._teeth.section import Section, make_section
from dynamics._teeth.shape import Shape, half_plane
from geometry._base.types import Array

FINE = 4.0
"""The fine section's refinement, over the coarse one's."""
_PATCH = 0.15
"""In modules: the half width of a pressure that the fine section resolves."""
_PATCHES = 13
_OPPOSED, _NEIGHBOURS_FREE = -1.0, 1j
"""Each tooth's load over that of the one before. The real parts run 1, −1, 1, −1, and 1, 0, −1, 0.

Both leave the body all but still. The fillet needs the second: an opposed load on the next tooth would add its own
tension there, and double it in the middle of the space.
"""


@dataclass(frozen=True, eq=False)
class LocalEffects:
    """A Hertz contact of half width b at `radius` deflects by `flattening` − h·ln b more than the coarse grid shows.

    h is `half_plane(shape)`. `gauge` holds the coarse grid's two vectors, for the displacements and their slopes along
    the face, that give the maximum tension in the fillet.
    """

    radius: Array
    flattening: Array
    gauge: Array


def local_effects(shape: Shape, coarse: Section, refinement: float) -> LocalEffects:
    fine = make_section(shape, FINE * refinement)
    low, high = shape.tooth.involute_radii
    width = min(_PATCH * shape.module, (high - low) / 8)
    radius = np.linspace(low + width, high - 1.2 * width, _PATCHES)

    patches = surface.patch_loads(shape, fine, radius, width)
    motion = _deflect(shape, fine, patches, _OPPOSED)
    # The middle of a Hertz pressure sinks by a quarter of h more than its weighted mean does.
    true = np.sum(patches * motion, axis=1) + half_plane(shape) * (math.log(width) + 1 / 4)
    smooth = shape.profile_modes(radius) @ surface.profile_loads(shape, coarse)
    seen = _deflect(shape, coarse, smooth, _OPPOSED)

    upper = shape.tooth.sign * (radius - (low + high) / 2) > 0
    gauge = _fillet_gauge(shape, fine, patches[upper], coarse, smooth[upper])
    return LocalEffects(radius, true - np.sum(smooth * seen, axis=1), gauge)


def _fillet_gauge(shape: Shape, fine: Section, on_fine: Array, coarse: Section, on_coarse: Array) -> Array:
    """The coarse gauge that reads the most under these loads, scaled to the fine section's peak under the same."""
    stresses = surface.fillet_stresses(shape, fine)[0] @ _deflect(shape, fine, on_fine, _NEIGHBOURS_FREE).T
    peak = _maximum_tension(stresses).max(axis=0)
    plane, axial, direction = surface.fillet_stresses(shape, coarse)
    gauges = np.array([surface.along_surface(stresses, direction) for stresses in (plane, axial)])
    readings = gauges[0] @ _deflect(shape, coarse, on_coarse, _NEIGHBOURS_FREE).T
    best = int(readings.sum(axis=1).argmax())
    scale = peak @ readings[best] / (readings[best] @ readings[best])
    return scale * gauges[:, best]


def _maximum_tension(stress: Array) -> Array:
    """Of [gauge, stress, load]."""
    tensor = stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    return np.linalg.eigvalsh(np.moveaxis(tensor, -1, 1))[..., -1]


def _deflect(shape: Shape, section: Section, loads: Array, wave: complex) -> Array:
    """[load, displacement], where each tooth carries `wave` times the load of the one before."""
    (stiffness,) = section_matrices(shape, section, section.elements, count=1)
    nodes = np.arange(section.radius.size).reshape(section.radius.shape)
    first, last = nodes[section.root_row : -1, 0], nodes[section.root_row : -1, -1]
    pitch = math.tau / shape.tooth.count
    turn = np.array([[math.cos(pitch), math.sin(pitch), 0], [-math.sin(pitch), math.cos(pitch), 0], [0, 0, 1]])
    ties = eye_array(stiffness.shape[0], dtype=type(wave), format="lil")
    for source, image in zip(displacements(first[:, None]), displacements(last[:, None]), strict=True):
        ties[np.ix_(image, source)] = wave * turn
    free = csc_array(ties)[:, displacements(np.setdiff1d(nodes[:-1], last))]
    options = {"SymmetricMode": True}
    onto_free = free.conj().T
    factors = splu(csc_array(onto_free @ stiffness @ free), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
    return (free @ factors.solve(onto_free @ loads.T)).T.real
