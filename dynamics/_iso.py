"""Tooth stiffness by ISO 6336-1, method B, in N/m per m of face width."""

import math

from geometry._base.errors import warn
from geometry._pair import GearPair

_STEEL = 206e9


def iso_single_stiffness(pair: GearPair) -> float:
    """c′ = 0.8·c′_th·C_B·cos β for one pair on solid gear bodies, scaled by the mean modulus.

    The standard takes a ring as a rack. Its fit is for x1 ≥ x2 (the smaller gear first), −0.5 ≤ x1 + x2 ≤ 2, and at
    least 100 N/mm.
    """
    small, large = sorted(pair.gears, key=lambda gear: gear.teeth)
    virtual = math.cos(pair.base_helix_angle) ** 2 * math.cos(pair.helix_angle)
    per_z1, per_z2 = virtual / small.teeth, 0.0 if pair.internal else virtual / large.teeth
    x1, x2 = small.profile_shift, large.profile_shift
    if x1 < x2 or not -0.5 <= x1 + x2 <= 2:
        warn("The ISO 6336-1 stiffness is outside its range of profile shifts (x1 ≥ x2, −0.5 ≤ x1 + x2 ≤ 2).")
    flexibility = 0.04723 + 0.15551 * per_z1 + 0.25791 * per_z2 - 0.00635 * x1 - 0.11654 * x1 * per_z1
    flexibility += -0.00193 * x2 - 0.24188 * x2 * per_z2 + 0.00529 * x1**2 + 0.00182 * x2**2
    dedendum = (small.dedendum + large.dedendum) / 2
    rack = (1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - math.degrees(pair.pressure_angle)))
    modulus = 2 / sum(1 / gear.material.youngs_modulus for gear in pair.gears)
    return 1e9 * 0.8 / flexibility * rack * math.cos(pair.helix_angle) * modulus / _STEEL


def mesh_over_single_stiffness(pair: GearPair) -> float:
    """c_γα/c′ = 0.75ε_α + 0.25."""
    return 0.75 * pair.contact_ratio + 0.25


def iso_mesh_stiffness(pair: GearPair) -> float:
    """c_γα, the mean over a mesh cycle."""
    return iso_single_stiffness(pair) * mesh_over_single_stiffness(pair)
