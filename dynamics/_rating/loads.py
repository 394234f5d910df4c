"""The load factors of ISO 6336-1 for one mesh. Each takes the load with those before it."""

import math

import numpy as np

from dynamics._iso import iso_single_stiffness, mesh_over_single_stiffness
from dynamics._rating import distribution, dynamic_load, flank
from dynamics._rating.factors import ASSUMED, DUTY_TABLE, GIVEN, METHOD, Ledger
from dynamics._rating.meshes import Running
from geometry._base.errors import collected_warnings
from geometry._base.types import Array
from geometry._modifications import flank_of
from geometry._pair import GearPair
from geometry._tolerances import tolerances

ON_FLANK = ("K_A", "K_gamma", "K_v", "K_Hbeta", "K_Halpha")
ON_ROOT = ("K_A", "K_gamma", "K_v", "K_Fbeta", "K_Falpha")
_ACROSS_FACE = 0.85
"""c_γβ over c_γα."""


def add_load_factors(running: Running, ledger: Ledger) -> None:
    given, planets = running.basis.application_factor, running.mesh.planets
    if running.basis.is_load_spectrum:
        ledger.take("K_A", 1.0, source=DUTY_TABLE)
    else:
        ledger.take("K_A", given or 1.0, source=GIVEN if given else ASSUMED)
    ledger.take("K_gamma", distribution.mesh_load_factor(planets), source=ASSUMED if planets > 1 else METHOD)
    _add_stiffness(running, ledger)
    _add_dynamic_factor(running, ledger)
    _add_face_factors(running, ledger)
    _add_transverse_factors(running, ledger)


def reliefs(pair: GearPair, back: np.ndarray) -> tuple[Array, Array]:
    """What both flanks together have missing where the pinion's tip meshes, and where the gear's does, in m."""
    from_each = []
    for gears in (pair.gears, [flank_of(gear, 1) for gear in pair.gears]):
        crowning = sum(gear.profile_crowning for gear in gears)
        ends = ((tipped.tip_relief, mate.root_relief) for tipped, mate in (gears, gears[::-1]))
        from_each.append([crowning + sum(relief.amount for relief in end if relief) for end in ends])
    at_pinion_tip, at_gear_tip = np.array(from_each)[back].T
    return at_pinion_tip, at_gear_tip


def _add_stiffness(running: Running, ledger: Ledger) -> None:
    pair, load = running.pair, running.load * ledger.product("K_A", "K_gamma")
    blank = ledger.take("C_R", min(dynamic_load.blank_factor(pair, index) for index in (0, 1)))
    with collected_warnings():  # Its range of shifts matters little here: K_v and K_Hβ follow it only in part.
        solid = iso_single_stiffness(pair)
    single = ledger.take("c_single_n_per_mm_um", solid * blank * dynamic_load.light_load_factor(load))
    ledger.take("c_gamma_n_per_mm_um", single * mesh_over_single_stiffness(pair))


def _deviations(running: Running) -> tuple[float, float]:
    """The tolerances of the base pitch and of the profile's form: of each, the greater of the two gears'."""
    both = [tolerances(running.pair, index, quality) for index, quality in enumerate(running.basis.qualities)]
    pitch = max(each.single_pitch for each in both) * math.cos(running.pair.transverse_pressure_angle)
    return pitch, max(each.profile_form for each in both)


def _after_running_in(running: Running, deviation: float) -> Array:
    worn = [dynamic_load.profile_running_in(deviation, steel, running.line_speed) for steel in running.basis.steels]
    return deviation - np.mean(worn, axis=0)


def _reduced_mass(running: Running) -> float:
    """A sun's or a ring's mass is shared between its planets, and a ring that is fixed does not move."""
    mesh = running.mesh
    mobilities = [mesh.contacts[index] / dynamic_load.gear_mass(mesh.pair, index) for index in (0, 1)]
    return 1 / (mobilities[0] if mesh.is_ring_fixed else sum(mobilities))


def _add_dynamic_factor(running: Running, ledger: Ledger) -> None:
    pair, basis, single = running.pair, running.basis, ledger["c_single_n_per_mm_um"]
    load, frequency = running.load * ledger.product("K_A", "K_gamma"), running.speed * pair.pinion.teeth / math.tau
    ratio = dynamic_load.resonance_ratio(frequency, ledger["c_gamma_n_per_mm_um"], _reduced_mass(running))

    pitch, form = (single * _after_running_in(running, deviation) / load for deviation in _deviations(running))
    run_in = float(np.mean([dynamic_load.running_in_relief(steel) for steel in basis.steels]))
    ground = np.minimum(*reliefs(pair, running.flank))
    relief = dynamic_load.relief_parameter(np.where(ground > 0, ground, run_in), single, load, max(basis.qualities))
    total_ratio = pair.contact_ratio + pair.overlap_ratio
    ledger.take("K_v", dynamic_load.dynamic_factor(ledger.take("N", ratio), load, total_ratio, pitch, form, relief))


def _add_face_factors(running: Running, ledger: Ledger) -> None:
    """The shaft that counts is the sun's, or else the smaller gear's."""
    mesh, pair, load = running.mesh, running.pair, running.load * ledger.product("K_A", "K_gamma", "K_v")
    index = int(pair.ratio < 1 and mesh.planets == 1)
    diameter = 2 * pair.teeth[index].pitch_radius
    shaft = distribution.shaft_term(diameter, *mesh.seats[index])
    bent = distribution.shaft_misalignment(load, pair.contact_width, diameter, shaft, mesh.contacts[index])
    slopes = [tolerances(pair, gear, quality).helix_slope for gear, quality in enumerate(running.basis.qualities)]
    of_shaft, of_making = ledger.take("f_sh_um", bent), ledger.take("f_ma_um", math.hypot(*slopes))

    on_shaft, on_making = distribution.lead_credits(pair, of_shaft, of_making)
    left = ledger.take("B_1", on_shaft) * of_shaft, ledger.take("B_2", on_making) * of_making
    initial = ledger.take("F_betax_um", distribution.initial_misalignment(*left, load, max(slopes)))
    worn = [distribution.lead_running_in(initial, steel, running.line_speed) for steel in running.basis.steels]
    stiffness = _ACROSS_FACE * ledger["c_gamma_n_per_mm_um"]
    on_flank = ledger.take("K_Hbeta", distribution.face_load_factor(initial - np.mean(worn, axis=0), stiffness, load))
    ledger.take("K_Fbeta", distribution.root_face_load_factor(pair, on_flank))


def _add_transverse_factors(running: Running, ledger: Ledger) -> None:
    pair, load = running.pair, running.load * ledger.product("K_A", "K_gamma", "K_v", "K_Hbeta")
    transverse, total = pair.contact_ratio, pair.contact_ratio + pair.overlap_ratio
    deviation = max(_deviations(running)) / (2 if running.basis.profile_design == "analysed" else 1)
    left = _after_running_in(running, deviation)
    factor = distribution.transverse_load_factor(total, ledger["c_gamma_n_per_mm_um"], left, load)
    on_flank, on_root = total / (transverse * flank.contact_ratio_factor(pair) ** 2), total / (0.25 * transverse + 0.75)
    ledger.take("K_Halpha", distribution.within_limits(factor, on_flank))
    ledger.take("K_Falpha", distribution.within_limits(factor, on_root))
