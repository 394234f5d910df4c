"""How far every point of a gear's flanks deflects under a load on one of them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from dynamics._teeth.axis import Axis
from dynamics._teeth.shape import PROFILE_MODES, Shape
from geometry._base.cache import kept_on_disk
from geometry._base.types import Array


@dataclass(frozen=True)
class Fineness:
    """`section` divides the elements' size there. Along the face they are `length` modules long, up to a number.

    Waves round the gear are solved at orders that grow by the factor `orders`, and interpolated between.
    """

    section: float
    length: float
    maximum_elements: int
    orders: float

    def elements(self, width: float, module: float, minimum: int = 4) -> int:
        return min(max(math.ceil(width / module / self.length - 1e-9), minimum), self.maximum_elements)


FINENESS = {"standard": Fineness(0.8, 1.5, 12, 1.7), "fine": Fineness(1.25, 1.0, 16, 1.4)}


@dataclass(frozen=True, eq=False)
class Flexibility:
    """In m/N along the transverse line of action, for loads that are a profile mode times a function of `axis`.

    `waves` holds what `between` sums up, for some orders of the waves round the gear. `weights` gives every order
    from those. `local_flattening` is a cubic spline's coefficients between the `local_radius`, highest power first.
    """

    shape: Shape
    axis: Axis
    weights: Array
    waves: np.ndarray
    local_radius: Array
    local_flattening: Array

    def between(self, pitches: np.ndarray) -> Array:
        """[pitches, read mode, read node, load mode, load node], on the tooth so many pitches before the loaded flank.

        The read modes are the profile's, and after them the maximum tension in the fillet, in Pa/N.
        """
        count = self.shape.tooth.count
        every = np.arange(count // 2 + 1)
        repeats = np.where((every == 0) | (2 * every == count), 1, 2)
        turns = np.exp(1j * math.tau / count * np.outer(pitches, every)) * repeats / count
        return np.tensordot(turns @ self.weights, self.waves, 1).real

    def flattening(self, radius: Array) -> Array:
        """As `LocalEffects` has it, and level beyond the radii at which it was found."""
        within = np.clip(radius, self.local_radius[0], self.local_radius[-1])
        piece = np.searchsorted(self.local_radius[1:-1], within)
        return np.polyval(self.local_flattening[:, piece], within - self.local_radius[piece])


@lru_cache(maxsize=16)
def flexibility(shape: Shape, fineness: Fineness) -> Flexibility:
    arrays = kept_on_disk(f"{shape.key} {fineness}", lambda: _solve(shape, fineness))
    return Flexibility(shape, Axis(arrays.pop("edges")), **arrays)


def _solve(shape: Shape, fineness: Fineness) -> dict[str, np.ndarray]:
    # A run that finds its gears on disk is spared loading the finite elements.
    from dynamics._teeth import surface
    from dynamics._teeth.cyclic import CyclicGear
    from dynamics._teeth.plane import local_effects
    from dynamics._teeth.section import make_section

    section, axis = make_section(shape, fineness.section), _face_axis(shape, fineness)
    local = local_effects(shape, section, fineness.section)
    nodes, (mass, mixed, _) = len(axis.nodes), axis.integrals()
    loads = np.vstack([surface.profile_loads(shape, section), local.gauge[0]])
    on_slopes = np.vstack([0 * loads[:-1], local.gauge[1]])
    slopes_at_nodes = np.linalg.solve(mass, mixed)
    gear = CyclicGear(shape, section, axis, [(loads, np.eye(nodes)), (on_slopes, slopes_at_nodes.T)])

    highest = shape.tooth.count // 2
    steps = max(math.ceil(math.log(highest / 2) / math.log(fineness.orders)), 3)
    orders = np.unique([0, 1, *np.geomspace(2, highest, steps + 1).round(), min(3, highest)]).astype(int)
    waves = np.array([gear.compliance(order) for order in orders])
    return {
        "edges": axis.edges,
        "weights": _order_weights(orders, highest),
        "waves": waves.reshape(len(orders), PROFILE_MODES + 1, nodes, -1, nodes)[:, :, :, :PROFILE_MODES],
        "local_radius": local.radius,
        "local_flattening": scipy.interpolate.CubicSpline(local.radius, local.flattening).c,
    }


def _order_weights(solved: np.ndarray, highest: int) -> Array:
    """[order, solved order]. The body's two lowest waves are its rigid motions, and follow no trend."""
    weights = np.eye(highest + 1, len(solved))
    if len(solved) <= highest:
        spline = scipy.interpolate.CubicSpline(np.log(solved[2:]), np.eye(len(solved) - 2))
        weights[2:, 2:] = spline(np.log(np.arange(2, highest + 1)))
    return weights


def _face_axis(shape: Shape, fineness: Fineness) -> Axis:
    """Equal elements, but for edges on the faces of a web."""
    half, count = shape.face_width / 2, fineness.elements(shape.face_width, shape.module)
    if not shape.web or shape.web.thickness >= shape.face_width:
        return Axis(np.linspace(-half, half, count + 1))
    web = shape.web.thickness / 2
    outer = np.linspace(web, half, max(round(count * (1 - web / half) / 2), 1) + 1)[1:]
    inner = np.linspace(-web, web, max(count - 2 * len(outer), 2) + 1)
    return Axis(np.concatenate([-outer[::-1], inner, outer]))
