"""Miner's sum over duty tables and histories, and the load cycles of trains."""

import numpy as np
import pytest
from pairs import case
from published.rating import HELICAL, SPUR
from ratings import by_iso, written

import scenarios
from dynamics._rating.life import root_knees
from dynamics._rating.steel import Strength
from geometry import InputError

DUTY = "name,speed,input_torque,duty"
HISTORY = "time,speed,input_torque"
IDLER = {
    "operation": {"speed": 3000, "input_torque": 450},
    "stages": {
        "first": {
            "pair": {"module": 3, "face_width": 20},
            "pinion": {"teeth": 30, "on": "input"},
            "gear": {"teeth": 40, "on": "idler"},
        },
        "second": {
            "pair": {"module": 3, "face_width": 20},
            "pinion": "first.gear",
            "gear": {"teeth": 30, "on": "output"},
        },
    },
}


def pinion(table, source=HELICAL, **settings):
    return by_iso(case(source, **settings), table).summary["iso"]["pinion"]


@pytest.mark.parametrize("life", [1e-3, 1, 100, 10000, 1e6])
def test_one_row_is_the_single_point_on_every_part_of_the_curve(life, tmp_path):
    """The safety is then the limit, as the product of the listed factors, over the stress."""
    alone = pinion(None, SPUR, rating__life=life)
    split = pinion(written(tmp_path, DUTY, ("a", 360, 1000, 1), ("b", 360, 1000, 3)), SPUR, rating__life=life)
    for mode, limit, keys in (("flank", 780.03, "Z_NT Z_L Z_v Z_R"), ("root", 637.5, "Y_NT Y_delta Y_R Y_X")):
        expected = limit * np.prod([alone["factors"][key] for key in keys.split()]) / alone[f"{mode}_stress_mpa"]
        assert (alone[f"{mode}_safety"], split[f"{mode}_safety"]) == pytest.approx((expected, expected), rel=1e-6)


@pytest.mark.parametrize(("treatment", "slope"), [("case-carburized", 0.2876), ("through-hardened", 0.4037)])
def test_the_roots_life_factor_is_the_power_law_of_its_steel(treatment, slope):
    """Y_N = (3·10⁶/N)^(slope·lg 2.5), with the slopes of ISO 6336-3, recalled."""
    expected = (3e6 / 5e4) ** (slope * np.log10(2.5))
    assert root_knees(Strength(treatment)).life_factor(5e4) == pytest.approx(expected, rel=1e-3)


def test_a_spectrum_against_a_separate_program(tmp_path):
    table = written(tmp_path, DUTY, ("peak", 360, 12000, 2), ("work", 360, 8000, 28), ("idle", 360, 4000, 70))
    found = pinion(table, rating__life=20000)
    assert (found["flank_safety"], found["root_safety"]) == pytest.approx((1.111, 1.742), rel=0.005)
    assert found["flank_damage"] == pytest.approx(0.205, rel=0.05)
    assert [row["row"] for row in found["drive"]["flank_rows"]] == ["peak", "work"]


def test_the_life_that_uses_up_the_damage_has_a_safety_of_one(tmp_path):
    table = written(tmp_path, DUTY, ("peak", 200, 13000, 10), ("work", 500, 10000, 90))
    damage = pinion(table, rating__life=100)["flank_damage"]
    assert pinion(table, rating__life=100 / damage)["flank_safety"] == pytest.approx(1, rel=1e-6)


def test_drive_and_coast_are_apart_and_the_torque_alone_picks_the_flank(tmp_path):
    rows = ("ahead", 360, 12000, 1), ("braking", 360, -11000, 1), ("rolling back", -360, 12000, 2)
    found = pinion(written(tmp_path, DUTY, *rows), rating__life=4000)
    for side, torque, life in (("drive", 12000, 3000), ("coast", -11000, 1000)):
        alone = pinion(None, operation__input_torque=torque, rating__life=life)[side]
        assert {key: found[side][key] for key in alone} == pytest.approx(alone, rel=1e-6)


def test_a_stall_does_no_damage_unless_it_is_above_the_static_strength(tmp_path):
    held, broken = (pinion(written(tmp_path, DUTY, ("run", 360, 3000, 1), ("stall", 0, t, 1))) for t in (2e4, 4e4))
    assert (held["flank_damage"], broken["flank_damage"]) == (0, 1)
    assert held["flank_safety"] == pytest.approx(1.6 * 1500 / held["flank_stress_mpa"], rel=1e-6)


def test_durations_give_the_life_and_the_table_takes_the_place_of_the_application_factor(tmp_path):
    table = written(tmp_path, "speed,output_torque,duration [h]", (360, 9000 * 103 / 17, 30), (100, 0, 10))
    result = by_iso(case(HELICAL, rating__life=None, rating__application_factor=2), table)
    expected = pinion(None, rating__life=30)["flank_safety"]
    assert (result.summary["life_h"], result.summary["iso"]["pinion"]["flank_safety"]) == pytest.approx((40, expected))
    assert (result.summary["iso"]["factors"]["K_A"], result.summary["iso"]["sources"]["K_A"]) == (1, "duty table")
    assert "application_factor is left out" in " ".join(result.warnings)
    with pytest.raises(InputError, match="nothing to rate"):
        by_iso(case(HELICAL), written(tmp_path, DUTY, ("idle", 360, 0, 1)))


def test_a_history_does_not_depend_on_how_finely_it_is_logged(tmp_path):
    """The longest is gathered in cells. The reference is a duty table of the middles of many steps."""

    def at(times):
        return times, np.interp(times, [0, 10], [0, 600]), np.interp(times, [0, 4, 10], [6000, 14000, -9000])

    steps = np.transpose(at((np.arange(1000) + 0.5) / 100))[:, 1:]
    expected = pinion(written(tmp_path, "speed,input_torque", *steps))
    for times in (np.array([0, 4, 10.0]), np.linspace(0, 10, 3001)):
        found = pinion(written(tmp_path, HISTORY, *np.transpose(at(times))))
        assert found["flank_damage"] == pytest.approx(expected["flank_damage"], rel=0.02)
        for side in ("drive", "coast"):
            assert found[side]["flank_safety"] == pytest.approx(expected[side]["flank_safety"], rel=3e-3)


def test_a_cases_own_history_is_rated():
    logged = {"time": [0, 1], "input_torque": [9000, 9000]}
    assert pinion(None, operation__history=logged)["flank_safety"] == pytest.approx(1.0302, rel=1e-3)


def test_an_idler_is_bent_both_ways_and_each_flank_takes_the_damage_of_both_meshes(tmp_path):
    """Between two like gears, a flank that drives half the time is driven for the other half."""
    steady = by_iso(case(IDLER)).summary["stages"]
    table = written(tmp_path, DUTY, ("ahead", 3000, 450, 1), ("back", 3000, -450, 1))
    reversing = by_iso(case(IDLER), table).summary["stages"]["first"]["iso"]
    idler, plain = steady["first"]["iso"]["gear"], steady["first"]["iso"]["pinion"]
    assert [own["factors"]["Y_M"] for own in (plain, idler, steady["second"]["iso"]["pinion"])] == [1, 0.7, 0.7]
    assert idler["drive"]["cycles"] == pytest.approx(20000 * 60 * 3000 * 30 / 40)
    for side in ("drive", "coast"):
        assert reversing["gear"][side]["cycles"] == pytest.approx(idler["drive"]["cycles"])
        assert reversing["gear"][side]["flank_damage"] == pytest.approx(idler["flank_damage"], rel=1e-3)
        assert reversing["pinion"][side]["flank_damage"] == pytest.approx(plain["flank_damage"] / 2)
    assert idler["flank_damage"] > 0


def test_an_idlers_flank_is_named_in_the_mesh_that_damages_it(tmp_path):
    """The second mesh has the higher load factor. The same flank meets the first only in a light coast."""
    table = written(tmp_path, DUTY, ("ahead", 3000, 450, 9), ("back", 3000, -50, 1))
    result = by_iso(case(IDLER, stages__second__rating__factors={"K_Fbeta": 4}), table)
    weakest = result.summary["weakest"]
    assert [weakest[key] for key in ("mesh", "gear", "side", "mode")] == ["second", "pinion", "drive", "root"]
    findings = " ".join(result.findings())
    assert f"load cycles, the heaviest at {weakest['stress_mpa']:.0f} MPa" in findings
    assert "appears in two rows" in findings


def test_a_row_at_standstill_is_not_the_heaviest_cycle(tmp_path):
    running = ("ahead", 3000, 450, 9)
    result = by_iso(case(IDLER), written(tmp_path, DUTY, running, ("stall", 0, 1500, 1)))
    weakest = result.summary["weakest"]
    alone = by_iso(case(IDLER), written(tmp_path, DUTY, running)).summary["stages"][weakest["mesh"]]["iso"]
    cyclic, findings = alone[weakest["gear"]][f"{weakest['mode']}_stress_mpa"], " ".join(result.findings())
    assert weakest["cyclic_stress_mpa"] == pytest.approx(cyclic)
    assert f"the heaviest at {cyclic:.0f} MPa" in findings
    assert f"At standstill its stress reaches {weakest['stress_mpa']:.0f} MPa" in findings


def test_a_safety_that_rounds_to_its_minimum_is_said_to_be_below_it():
    safety = by_iso(case(HELICAL)).summary["lowest"]["flank_safety"]
    result = by_iso(case(HELICAL, rating__minimum_flank_safety=safety + 1e-6))
    assert "just below the required minimum" in " ".join(result.findings())


@pytest.mark.parametrize(("held", "moving"), [("ring", "carrier"), ("carrier", "ring")])
def test_a_planetary_set_counts_its_cycles_against_the_carrier(held, moving):
    places = {f"stages__main__{held}__on": "housing", f"stages__main__{moving}__on": "output"}
    stage = by_iso(case("planetary", rating__life=1 / 60, **places)).summary["stages"]["main"]
    sun = 3000 * (1 - 26 / 120 if held == "ring" else 1)
    gears = [stage[mesh]["iso"][side] for mesh in ("sun_mesh", "ring_mesh") for side in ("pinion", "gear")]
    assert [gear["drive"]["cycles"] for gear in gears] == pytest.approx(
        [4 * sun, *[sun * 26 / 34] * 2, 4 * sun * 26 / 94]
    )
    assert [gear["factors"]["Y_M"] for gear in gears] == pytest.approx([1, 0.7, 0.7, 1])
    assert [stage[mesh]["tangential_load_n"] for mesh in stage] == pytest.approx([300 / 0.026 / 4] * 2)
    at_sun = stage["sun_mesh"]["iso"]["factors"]
    load = 300 / 0.026 / 4 / 22 * 1.2 * at_sun["K_v"]
    assert at_sun["f_sh_um"] == pytest.approx(4 * 0.023 * load * (22 / 52) ** 2)
    assert stage["ring_mesh"]["iso"]["factors"]["K_gamma"] == pytest.approx(1.2)


def test_a_stage_of_a_train_is_rated_as_the_pair_that_it_is():
    whole = by_iso(case("e-axle")).summary["stages"]["second"]["iso"]
    tables = case("e-axle").data
    own = {name: tables["stages"]["second"][name] for name in ("pair", "pinion", "gear")}
    for gear in ("pinion", "gear"):
        del own[gear]["on"]
    own["pinion"]["shaft"] = {"diameter": 40, "bearings": [-80, 40], "radial_stiffness": 450}
    own["operation"] = {"speed": 7000 * 25 / 77, "input_torque": 200 * 77 / 25}
    alone = by_iso(case(own | {name: tables[name] for name in ("oil", "lubrication", "rating")})).summary["iso"]
    assert alone["factors"] == pytest.approx(whole["factors"])
    assert alone["pinion"]["drive"] == pytest.approx(whole["pinion"]["drive"])
    assert by_iso(scenarios.load_case("e-axle", stage="second")).summary["iso"] == whole


def test_one_report_takes_the_axle_from_its_duty_to_its_weakest_gear(tmp_path):
    result = by_iso(case("e-axle"), "axle-duty.csv")
    weakest = result.summary["weakest"]
    assert (weakest["mesh"], weakest["gear"], weakest["side"], weakest["mode"]) == (
        "second",
        "pinion",
        "drive",
        "flank",
    )
    damage = result.tables["second.damage"]["iso_pinion_drive_flank_damage"]
    assert damage.sum() == pytest.approx(weakest["damage"])
    result.write(tmp_path)
    (sentence,) = [text for text in scenarios.load_result(tmp_path).findings() if "weakest gear" in text]
    assert all(words in sentence for words in ("pinion of stage second", "pitting", "overtaking"))
