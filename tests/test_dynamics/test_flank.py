"""The load over a flank in three dimensions: its size, and on which side of the face it lies."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import pair_50, reducer, with_gear

from dynamics import GearShaft, Mesh, System, static_mesh
from dynamics._contact.cells import make_cells, solve
from dynamics._contact.engagement import Engagement
from dynamics._contact.statics import path_stiffness
from dynamics._teeth.flexibility import FINENESS, flexibility
from dynamics._teeth.shape import shape_of
from geometry import Coast, Gear, GearPair, Relief, Web

K, WIDTH = 300e6, 0.02
WEBBED = {"bore": 0.04, "web": Web(0.01, 0.06, 0.15)}

# From a separate program: whole gears on fixed bores in quadratic solid elements, with the contact solved cell by cell.
# A finer mesh moved its STE by under 0.5 %, and its peak load is good to about 5 %.
# The columns: the torque, the mean STE and its first harmonic in µm, the peak load in N/mm, and the face load factor.
SOLID_ELEMENTS = {
    "crowned": (reducer(), 141.0, 21.16, 0.0802, 339, 1.33),
    "light": (reducer(), 35.0, 7.595, 0.192, 152, 1.86),
    "misaligned": (reducer(misalignment=-20e-6), 141.0, 20.58, 0.059, 372, 1.55),
    "wider pinion": (reducer({"face_width": 0.036}), 141.0, 20.61, 0.113, 338, 1.3),
    "webbed": (reducer(gear=WEBBED), 141.0, 56.34, 0.0243, 368, 1.45),
}


@pytest.mark.parametrize("name", SOLID_ELEMENTS)
def test_a_helical_pair_agrees_with_solid_elements(name):
    pair, torque, mean, harmonic, peak, factor = SOLID_ELEMENTS[name]
    statics = static_mesh(System(pair), torque)
    assert 1e6 * statics.ste.mean() == pytest.approx(mean, rel=0.025)
    assert 1e6 * statics.ste_harmonics[0] == pytest.approx(harmonic, rel=0.1, abs=0.025)
    assert statics.flank.passage.max() / 1e3 == pytest.approx(peak, rel=0.13)
    assert statics.face_load_factor == pytest.approx(factor, rel=0.04)
    assert statics.ste_harmonics[11:].max() < 0.002e-6


@pytest.mark.parametrize(("gear", "stiffness"), [({}, 410.9e6), (WEBBED, 121.1e6)], ids=["solid", "webbed"])
def test_helical_stiffness_agrees_with_solid_elements(gear, stiffness):
    ours = path_stiffness(System(reducer(gear=gear, relieved=False)), 141.0, 0)
    assert ours.mean() == pytest.approx(stiffness, rel=0.025)


def test_misalignment_a_web_and_shafts_move_the_load_as_in_solid_elements():
    shafts = GearShaft(0.025, (-0.03, 0.09), 400e6, 200e6), GearShaft(0.04, (-0.03, 0.09), 600e6, 300e6)
    for system, centre in (
        (System(reducer(misalignment=-20e-6)), 3.98e-3),
        (System(reducer(gear=WEBBED)), 2.71e-3),
        (System(reducer(), pinion_support=shafts[0], gear_support=shafts[1]), -3.22e-3),
    ):
        assert static_mesh(system, 141.0).load_centre == pytest.approx(centre, rel=0.08)


@pytest.mark.parametrize("torque", [141.0, -141.0])
def test_a_left_handed_pair_is_the_mirror_image_of_a_right_handed_one(torque):
    right = reducer(gear=WEBBED, misalignment=12e-6)
    left = replace(right, helix_angle=-right.helix_angle, misalignment=-12e-6)
    one, other = (static_mesh(System(pair), torque) for pair in (right, left))
    assert other.ste == pytest.approx(one.ste, rel=1e-4)
    assert other.face_load == pytest.approx(one.face_load[::-1], rel=1e-3)
    for own, mirrored in zip(one.root_stresses, other.root_stresses, strict=True):
        assert mirrored.stress == pytest.approx(own.stress[::-1], rel=1e-3)


@pytest.mark.parametrize("hand", [1, -1])
@pytest.mark.parametrize("side", [1, -1], ids=["drive", "coast"])
def test_the_positive_end_leads_on_a_right_handed_pinion(hand, side):
    """In drive the contact climbs the pinion's flank, so the leading end is the higher. In coast it descends."""
    pair = pair_50(helix_angle=hand * 0.1)
    statics = static_mesh(System(pair, Mesh(K)), side * 100.0)
    points = len(statics.flank.face)
    face, position = statics.flank.face[statics.contact_slice[0, :points]], statics.contact_position[0, :points]
    assert np.polyfit(face, position, 1)[0] == pytest.approx(side * math.tan(pair.base_helix_angle))


@pytest.mark.parametrize(
    ("pair", "in_drive", "in_coast"),
    [
        (pair_50(misalignment=5e-6), 5e-6, -5e-6),
        (pair_50({"lead_slope": 5e-6}), 5e-6, 5e-6),
        (with_gear(pair_50(), 1, lead_slope=5e-6), 5e-6, 5e-6),
        (pair_50({"lead_slope": 5e-6, "coast": Coast(lead_slope=-2e-6)}), 5e-6, -2e-6),
    ],
    ids=["skewed axes", "pinion's slope", "gear's slope", "own back flank"],
)
def test_a_gap_that_opens_along_the_face_moves_the_load_the_other_way(pair, in_drive, in_coast):
    """Skewed axes close the back flanks' gap where they open the drive flanks'."""
    for torque, opening in ((300.0, in_drive), (-300.0, in_coast)):
        statics = static_mesh(System(pair, Mesh(K)), torque)
        assert statics.load_centre == pytest.approx(-K * opening * WIDTH / 12 / statics.force.mean(), rel=5e-3)


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize("torque", [300.0, -300.0])
def test_twist_loads_opposite_ends_at_the_root_and_at_the_tip(index, torque):
    pair = with_gear(pair_50(), index, twist=8e-6)
    flank = static_mesh(System(pair, Mesh(K)), torque).flank
    for along in (0.2, 0.8):
        (load,) = flank.at(np.array([pair.path.start + along * (pair.path.end - pair.path.start)]))
        towards_tip = (along - 0.5) * (1 - 2 * index)
        slope = np.polyfit(flank.face[2:-2], load[2:-2], 1)[0]
        assert slope == pytest.approx(-K / 2 / WIDTH * 8e-6 * towards_tip / WIDTH, rel=0.01)


@pytest.mark.parametrize("torque", [141.0, -141.0])
def test_root_stress_is_greatest_where_the_load_is(torque):
    statics = static_mesh(System(reducer(misalignment=30e-6)), torque)
    for root in statics.root_stresses:
        assert 0.5 < np.average(root.face, weights=root.stress) / statics.load_centre < 1.2


def test_root_stress_is_near_a_strain_gauges_reading():
    """Lisle, Shaw and Frazer (2017), as a third party transcribed it: 118.8 MPa under 15 kN at a radius of 635 mm."""
    gear = Gear(23, 0.0858, dedendum=1.582, root_radius=0.3, tip_diameter=1.2836)
    found = flexibility(shape_of(GearPair(0.05, 0.01, gear, gear, backlash=0.0), 0), FINENESS["standard"])
    load = 15e3 * found.axis.integrals()[0].sum(axis=0) / 0.01
    stress = found.between(np.zeros(1))[0, -1] @ load @ found.shape.profile_modes(np.array([0.635]))[0]
    assert stress.mean() == pytest.approx(118.8e6, rel=0.08)


def test_the_approach_grows_with_the_load_as_for_two_hertz_cylinders():
    """For a line load f, δ/f falls by 2/(π·E′)·ln f between the two flanks (Johnson 1985)."""
    pair = pair_50()
    light, heavy = (1 / path_stiffness(System(pair), torque, 0)[224] for torque in (30.0, 300.0))
    assert (light - heavy) * WIDTH == pytest.approx(
        2 * math.log(10) / (math.pi * pair.contact_modulus), rel=0.02, abs=0
    )


def test_the_tangent_holds_the_slopes_of_force_and_moment():
    cells = make_cells(Engagement(reducer(), "standard", 0), np.array([0.1, 0.6]))
    force, level = np.full((2, 1), 6e3), np.zeros(2)
    plain, heavier, tilted = (
        solve(cells, force, level),
        solve(cells, force + 6, level),
        solve(cells, force, level + 1e-6),
    )
    by_approach, crossed, by_tilt = plain.tangent.T
    assert 6 / (heavier.approach - plain.approach)[:, 0] == pytest.approx(by_approach, rel=3e-3)
    moment = 6e3 * (tilted.mean(cells.arm) - plain.mean(cells.arm))[:, 0]
    assert moment / 1e-6 == pytest.approx(by_tilt - crossed**2 / by_approach, rel=0.01)


def test_more_points_along_the_lines_leave_the_approach():
    phases, approaches = np.arange(8) / 8, []
    for refinement in (1, 3):
        cells = make_cells(Engagement(reducer(misalignment=1e-5), "standard", 0, refinement), phases)
        approaches.append(solve(cells, np.full((8, 1), 6e3), 0 * phases).approach)
    assert approaches[0] == pytest.approx(approaches[1], abs=3e-9)


def test_waves_that_are_interpolated_leave_the_flexibility():
    shape, usual = shape_of(pair_50(), 0), FINENESS["standard"]
    ours, every = (
        flexibility(shape, fineness).between(np.arange(-2, 3)) for fineness in (usual, replace(usual, orders=1.05))
    )
    assert np.abs(ours - every)[:, :-1].max() < 2e-3 * np.abs(every[:, :-1]).max()


def test_a_spur_pair_agrees_with_solid_elements():
    """The figures were made as those of the helical pair were."""
    plain = pair_50(backlash=0.0)
    assert path_stiffness(System(plain), 282.0, 0).mean() == pytest.approx(305.7e6, rel=0.015)
    relief = {"tip_relief": Relief(30e-6, shape="parabolic")}
    statics = static_mesh(System(pair_50({"crowning": 8e-6}, relief, backlash=0.0, misalignment=20e-6)), 282.0)
    assert statics.ste.mean() == pytest.approx(19.78e-6, rel=0.015)
    assert statics.ste_harmonics[0] == pytest.approx(1.43e-6, rel=0.05)
    assert statics.load_centre == pytest.approx(-3.27e-3, rel=0.05)


def test_a_large_ring_and_a_large_wheel_both_mesh_as_a_rack_does():
    """Each has a rim of five modules under its roots."""
    pitch_diameter, rim = 1500 * reducer().transverse_module, 2 * 6.25 * 0.002
    wheel = reducer(gear={"teeth": 1500, "bore": pitch_diameter - rim}, misalignment=15e-6)
    ring = with_gear(replace(wheel, internal=True), 1, bore=pitch_diameter + rim)
    outside, inside = (static_mesh(System(pair), 141.0) for pair in (wheel, ring))
    assert inside.ste == pytest.approx(outside.ste, rel=0.02)
    assert inside.face_load == pytest.approx(outside.face_load, abs=0.02 * outside.face_load.max())


def test_a_corner_carries_load_once_the_approach_has_closed_its_gap():
    """With pairs that do not move each other, it is their stiffness at the path's end times what is left."""
    pair = pair_50()
    statics = static_mesh(System(pair, Mesh("cosine")), 300.0)
    position, load = statics.contact_position, statics.contact_load
    beyond = np.maximum(pair.path.start - position, position - pair.path.end)
    near = (beyond > 0) & (beyond < 0.2 * pair.base_pitch)
    left = np.broadcast_to(statics.ste[:, None], near.shape)[near] - pair.path.touch(position[near])[0]
    assert left.min() < 0 < left.max()
    assert load[near] / load[near].max() == pytest.approx(np.maximum(left, 0) / left.max(), abs=2e-3)


@pytest.mark.parametrize("torque", [141.0, -141.0])
def test_the_contact_pattern_has_each_load_where_it_acts(torque):
    statics = static_mesh(System(reducer(misalignment=15e-6)), torque)
    position, point, load = (
        values[40] for values in (statics.contact_position, statics.contact_slice, statics.contact_load)
    )
    on_flank = statics.flank.at(position)[np.arange(len(point)), point]
    assert np.abs(on_flank - load).mean() < 0.005 * load.max()
