"""The rise of the flanks' surface temperature under sliding, in K."""

import math

import numpy as np
import scipy

from geometry._base.types import TINY, Array
from geometry._material import Material

Both = tuple[Array, Array]
_STRIPS = np.cos(np.linspace(math.pi, 0, 25))
_PROBES = np.cos(np.linspace(math.pi, 0, 23)[1:-1])
_LAGS = 200


def peclet(half_width: Array, speed: Array, material: Material) -> Array:
    """Pe = b·u/(2κ), from the Hertz half width (m) and the surface's speed through the contact (m/s)."""
    return half_width * np.abs(speed) / (2 * material.diffusivity)


def blok_flash(heat: Array, half_width: Array, speeds: Both, materials: tuple[Material, Material]) -> Array:
    """Blok (1937): ΔT = 1.11·q/((B1√u1 + B2√u2)·√(2b)), with q = μw|u1 − u2| in W/m and B = √(kρc).

    Valid for Péclet numbers above 5. Below that it is too high; see `transient_flash`.
    """
    sink = sum(material.effusivity * np.sqrt(2 * half_width * u) for material, u in zip(materials, speeds, strict=True))
    return 1.11 * heat / np.maximum(sink, TINY)


def transient_flash(
    time: Array, heat: Array, half_width: Array, speeds: Both, materials: tuple[Material, Material]
) -> tuple[Array, Array]:
    """The peak rise at each time (s) of one pass, and the share of the heat that the pinion takes. Any Péclet number.

    Each flank is a half plane that starts at the bulk temperature. An elliptical band source moves over it with the
    changing speed, width and heat (W/m), and the line-source solution of Carslaw and Jaeger (1959) is summed over
    the past. At each time the heat is split so that both flanks have the same pressure-weighted temperature.
    """
    half_width = np.maximum(half_width, 1e-3 * half_width.max(initial=1e-9))
    travel = [np.append(0.0, np.cumsum(np.diff(time) * (u[1:] + u[:-1]) / 2)) for u in speeds]
    weights = 1 - _PROBES**2
    share, rise = np.full_like(time, 0.5), np.zeros_like(time)
    for now in range(1, len(time)):
        past = slice(now + 1)
        on_pinion, on_gear = (
            _influence(time[past], heat[past], half_width[past], x[past], material)
            for x, material in zip(travel, materials, strict=True)
        )
        first, second = weights @ on_pinion, weights @ on_gear
        known = second[:-1] @ (1 - share[:now]) + second[-1] - first[:-1] @ share[:now]
        share[now] = np.clip(known / (first[-1] + second[-1]), 0, 1) if first[-1] + second[-1] > 0 else share[now - 1]
        rise[now] = np.max(on_pinion @ share[past] + on_gear @ (1 - share[past])) / 2
    share[0] = share[min(1, len(share) - 1)]
    return rise, share


def _influence(time: Array, heat: Array, half_width: Array, travel: Array, material: Material) -> Array:
    """[probe, time]: the rise across the contact at the last time, per unit share of the heat at each earlier one."""
    age, width = time[-1] - time[0], half_width[-1]
    crossing = width * (time[-1] - time[-2]) / max(abs(travel[-1] - travel[-2]), TINY)
    edges = np.geomspace(1e-6 * min(age, crossing, width**2 / material.diffusivity), age, _LAGS + 1)
    lag = np.sqrt(edges[1:] * edges[:-1])
    index = np.interp(time[-1] - lag, time, np.arange(len(time)))
    q, b, x = (np.interp(index, np.arange(len(time)), values) for values in (heat, half_width, travel))

    flux = np.diff(_STRIPS * np.sqrt(1 - _STRIPS**2) + np.arcsin(_STRIPS)) / (math.pi * np.diff(_STRIPS))
    distance = (travel[-1] + width * _PROBES)[:, None, None] - x[:, None] - b[:, None] * _STRIPS
    spread = np.sqrt(4 * material.diffusivity * lag)
    felt = -np.diff(scipy.special.erf(distance / spread[:, None])) @ flux / 2
    rises = felt * q / b * spread * math.log(edges[1] / edges[0]) / (2 * math.sqrt(math.pi) * material.conductivity)
    return rises @ np.maximum(1 - np.abs(index[:, None] - np.arange(len(time))), 0.0)
