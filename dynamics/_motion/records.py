"""Fill the kernel's record of a mesh."""

import math

import numpy as np

from dynamics._contact.engagement import engagement
from dynamics._contact.errors import back_offset, mesh_error, teeth_are_alike, teeth_of
from dynamics._contact.map_spline import sharpened
from dynamics._contact.runout import STRETCH, runout_terms, stretches
from dynamics._contact.sliding import depends_on_contact
from dynamics._model.assembly import Model
from dynamics._motion.kernel import layout
from dynamics._motion.kernel.arrays import address_of
from dynamics._motion.kernel.layout import Record
from dynamics._motion.maps import ForceMaps, runaway_force
from dynamics._motion.mesh import LoadedMesh
from dynamics._system import System
from geometry._base.errors import collected_warnings
from losses._friction import friction_coefficient

_SAFE_GAP = 1e-4
"""In modules: how far a spline may stray below the gaps that it was made from."""
_NARROWEST_BLEND = 0.1
"""Of the deflection: without backlash, the DTE goes over from one line of action to the other within this."""


def fill_mesh(record: Record, mesh: LoadedMesh, model: Model, follows: bool) -> None:
    """All but the tables that can change: the force maps, the friction and the drag.

    A mesh that `follows` its gears sees for itself that they have crossed a backlash.
    """
    element, pair = mesh.element, mesh.stage.pair
    record["first_phase"] = element.phase if follows else element.phase_on(mesh.flank)
    record["gearing"] = element.gearing
    record["pace"] = element.cycles / model.meshes[0].cycles
    record["dampers"] = np.pad(mesh.dampers, (0, len(record["dampers"]) - len(mesh.dampers)), "edge")
    record["has_linear_damper"], record["loaded_flank"] = mesh.stage.mesh.damper == "linear", mesh.flank
    record["has_runout"] = any(gear.runout for gear in pair.gears)
    record["blending_gap"] = max(pair.line_backlash, _NARROWEST_BLEND * mesh.deflection)

    # Gears that are both free take up a change of the gap in the ratio of their mobilities.
    pinion_share = model.gear_mobilities(element)[0] * model.mesh_mass(element)
    for flank, own in enumerate(record["flanks"]):
        _fill_flank(own, mesh.stage, flank, pinion_share, element.gaps[flank])


def _fill_flank(record: Record, stage: System, flank: int, pinion_share: float, gap: float) -> None:
    pair, meshing = stage.pair, engagement(stage.pair, stage.mesh.stiffness, flank)
    record["offset"], record["side"] = flank * back_offset(pair), meshing.side
    record["backlash"], record["line_count"], record["lead"] = flank * pair.line_backlash, meshing.lines, meshing.lead

    error = gap + meshing.side * mesh_error(stage.mesh, np.arange(-2, layout.ERROR_STEPS + 3) / layout.ERROR_STEPS)
    record["error"], record["has_error"] = sharpened(error, 1 / 6), error.any()
    record["runout"] = runout_terms(pair, flank, pinion_share)
    record["runout"][STRETCH] /= max(stretches(pair)) or 1.0

    teeth = teeth_of(pair, flank)
    record["teeth"], record["teeth_vary"] = [gear.teeth for gear in pair.gears], not teeth_are_alike(pair)
    for index, (gaps, kind, kinds) in enumerate(zip(teeth.gap, teeth.kind, (len(teeth.faults[1]), 1), strict=True)):
        record["tooth_gap"][index, : len(gaps)], record["tooth_kind"][index, : len(gaps)] = gaps, kind * kinds

    stretched = [engagement(pair, stage.mesh.stiffness, flank, stretch) for stretch in stretches(pair)]
    narrowest = min(each.gap(each.corners[0][::16, None], each.face).min() for each in stretched)
    narrowest += error.min() + sum(gaps.min() for gaps in teeth.gap) - sum(gear.runout / 2 for gear in pair.gears)
    record["minimum_gap"] = narrowest - _SAFE_GAP * pair.module
    record["longest_arm"] = pair.contact_width / 2 + abs(meshing.slant) * float(np.ptp(meshing.corners[0]))


def fill_maps(record: Record, maps: ForceMaps) -> None:
    grid, own = maps.grid, record["grid"]
    own["unit"], own["levels"], own["tilts"], own["phases"] = grid.unit, grid.levels, grid.tilts, grid.phases
    own["first_tilt"], own["per_tilt"] = grid.first_tilt, 1 / grid.tilt_step if grid.tilts > 1 else 0.0
    for number, built in maps.built.items():
        flank, nominal = record["flanks"][number], built[0]
        flank["maps"][: len(built)], flank["map_shape"] = [address_of(m.values) for m in built], nominal.values.shape
        flank["table_of_kind"][: len(nominal.first_table)] = nominal.first_table
        if nominal.coupling is not None and nominal.shares is not None:
            flank["coupling"] = address_of(nominal.coupling)
            flank["shares"][: len(nominal.shares), : nominal.shares.shape[1]] = nominal.shares


def fill_friction(record: Record, mesh: LoadedMesh) -> None:
    pair, friction, speeds = mesh.stage.pair, mesh.stage.mesh.friction, np.array(mesh.friction_speeds)
    record["speeds"], record["slowest"], record["fastest"] = len(speeds), speeds[0], speeds[-1]
    record["weights"][0] = 1.0
    if len(speeds) > 1:
        record["polynomials"] = np.linalg.inv(np.vander(np.log(speeds / speeds[0]))).T

    record["local"], record["constant"] = mesh.has_local_friction, 1.0 if depends_on_contact(friction) else friction
    record["sets"] = len(speeds) if mesh.has_local_friction else bool(friction)
    if depends_on_contact(friction) and not mesh.has_local_friction:
        highest_root = math.sqrt(math.sqrt(runaway_force(pair)))
        load = np.linspace(0, highest_root, layout.FRICTION_LEVELS) ** 4 / pair.contact_width
        oil, place = mesh.stage.lubrication.oil, pair.path.pitch_point
        with collected_warnings():  # The table reaches beyond the operating point, which is checked by itself.
            coefficients = friction_coefficient(friction, pair, oil, place, load, load, speeds[:, None])
        record["by_load"][: len(speeds)], record["per_root"] = coefficients, (layout.FRICTION_LEVELS - 1) / highest_root
