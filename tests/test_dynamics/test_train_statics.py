"""Trains at rest: their speeds, their loads, their modes, and those that are refused."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import internal_pair, with_gear
from scipy.linalg import eigh
from trains import SMOOTH, idler_train, lin_parker, linear_model, planetary, two_stages

from dynamics import (
    GearShaft,
    Member,
    Mesh,
    Operation,
    ShaftLoad,
    Solver,
    Stage,
    System,
    Train,
    simulate,
    static_mesh,
    static_train,
)
from dynamics._contact.checks import check_gearbox
from dynamics._layout.speeds import shaft_speeds
from dynamics._model.layout import model_of
from geometry import Gear, GearPair, InputError
from geometry._base.errors import collected_warnings
from losses import Lubrication, RollingBearing

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")


@pytest.mark.parametrize(
    ("sun", "ring", "carrier", "ratio"),
    [
        ("input", "housing", "output", 1 + 94 / 26),
        ("input", "output", "housing", 94 / 26),
        ("housing", "input", "output", 1 + 26 / 94),
        ("output", "housing", "input", 26 / (26 + 94)),
        ("housing", "output", "input", 94 / (26 + 94)),
    ],
)
def test_any_member_may_be_held_as_willis_has_it(sun, ring, carrier, ratio):
    train = planetary(sun=Member(sun), ring=Member(ring), carrier=Member(carrier), mesh=Mesh(4e8, friction=0.0))
    statics = static_train(train, 300.0)
    on_sun = 300.0 * 26 / {sun: 26, ring: 94, carrier: 120}["input"]
    assert statics.ratio == pytest.approx(ratio)
    assert abs(statics.meshes["main_sun_mesh_2"].torque) == pytest.approx(on_sun / 4, rel=1e-6)
    assert abs(statics.meshes["main_ring_mesh_3"].torque) == pytest.approx(on_sun / 4 * 34 / 26, rel=1e-6)


def test_a_ring_turns_with_its_pinion_and_an_external_gear_against_it():
    stages = {"first": spur("input", "lay"), "second": Stage(internal_pair(), "lay", "output", SMOOTH)}
    speeds = shaft_speeds(stages)
    assert (speeds["lay"], speeds["output"]) == pytest.approx((-30 / 45, -30 / 45 * 30 / 90))


def lay_shaft_by_levers(train, torque):
    """Its two radial loads and its thrust, from the forces at the two pitch points. z is the input's rotation."""
    force, moment = np.zeros(3), np.zeros(3)
    for stage, index, on_shaft in zip(train.stages.values(), (1, 0), (torque, -torque), strict=True):
        pair, radius = stage.pair, stage.pair.working_radii[index]
        towards = stage.direction + math.pi * index
        radial = np.array([math.cos(towards), math.sin(towards), 0.0])
        # The lay shaft turns against the input, so its driven gear is pushed about −z and its pinion about +z.
        tangential = -on_shaft * train.stages["first"].pair.ratio / radius
        hand = -1 if index else 1
        own = (
            tangential * np.cross([0, 0, 1], radial)
            - abs(tangential) * math.tan(pair.working_pressure_angle) * radial
            - hand * tangential * math.tan(pair.helix_angle) * np.array([0, 0, 1])
        )
        force, moment = force + own, moment + np.cross(radius * radial + [0, 0, stage.position], own)
    second = np.array([moment[1], -moment[0]]) / 0.12
    return np.linalg.norm(force[:2] - second), np.linalg.norm(second), abs(force[2])


@pytest.mark.parametrize(("direction", "helix", "torque"), [(60, -18, 141), (-110, 18, 141), (200, -18, -90)])
def test_the_lay_shaft_carries_both_meshes(direction, helix, torque):
    pair = replace(two_stages().stages["second"].pair, helix_angle=math.radians(helix))
    train = two_stages(second={"pair": pair, "direction": math.radians(direction)})
    # The levers put each load in the middle of its face, and the tilt moves it by a few millimetres.
    assert static_train(train, torque).bearing_loads["lay"] == pytest.approx(
        lay_shaft_by_levers(train, torque), rel=0.05
    )


def test_a_force_from_outside_adds_to_the_bearing_loads_by_its_lever():
    def along_the_force(newtons):
        train = two_stages(shaft_loads=[ShaftLoad("output", 0.16, radial=newtons, direction=0.7, axial=0.1 * newtons)])
        return np.array(static_train(train, 1.0).bearing_loads["output"])

    assert along_the_force(3e4) == pytest.approx([1e4, 4e4, 3e3], rel=0.015)


@pytest.mark.parametrize(
    ("direction", "input_shaft", "words"),
    [
        (60, GearShaft(0.025, (0, 0.12), 4e8), ""),
        (60, GearShaft(0.05, (0, 0.12), 4e8), "shafts.input.diameter: 50 mm is more than the root diameter"),
        (60, GearShaft(0.025, (0.02, 0.12), 4e8), "shafts.input.bearings: one lies within the face of the pinion"),
        # The axes are 112.5 and 135.6 mm from the lay shaft's, so 108.9 mm apart. The gear's tip radius is 108.7 mm.
        (129, GearShaft(0.025, (0, 0.12), 4e8), "shafts.input: the gear of stage second runs into it by 12.3 mm"),
        (129, GearShaft(0.025, (0, 0.055), 4e8), ""),
    ],
)
def test_a_gear_that_does_not_fit_among_the_shafts_is_named(direction, input_shaft, words):
    train = two_stages(second={"direction": math.radians(direction)})
    with collected_warnings() as warnings:
        check_gearbox(replace(train, shafts={**train.shafts, "input": input_shaft}))
    found = [text for text in warnings if text.startswith("shafts.")]
    assert [text[: len(words)] for text in found] == ([words] if words else [])


def keys_warned_of(gearbox):
    with collected_warnings() as warnings:
        check_gearbox(gearbox)
    keys = (text.partition(":")[0] for text in warnings)
    return [key for key in keys if key.endswith((".bore", ".diameter", ".bearing_type"))]


@pytest.mark.parametrize(
    ("diameter", "inner", "keys"),
    [(0.04, 0, []), (0.05, 0, ["stages.main.sun.bore"]), (0.05, 0.04, []), (0.075, 0, ["shafts.input.diameter"])],
)
def test_a_shaft_that_is_too_thick_for_its_sun_is_named(diameter, inner, keys):
    """The sun has a bore of 40 mm and a root diameter of 70.5 mm."""
    shaft = GearShaft(diameter, (0.05, 0.15), 4e8, inner_diameter=inner)
    assert keys_warned_of(replace(planetary(), shafts={"input": shaft})) == keys


def test_a_bore_below_its_shaft_is_named_in_a_pair_and_in_a_train():
    pair = two_stages().stages["first"].pair
    pair = replace(pair, gear=replace(pair.gear, bore=0.03))
    assert keys_warned_of(two_stages(first={"pair": pair})) == ["stages.first.gear.bore"]
    assert keys_warned_of(System(pair, gear_support=GearShaft(0.035, (-0.05, 0.05), 4e8))) == ["gear.bore"]


def test_a_needle_bearing_is_named_only_where_it_takes_thrust():
    needle, ball = RollingBearing(0.0, 0.05, "needle"), RollingBearing(0.12, 0.05)
    assert keys_warned_of(two_stages(rolling_bearings={"lay": (needle, ball)})) == ["shafts.lay.bearing_type"]
    assert not keys_warned_of(two_stages(rolling_bearings={"lay": (ball, needle)}))
    assert not keys_warned_of(replace(planetary(), rolling_bearings={"input": (needle, ball)}))
    oil = Lubrication(rolling_bearings=(None, (needle, ball)))
    assert keys_warned_of(System(two_stages().stages["first"].pair, lubrication=oil)) == ["gear.shaft.bearing_type"]


def test_turning_and_shifting_the_whole_gearbox_changes_nothing():
    plain = two_stages()
    shafts = {name: replace(shaft, bearings=(0.5, 0.62)) for name, shaft in plain.shafts.items()}
    first, second = {"position": 0.53, "direction": 1.0}, {"position": 0.58, "direction": 1.0 + math.pi / 3}
    before, after = static_train(plain, 141.0), static_train(two_stages(first, second, shafts=shafts), 141.0)
    assert after.output_te.mean() == pytest.approx(before.output_te.mean(), rel=1e-6)
    for shaft, loads in before.bearing_loads.items():
        assert after.bearing_loads[shaft] == pytest.approx(loads, rel=1e-6)


def test_rigid_shafts_leave_three_inertias_on_two_springs():
    train = two_stages(shafts={})
    (a, b), (c, d) = (stage.pair.base_radii for stage in train.stages.values())
    rows = np.array([[a, -b, 0], [0, c, -d]])
    squares = eigh(rows.T @ np.diag([4e8, 5.5e8]) @ rows, np.diag([1.5e-4, 0.018 + 4e-4, 0.055]), eigvals_only=True)
    assert linear_model(train, [4e8, 5.5e8]).frequencies(0.0) == pytest.approx(np.sqrt(squares[1:]) / math.tau)


def test_the_lay_shaft_twists_between_its_gears_as_a_round_bar_does():
    model = model_of(two_stages())
    first, second = (model.row(f"theta_{gear}") for gear in ("first_gear", "second_pinion"))
    polar_moment = math.pi / 32 * 0.035**4
    assert -first @ model.stiffness @ second == pytest.approx(207e9 / 2.6 * polar_moment / 0.05, rel=1e-3)


@pytest.mark.parametrize("direction", [2.2, -2.2, 0.5])
def test_an_idler_adds_its_two_errors_with_the_phase_of_its_teeth(direction):
    """The second mesh is reached after the idler has turned from one pitch point to the other, less a tooth's
    thickness, since the other flank meets there."""
    train = idler_train(second={"direction": math.radians(direction)})
    statics, harmonics = static_train(train, 100.0), []
    for mesh in statics.meshes.values():
        alone, pair = static_mesh(replace(mesh.system, _place=None), mesh.torque), mesh.system.pair
        at_pitch_point = (pair.path.pitch_point - pair.path.start) / pair.base_pitch
        harmonics.append(2 * np.mean(alone.ste * np.exp(-1j * math.tau * (alone.phase - at_pitch_point))))
    # The idler turns against the input. The flank that is pushed trails, and the one that pushes leads.
    lag = 41 * (180 - direction) / 360 - 4.4 / (3 * math.pi)
    expected = abs(harmonics[0] + harmonics[1] * np.exp(-1j * math.tau * lag)) / pair.base_radii[1]
    assert statics.output_te_harmonics[0] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("direction", [50, -70])
def test_an_eccentric_idler_moves_the_output_by_its_shift_along_the_sum_of_its_tooth_forces(direction):
    """By virtual work. The two forces on it are the direction and two pressure angles apart."""
    mesh, runout = Mesh(3e8, friction=0.0), 20e-6
    train = idler_train({"runout": runout}, {"mesh": mesh}, {"mesh": mesh, "direction": math.radians(direction)})
    statics = static_train(train, 100.0)
    once_a_turn = 2 * abs(np.mean(statics.output_te * np.exp(-1j * math.tau * statics.phase / 41)))
    resultant = 2 * math.cos(math.radians(direction / 2 + 20))
    assert once_a_turn * train.stages["second"].pair.base_radii[1] == pytest.approx(resultant * runout / 2, rel=0.01)


def test_planets_that_mesh_in_turn_cancel_the_odd_harmonics():
    """With 26 teeth on the sun, four planets are half a mesh cycle apart. With 27, three are in phase."""
    in_turn = static_train(planetary(), 1000.0).output_te_harmonics
    together = static_train(planetary((27, 33, 93), count=3), 750.0).output_te_harmonics
    assert max(in_turn[[0, 2]]) < 1e-3 * in_turn[1]
    assert together[0] > 2 * together[1] > 1e-6


def test_a_floating_sun_shares_evenly_among_three_planets():
    train = lin_parker(count=3, sun=Member("input", 1e3), position_errors=[30e-6, 0, 0])
    assert static_train(train, 1000.0).planets["main"].mean_shares == pytest.approx([1 / 3] * 3, abs=1e-3)


def test_a_pin_that_stands_ahead_unloads_its_planet_and_the_opposite_one():
    """Four planets under a floating sun have one redundant force, which is k·e/4 at each pin."""
    train, error = lin_parker(sun=Member("input", 1e3), position_errors=[30e-6, 0, 0, 0]), 30e-6
    pair = train.stages["main"].pair
    at_the_pin = 1 / (1 / 1e8 + 1 / (2 * 5e8 * math.cos(pair.working_pressure_angle) ** 2))
    on_all_pins = 2 * 1000.0 / pair.working_radii[0]
    sharing, change = static_train(train, 1000.0).planets["main"], at_the_pin * error / 4 / on_all_pins
    assert sharing.mean_shares == pytest.approx(0.25 + change * np.array([-1, 1, -1, 1]), abs=2e-4)
    assert sharing.mesh_load_factor == pytest.approx(1 + 4 * change, abs=1e-3)


@pytest.mark.parametrize("stiffness", [None, 1e8])
def test_a_planet_bearing_carries_both_meshes_and_the_centrifugal_force(stiffness):
    train, speed = lin_parker(planet_stiffness=stiffness), 4000.0
    pair = train.stages["main"].pair
    tangential, centrifugal = 2 * 1000.0 / 4 / pair.working_radii[0], 0.66 * 0.09 * (speed / train.ratio) ** 2
    # A planet that has moved outwards is flung a little harder.
    centrifugal /= 1 - (0.66 * (speed / train.ratio) ** 2 / stiffness if stiffness else 0)
    forces = static_train(train, 1000.0, speed=speed).planets["main"].bearing_forces
    assert forces.mean() == pytest.approx(math.hypot(tangential, centrifugal), rel=0.005)


def test_seen_from_the_carrier_a_central_member_whirls_faster_and_slower_by_its_speed():
    """With next to no mesh stiffness, the sun is a mass on springs that are fixed to the housing."""
    train, speed = lin_parker(), 3000.0
    frequencies = linear_model(train, [10.0] * 8).frequencies(speed)
    at_rest, turning = math.sqrt(1e8 / 0.4) / math.tau, speed / train.ratio / math.tau
    for expected in (at_rest - turning, at_rest + turning):
        assert np.abs(frequencies / expected - 1).min() < 1e-5
    assert np.abs(frequencies / at_rest - 1).min() > 1e-3


@pytest.mark.parametrize("count", [3, 4, 5])
def test_planetary_modes_fall_into_lin_and_parkers_three_kinds(count):
    pair, ring = lin_parker().stages["main"].pair, replace(lin_parker().stages["main"].ring_gear, teeth=86)
    train = lin_parker(count=count, pair=with_gear(with_gear(pair, 0, teeth=34), 1, teeth=26), ring_gear=ring)
    names = [mode.name.split()[0] for mode in linear_model(train, [5e8] * 2 * count).modes(0.0)]
    # Of their six rotational modes, one is the rotation of the whole.
    assert [names.count(kind) for kind in ("rotational", "translational", "planet")] == [5, 12, 3 * (count - 3)]


def test_tips_that_overlap_only_warn_where_the_stiffness_is_given():
    with pytest.warns(UserWarning, match="overlap by 2.2 mm. The stage cannot be built"):
        static_train(lin_parker(count=5), 100.0)


def spur(pinion_on, gear_on, teeth=(30, 45)):
    return Stage(GearPair(0.003, 0.02, Gear(teeth[0]), Gear(teeth[1])), pinion_on, gear_on, SMOOTH)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Train({"a": spur("input", "lay")}), 'no gear is on the shaft "output"'),
        (lambda: Train({"a": spur("input", "lay"), "b": spur("other", "output")}), "loose"),
        (lambda: Train({"a": spur("input", "output"), "b": spur("input", "output", (31, 44))}), "locked"),
        (lambda: Train({"a": spur("input", "output"), "b": spur("input", "output")}), "loop"),
        (lambda: Train({"a": spur("input", "output"), "b": spur("input", "pump")}), "stages.b: is loose"),
        (lambda: Train({"a": spur("input", "output")}, {"lay": GearShaft(0.03, (0, 0.1), 1e8)}), "shafts.lay"),
        (lambda: planetary(ring=Member("free")), "loose"),
        (lambda: planetary(ring=Member("input")), "locks"),
        (lambda: planetary(count=7), r"planet.count.*cannot be assembled.*2 or 3 or 4"),
        (lambda: planetary(count=5), "overlap"),
        (lambda: lin_parker(count=6), "overlap"),
        (lambda: planetary(count=10), "from 2 to 9"),
        (lambda: planetary(position_errors=[1e-5]), "position_errors"),
        (lambda: Train({f"s{i}": spur(f"a{i}", f"a{i + 1}") for i in range(11)}), "1 to 10"),
    ],
)
def test_a_train_that_cannot_work_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        static_train(make(), 100.0)


def test_a_planet_or_an_idler_has_one_fillet_for_both_its_mates():
    """Only the second mate's tips reach so deep that the default root radius must shrink."""
    pair = GearPair(0.003, 0.025, Gear(21), Gear(39))
    planets = planetary(pair=pair, ring_gear=Gear(99), count=3)
    first = Stage(pair, "input", "idler", SMOOTH)
    second = Stage(replace(pair, gear=Gear(80, addendum=1.15)), "idler", "output", SMOOTH, pinion_from="first")
    for train, names in (
        (planets, ("main_sun_mesh_1", "main_ring_mesh_1")),
        (Train({"first": first, "second": second}), ("first", "second")),
    ):
        driven, driving = (static_train(train, 100.0).meshes[name].system.pair for name in names)
        assert driven.teeth[1].fillet.rounding == driving.teeth[0].fillet.rounding < 0.33 * pair.module


def _harmonics(values):
    return 2 * np.abs(np.fft.rfft(values)[1:4]) / len(values)


@pytest.mark.parametrize("train", [idler_train(), planetary((24, 36, 96))], ids=["idler", "planets"])
def test_coast_mirrors_drive_although_the_gear_between_crosses_a_backlash(train):
    """The sum of two meshes' errors depends on their relative phase, and the backlash is 2 to 4 % of a pitch."""
    drive, coast = (_harmonics(static_train(train, torque).output_te) for torque in (200.0, -200.0))
    assert coast == pytest.approx(drive, abs=0.005 * drive.max())


def test_a_slow_idler_in_coast_has_the_phases_of_the_statics():
    train = idler_train()
    response = simulate(train, Operation(2.0, -200.0), Solver("compiled", 2))
    lag = sum(mesh.histories.dte for mesh in response.meshes.values()) / train.stages["second"].pair.base_radii[1]
    drive = _harmonics(static_train(train, 200.0).output_te)
    assert _harmonics(lag) == pytest.approx(drive, abs=0.02 * drive.max())
