"""What a root crack adds to a tooth's compliance: a slit in finite elements, over all or part of the face."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from dynamics._teeth.axis import Axis
from dynamics._teeth.shape import Shape
from geometry._base.cache import kept_on_disk
from geometry._base.errors import InputError
from geometry._base.types import TINY, Array
from geometry._gear import Crack
from geometry._tooth import Tooth

_MOUTH_ANGLE = math.radians(30)
"""Between the fillet and the centre line where the crack starts: the critical section of ISO 6336-3."""
_DEEPEST = 1.6
"""In half thicknesses at the mouth: how far across the tooth the crack may reach."""
_THINNEST_LIGAMENT = 0.1
"""In modules, between the crack's tip and the bore."""
_LOADS, _STRIPS = 9, 400
"""Along the flank, and along the face."""
_WAVENUMBERS = np.geomspace(0.1, 4, 5)
"""Over the module."""


@dataclass(frozen=True, eq=False)
class CrackCompliance:
    """`added` (m per N/m, in plane strain) under a load at each `radius`. It holds while the crack is open.

    For waves along the face, of each of the `wavenumbers` (1/m): `restraint` is how much harder the crack is to open
    than in plane strain, and `transfer` is the share of a load on the flank that reaches it.
    """

    radius: Array
    added: Array
    wavenumbers: Array
    restraint: Array
    transfer: Array

    def opening(self, radius: Array) -> Array:
        """The root of the added compliance. A load at one radius moves another by the product of the two."""
        within = np.clip(radius, self.radius[0], self.radius[-1])
        return scipy.interpolate.CubicSpline(self.radius, np.sqrt(self.added))(within)

    def in_waves(self, wavenumbers: Array) -> tuple[Array, Array]:
        """`restraint` and `transfer`. Long waves twist the tooth, as k², and short ones meet a half space, as k."""
        known, wanted = np.log(self.wavenumbers), np.log(wavenumbers + TINY)
        within = np.clip(wanted, known[0], known[-1])
        longer, shorter = np.exp(np.minimum(wanted - within, 0)), np.exp(np.maximum(wanted - within, 0))
        restraint = np.exp(scipy.interpolate.CubicSpline(known, np.log(self.restraint))(within)) * longer**2 * shorter
        transfer = 1 + (scipy.interpolate.CubicSpline(known, self.transfer)(within) - 1) * longer**2
        return restraint, transfer / shorter**2


def crack_ends(tooth: Tooth, crack: Crack) -> Array:
    """[mouth tip, x y]."""
    radius, angle = tooth.flank(200)
    half, height = radius * np.sin(angle), tooth.sign * radius * np.cos(angle)
    steep = -np.diff(half) <= math.tan(_MOUTH_ANGLE) * np.diff(height)
    start = int(np.argmax(steep & (np.diff(height) > 0)))
    if crack.depth > (deepest := _DEEPEST * half[start] / math.sin(crack.angle)):
        raise InputError(
            f"crack.depth = {1e3 * crack.depth:.4g} mm almost severs the tooth. The model holds up to about "
            f"{1e3 * deepest:.3g} mm; beyond that, use a missing tooth."
        )
    mouth = np.array([half[start], tooth.sign * height[start]])
    inward = -np.array([math.sin(crack.angle), tooth.sign * math.cos(crack.angle)])
    return np.array([mouth, mouth + crack.depth * inward])


@lru_cache(maxsize=32)
def crack_compliance(shape: Shape, crack: Crack, refinement: float = 1.0) -> CrackCompliance:
    ends = crack_ends(shape.tooth, crack)
    if shape.tooth.sign * (np.hypot(*ends[1]) - shape.bore / 2) < _THINNEST_LIGAMENT * shape.module:
        raise InputError(f"crack.depth = {1e3 * crack.depth:.4g} mm: the crack runs through the rim to the bore.")

    key = f"crack {shape.key} {crack.depth} {crack.angle} {refinement}"
    return CrackCompliance(**kept_on_disk(key, lambda: _solve(shape, ends, refinement)))


def _solve(shape: Shape, ends: Array, refinement: float) -> dict[str, np.ndarray]:
    """The same mesh is solved with the slit closed and open, so that its errors elsewhere cancel."""
    # A run that finds its crack on disk is spared loading the finite elements.
    from dynamics._teeth.slab import Slab, slit
    from dynamics._teeth.triangles import triangulate

    points, triangles, on_crack = triangulate(shape.tooth, shape.bore, ends, refinement)
    radius = np.linspace(*shape.tooth.involute_radii, _LOADS)
    closed = Slab(shape, points, triangles, radius)
    opened = Slab(shape, *slit(points, triangles, on_crack), radius)
    sound, cracked = closed.motion(), opened.motion()
    added = np.sum(opened.loads * cracked, axis=1) - np.sum(closed.loads * sound, axis=1)

    # The forces on the slit's faces that hold it shut under a load in the middle of the flank.
    middle, shut = _LOADS // 2, opened.basis.zeros()
    shut[opened.basis.element_dofs] = sound[middle, closed.basis.element_dofs]
    closing = opened.loads[middle] - opened.stiffness @ shut
    wavenumbers = _WAVENUMBERS / shape.module
    in_plane = closing @ cracked[middle]
    waves = np.array([opened.wave(closing, wavenumber) for wavenumber in wavenumbers])
    by_itself, by_load = waves @ closing, waves @ opened.loads[middle]
    return {
        "radius": radius,
        "added": np.maximum(added, 0.0),
        "wavenumbers": wavenumbers,
        "restraint": in_plane / by_itself - 1,
        "transfer": by_load / by_itself,
    }


@lru_cache(maxsize=32)
def crack_spread(shape: Shape, crack: Crack, axis: Axis) -> Array:
    """[node, node] in 1/m: how a load at one node of `axis` opens the crack at another.

    The crack keeps the shape of its plane opening, by an amount that varies along the face and is zero beyond its ends:
    the line spring of Rice and Levy (1972). What resists that variation is known for each cosine wave.
    """
    half, compliance = shape.face_width / 2, crack_compliance(shape, crack)
    step, cosines = 2 * half / _STRIPS, scipy.fft.dct(np.eye(_STRIPS), axis=0, norm="ortho")
    restraint, transfer = compliance.in_waves(np.arange(_STRIPS) * math.pi / shape.face_width)

    middles = step * (np.arange(_STRIPS) + 0.5) - half
    within = (crack.width or math.inf) / 2 - np.abs(middles - crack.offset)
    cracked = np.diag(np.clip(within / step + 0.5, 0, 1))
    hinge = np.linalg.solve(np.eye(_STRIPS) + cracked @ cosines.T * restraint @ cosines, cracked)
    on_line = np.abs(middles) < axis.edges[-1]
    shares = np.linalg.solve(axis.integrals()[0], axis.functions(middles)[0].T * on_line)
    reaching = shares @ cosines.T * transfer @ cosines
    return step * reaching @ hinge @ reaching.T
