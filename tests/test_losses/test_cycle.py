import json

import numpy as np
import pytest
from pairs import RPM, case, losses_of
from scipy.integrate import quad
from typer.testing import CliRunner

import scenarios
from dynamics import Operation, steady_losses
from dynamics._efficiency.cycle import history, over_cycle
from dynamics._efficiency.flows import flows_over
from dynamics._efficiency.loss_model import LossModel
from geometry import InputError
from scenarios._cli import app

HISTORY = "time [s],speed [rpm],input_torque [Nm]\n"
SEALED = {"mesh__friction": 0, "pinion__seal_diameter": 40, "gear__seal_diameter": 40}
SEAL_WATTS_PER_RPM = 2 * 7.69e-6 * 40**2
BEARINGS = {"diameter": 30, "bearings": [-40, 60], "radial_stiffness": 300, "bearing_type": "tapered"}


@pytest.fixture
def table(tmp_path):
    def written(text):
        (tmp_path / "cycle.csv").write_text(text, encoding="utf-8")
        return tmp_path / "cycle.csv"

    return written


def steady(loaded, rpm, torque, side="input_torque"):
    return steady_losses(loaded.system, Operation(rpm * RPM, **{side: float(torque)})).power


def test_seals_lose_by_the_turns_made_and_nothing_at_rest(table):
    rows = table(HISTORY + "5,0,50\n8,0,0\n18,2000,100\n28,2000,100\n38,0,0\n")
    result = scenarios.losses(case("spur-50", **SEALED), rows)
    lost, put_in = SEAL_WATTS_PER_RPM * 2000 * 20, 2000 * RPM * 100 * (10 + 20 / 3)
    assert result.summary["energy_lost_kj"] == pytest.approx(lost / 1e3)
    assert result.summary["energy_lost_by_cause"]["seals_kj"] == pytest.approx(lost / 1e3)
    assert result.summary["loss_seals_w"] == pytest.approx(lost / 33)
    assert result.summary["efficiency"] == pytest.approx(1 - lost / put_in, abs=1e-6)
    assert result.tables["cycle"]["energy_lost_kj"] == pytest.approx(lost / 4e3 * np.array([0, 0, 1, 3, 4]))


def test_a_ramp_through_drive_and_coast_is_the_integral_of_steady_points(table):
    loaded = case("fzg-c", mesh__friction="schlenk", pinion__shaft=BEARINGS, gear__seal_diameter=35)
    summary = losses_of(loaded, table(HISTORY + "0,500,150\n10,3000,-100\n")).summary
    nodes, weights = np.polynomial.legendre.leggauss(12)
    times, weights = np.append(3 + 3 * nodes, 8 + 2 * nodes), np.append(3 * weights, 2 * weights)
    powers = [steady(loaded, 500 + 250 * time, 150 - 25 * time) for time in times]
    for cause, energy in summary["energy_lost_by_cause"].items():
        expected = weights @ [power.losses[cause[:-3]] for power in powers] / 1e3
        assert energy == pytest.approx(expected, rel=0.004), cause
    passed = quad(lambda time: abs(150 - 25 * time) * (500 + 250 * time) * RPM, 0, 10, points=[6])[0]
    assert summary["efficiency"] == pytest.approx(1 - 1e3 * summary["energy_lost_kj"] / passed, abs=3e-4)


@pytest.mark.parametrize("side", ["input_torque", "output_torque"])
@pytest.mark.parametrize("friction", [0.05, "xu-kahraman"])
def test_interpolated_losses_are_those_worked_out_one_by_one(friction, side):
    loaded, random = case("gearbox", mesh__friction=friction, housing=None), np.random.default_rng(3)
    speeds, torques = random.uniform(20, 8000, 600), random.uniform(-150, 200, 600)
    losses = flows_over(LossModel.of(loaded.system), speeds * RPM, torques, int(side == "output_torque")).losses
    total = sum(losses.values())
    for i in range(0, 600, 40):
        exact = steady(loaded, speeds[i], torques[i], side)
        assert {cause: power[i] for cause, power in losses.items()} == pytest.approx(exact.losses, abs=0.004 * total[i])


def test_shorter_pieces_of_a_history_leave_the_energy():
    system = case("fzg-c").system
    rows = np.array([0.0, 4, 9, 10]), np.array([0.0, 600, 100, -200]), np.array([200.0, -50, 120, 10])
    cycles = [history(*rows, 0, *pieces) for pieces in ((), (256,))]
    usual, fine = (cycle.weights @ over_cycle(system, cycle)[1].total_loss for cycle in cycles)
    assert usual == pytest.approx(fine, rel=1e-3)


def test_a_duty_table_weighs_its_rows_and_counts_regeneration_as_delivered(table):
    loaded = case("fzg-c")
    rows = table("name,speed,input_torque,duty [h]\nup,1500,200,3\ndown,1000,-80,1\nparked,0,0,4\n")
    summary = losses_of(loaded, rows).summary
    up, down = steady(loaded, 1500, 200), steady(loaded, 1000, -80)
    lost, delivered = 3.6 * (3 * up.total_loss + down.total_loss), 3.6 * (3 * up.output - down.input)
    assert (summary["energy_lost_kj"], summary["energy_delivered_kj"]) == pytest.approx((lost, delivered))
    assert summary["efficiency"] == pytest.approx(delivered / (delivered + lost))
    assert summary["cycle"]["efficiency"] == pytest.approx([up.efficiency, down.efficiency, 0])
    assert "energy_lost_kj" not in losses_of(loaded, "duty-cycle.csv").summary


@pytest.mark.parametrize(
    "text",
    [
        "t [min];speed [rad/s];input_power [W]\n0;157,0796327;31415,92654\n1;157,0796327;31415,92654\n",
        "time,speed\n0,1500\n60,1500\n",
        "time,input_torque,battery [V]\n0,200,400\n30,0.2 kNm,398\n30,200,398\n60,200,396\n",
        "time,speed,input_torque\n0,-1500,-200\n60,-1500,-200\n",
        "duration [min],speed,input_torque\n1,1500,200\n",
    ],
)
def test_one_minute_at_the_cases_point_however_it_is_written(table, text):
    loaded = case("fzg-c")
    energy = losses_of(loaded, table(text)).summary["energy_lost_kj"]
    assert energy == pytest.approx(0.06 * steady(loaded, 1500, 200).total_loss)


def test_a_cases_own_history_is_its_cycle(table):
    logged = case("fzg-c", operation__history={"time": [0, 5, 5, 9], "input_torque": [0, 100, -50, 20]})
    tabled = losses_of("fzg-c", table("time,input_torque\n0,0\n5,100\n5,-50\n9,20\n"))
    assert losses_of(logged).summary["energy_lost_kj"] == tabled.summary["energy_lost_kj"] > 0
    with pytest.raises(InputError, match="needs a column input_torque"):
        losses_of(logged, table("speed\n100\n"))


def test_output_power_acts_on_the_gear(table):
    summary = losses_of("fzg-c", table("speed,output_power\n1500,20\n")).summary
    assert summary["output_power_w"] == pytest.approx(20e3)
    assert summary["loss_friction_w"] == pytest.approx(
        steady(case("fzg-c"), 1500, 20e3 / (1000 * RPM), "output_torque").losses["friction"]
    )


def test_the_oil_follows_the_mean_loss_of_a_cycle(table):
    rows = table(HISTORY + "0,0,0\n10,3000,150\n40,3000,-50\n50,0,0\n100,0,0\n")
    housed = losses_of(case("fzg-c", oil__density=None, housing__heat_transfer=3), rows).summary
    given = losses_of(case("fzg-c", oil__density=None, oil__temperature=housed["oil_temperature_c"]), rows)
    assert housed["oil_temperature_c"] == pytest.approx(20 + 1e3 * housed["energy_lost_kj"] / 100 / 3, abs=0.03)
    assert housed["energy_lost_kj"] == pytest.approx(given.summary["energy_lost_kj"], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HISTORY + "0,0,0\n5,10,1\n4,10,1\n", "line 4: the time must not go back"),
        (HISTORY + "0,100,1\n", "two different times"),
        (HISTORY + "0,0,0\n5,,1\n", "line 3: speed"),
        (HISTORY + "0,0,0\n5,nan,1\n", "line 3"),
        (HISTORY + "0,0,0\n5,100,1e7\n", "line 3: the torque would crush"),
        ("time,speed [mm]\n0,1\n1,1\n", "column speed"),
        ("time,speed,torqe\n0,1,1\n1,1,1\n", "Did you mean input_torque"),
        ("time,sped,input_torque\n0,1,1\n1,1,1\n", "Did you mean speed"),
        ("input_speed,motor_speed\n1,1\n", "two columns give speed"),
        ("speed,duty\n100,-1\n100,2\n", "line 2: a duty"),
        ("speed,duty\n100,0\n", "no row with a duty"),
        ("time,speed,input_power\n0,0,5\n1,10,0\n", "line 2: input_power must be zero at standstill"),
    ],
)
def test_a_bad_table_is_refused_by_its_line_or_column(table, text, message):
    with pytest.raises(InputError, match=message):
        scenarios.losses("fzg-c", table(text))


def test_columns_that_are_not_used_are_named(table):
    warnings = losses_of("fzg-c", table("speed,duty,oil.temperature\n100,1,50\n")).warnings
    assert any("oil.temperature" in warning for warning in warnings)


def test_the_map_covers_the_chosen_range_in_drive_and_coast():
    done = CliRunner().invoke(app, ["losses", "fzg-c", "--speeds", "0:3000:4", "--torques=-100,0,150", "--json"])
    grid = json.loads(done.stdout)["efficiency_map"]
    assert grid["speed_rpm"] + grid["torque_nm"] == pytest.approx([0, 1000, 2000, 3000, -100, 0, 150])
    expected = [[0, *(steady(case("fzg-c"), s, t).efficiency for s in (1000, 2000, 3000))] for t in (-100, 0, 150)]
    assert np.array(grid["efficiency"]) == pytest.approx(np.array(expected), abs=2e-5)
    for axes in ({"speeds": [100]}, {"speeds": [-1, 100]}, {"torques": [0, 1e9]}, {"torques": [0, float("nan")]}):
        with pytest.raises(InputError, match=next(iter(axes))):
            scenarios.losses("fzg-c", **axes)


def test_the_range_runs_from_the_costliest_models_to_the_cheapest():
    choices = [
        {"lubrication__churning": churning, "lubrication__windage": windage}
        for churning in ("stavytskyi", "changenet-velex")
        for windage in ("anderson-loewenthal", "diab")
    ]
    summaries = [losses_of(case("fzg-c", operation__speed=5000, **chosen)).summary for chosen in choices]
    efficiencies = [summary["efficiency"] for summary in summaries]
    assert np.ptp(efficiencies) > 1e-3
    assert summaries[0]["efficiency_range"] == pytest.approx([min(efficiencies), max(efficiencies)], abs=3e-5)


def test_the_default_friction_is_said_to_be_a_guess_and_widens_the_range():
    guessed, known = (losses_of(case("fzg-c", mesh__friction=friction)) for friction in (None, 0.05))
    assert ["default mesh.friction" in " ".join(result.warnings) for result in (guessed, known)] == [True, False]
    assert "default mesh.friction" in " ".join(scenarios.run(case("fzg-c", mesh__friction=None)).findings())
    by_law = losses_of(case("fzg-c", mesh__friction="benedict-kelley")).summary["loss_friction_w"]
    assert guessed.summary["friction_benedict_kelley_w"] == pytest.approx(by_law, rel=0.003)
    assert np.ptp(guessed.summary["efficiency_range"]) > 5 * np.ptp(known.summary["efficiency_range"])


@pytest.mark.parametrize(
    "text", [None, HISTORY + "0,0,0\n9,0,0\n", HISTORY + "0,0,0\n9,900,-50\n", "name,speed,duty\n$a$,900,1\nb,0,2\n"]
)
def test_every_kind_of_result_is_saved_and_reported_again(table, tmp_path, text):
    result = scenarios.losses(case("fzg-c", housing__heat_transfer=5), text and table(text))
    report = result.write(tmp_path / "out")
    assert scenarios.load_result(report.parent).findings() == result.findings()
    assert "Verdict" in report.read_text(encoding="utf-8")
