"""The thrust of a helical sun and ring, against F_t·tan β by hand. z is the input's rotation vector."""

import math
from dataclasses import replace

import numpy as np
import pytest
from trains import planetary, two_stages

from dynamics import (
    Bearings,
    GearShaft,
    Member,
    Mesh,
    Operation,
    ShaftLoad,
    Solver,
    simulate,
    static_train,
    steady_losses,
)
from dynamics._contact.mean_state import mean_state
from dynamics._model.layout import model_of
from losses import RollingBearing
from losses._bearings import bearing_torque

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")
HELIX, AXIAL_STIFFNESS = math.radians(12), 2e8
SHAFT = GearShaft(0.04, (0.05, 0.15), 4e8, AXIAL_STIFFNESS)
BALLS = RollingBearing(0.05, 0.07), RollingBearing(0.15, 0.07)
TORQUES = {"sun": 26, "ring": 94, "carrier": -120}
"""The ratios of the torques that the shafts put on the three members."""
MOUNTINGS = [
    {"sun": "input", "ring": "housing", "carrier": "output"},
    {"sun": "output", "ring": "housing", "carrier": "input"},
    {"sun": "input", "ring": "output", "carrier": "housing"},
    {"sun": "output", "ring": "input", "carrier": "housing"},
    {"sun": "housing", "ring": "input", "carrier": "output"},
    {"sun": "housing", "ring": "output", "carrier": "input"},
]


def helical_set(mounting=MOUNTINGS[0], helix=HELIX, **changes):
    members = {role: Member(shaft) for role, shaft in mounting.items()}
    pair = replace(planetary().stages["main"].pair, helix_angle=helix)
    return planetary(**{"pair": pair, "mesh": Mesh(4e8, friction=0.0)} | members | changes)


def on_sun(sun_torque, helix=HELIX):
    """A right-handed gear that its shaft turns about +z is pushed along +z, as a screw in a fixed nut."""
    return sun_torque / (0.003 * 26 / 2 / math.cos(helix)) * math.tan(helix)


def by_hand(mounting, torque, helix=HELIX):
    """On each shaft. The ring takes what the sun gives, since a planet's two thrusts cancel."""
    driven = next(role for role, shaft in mounting.items() if shaft == "input")
    thrust = on_sun(torque * TORQUES["sun"] / TORQUES[driven], helix)
    return {mounting["sun"]: thrust, mounting["ring"]: -thrust, mounting["carrier"]: 0.0}


@pytest.mark.parametrize("mounting", MOUNTINGS)
@pytest.mark.parametrize(("torque", "helix"), [(300.0, HELIX), (-300.0, HELIX), (300.0, -HELIX)])
def test_the_sun_and_the_ring_push_their_shafts_with_any_member_held(mounting, torque, helix):
    train = replace(helical_set(mounting, helix), shafts={"input": SHAFT, "output": SHAFT})
    statics, expected = static_train(train, torque), by_hand(mounting, torque, helix)
    for shaft in train.shafts:
        positions, *_, along = statics.shaft_lines[shaft].T
        assert AXIAL_STIFFNESS * np.interp(0.05, positions, along) == pytest.approx(expected[shaft], rel=1e-4)
        assert statics.bearing_loads[shaft] == pytest.approx((0, 0, abs(expected[shaft])), rel=1e-4)


@pytest.mark.parametrize("mounting", MOUNTINGS)
@pytest.mark.parametrize("torque", [300.0, -300.0])
def test_the_bearings_rub_under_that_thrust_and_one_from_outside(mounting, torque):
    """The outside force tells the signs apart, and the misplaced pin makes the planets' forces differ."""
    role = "sun" if mounting["sun"] != "housing" else "ring"
    shaft = mounting[role]
    train = replace(
        helical_set(mounting, position_errors=(5e-6, 0, 0, 0)),
        shafts={shaft: SHAFT},
        rolling_bearings={shaft: BALLS},
        shaft_loads=[ShaftLoad(shaft, 0.2, axial=3000.0)],
    )
    speed, viscosity = 10.0 if shaft == "input" else 10.0 / train.ratio, train.lubrication.oil.viscosity
    thrusts = abs(by_hand(mounting, torque)[shaft] + 3000.0), 0.0
    expected = speed * sum(bearing_torque(BALLS[0], viscosity, speed, 0.0, thrust) for thrust in thrusts)
    assert steady_losses(train, Operation(10.0, torque)).power.losses["bearings"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("helix", [HELIX, -HELIX])
@pytest.mark.parametrize(("support", "name"), [(GearShaft(0.035, (0, 0.12), 6e8), "lay_1_z"), (Bearings(6e8), "lay_z")])
def test_a_suns_thrust_adds_to_that_of_a_gear_on_its_shaft(helix, support, name):
    """The lay shaft turns about −z. Its left-handed gear is pushed against the input's right-handed pinion."""
    first = two_stages().stages["first"]
    main = helical_set(helix=helix, sun=Member("lay", 1e7, 1e6), position=0.2).stages["main"]
    train = two_stages(stages={"first": first, "main": main}, shafts={"lay": support})
    on_gear = -100.0 / (0.002 * 23 / 2 / math.cos(first.pair.helix_angle)) * math.tan(first.pair.helix_angle)
    found = model_of(train).bearing_forces[name][0] @ mean_state(train, 100.0).shift
    assert found == pytest.approx(on_gear + on_sun(-100.0 * 79 / 23, helix), rel=1e-4)


@pytest.mark.parametrize("torque", [300.0, -300.0])
def test_in_a_run_the_thrust_shakes_the_suns_mass_on_its_bearing(torque):
    """The sun's shaft is short and light here, so the axial mode is about that of the sun alone."""
    stub = GearShaft(0.02, (0.001, 0.004), 4e8, 2e7)
    train = replace(helical_set(), shafts={"input": stub})
    operation = Operation(100.0, torque, drive="torque")
    response = simulate(train, operation, Solver(method="compiled"), histories=False)
    assert response.statistics["bearing_input_1_z"].mean == pytest.approx(on_sun(torque), rel=2e-3)
    assert response.statistics["support_main_ring_z"].mean == pytest.approx(-on_sun(torque), rel=2e-3)
    mode = next(mode for mode in response.modes if mode.name == "main sun axial motion")
    mass = train.stages["main"].pair.bodies[0].mass
    assert math.tau * mode.frequency == pytest.approx(math.sqrt(2e7 / mass), rel=0.05)
