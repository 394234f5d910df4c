"""Measured flanks and tables over the mesh cycle, as they stand in a case: converted, and checked against the gears."""

import math

import numpy as np
import pytest

from dynamics import Mesh
from dynamics._system import over_cycle
from geometry import InputError
from geometry._modifications import flank_gap
from scenarios import load_case

PAIR = {
    "pair": {"module": 3, "face_width": 20},
    "pinion": {"teeth": 25},
    "gear": {"teeth": 47},
    "operation": {"speed": 3000, "input_torque": 150},
}
BASE_RADIUS = 37.5 * math.cos(math.radians(20))
ROLLS, RELIEF = np.array([5.0, 15.0, 20.0]), [0, 0, 20]
DIAMETERS = 2 * np.hypot(ROLLS, BASE_RADIUS)
PHASES = (np.arange(200) + 0.5) / 200
STEP = np.array([[0, 420], [0.66, 420], [0.66, 250], [1, 250]])
STEPPED = np.where(PHASES < 0.66, 420e6, 250e6)


def loaded(settings, data=PAIR):
    """It must also load back from its own data."""
    case = load_case(data, settings)
    assert load_case(case.data).system == case.system
    assert case._inputs()
    return case


def gap(case, diameter, position=0.0, flank=0):
    """In µm, at a place in mm on the pinion."""
    return 1e6 * flank_gap(case.system.pair, 0, flank, 5e-4 * np.asarray(diameter), 1e-3 * np.asarray(position))


def said(case):
    return " ".join(case.warnings)


@pytest.mark.parametrize(
    ("name", "places"),
    [("roll_length", ROLLS), ("roll_angle", np.degrees(ROLLS / BASE_RADIUS)), ("radius", DIAMETERS / 2)],
)
def test_a_profile_lies_on_the_involute_whatever_it_runs_over(name, places):
    case = loaded({"pinion.profile": {name: places.tolist(), "deviation": RELIEF}})
    assert np.array(case.system.pair.pinion.profile) == pytest.approx(
        np.column_stack([DIAMETERS, RELIEF]) * [1e-3, 1e-6]
    )
    assert not case.warnings


def test_a_helical_gear_rolls_on_its_transverse_base_circle():
    """The reference circle lies at the roll angle tan α_t."""
    transverse = math.tan(math.radians(20)) / math.cos(math.radians(30))
    profile = {"roll_angle": [12, math.degrees(transverse), 34], "deviation": [0, 0, 5]}
    pair = loaded({"pair.helix_angle": 30, "gear.profile": profile}).system.pair
    assert pair.gear.profile[1][0] == pytest.approx(0.141 / math.cos(math.radians(30)))


def test_few_rows_over_the_roll_are_not_straight_and_say_so():
    assert "up to 2.7 µm" in said(loaded({"pinion.profile": {"roll_length": [5, 20], "deviation": [0, 20]}}))


@pytest.mark.parametrize("key", ["pinion.profile", "pinion.coast.profile"])
def test_a_charts_sign_is_noticed_and_one_key_turns_it(key):
    chart = {key: np.column_stack([DIAMETERS, [3, 3, -17]]).tolist()}
    assert f"{key} makes the profile hollow" in said(loaded(chart))
    assert not loaded(chart | {"pinion.deviation_sign": "removed"}).warnings
    turned = loaded(chart | {"pinion.deviation_sign": "added"})
    assert gap(turned, DIAMETERS, flank=1) == pytest.approx([-3, -3, 17])
    assert not turned.warnings


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"position": [-10, 0, 10], "deviation": [-8, 0, -8]}, "helix hollow"),
        ({"position": [-10, 10], "deviation": [0, -8]}, "only adds material"),
        ({"position": [-10, 0, 10], "deviation": [0, -8, 0]}, ""),
        ({"position": [-10, 10], "deviation": [4, -4]}, ""),
        ({"position": [-10, 0, 10], "deviation": [0.12, 0, 0.12]}, "If mm are meant"),
    ],
)
def test_only_a_doubtful_trace_is_remarked_on(table, words):
    case = loaded({"pinion.topography": table})
    assert words in said(case) if words else not case.warnings


@pytest.mark.parametrize(
    ("name", "places", "words"),
    [
        ("diameter", DIAMETERS / 2, "name the column radius"),
        ("diameter", ROLLS, "name the column roll_length"),
        ("diameter", DIAMETERS / 25.4, r"diameter \[in\]"),
        ("diameter", np.array([136.5, 141, 147]), "its mate, the gear"),
        ("roll_length", -ROLLS, "counts from the base circle"),
    ],
)
def test_a_profile_off_the_flank_is_refused_with_its_cause(name, places, words):
    with pytest.raises(InputError, match=words):
        load_case(PAIR, {"pinion.profile": {name: places.tolist(), "deviation": RELIEF}})


@pytest.mark.parametrize(
    ("places", "words"), [([8, 24, 32.5], "column roll_angle"), ([0, 10, 15], "start of the flank")]
)
def test_a_profile_partly_off_the_flank_has_its_cause_named(places, words):
    assert words in said(loaded({"pinion.profile": {"roll_length": places, "deviation": RELIEF}}))


@pytest.mark.parametrize(("positions", "noted"), [([-10, 10], False), ([0, 20], True), ([-20, 0], True)])
def test_a_helix_trace_is_a_lead_slope_from_the_middle_or_from_a_face(positions, noted):
    case = loaded({"pinion.topography": {"position": positions, "deviation": [-3, 3]}})
    places = DIAMETERS[:, None], np.linspace(-10, 10, 5)
    assert gap(case, *places) == pytest.approx(gap(loaded({"pinion.lead_slope": 6}), *places))
    assert ("count from the face" in said(case)) is noted


def flank(diameters, positions):
    """A tip relief and a crowning, on a grid."""
    return [[d, z, 2 * max(d - 76, 0) + 0.08 * z**2] for d in diameters for z in positions]


GRID = np.array(flank([71.2, 73, 76, 79, 81], [-10, -5, 0, 5, 10]))


@pytest.mark.parametrize("seed", range(5))
def test_jitter_in_a_topography_leaves_its_grid(seed):
    random = np.random.default_rng(seed)
    jittered = random.permutation(GRID + random.uniform(-0.03, 0.03, GRID.shape) * [1, 1, 0])
    points = np.array(loaded({"pinion.topography": jittered.tolist()}).system.pair.pinion.topography)
    assert points * [1e3, 1e3, 1e6] == pytest.approx(GRID, abs=0.03)


@pytest.mark.parametrize("missing", [[12], [22], [24], [0, 7, 20, 21]])
def test_a_missing_point_gets_the_relief_and_the_crowning_of_the_others(missing):
    case = loaded({"pinion.topography": np.delete(GRID, missing, axis=0).tolist()})
    assert gap(case, GRID[:, 0], GRID[:, 1]) == pytest.approx(GRID[:, 2], abs=1e-6)
    assert f"lacks {len(missing)} of the 25 points" in said(case)


def test_traces_with_points_of_their_own_make_a_topography():
    rows = [row for count, z in ((30, -10), (37, 0), (41, 10)) for row in flank(np.linspace(71.2, 81, count), [z])]
    case = loaded({"pinion.topography": np.array(rows).tolist()})
    assert gap(case, [72, 80, 80], [-10, 0, 10]) == pytest.approx([8, 8, 16])


def test_a_topography_with_a_point_twice_or_with_few_is_refused():
    with pytest.raises(InputError, match=r"pinion.topography: has 2 values at the point \(71.2, -10\)"):
        load_case(PAIR, {"pinion.topography": [*GRID.tolist(), [71.2, -10, 3]]})
    with pytest.raises(InputError, match="neither on a grid"):
        load_case(PAIR, {"pinion.topography": GRID[::6].tolist()})


def stiffness(case):
    return over_cycle(case.system.mesh.stiffness, PHASES, "")


def test_two_rows_at_one_phase_make_a_step():
    assert stiffness(loaded({"mesh.stiffness_table": STEP.tolist()})) == pytest.approx(STEPPED)
    at_both_ends = Mesh([(0, 1.0), (0, 2.0), (0.5, 2.0), (0.5, 1.0), (1, 1.0), (1, 2.0)])
    assert over_cycle(at_both_ends.stiffness, np.array([0, 0.49, 0.5, 0.99]), "") == pytest.approx([2, 2, 1, 1])
    with pytest.raises(InputError, match="rise from row to row"):
        load_case(PAIR, {"mesh.stiffness_table": [[0, 1], [0.5, 2], [0.5, 3], [0.5, 4]]})


@pytest.mark.parametrize(
    ("name", "period", "cycles", "words"),
    [
        ("pinion_angle", 14.4, 1, ""),
        ("gear_angle", 360 / 47, 1, ""),
        ("roll_length", math.tau * BASE_RADIUS / 25, 1, ""),
        ("angle", 14.4, 1, "pinion's angle in degrees"),
        ("angle", 360, 1, "mesh cycle in degrees"),
        ("angle", 360 / 47, 2, "gear's angle in degrees"),
        ("angle", 14.4, 25, "pinion's angle in degrees"),
        ("phase", 14.4, 1, "pinion's angle in degrees"),
        ("phase", 360, 1, "mesh cycle in degrees"),
        ("phase", 100, 1, "per cent"),
        ("phase", 1, 3, "covers 3 mesh cycles"),
    ],
)
def test_a_stiffness_is_brought_to_one_mesh_cycle(name, period, cycles, words):
    rows = np.concatenate([STEP + np.array([cycle, 0]) for cycle in range(cycles)])
    case = loaded({"mesh.stiffness_table": {name: (period * rows[:, 0]).tolist(), "stiffness": rows[:, 1].tolist()}})
    assert stiffness(case) == pytest.approx(STEPPED)
    assert words in said(case) if words else not case.warnings


def test_a_few_rows_are_one_cycle_and_never_many():
    columns = {"angle": [0, 234, 245, 349], "stiffness": [420, 420, 250, 250]}
    assert loaded({"mesh.stiffness_table": columns}).system.mesh.stiffness[1] == (0.65, 420e6)
    with pytest.raises(InputError, match="neither one mesh cycle nor several"):
        load_case(PAIR, {"mesh.stiffness_table": columns | {"angle": [0, 134, 145, 249]}})


def test_an_angle_keeps_its_zero_and_a_wrong_one_is_noticed():
    angles = np.linspace(-5, 15, 401)
    for centre, noticed in ((0.33, False), (0.7, True)):
        wave = 350 + 50 * np.cos(math.tau * (angles / 14.4 - centre))
        case = loaded({"mesh.stiffness_table": {"pinion_angle": angles.tolist(), "stiffness": wave.tolist()}})
        assert stiffness(case) == pytest.approx(350e6 + 50e6 * np.cos(math.tau * (PHASES - centre)), rel=1e-4)
        assert ("stiffest about the phase 0.70" in said(case)) is noticed


@pytest.mark.parametrize(
    ("name", "factor", "words"),
    [
        ("stiffness_per_width", 1 / 20, ""),
        ("torsional_stiffness", BASE_RADIUS**2, "at the pinion"),
        ("stiffness", 1e3, "read in N/mm."),
        ("stiffness", 1e6, "read in N/m."),
    ],
)
def test_a_stiffness_of_another_kind_is_that_of_the_whole_mesh(name, factor, words):
    case = loaded({"mesh.stiffness_table": {"phase": STEP[:, 0].tolist(), name: (factor * STEP[:, 1]).tolist()}})
    assert stiffness(case) == pytest.approx(STEPPED)
    assert words in said(case) if words else not case.warnings


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ((STEP / [1, 20]).tolist(), "per face width, name the column stiffness [N/(mm·µm)]"),
        ((STEP * [math.tau / 25, 1]).tolist(), "pinion's angle in radians"),
        ([[phase / 20, 300 + phase] for phase in range(13)], "only 60 % of the mesh cycle"),
        ({"pinion_angle": [0, 6, 12, 18, 24], "stiffness": [170, 240, 270, 240, 170]}, "one tooth pair"),
    ],
)
def test_a_stiffness_that_does_not_suit_the_pair_has_its_cause_named(table, words):
    assert words in said(loaded({"mesh.stiffness_table": table}))


def test_each_stage_reads_the_tables_by_its_own_gears():
    stage = {"pair": PAIR["pair"], "gear": {"teeth": 47, "on": "idler"}, "pinion": {"teeth": 25, "on": "input"}}
    last = {"pair": PAIR["pair"], "gear": {"teeth": 60, "on": "output"}, "pinion": "first.gear"}
    train = {"stages": {"first": stage, "second": last}, "operation": PAIR["operation"]}
    settings = {
        "mesh.stiffness_table": {"pinion_angle": (14.4 * STEP[:, 0]).tolist(), "stiffness": STEP[:, 1].tolist()},
        "stages.first.gear.coast.topography": {"position": [-10, 0, 10], "deviation": [-9, 0, -5]},
    }
    case = loaded(settings, train)
    assert over_cycle(case.system.stages["first"].mesh.stiffness, PHASES, "") == pytest.approx(STEPPED)
    assert "stages.second: mesh.stiffness_table covers 1.88 mesh cycles" in said(case)
    assert said(case).count("hollow") == said(case).count("stages.first.gear.coast.deviation_sign") == 1
    assert 1e6 * flank_gap(case.system.stages["second"].pair, 0, 0, 0.07, 0.01) == pytest.approx(-9)

    own = {"phase": [0, 0.5], "stiffness": [400, 300]}
    second = loaded(settings | {"stages.second.mesh.stiffness_table": own}, train).system.stages["second"]
    assert second.mesh.stiffness == ((0, 400e6), (0.5, 300e6))
