"""A gearbox is drawn as it was entered, and its shafts and modes as they move."""

import math
from dataclasses import replace

import numpy as np
import pytest
from trains import SMOOTH, idler_train, lin_parker, planetary, two_stages

from dynamics import GearShaft, Member, ShaftLoad, Stage, System, Train
from dynamics._contact.mean_state import mean_state
from dynamics._model.layout import model_of
from dynamics._model.modes import LinearModel
from geometry import Gear, GearPair
from scenarios._report.charts import RED
from scenarios._report.topics import gearbox
from scenarios._result import ResultData
from scenarios._result.gearbox import Bearing, Step, Wheel, parts_in
from scenarios._summary.common import mode_figures
from scenarios._summary.gearbox import deflection_arrays, drawing_arrays, mode_shape_arrays


def wheels_of(train):
    return {f"{wheel.stage} {wheel.role}": wheel for wheel in parts_in(drawing_arrays(train), Wheel)}


def modes_of(train):
    springs = mean_state(train, 100.0).springs
    return LinearModel(model_of(train), springs, [0.0] * len(springs), 100.0, 0).modes(0.0)


def planetary_stage(sun, ring, carrier):
    return planetary(sun=Member(sun), ring=Member(ring), carrier=Member(carrier)).stages["main"]


def three_in_series():
    last = Stage(GearPair(0.002, 0.03, Gear(60), Gear(21)), "fast", "output", SMOOTH, direction=1.0)
    low, middle = planetary_stage("slow", "housing", "input"), planetary_stage("fast", "housing", "slow")
    return Train({"low": low, "middle": middle, "high": last})


def with_a_ring():
    pair = GearPair(0.003, 0.03, Gear(21), Gear(80, addendum=0.8), internal=True)
    return two_stages(second={"pair": pair}, shafts={})


def speed_at(wheel, point):
    """Of the wheel's material at a point of the end view, if its axis stands still. The input turns clockwise."""
    return wheel.speed * np.array([point[1] - wheel.y, wheel.x - point[0]])


@pytest.mark.parametrize(
    ("train", "pinion"),
    [
        (two_stages(first={"direction": 4.4}, second={"direction": math.radians(60)}), "second pinion"),
        (idler_train(second={"direction": math.radians(60)}), "first gear"),
        (with_a_ring(), "second pinion"),
    ],
)
def test_pitch_circles_roll_on_each_other_in_the_given_direction(train, pinion):
    wheels = wheels_of(train)
    pinion, gear = wheels[pinion], wheels["second gear"]
    sign = -1 if gear.is_internal else 1
    towards, distance = np.array([math.sqrt(3) / 2, 0.5]), gear.pitch_radius + sign * pinion.pitch_radius
    assert [gear.x - pinion.x, gear.y - pinion.y] == pytest.approx(distance * towards)
    assert pinion.level - gear.level == pytest.approx(distance)
    pitch_point = [pinion.x, pinion.y] + sign * pinion.pitch_radius * towards
    assert speed_at(pinion, pitch_point) == pytest.approx(speed_at(gear, pitch_point))


@pytest.mark.parametrize(
    "shafts", [("input", "housing", "output"), ("housing", "input", "output"), ("input", "output", "housing")]
)
def test_a_planet_rolls_on_its_sun_and_its_ring(shafts):
    wheels = wheels_of(Train({"main": planetary_stage(*shafts)}))
    sun, ring, carrier, planet = (wheels[f"main {role}"] for role in ("sun", "ring", "carrier", "planet_2"))
    assert (planet.x, planet.y) == pytest.approx((90, 0), abs=1e-6)
    for mate, point in ((sun, (39, 0)), (ring, (141, 0))):
        assert speed_at(carrier, (90, 0)) + speed_at(planet, point) == pytest.approx(speed_at(mate, point), abs=1e-6)


def test_a_shaft_has_its_steps_and_its_bearings():
    train = two_stages()
    output = GearShaft(0.05, (0.12, 0), 8e8, inner_diameter=0.02, steps=((0.12, 0.2, 0.04, 0.0),))
    arrays = drawing_arrays(replace(train, shafts={**train.shafts, "output": output}))
    steps = [(s.end, s.radius, s.inner_radius) for s in parts_in(arrays, Step) if s.shaft == "output"]
    assert steps == [(120, 25, 10), (200, 20, 0)]
    bearings = [(b.position, b.takes_thrust) for b in parts_in(arrays, Bearing) if b.shaft == "output"]
    assert bearings == [(120, True), (0, False)]


def test_a_radial_and_an_axial_force_have_an_arrow_each():
    train = two_stages(shaft_loads=(ShaftLoad("output", 0.17, radial=4000.0, axial=-3000.0),))
    arrays = drawing_arrays(train)

    def texts(arrays):
        return gearbox.figures(ResultData("run", "", {}, arrays=arrays))["gearbox_section"].axes[0].texts

    radial, along, axial = (text for text in texts(arrays) if text.get_color() == RED)
    assert (radial.get_text(), axial.get_text()) == ("4000 N", "3000 N")
    assert radial.xyann[0] == along.xyann[1] == 0 and along.xyann[0] < 0
    saved_earlier = {key: values for key, values in arrays.items() if key != "gearbox_load_axial_n"}
    assert "4000 N" in {text.get_text() for text in texts(saved_earlier)}


def test_stages_without_positions_stand_in_a_row_with_their_shafts_between():
    wheels = wheels_of(three_in_series())
    order = ("low carrier", "low sun", "middle carrier", "middle sun", "high pinion")
    assert np.diff([wheels[name].joint for name in order]).min() > 25


def test_a_pair_s_shaft_bends_as_a_beam_does():
    pair, span, diameter = GearPair(0.003, 0.02, Gear(30), Gear(45)), 0.6, 0.03
    system = System(pair, SMOOTH, pinion_support=GearShaft(diameter, (-span / 2, span / 2), 1e11))
    arrays = deflection_arrays(system, 50.0, 0)
    force, rigidity = 50 / pair.base_radii[0], pair.pinion.material.youngs_modulus * math.pi * diameter**4 / 64
    middle = arrays["shaft_deflection_um"][:, np.abs(arrays["shaft_node_position_mm"]).argmin()]
    assert middle == pytest.approx([-1e6 * force * span**3 / (48 * rigidity), 0, 0], rel=0.01, abs=1e-3)
    assert set(arrays["shaft_node_shaft"]) == {"input"}
    assert not drawing_arrays(System(pair))


def test_in_a_rotational_mode_on_rigid_pins_the_planets_ride_on_the_carrier():
    train = planetary()
    modes, roles = modes_of(train), [wheel.role for wheel in wheels_of(train).values()]
    arrays = mode_shape_arrays(train, modes, named=[1])
    assert arrays["mode_shape_number"][0] == 1 and modes[0].name == "rotational"
    moves = dict(zip(roles, arrays["mode_shape_wheels"][0].T, strict=True))
    turn = moves["carrier"][2]
    assert abs(turn) > 0.01 and turn * moves["sun"][2] < 0
    assert moves["planet_1"][:2] == pytest.approx([turn, 0]) and moves["planet_2"][:2] == pytest.approx([0, -turn])


def test_gears_that_press_into_each_other_turn_the_same_way_round():
    train = Train({"first": replace(idler_train().stages["first"], gear_on="output")})
    (shape,) = mode_shape_arrays(train, modes_of(train))["mode_shape_wheels"]
    assert shape[2, 0] * shape[2, 1] > 0 and np.abs(shape).max() == pytest.approx(1)


@pytest.mark.parametrize("make", [two_stages, lin_parker, three_in_series, with_a_ring])
def test_the_pictures_need_only_the_arrays(make):
    train = make()
    modes = modes_of(train)
    arrays = drawing_arrays(train) | deflection_arrays(train, 100.0, 0) | mode_shape_arrays(train, modes)
    figures = gearbox.figures(ResultData("run", "", {"modes": mode_figures(modes)}, arrays=arrays))
    most_excited = 1 + np.argmax([mode.mesh_share for mode in modes])
    assert {*gearbox.DRAWINGS, f"mode_shape_{most_excited}"} <= set(figures)
    assert ("shaft_deflection" in figures) == bool(train.shafts)
    words = {text.get_text() for text in figures["gearbox_section"].axes[0].texts}
    assert {"input", "output", *train.stages} <= words
