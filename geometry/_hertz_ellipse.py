"""Hertz contact of two doubly curved bodies, exact through the complete elliptic integrals."""

import math
from dataclasses import dataclass

import scipy

from geometry._base.errors import require_positive, warn


@dataclass(frozen=True)
class HertzEllipse:
    """A dry elliptical contact: its semi-axes (m), peak `pressure` (Pa) and the bodies' `approach` (m)."""

    semi_axis_x: float
    semi_axis_y: float
    pressure: float
    approach: float


def hertz_ellipse(*, load: float, radius_x: float, radius_y: float, modulus: float) -> HertzEllipse:
    """The contact under `load` (N) of bodies whose gap is x²/(2·radius_x) + y²/(2·radius_y), in m.

    `modulus` is E′ = 2/Σ((1 − ν²)/E) in Pa. With the semi-axes a along x and b along y, and Carlson's integrals,

        1/R_x = (2F/(πE′))·R_D(0, b², a²),  1/R_y = (2F/(πE′))·R_D(0, a², b²),
        δ = (3F/(πE′))·R_F(0, a², b²),  p = 3F/(2πab).

    Unlike Legendre's K and E, these lose no digits as the ellipse becomes a circle.

    Source: Hertz (1882). Valid for elastic, frictionless bodies much larger than the contact. It warns when a
    semi-axis exceeds 0.3 of its radius.
    """
    require_positive(load=load, radius_x=radius_x, radius_y=radius_y, modulus=modulus)
    log_radii = math.log(radius_y / radius_x)

    def mismatch(log_aspect: float) -> float:
        square = math.exp(2 * log_aspect)
        return math.log(scipy.special.elliprd(0, square, 1) / scipy.special.elliprd(0, 1, square)) - log_radii

    bound = abs(log_radii) + 1
    aspect = math.exp(scipy.optimize.brentq(mismatch, -bound, bound, xtol=1e-14))
    compliance = load / (math.pi * modulus)
    a = math.cbrt(2 * compliance * radius_x * scipy.special.elliprd(0, aspect**2, 1))
    b = aspect * a
    if max(a / radius_x, b / radius_y) > 0.3:
        warn("The contact ellipse exceeds 0.3 of a radius of curvature; Hertz's theory needs a small contact.")
    approach = 3 * compliance * float(scipy.special.elliprf(0, 1, aspect**2)) / a
    return HertzEllipse(a, b, 1.5 * load / (math.pi * a * b), approach)
