"""A train's steady losses, against pairs in series, the closed forms of planetary sets, its statics and its runs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import RPM
from trains import idler_train, planetary, two_stages

from dynamics import (
    Member,
    Mesh,
    Operation,
    ShaftLoad,
    Solver,
    Stage,
    System,
    Train,
    simulate,
    static_train,
    steady_losses,
)
from dynamics._efficiency.flows import flows_over
from dynamics._efficiency.loss_model import LossModel
from dynamics._layout.planets import planet_pairs
from geometry import GearpairWarning, InputError
from losses import Housing, Lubrication, RollingBearing
from losses._bearings import bearing_torque
from losses._drag import churning_torque, jet_torque, windage_torque
from losses._trapping import trapping
from scenarios import load_case, losses, run
from scenarios._commands.losses import report as losses_report
from scenarios._summary.oil_figures import bulk_temperature, working_system

ROUGH = Mesh(400e6, friction=0.08)
SIDES = ("input_torque", "output_torque")
BEARINGS = RollingBearing(0.0, 0.06), RollingBearing(0.12, 0.08, "cylindrical")
NEEDLES = RollingBearing(0.0, 0.06, "needle")
BATH = Lubrication("bath", gear_immersion=0.05, oil_fraction=0.3, seal_diameters=(0.03, 0.04))
REDUCER = {
    "operation": {"speed": 3000, "input_torque": 140},
    "mesh": {"stiffness": 400, "friction": "schlenk"},
    "oil": {"temperature": 50},
    "lubrication": {"flow": 0.4},
    "housing": {"heat_transfer": 6, "ambient": 25},
    "solver": {"method": "compiled", "cycles": 4},
    "stages": {
        "first": {
            "pair": {"module": 2, "face_width": 30},
            "pinion": {"teeth": 24, "on": "input", "seal_diameter": 30},
            "gear": {"teeth": 72, "on": "lay"},
        },
        "second": {
            "pair": {"module": 3, "face_width": 40},
            "pinion": {"teeth": 18, "on": "lay"},
            "gear": {"teeth": 54, "on": "output"},
            "lubrication": {"flow": 0.7},
        },
    },
}


def power(gearbox, speed, torque, side=0):
    return steady_losses(gearbox, Operation(speed, **{SIDES[side]: torque})).power


@pytest.mark.parametrize(("side", "torque"), [(0, 120.0), (1, -400.0)])
def test_a_train_of_one_stage_is_the_pair(side, torque):
    pair = two_stages().stages["first"].pair
    own = RollingBearing(-0.03, 0.06), RollingBearing(0.09, 0.08, "cylindrical")
    alone = System(pair, ROUGH, replace(BATH, rolling_bearings=(own, own), housing=Housing(5.0, 300.0)))
    stage = Stage(pair, "input", "output", ROUGH, replace(BATH, housing=Housing(5.0, 300.0)), 0.03, direction=2.0)
    train = Train({"only": stage}, rolling_bearings={"input": BEARINGS, "output": BEARINGS})
    assert power(train, 200.0, torque, side).losses == pytest.approx(power(alone, 200.0, torque, side).losses, rel=1e-5)


@pytest.mark.parametrize("torque", [140.0, -140.0])
def test_two_rigid_stages_are_two_pairs_in_series(torque):
    oiled = {"mesh": Mesh(400e6, friction="schlenk"), "lubrication": BATH}
    train = two_stages(oiled, oiled, shafts={})
    first, second = (System(stage.pair, stage.mesh, BATH) for stage in train.stages.values())
    ahead, lay_speed = power(first, 300.0, torque), 300.0 / first.ratio
    behind = power(second, lay_speed, ahead.output / lay_speed)

    steady = steady_losses(train, Operation(300.0, torque))
    for found, expected in zip(steady.stages.values(), (ahead, behind), strict=True):
        assert found.losses == pytest.approx(expected.losses, rel=1e-4)
        assert (found.input, found.output) == pytest.approx((expected.input, expected.output), rel=1e-5)
    assert steady.power.efficiency == pytest.approx(ahead.efficiency * behind.efficiency, rel=1e-5)
    from_the_output = power(train, 300.0, behind.output / 300.0 * train.ratio, side=1)
    assert from_the_output.total_loss == pytest.approx(steady.power.total_loss, rel=2e-3)


def test_a_stage_whose_gear_drives_is_a_pair_in_coast():
    pair = two_stages().stages["first"].pair
    train = Train({"up": Stage(pair, "output", "input", ROUGH, BATH)})
    found, alone = power(train, 50.0, 400.0), power(System(pair, ROUGH, BATH), 50.0 * pair.ratio, -400.0, side=1)
    assert found.losses == pytest.approx(alone.losses, rel=1e-5)
    assert (found.input, found.output) == pytest.approx((-alone.output, -alone.input))


def fixed_carrier_efficiencies(stage, side):
    """From the sun to the ring, and back: those of two pairs in series, with a constant torque on this side of each.

    Friction makes the other torque ripple, so the side matters by 0.3 % of the loss.
    """
    pairs = [System(pair, stage.mesh) for pair in planet_pairs(stage)]
    return [math.prod(power(pair, 100.0, torque, side).efficiency for pair in pairs) for torque in (100.0, -100.0)]


@pytest.mark.parametrize("coasting", [False, True])
@pytest.mark.parametrize(
    ("driven", "held", "loaded"),
    [
        ("sun", "ring", "carrier"),
        ("carrier", "ring", "sun"),
        ("ring", "sun", "carrier"),
        ("carrier", "sun", "ring"),
        ("sun", "carrier", "ring"),
        ("ring", "carrier", "sun"),
    ],
)
def test_a_planetary_set_has_the_closed_form_of_its_fixed_carrier_efficiency(driven, held, loaded, coasting):
    members = {driven: Member("input"), held: Member("housing"), loaded: Member("output")}
    train, k = planetary(mesh=ROUGH, **members), 94 / 26
    sun_drives_planets = (driven, loaded) in (("sun", "carrier"), ("carrier", "ring"), ("sun", "ring"))
    for side in (0, 1):
        to_ring, to_sun = fixed_carrier_efficiencies(train.stages["main"], side if sun_drives_planets else 1 - side)
        expected = {
            ("sun", "carrier"): (1 + k * to_ring) / (1 + k),
            ("carrier", "sun"): (1 + k) / (1 + k / to_sun),
            ("ring", "carrier"): (k + to_sun) / (k + 1),
            ("carrier", "ring"): (k + 1) / (k + 1 / to_ring),
            ("sun", "ring"): to_ring,
            ("ring", "sun"): to_sun,
        }[(loaded, driven) if coasting else (driven, loaded)]
        found = power(train, 100.0, -400.0 if coasting else 400.0, side)
        assert 1 - found.efficiency == pytest.approx(1 - expected, rel=1e-4)


def compound(friction):
    """Two sets on one sun shaft and one carrier, whose slow ring turns backwards. Much power circulates in them."""
    mesh = Mesh(400e6, friction=friction)
    held = planetary(mesh=mesh, carrier=Member("cage")).stages["main"]
    turning = planetary((27, 33, 93), mesh=mesh, carrier=Member("cage"), ring=Member("output")).stages["main"]
    return Train({"held": held, "turning": turning})


def test_power_that_circulates_costs_what_the_torques_on_the_rings_say():
    train = compound(0.03)
    # In the carrier's frame, the power goes from the second sun to its ring, and from the first ring to its sun.
    (_, to_sun), (to_ring, _) = map(fixed_carrier_efficiencies, train.stages.values(), (1, 0))
    first_ring, second_ring = 94 / 26 / to_sun, 93 / 27 * to_ring
    first_sun = -(1 + second_ring) / (1 + first_ring)  # For a unit on the second, so that the carrier is in balance.
    expected = second_ring / train.ratio / (1 + first_sun)
    assert expected < 0.9
    assert power(train, 100.0, 10.0).efficiency == pytest.approx(expected, rel=2e-3)


def test_a_self_locking_train_cannot_be_driven_from_its_output():
    train = compound(0.2)
    with pytest.raises(InputError, match=r"input_torque: .* self-locking"):
        power(train, 100.0, -10.0)
    lowering = power(train, 100.0, -500.0, side=1)
    assert lowering.input > 0 > lowering.output
    with pytest.warns(GearpairWarning, match="self-locking"):
        flows = flows_over(LossModel.of(train), np.full(2, 100.0), np.array([10.0, -10.0]), 0)
    assert flows.efficiency == pytest.approx([power(train, 100.0, 10.0).efficiency, 0.0], rel=1e-3)


@pytest.mark.parametrize("torque", [140.0, -140.0])
@pytest.mark.parametrize("shaft", ["lay", "output"])
def test_bearings_rub_under_the_loads_that_the_bending_shafts_give(shaft, torque):
    pull = ShaftLoad(shaft, 0.17, radial=4000.0, direction=1.0, axial=1500.0)
    train = two_stages(rolling_bearings={shaft: BEARINGS}, shaft_loads=[pull])
    first, second, thrust = static_train(train, torque).bearing_loads[shaft]
    speed, viscosity = 10.0 / (79 / 23 if shaft == "lay" else train.ratio), train.lubrication.oil.viscosity
    each = (
        bearing_torque(BEARINGS[0], viscosity, speed, first, thrust),
        bearing_torque(BEARINGS[1], viscosity, speed, second, 0),
    )
    assert power(train, 10.0, torque).losses["bearings"] == pytest.approx(speed * sum(each), rel=0.01)


def test_a_planets_bearing_rubs_at_its_speed_on_the_pin_under_the_load_that_the_statics_give():
    train = planetary(mesh=Mesh(400e6, friction=0.0), planet_bearing=NEEDLES)
    load = static_train(train, 100.0, speed=1500.0).planets["main"].bearing_forces.mean()
    on_pin = 1500.0 * (1 - 26 / 120) * 26 / 34
    found = steady_losses(train, Operation(1500.0, 100.0))
    expected = 4 * on_pin * bearing_torque(NEEDLES, train.lubrication.oil.viscosity, on_pin, load, 0.0)
    assert found.power.losses["bearings"] == pytest.approx(expected, rel=0.005)


def test_an_idler_drags_once_and_each_of_its_meshes_has_a_jet_and_pockets():
    jet = Lubrication("jet", flow=2e-5, seal_diameters=(0.03, 0.03))
    train = idler_train(first={"lubrication": jet, "mesh": ROUGH}, second={"lubrication": jet, "mesh": ROUGH})
    first, second = (stage.pair for stage in train.stages.values())
    meeting = [(first, 0, 300.0), (first, 1, 300 * 30 / 41), (second, 0, 300 * 30 / 41), (second, 1, 150.0)]
    gears, found = [*meeting[:2], meeting[3]], power(train, 300.0, 50.0).losses
    assert found["windage"] == pytest.approx(sum(own * windage_torque(pair, i, jet, own) for pair, i, own in gears))
    assert found["seals"] == pytest.approx(sum(7.69e-6 * 30**2 * own / RPM for *_, own in gears))
    assert found["jet"] == pytest.approx(sum(own * jet_torque(pair, i, jet, own) for pair, i, own in meeting))
    assert found["trapping"] == pytest.approx(
        sum(trapping(pair, jet, own).power for pair, _, own in meeting[::2]), rel=1e-3
    )


def test_each_member_churns_at_its_own_speed_and_a_planet_for_the_part_of_its_orbit_in_the_oil():
    """The sun is held, and the oil stands 20 mm below its axis."""
    with_sun, with_ring = planet_pairs(planetary().stages["main"])
    bath = Lubrication("bath", pinion_immersion=with_sun.teeth[0].tip_radius - 0.02, oil_fraction=0.2)
    members = {
        "sun": Member("housing"),
        "ring": Member("input", seal_diameter=0.08),
        "carrier": Member("output", seal_diameter=0.05),
    }
    found = power(planetary(mesh=ROUGH, lubrication=bath, **members), 100.0, 400.0).losses

    def churning(pair, below_axis, speed):
        depth = max(pair.teeth[1].tip_radius + below_axis - 0.02, 0.0)
        return speed * churning_torque(pair, 1, replace(bath, pinion_immersion=0.0, gear_immersion=depth), speed)

    carrier = 100.0 * 94 / 120
    heights = with_sun.distance * np.cos(np.linspace(0, math.tau, 400, endpoint=False))
    planet = np.mean([churning(with_sun, height, carrier * (1 + 26 / 34)) for height in heights])
    assert found["churning"] - churning(with_ring, 0.0, 100.0) == pytest.approx(4 * planet, rel=0.01)
    assert found["seals"] == pytest.approx(7.69e-6 * (80**2 * 100.0 + 50**2 * carrier) / RPM)
    each = trapping(with_sun, bath, carrier, coasting=True), trapping(with_ring, bath, carrier * 26 / 34, coasting=True)
    assert found["trapping"] == pytest.approx(4 * (each[0].power + each[1].power), rel=1e-3)


def oiled_reducer():
    oiled = {"mesh": ROUGH, "lubrication": replace(BATH, housing=Housing(3.0, 300.0))}
    shafts = dict.fromkeys(("input", "lay", "output"), BEARINGS)
    return two_stages(oiled, oiled, shafts={}, rolling_bearings=shafts)


def oiled_planets():
    changes = {"lubrication": BATH, "planet_bearing": NEEDLES, "position_errors": (4e-6, 0, 0, 0)}
    train = planetary(mesh=Mesh(400e6, friction="schlenk"), carrier=Member("output", seal_diameter=0.05), **changes)
    return replace(train, rolling_bearings={"input": BEARINGS, "output": BEARINGS})


@pytest.mark.parametrize(("build", "torque"), [(oiled_reducer, 140.0), (oiled_planets, -300.0)])
def test_a_slow_run_has_the_steady_losses(build, torque):
    train, operation = build(), Operation(30.0, torque)
    steady, response = (
        steady_losses(train, operation),
        simulate(train, operation, Solver("compiled", cycles=40), histories=False),
    )
    assert abs(response.energy_residual) < 1e-3
    for cause, loss in steady.power.losses.items():
        assert cause == "damping" or response.power.losses[cause] == pytest.approx(loss, rel=0.015), cause
    for name, mesh in steady.meshes.items():
        assert response.meshes[name].mesh_losses["friction"] == pytest.approx(mesh.power.losses["friction"], rel=0.02)


@pytest.fixture(scope="module")
def housed():
    return losses(REDUCER, speeds=[1500, 3000], torques=[-140, 70, 140])


def total(figures):
    return sum(value for key, value in figures.items() if key.startswith("loss_"))


def test_the_housing_and_all_jets_carry_off_the_losses_of_all_stages(housed):
    summary = housed.summary
    oil, stages = summary["oil_temperature_c"], summary["stages"].values()
    by_jets = load_case(REDUCER).system.lubrication.oil.density * 2000 * (0.4 + 0.7) / 60e3
    assert total(summary) == pytest.approx(6 * (oil - 25) + by_jets * (oil - 50), rel=2e-3)
    assert total(summary) == pytest.approx(sum(map(total, stages)))
    assert [stage["oil_temperature_c"] for stage in stages] == pytest.approx([oil, oil], abs=0.03)
    assert summary["bulk_temperature_c"] == pytest.approx(
        max(stage["bulk_temperature_c"] for stage in stages), abs=0.03
    )
    at_that_temperature = load_case(REDUCER, {"housing": None, "oil.temperature": oil})
    assert total(summary) == pytest.approx(power(at_that_temperature.system, 3000 * RPM, 140.0).total_loss, rel=1e-3)
    assert summary["efficiency_map"]["efficiency"][2][1] == pytest.approx(summary["efficiency"], abs=2e-5)


def test_one_stage_and_a_run_have_the_temperature_of_the_whole(housed):
    second, own = load_case(REDUCER, stage="second"), housed.summary["stages"]["second"]
    assert working_system(second).lubrication.oil.temperature - 273.15 == pytest.approx(own["oil_temperature_c"])
    assert bulk_temperature(second) - 273.15 == pytest.approx(own["bulk_temperature_c"])
    slow = load_case(REDUCER, {"operation.speed": 300, "solver.cycles": 24})
    found, steady = run(slow, histories=False).summary, losses(slow, speeds=[100, 300], torques=[70, 140]).summary
    for key in ("oil_temperature_c", "bulk_temperature_c"):
        assert found[key] == pytest.approx(steady[key], abs=0.3)


def test_a_duty_table_sums_the_steady_points_stage_by_stage(tmp_path):
    loaded, rows = load_case(REDUCER, {"housing": None}), [(3000, 1200, 50), (800, -900, 30), (0, 500, 20)]
    table = tmp_path / "duty.csv"
    table.write_text("speed,output_torque,duration\n" + "\n".join(",".join(map(str, row)) for row in rows))
    result = losses(loaded, table, speeds=[1500, 3000], torques=[-900, 900])
    points = [
        (steady_losses(loaded.system, Operation(n * RPM, output_torque=float(torque))), t) for n, torque, t in rows[:2]
    ]
    for name, stage in result.summary["stages"].items():
        expected = sum(time * steady.stages[name].total_loss for steady, time in points) / 1e3
        assert stage["energy_lost_kj"] == pytest.approx(expected, rel=2e-3)
    cycle = result.tables["cycle"]
    assert cycle["stage_first_loss_w"] + cycle["stage_second_loss_w"] == pytest.approx(total(cycle))


def test_the_report_shows_the_gearbox_and_its_power_flow(housed, tmp_path):
    first, second = housed.summary["stages"].values()
    assert first["shaft_powers_w"] == pytest.approx({"input": 140 * 3000 * RPM, "lay": -second["input_power_w"]})
    page = housed.write(tmp_path).read_text(encoding="utf-8")
    assert "The gearbox loses" in page
    assert "The losses by stage" in page
    assert {"gearbox_section", "power_flow", "by_stage", "efficiency_map"} <= set(housed.figures())


def test_the_losses_of_a_whole_life_are_reported_in_kilowatt_hours(housed):
    rows = {"name": np.array(["towing"]), "speed_rpm": np.array([3000.0]), "energy_lost_kj": np.array([7.2e7])}
    lifelong = housed.summary | {"duration_s": 3.6e7, "energy_lost_kj": 7.2e7}
    result = replace(housed, summary=lifelong, tables={"cycle": rows})
    assert "loses 20000 kWh in 10000 h" in losses_report.verdict(result)[0].text
    shown = dict(zip(*losses_report.listing(result), strict=True))
    assert (shown["Input speed (rpm)"], shown["Energy lost (kWh)"]) == ("3000", "20000")


def test_a_planets_bearing_must_fit_in_it():
    with pytest.raises(InputError, match=r"stages\.main\.planet\.bearing_mean_diameter = 70: must be below"):
        load_case("planetary", {"stages.main.planet.bearing_mean_diameter": 70})
