"""Laws for the coefficient of friction between the flanks."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array, Values
from geometry._hertz import peak_pressure
from geometry._pair import GearPair
from losses._oil import Oil

DRY_LIMIT = 0.2
"""No built-in law gives more than this, which keeps them finite where sliding or rolling stops."""
RMS_PER_RA = 1.25


@dataclass(frozen=True, eq=False)
class Sliding:
    """The state of the tooth contacts that your own friction law is given. Its arrays all have one shape.

    A law takes a `Sliding` and returns the friction coefficients, such as `lambda contact: 0.04 + 0.02 *
    np.tanh(contact.sliding_speed)`.

    Attributes:
        line_load: The normal force for each length of contact line (N/m).
        speeds: The surface speeds (m/s) of the pinion's flank and of the gear's.
        radius: The reduced radius of curvature (m), in the normal plane.
        modulus: The reduced modulus E′ (Pa).
        roughness: The mean Ra (m) of the two flanks.
        composite_roughness: √(Rq1² + Rq2²), in m.
        oil: The `Oil`.
    """

    line_load: Array
    speeds: tuple[Array, Array]
    radius: Array
    modulus: float
    roughness: float
    composite_roughness: float
    oil: Oil

    @property
    def sliding_speed(self) -> Array:
        """The size of the difference between the surface speeds (m/s)."""
        return np.abs(self.speeds[0] - self.speeds[1])

    @property
    def rolling_speed(self) -> Array:
        """The sum of the surface speeds (m/s)."""
        return np.abs(self.speeds[0] + self.speeds[1])

    @property
    def pressure(self) -> Array:
        """The peak Hertzian pressure (Pa)."""
        return peak_pressure(self.line_load, self.radius, self.modulus)


Friction = float | str | Callable[[Sliding], Values]


def sliding(pair: GearPair, oil: Oil, position: Values, line_load: Values, speed: Values) -> Sliding:
    """At positions on the line of action and pinion speeds in rad/s. Beyond the path, its end stands in."""
    path, margin = pair.path, 0.01 * pair.module
    position = np.clip(
        position, max(path.start, margin), path.end if pair.internal else min(path.end, path.length - margin)
    )
    position, line_load, speed = np.broadcast_arrays(position, line_load, speed)
    rolls = path.rolls(position)
    first, second = (gear.roughness for gear in pair.gears)
    return Sliding(
        line_load,
        (speed * rolls[0], speed / pair.ratio * rolls[1]),
        path.reduced_radius(position) / math.cos(pair.base_helix_angle),
        pair.contact_modulus,
        (first + second) / 2,
        RMS_PER_RA * math.hypot(first, second),
        oil,
    )


def schlenk(contact: Sliding) -> Array:
    """Schlenk (1994): μ = 0.048·(w/(v_Σ·ρ))^0.2·η^−0.05·Ra^0.25·X_L, in N/mm, m/s, mm, mPa·s and µm.

    A mean over the mesh, for the whole load at the pitch point. Valid from 150 N/mm and up to v_Σ = 50 m/s
    (limits recalled from ISO/TR 14179-2).
    """
    if contact.line_load.max() < 150e3 or contact.rolling_speed.max() > 50:
        warn("Schlenk's friction law is used outside its range (from 150 N/mm, up to 50 m/s rolling speed).")
    load = 1e-3 * contact.line_load / (np.maximum(contact.rolling_speed, 1e-9) * 1e3 * contact.radius)
    oil = (1e3 * contact.oil.dynamic_viscosity) ** -0.05 * contact.oil.lubricant_factor
    return np.minimum(0.048 * load**0.2 * oil * (1e6 * contact.roughness) ** 0.25, DRY_LIMIT)


def benedict_kelley(contact: Sliding) -> Array:
    """Benedict and Kelley (1961): μ = 0.0127·log10(29.66·w/(η·V_s·V_Σ²)), in N/m, mPa·s and m/s.

    As read in a third party's implementation. It is a fit for mineral oil in the mixed regime, and overstates
    friction near the pitch point. It warns where its mean falls below 0.01, as at light load and high speed.
    """
    speeds = np.maximum(contact.sliding_speed * contact.rolling_speed**2, 1e-12)
    group = 29.66 * contact.line_load / (1e3 * contact.oil.dynamic_viscosity * speeds)
    friction = np.minimum(0.0127 * np.log10(np.maximum(group, 1.0)), DRY_LIMIT)
    if friction.mean() < 0.01:
        warn("The Benedict-Kelley friction law is used outside its range: it gives less than 0.01.")
    return friction


def xu_kahraman(contact: Sliding) -> Array:
    """Xu and Kahraman (2007): μ = e^f·P^b2·|SR|^b3·V_e^b6·η^b7·R^b8, in GPa, m/s, mPa·s, m and µm.

    f = b1 + b4·t + b5·e^−t + b9·e^S, with t = |SR|·P·log10 η and the composite roughness S. A fit to simulations of
    one 75W90 oil, for up to 2.5 GPa, V_e of 1 to 20 m/s and S up to 0.4 µm (limits recalled).
    """
    b1, b2, b3, b4, b5 = -8.916465, 1.03303, 1.036077, -0.354068, 2.812084
    b6, b7, b8, b9 = -0.100601, 0.752755, -0.390958, 0.620305
    pressure, viscosity = 1e-9 * contact.pressure, 1e3 * contact.oil.dynamic_viscosity
    entrainment, roughness = np.maximum(contact.rolling_speed / 2, 1e-9), 1e6 * contact.composite_roughness
    if pressure.max() > 2.5 or roughness > 0.4 or not 1 <= entrainment.mean() <= 20:
        warn(
            "The Xu-Kahraman friction law is used outside its range (2.5 GPa, 1 to 20 m/s, composite Rq up to 0.4 µm)."
        )
    slip = contact.sliding_speed / entrainment
    shear = slip * pressure * max(math.log10(viscosity), 0.0)
    exponent = b1 + b4 * shear + b5 * np.exp(-shear) + b9 * math.exp(min(roughness, 4.0))
    friction = np.exp(exponent) * pressure**b2 * slip**b3 * entrainment**b6 * viscosity**b7 * contact.radius**b8
    return np.minimum(friction, DRY_LIMIT)


FRICTION_LAWS = {"schlenk": schlenk, "benedict-kelley": benedict_kelley, "xu-kahraman": xu_kahraman}
MESH_MEAN_LAWS = ("schlenk",)
"""These take the load of the whole mesh over the face width, at the pitch point."""


def friction_coefficient(
    friction: Friction, pair: GearPair, oil: Oil, position: Values, line_load: Values, mesh_load: Values, speed: Values
) -> Array:
    """μ for contacts that carry `line_load` while the whole mesh carries `mesh_load`, both in N/m."""
    shape = np.broadcast(position, line_load, mesh_load, speed).shape
    if friction in MESH_MEAN_LAWS:
        position, line_load = pair.path.pitch_point, mesh_load
    law = FRICTION_LAWS[friction] if isinstance(friction, str) else friction
    try:
        values = np.broadcast_to(law(sliding(pair, oil, position, line_load, speed)) if callable(law) else law, shape)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"mesh.friction: the law is given arrays, so it must use numpy's functions ({error})."
        ) from error
    if not np.all((values >= 0) & (values <= 1)):
        raise InputError("mesh.friction: the law must give a number from 0 to 1, also at zero load and zero sliding.")
    return values.astype(float)
