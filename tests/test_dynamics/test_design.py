"""The search for a micro-geometry, against the ordinary statics and against what is known of relief."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import internal_pair, pair_50
from scipy.stats import qmc

from dynamics import Force, GearShaft, Mesh, Operation, System, static_mesh
from dynamics._contact.conditions import StaticContact
from dynamics._contact.relief import best_relief
from dynamics._design.flank_statics import HARMONICS, FlankStatics, fine_statics, flanks_of
from dynamics._design.gaps import Trial
from dynamics._design.goal import MODIFICATIONS, TOLERANCES, Condition, Goal
from dynamics._design.merit import Limits, levels
from dynamics._design.review import review
from dynamics._design.sampling import latin_hypercube, sobol
from dynamics._design.search import Effort, search
from dynamics._design.space import SHALLOWEST, SHORTEST, STEEPEST, Design, Space
from geometry import Coast, Relief
from geometry._modifications import flank_gap

UM = 1e-6
BRIEF = Effort(trials=8, starts=1, finalists=1, steps=15, thinning=8)
SHAFT = GearShaft(0.03, (0.03, 0.13), 300e6)
MODIFIED = {"tip_relief": Relief(12 * UM), "crowning": 5 * UM, "lead_slope": 3 * UM}
SYSTEMS = {
    "on a shaft": System(pair_50(MODIFIED), pinion_support=SHAFT),
    "helical": System(pair_50(MODIFIED | {"coast": Coast(crowning=9 * UM)}, helix_angle=0.3), Mesh("cosine")),
    "internal": System(internal_pair(misalignment=6 * UM), Mesh("cosine", error_amplitude=UM)),
}


def statics_for(system, torque):
    return fine_statics(system, Goal((torque,)), int(torque < 0))


def read(statics, gaps, *conditions):
    return statics.read([[Trial(gaps, condition) for condition in conditions]])


def fitted(system, choice):
    return replace(system, pair=replace(system.pair, pinion=choice.flanks[0], gear=choice.flanks[1]))


@pytest.mark.parametrize("torque", [200, -120])
@pytest.mark.parametrize("name", SYSTEMS)
def test_a_deviation_on_the_bench_is_the_statics_of_gears_made_so(name, torque):
    system, flank = SYSTEMS[name], int(torque < 0)
    flank_statics, (pinion, gear) = statics_for(system, torque), flanks_of(system, flank)
    deviations = ("misalignment", -10 * UM), ("crowning", 2 * UM), ("profile_slope", -3 * UM)
    gaps = flank_statics.gaps((pinion, gear), dict.fromkeys(TOLERANCES, 20 * UM))
    reading = read(flank_statics, gaps, Condition(torque, deviations))

    pinion = replace(pinion, crowning=pinion.crowning + 2 * UM, profile_slope=-3 * UM)
    made = replace(system, pair=replace(system.pair, pinion=pinion, misalignment=system.pair.misalignment - 10 * UM))
    statics = static_mesh(made, torque)
    assert reading.harmonics[0] == pytest.approx(statics.ste_harmonics[:HARMONICS], rel=1e-3, abs=1e-4 * UM)
    assert reading.tips.max() / reading.peak[0] == pytest.approx(statics.flank.tip_share, abs=1e-3)
    assert reading.edges.max() / reading.peak[0] == pytest.approx(statics.flank.edge_share, abs=1e-3)
    pressure = StaticContact(made, Operation(100.0, torque), statics.flank).maps().pressure
    assert flank_statics.curvature.involute_pressure(reading.load).max() == pytest.approx(pressure.max(), rel=1e-4)
    roots = [root.stress.max() if root else 0 for root in statics.root_stresses]
    assert reading.roots[0].max(axis=1) == pytest.approx(roots, rel=1e-3)


@pytest.mark.parametrize(
    ("helix", "sign", "forces"),
    [(0.0, 1, ()), (0.3, -1, ()), (0.0, 1, (Force({"x_1": 1}, lambda x, rate, time: 3e17 * x**3),))],
    ids=["spur", "helical in coast", "stiffening support"],
)
def test_a_chain_of_trials_gives_the_ordinary_statics_of_each(helix, sign, forces):
    """The shaft tilts with the moment of the load, which the misalignment moves."""
    system = System(pair_50(MODIFIED, helix_angle=helix), Mesh("cosine"), pinion_support=SHAFT, forces=forces)
    statics, chain = statics_for(system, sign * 200), [(200, 0.0), (200, -0.5), (150, -25.0)]
    gaps = statics.gaps(flanks_of(system, statics.flank), {"misalignment": UM})
    found = read(statics, gaps, *(Condition(sign * torque, (("misalignment", size * UM),)) for torque, size in chain))
    for trial, (torque, size) in enumerate(chain):
        ordinary = static_mesh(replace(system, pair=replace(system.pair, misalignment=size * UM)), sign * torque)
        middle = len(statics.face) // 2
        halves = [half.max(axis=1) for half in np.split(ordinary.flank.at(statics.path), [middle], axis=1)]
        assert found.load[trial] == pytest.approx(np.transpose(halves), abs=1e-3 * found.peak[trial])
        assert found.peak[trial] == pytest.approx(ordinary.flank.passage.max(), rel=1e-3)
        assert found.ste[trial] == pytest.approx(ordinary.ste, abs=1e-3 * UM)


@pytest.mark.parametrize("forces", [(), (Force({"x_1": 1}, lambda x, rate, time: 3e17 * x**3),)])
def test_the_rough_statics_follow_the_tilt_of_a_shaft(forces):
    system, readings = replace(SYSTEMS["on a shaft"], forces=forces), []
    for is_rough in (False, True):
        statics, (pinion, gear) = FlankStatics(system, Goal((200,)), 0, 16, is_rough=is_rough), system.pair.gears
        for slope in (0, -25 * UM):
            reading = read(statics, statics.gaps((replace(pinion, lead_slope=slope), gear), {}), Condition(200))
        readings.append(reading)
    assert readings[1].load == pytest.approx(readings[0].load, abs=1e-3 * readings[0].peak[0])


def test_the_levels_do_not_depend_on_the_threads(monkeypatch):
    system, goal, found = SYSTEMS["on a shaft"], Goal((100, 200), {"misalignment": 10 * UM}), []
    for threads in "13":
        monkeypatch.setenv("GEARPAIR_THREADS", threads)
        statics = FlankStatics(system, goal, 0, 16, is_rough=True)
        space = Space(statics, goal)
        designs = [space.gaps(space.likely(shares, "linear")) for shares in sobol(4, len(space.variables))]
        found.append([levels(statics, designs, goal.conditions(0)) for _ in range(2)])
    assert np.array_equal(*found)


def test_the_samples_are_sobol_s_and_a_latin_hypercube():
    assert np.array_equal(sobol(256, 10), qmc.Sobol(10, scramble=False).random(256))
    slices = np.sort(np.ceil(48 * latin_hypercube(48, 3, seed=5)), axis=0)
    assert (np.arange(1, 49) == slices.T).all()


def modified_pressure(pair, load):
    """Along the path under an even line load, with the curvature and without."""
    statics = FlankStatics(System(pair, Mesh("cosine")), Goal((100,)), 0, 4)
    ratios = statics.curvature_ratios([Trial(statics.gaps(pair.gears, {}), Condition(100))])
    loads = np.full((len(statics.path), 1), load)
    return (
        statics.path,
        statics.curvature.pressure(loads[None], ratios)[0, :, 0],
        statics.curvature.involute_pressure(loads)[:, 0],
    )


@pytest.mark.parametrize("helix", [0, 0.4])
@pytest.mark.parametrize(("index", "place"), [(0, 140), (1, 20)])
def test_a_parabolic_relief_has_the_curvature_of_the_circle_through_its_points(helix, index, place):
    pair = pair_50(helix_angle=helix)
    name = ("pinion", "gear")[index]
    pair = replace(pair, **{name: replace(pair.gears[index], tip_relief=Relief(40 * UM, "long", "parabolic"))})
    path, pressure, plain = modified_pressure(pair, 3e5)

    rolls = pair.path.rolls(path[place])
    roll, base = rolls[index] + np.array([-1e-4, 0, 1e-4]), pair.base_radii[index]
    left = roll - flank_gap(pair, index, 0, np.hypot(base, roll), 0.0)
    a, b, c = (base - 1j * left) * np.exp(1j * roll / base)
    curvature = 2 * abs(((b - a).conjugate() * (c - a)).imag) / abs((b - a) * (c - b) * (a - c))
    expected = math.sqrt((curvature + 1 / rolls[1 - index]) / (1 / rolls[0] + 1 / rolls[1]))
    assert expected > 1.04
    assert pressure[place] / plain[place] == pytest.approx(expected, rel=2e-3)
    assert pressure[160 - place] == pytest.approx(plain[160 - place])


@pytest.mark.parametrize("load", [1e5, 6e5])
def test_the_start_of_a_linear_relief_is_as_wide_as_a_wedge_on_a_cylinder(load):
    """A cylinder carries π·E′·a²/(8R) and a wedge that turns by θ carries E′·θ·a/4 (Johnson 1985, 4.2 and 5.2)."""
    pair = pair_50({"tip_relief": Relief(25 * UM, "long", "linear")})
    length = (pair.contact_ratio - 1) * pair.base_pitch
    start, modulus = pair.path.end - length, pair.contact_modulus
    turn, radius = 25 * UM / length * pair.base_radii[0] / start, pair.path.reduced_radius(start)
    width = np.roots([math.pi * modulus / (8 * radius), modulus * turn / 4, -load]).max()
    path, pressure, plain = modified_pressure(pair, load)
    near = np.abs(path - start) < 1e-3
    assert pressure[near].max() == pytest.approx(2 * load / (math.pi * width), rel=0.015)
    assert pressure[near].max() > 1.1 * plain[near].max()


def test_a_relief_that_only_moves_the_tip_is_seen_and_cannot_be_chosen():
    pair = pair_50()
    start = 2 * float(pair.teeth[0].radius(pair.path.end - 0.45e-3))
    gamed = pair_50(both={"tip_relief": Relief(70 * UM, start, "linear")})
    statics = statics_for(System(gamed), 200)
    gaps = statics.gaps(gamed.gears, {})
    assert read(statics, gaps, Condition(200)).tips.max() == 0
    assert Limits.reached(levels(statics, [gaps], [Condition(200)])[0]).tips > Goal(()).tip_limit

    ramps = [
        np.clip((statics.path - pair.path.start) / pair.base_pitch - 0.3, 0, None) / length for length in (0.05, 0.3)
    ]
    steep, gentle = (statics.tip_regions(np.minimum(ramp, 1))[0] for ramp in ramps)
    assert steep == pytest.approx(1 - 0.05 / 0.25, abs=0.08)
    assert gentle == pytest.approx(0)

    space = Space(statics, Goal((1500,), free=("tip_relief",)))
    assert not space.can_be_ground(gamed.gears)
    (_, deepest), (shortest, _) = space.bounds[:2]
    for depth in (0.1, 2.0, deepest):
        relief = space.flanks(Design(np.array([depth, shortest] * 2), "linear"))[0].tip_relief
        length = pair.path.end - pair.teeth[0].roll(relief.start / 2)
        assert length >= max(SHORTEST * (pair.path.end - pair.path.start), relief.amount / STEEPEST)


def test_the_weights_choose_the_torque_that_is_quiet():
    system, quotients = System(pair_50(), Mesh("cosine")), []
    for light in (0.98, 0.02):
        goal = Goal((80, 240), free=("tip_relief",), pressure_limit=5e9, weights={80: light, 240: 1 - light})
        (choice,) = search(system, goal, effort=replace(BRIEF, trials=4, steps=8, thinning=16))
        ripples = [
            math.hypot(*static_mesh(fitted(system, choice), each).ste_harmonics[:HARMONICS]) for each in (80, 240)
        ]
        assert choice.worst.ripple == pytest.approx(math.sqrt(np.dot([light, 1 - light], np.square(ripples))), rel=1e-3)
        quotients.append(ripples[0] / ripples[1])
    assert quotients[0] < 0.5
    assert quotients[1] > 2


@pytest.mark.parametrize("shape", ["linear", "parabolic"])
@pytest.mark.parametrize("torque", [200, -200])
@pytest.mark.parametrize("name", ["helical", "internal"])
def test_the_fast_gap_of_a_design_is_that_of_its_gears(name, torque, shape):
    flank_statics = statics_for(SYSTEMS[name], torque)
    space = Space(flank_statics, Goal((torque,), {"tip_relief": UM}, MODIFICATIONS))
    design = space.likely(np.random.default_rng(1).random(len(space.variables)), shape)
    design.x[np.abs(design.x) * space.deflection < SHALLOWEST] = 0.0
    fast, drawn = space.gaps(design), flank_statics.gaps(space.flanks(design), {"tip_relief": UM})
    assert np.abs(fast.nominal - drawn.nominal).max() < 0.02 * space.deflection
    assert np.abs(fast.deviations["tip_relief"] - drawn.deviations["tip_relief"]).max() < 0.01


@pytest.mark.parametrize(("depth", "made"), [(12, 8), (3, 0), (0, 0)])
def test_a_relief_deviates_by_its_tolerance_but_never_below_nothing(depth, made):
    def relieved(amount):
        return System(pair_50(both={"tip_relief": Relief(amount * UM, "short")}), Mesh("cosine"))

    flank_statics = statics_for(relieved(depth), 200)
    gaps = flank_statics.gaps(flanks_of(relieved(depth), 0), {"tip_relief": 4 * UM})
    reading = read(flank_statics, gaps, Condition(200, (("tip_relief", -4 * UM),)))
    assert reading.ste[0] == pytest.approx(static_mesh(relieved(made), 200).ste, rel=1e-5)


def test_the_review_s_curves_are_the_worst_of_trials_solved_one_by_one():
    system, goal = SYSTEMS["helical"], Goal((100, 200), {"misalignment": 8 * UM, "crowning": 2 * UM})
    found, statics = review(system, goal, 0), statics_for(system, 200)
    gaps = statics.gaps(system.pair.gears, goal.tolerances)
    specimen = tuple(zip(goal.tolerances, (2 * latin_hypercube(48, 2, 0)[30] - 1) * [8 * UM, 2 * UM], strict=True))
    corners = [each.deviations for each in goal.conditions(0) if each.torque == 200]
    for curve, place, conditions in (
        (found.nominal, 2, [Condition(60)]),
        (found.toleranced, 2, [Condition(60, corner) for corner in corners]),
        (found.over_misalignment, 0, [Condition(torque, (("misalignment", -12 * UM),)) for torque in goal.torques]),
        (found.specimens, 30, [Condition(torque, specimen) for torque in goal.torques]),
    ):
        alone = statics.read([[Trial(gaps, condition)] for condition in conditions])
        assert curve.first_harmonic[place] == pytest.approx(alone.harmonics[:, 0].max(), rel=1e-4)
        assert curve.pressure[place] == pytest.approx(alone.pressure.max(), rel=1e-4)
    assert found.worst_pressure.max() == pytest.approx(found.judged.pressure.max(), rel=1e-4)


def test_one_torque_leads_to_long_relief():
    """Harris (1958): for pairs that are springs of one stiffness, the error is flat if linear relief runs from the end
    of single contact to the deflection of one pair. These pairs are softer at their ends, so that can be bettered:
    in the middle of double contact, each carries half the load at a depth of the error less half the relief."""
    system = System(pair_50(), Mesh("cosine"))
    pair, deflection = system.pair, static_mesh(system, 200).ste.max()
    harris = static_mesh(replace(system, pair=pair_50(both={"tip_relief": Relief(deflection, "long")})), 200)
    (choice,) = search(system, Goal((200,), free=("tip_relief",), pressure_limit=5e9), effort=BRIEF)
    assert np.ptp(static_mesh(fitted(system, choice), 200).ste) < np.ptp(harris.ste)

    reliefs = [gear.tip_relief for gear in choice.flanks]
    lengths = [pair.path.rolls(pair.path.end)[0] - pair.teeth[0].roll(relief.start / 2) for relief in reliefs]
    assert {relief.shape for relief in reliefs} == {"linear"}
    other = best_relief(system, 200)
    other_length = pair.path.end - pair.teeth[0].roll(other.pair.pinion.tip_relief.start / 2)
    assert lengths == pytest.approx([other_length] * 2, rel=0.15)
    assert min(lengths) > (pair.contact_ratio - 1) * pair.base_pitch
    assert choice.worst.ripple <= math.hypot(*static_mesh(other, 200).ste_harmonics[:HARMONICS])
    softer = math.cos(0.5 / math.sqrt((1 + pair.contact_ratio / 2) ** 2 / 2 - 1))
    assert [relief.amount for relief in reliefs] == pytest.approx([deflection * (2 - 1 / softer)] * 2, rel=0.15)


@pytest.mark.parametrize(("torque", "sign"), [(200, -1), (-200, 1)])
def test_the_lead_slope_cancels_a_known_misalignment(torque, sign):
    system = System(pair_50(misalignment=20 * UM), Mesh("cosine"))
    (choice,) = search(system, Goal((torque,), free=("lead_slope",)), effort=BRIEF)
    assert choice.flanks[0].lead_slope == pytest.approx(sign * 20 * UM, rel=0.1)


def test_the_lead_slope_centres_the_load_on_an_overhung_shaft():
    system = System(pair_50(), pinion_support=SHAFT)
    (choice,) = search(system, Goal((200,), free=("crowning", "lead_slope")), effort=BRIEF)
    before, after = static_mesh(system, 200), static_mesh(fitted(system, choice), 200)
    assert abs(after.load_centre) < 0.15 * abs(before.load_centre)
    assert after.flank.edge_share <= Goal(()).edge_limit


def test_the_answer_stays_with_more_phases_and_other_trials():
    system, goal = System(pair_50()), Goal((100, 250), free=("profile_crowning", "crowning"))
    (usual,) = search(system, goal, effort=replace(BRIEF, thinning=Effort().thinning))
    (finer,) = search(system, goal, effort=replace(BRIEF, trials=4, thinning=2))
    assert usual.worst.ripple == pytest.approx(finer.worst.ripple, rel=0.05)
    assert usual.worst.pressure == pytest.approx(finer.worst.pressure, rel=0.02)


def test_a_start_that_cannot_be_beaten_is_kept():
    system = System(pair_50(), Mesh("cosine"))
    (choice,) = search(system, Goal((200,), free=("lead_slope",)), effort=BRIEF)
    assert choice.kept
    assert choice.worst.ripple == pytest.approx(math.hypot(*static_mesh(system, 200).ste_harmonics[:HARMONICS]))
