"""What a crack and a spall do to the mesh, and where they do nothing."""

import math

import numpy as np
import pytest
from pairs import internal_pair, pair_50, with_gear
from test_dynamics.second_methods.slit import added_compliance

from dynamics import Mesh, Operation, Solver, System, simulate, static_mesh
from dynamics._contact.limits import check_system
from dynamics._teeth.axis import Axis
from dynamics._teeth.crack import crack_compliance, crack_spread
from dynamics._teeth.shape import shape_of
from geometry import Crack, Gear, GearPair, Spall
from geometry._base.errors import collected_warnings

PAIR, WIDTH = pair_50(), 0.02
CRACK = Crack(3, 2e-3)


def at_position(statics, pair, position):
    """The step at which the third tooth pair is nearest to this position."""
    return np.abs(statics.phase - 2 - (position - pair.path.start) / pair.base_pitch).argmin()


def added_by(fault, index=0, pair=PAIR, position=None, torque=50.0):
    """The compliance per width that a fault on the third tooth adds, where it carries all the load."""
    statics = static_mesh(System(with_gear(pair, index, faults=[fault])), torque)
    step = at_position(statics, pair, position or pair.path.pitch_point)
    sound = step + 5 * len(statics.phase) // pair.gears[index].teeth
    return (statics.ste[step] - statics.ste[sound]) / statics.force[step] * pair.face_width


@pytest.mark.parametrize("index", [0, 1], ids=["pinion", "gear"])
def test_a_crack_adds_the_compliance_of_a_slit_to_the_mesh(index):
    position = PAIR.path.pitch_point + 0.06 * PAIR.base_pitch
    tooth = PAIR.teeth[index]
    radius = tooth.radius(PAIR.path.rolls(position)[index])
    expected = added_compliance(tooth, PAIR.module, PAIR.pinion.material, CRACK, radius)
    assert added_by(CRACK, index, position=position) == pytest.approx(expected, rel=0.1, abs=0)


@pytest.mark.parametrize(
    ("pair", "index", "crack"),
    [(PAIR, 0, Crack(1, 4e-3, math.radians(90))), (with_gear(internal_pair(), 1, bore=0.6), 1, CRACK)],
    ids=["deep and level", "ring"],
)
def test_a_crack_adds_the_compliance_of_a_slit_near_the_tip(pair, index, crack):
    tooth = pair.teeth[index]
    radius = tooth.tip_radius - tooth.sign * 0.3 * pair.module
    ours = crack_compliance(shape_of(pair, index), crack).opening(np.array([radius]))[0] ** 2
    assert ours == pytest.approx(
        added_compliance(tooth, pair.module, pair.gears[index].material, crack, radius), rel=0.1, abs=0
    )


def test_a_helical_crack_adds_about_what_it_does_in_the_normal_section():
    """That section is the virtual spur gear's, of z/(cos β·cos²β_b) teeth, and all in it is thinner by cos β. The load
    for each length of the tooth is the same, and the motion counts 1/cos β_b on the transverse line of action."""
    helix = math.radians(20)
    helical = GearPair(0.003, 0.003, Gear(24), Gear(24), helix_angle=helix)
    virtual = GearPair(0.003, 0.003, Gear(28), Gear(28))
    across, down = CRACK.depth * math.sin(CRACK.angle) * math.cos(helix), CRACK.depth * math.cos(CRACK.angle)
    in_normal_section = Crack(3, math.hypot(across, down), math.atan2(across, down))
    expected = added_by(in_normal_section, pair=virtual, torque=5.0) / math.cos(helical.base_helix_angle)
    assert added_by(CRACK, pair=helical, torque=5.0) == pytest.approx(expected, rel=0.1, abs=0)


@pytest.mark.parametrize(("degrees", "warns"), [(20, False), (-30, True)])
def test_a_crack_warns_on_a_steep_helix(degrees, warns):
    pair = GearPair(0.003, 0.02, Gear(24, faults=(CRACK,)), Gear(24), helix_angle=math.radians(degrees))
    with collected_warnings() as warnings:
        check_system(System(pair))
    assert any("crack model" in warning for warning in warnings) == warns


@pytest.mark.parametrize(("cycles", "warns"), [(49, True), (50, False)])
def test_a_run_too_short_to_meet_every_tooth_warns(cycles, warns):
    system = System(with_gear(PAIR, 0, faults=(CRACK,)), Mesh(350e6))
    with collected_warnings() as warnings:
        simulate(system, Operation(100.0, 100.0), Solver("compiled", cycles), histories=False)
    assert any("each tooth into mesh" in warning for warning in warnings) == warns


def test_a_finer_mesh_leaves_a_cracks_compliance():
    usual, finer = (crack_compliance(shape_of(PAIR, 0), CRACK, refinement).added for refinement in (1.0, 1.5))
    assert usual == pytest.approx(finer, abs=0.01 * finer.max())


def test_a_crack_over_a_part_of_the_face_is_held_shut_by_the_rest():
    """Loose slices would add the crack's share of the face at a light load. Its shut ends leave less than that, and
    at one end of the face it is shut at only one."""
    whole = added_by(CRACK)
    assert added_by(Crack(3, 2e-3, width=WIDTH)) == pytest.approx(whole, rel=2e-3, abs=0)
    middle, at_end = (added_by(Crack(3, 2e-3, width=WIDTH / 2, offset=offset)) for offset in (0.0, WIDTH / 4))
    assert 0.1 * whole < middle < at_end < 0.45 * whole


@pytest.mark.parametrize("index", [0, 1], ids=["pinion", "gear"])
def test_a_crack_at_one_end_sheds_load_to_the_other(index):
    pair = with_gear(PAIR, index, faults=[Crack(3, 3e-3, width=WIDTH / 2, offset=WIDTH / 4)])
    statics = static_mesh(System(pair), 50.0)
    step = at_position(statics, pair, pair.path.pitch_point)
    along_face = np.bincount(statics.contact_slice[step], statics.contact_force[step])
    assert along_face[-1] < 0.9 * along_face[0]


@pytest.mark.parametrize("index", [0, 1], ids=["pinion", "gear"])
@pytest.mark.parametrize("fault", [CRACK, Spall(3, 2e-3, 2e-4)], ids=["crack", "spall"])
def test_cracks_and_spalls_leave_the_back_flanks_alone(fault, index):
    faulty = static_mesh(System(with_gear(PAIR, index, faults=[fault])), -100.0)
    sound = static_mesh(System(PAIR), -100.0)
    assert faulty.ste == pytest.approx(np.tile(sound.ste[::4], 50), rel=1e-6)


@pytest.mark.parametrize("index", [0, 1], ids=["pinion", "gear"])
def test_the_mate_sinks_into_a_spall_as_a_circle_does_between_two_edges(index):
    """The pit is centred where the third pair is at a step of the statics, within single contact."""
    position = PAIR.path.start + PAIR.base_pitch * 58 / 64
    own, mate = PAIR.path.rolls(position)[:: 1 - 2 * index]
    diameter, half = 2 * float(PAIR.teeth[index].radius(own)), 0.3e-3
    sagittas = sum(radius - math.sqrt(radius**2 - half**2) for radius in (own, mate))
    for depth, expected in ((1e-4, sagittas), (1e-6, 1e-6)):
        pair = with_gear(PAIR, index, faults=[Spall(3, 2 * half, depth, diameter=diameter)])
        statics = static_mesh(System(pair, Mesh("cosine")), 50.0)
        assert statics.unloaded_ste[at_position(statics, pair, position)] == pytest.approx(expected, rel=0.01)
        assert statics.unloaded_ste.max() == pytest.approx(expected, rel=0.01)


def test_a_narrow_spall_takes_its_share_of_the_face_away():
    pair = with_gear(PAIR, 0, faults=[Spall(3, 2e-3, 2e-4, WIDTH / 4)])
    statics = static_mesh(System(pair, Mesh(3e8)), 50.0)
    step = at_position(statics, pair, pair.path.pitch_point)
    assert statics.stiffness[step] == pytest.approx(0.75 * 3e8, rel=0.02)


def test_a_spall_is_as_long_as_the_arc_that_it_takes_from_the_involute():
    """An involute's arc from the base circle is ρ²/(2·r_b). A shallow pit has steep edges."""
    pair = with_gear(PAIR, 0, faults=[Spall(3, 0.6e-3, 1e-9)])
    statics = static_mesh(System(pair, Mesh("cosine")), 50.0)
    in_pit = statics.phase[statics.unloaded_ste > 0.5e-9]
    ends = pair.path.start + (in_pit[[0, -1]] + np.array([-0.5, 0.5]) / 64 - 2) * pair.base_pitch
    assert np.ptp(ends**2) / (2 * pair.base_radii[0]) == pytest.approx(0.6e-3, rel=0.1)


@pytest.mark.parametrize(("width", "share"), [(WIDTH / 2, 0.317), (WIDTH / 4, 0.109)])
def test_a_crack_in_the_middle_of_the_face_adds_the_share_that_a_slit_in_solid_elements_does(width, share):
    """Of what a crack across the whole face adds, under an even load near the pitch circle.

    The grid of `slit.py` was drawn out into eleven layers of bricks over half the face. Cells of a quarter and of a
    seventh of a module gave the same shares to 0.3 %. The layers were not refined.
    """
    axis = Axis(np.linspace(-WIDTH / 2, WIDTH / 2, 6))
    even = axis.integrals()[0].sum(axis=0)
    spread = crack_spread(shape_of(PAIR, 0), Crack(3, 2e-3, width=width), axis)
    assert even @ spread @ even / WIDTH == pytest.approx(share, rel=0.1)
