"""Scuffing by the flash temperature of ISO/TS 6336-20, under the loads and the curvature of a micro-geometry.

The statics take the place of the standard's load factors, load sharing and approach factor. In SI units.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dynamics._rating import heating
from dynamics._rating.meshes import Basis, RatedMesh
from dynamics._rating.scuffing import FLASH_IN_BULK, bulk_heating_factor, contact_limit
from geometry._base.types import Array
from geometry._pair import GearPair
from losses._friction import sliding
from losses._heat import lubrication_factor
from losses._oil import Oil

_SMALLEST_MARGIN = 1.0
"""In K, of the oil's limit over its own temperature."""


@dataclass(frozen=True, eq=False)
class Scuffing:
    """`speeds` has the pinion's under each torque. `limit` is the contact temperature at which the flanks scuff.

    Without a `bulk_temperature`, the teeth are warmer than the oil by `bulk_rise_per_flash` times the mean flash
    temperature.
    """

    pair: GearPair
    oil: Oil
    speeds: Mapping[float, float]
    limit: float
    bulk_rise_per_flash: float
    bulk_temperature: float | None

    @classmethod
    def of(cls, mesh: RatedMesh, basis: Basis, oil: Oil, speeds: Mapping[float, float]) -> "Scuffing":
        welding, base = min(steel.kind.welding for steel in basis.steels), heating.BASE_FACTORS[oil.base]
        limit = float(contact_limit(oil, basis.scuffing_stage, np.array(welding), np.array(base)))
        warming = FLASH_IN_BULK * bulk_heating_factor(mesh, lubrication_factor(mesh.pair, mesh.system.lubrication))
        return cls(mesh.pair, oil, speeds, limit, float(warming), basis.bulk_temperature)

    def unit_flash(self, torque: float, path: Array) -> Array:
        """Along the `path`, under 1 N/m on unmodified flanks. Blok's flash grows as √(load·pressure)."""
        pair, speed = self.pair, np.array([self.speeds[torque]])
        mean_load = np.array([abs(torque) / (pair.teeth[0].pitch_radius * pair.contact_width)])
        friction = heating.BASE_FACTORS[self.oil.base] * heating.flash_friction(pair, self.oil, mean_load, speed)
        return heating.flash(pair, sliding(pair, self.oil, path, 1.0, speed), friction)

    def risk(self, flash: Array) -> Array:
        """One over the safety, from the `flash` temperatures at [..., path]."""
        oil = self.oil.temperature
        bulk = self.bulk_temperature or oil + self.bulk_rise_per_flash * flash.mean(axis=-1, keepdims=True)
        return np.asarray(np.maximum(bulk + flash - oil, 0.0) / max(self.limit - oil, _SMALLEST_MARGIN))
