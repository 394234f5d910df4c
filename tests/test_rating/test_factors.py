"""The factors of ISO 6336, beyond the worked examples in tests/published."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import case, internal_pair, pair_50, reducer
from published.rating import HELICAL, SCUFFING, SPUR
from ratings import by_iso
from scipy.optimize import brentq

from dynamics import GearShaft
from dynamics._rating import distribution, dynamic_load, flank, root, scuffing, sharing
from dynamics._rating.micropitting import gear_loss_factor
from dynamics._rating.root_form import root_form
from dynamics._rating.steel import Strength
from geometry import Gear, GearPair, GearpairWarning, InputError, Web

PLAIN = {
    "pair": {"module": 3, "helix_angle": 10, "face_width": 30},
    "pinion": {"teeth": 21, "profile_shift": 0.3, "tip_relief": 12},
    "gear": {"teeth": 64, "profile_shift": -0.1, "tip_relief": 5},
    "operation": {"speed": 3200, "input_torque": 210},
}


def iso(source, **settings):
    return by_iso(case(source, **settings)).summary["iso"]


def one(value):
    return np.array([float(value)])


@pytest.mark.parametrize(("teeth", "shift", "rounding"), [(12, 0.2, 0.25), (30, 0.0, 0.38), (150, -0.4, 0.1)])
def test_the_critical_section_on_the_outline_is_that_of_the_closed_form(teeth, shift, rounding):
    gear = Gear(teeth, shift, root_radius=rounding)
    form, angle = root_form(GearPair(1e-3, 0.01, gear, Gear(40), backlash=0.0), 0), math.radians(20)
    centre = rounding - 1.25 + shift
    land = math.pi / 4 - 1.25 * math.tan(angle) - (1 - math.sin(angle)) * rounding / math.cos(angle)
    offset = 2 / teeth * (math.pi / 2 - land) - math.pi / 3
    theta = brentq(lambda theta: theta - 2 * centre / teeth * math.tan(theta) + offset, 0.1, 1.3)
    chord = teeth * math.sin(math.pi / 3 - theta) + math.sqrt(3) * (centre / math.cos(theta) - rounding)
    radius = rounding + 2 * centre**2 / (math.cos(theta) * (teeth * math.cos(theta) ** 2 - 2 * centre))
    assert (1e3 * form.chord, 1e3 * form.fillet_radius) == pytest.approx((chord, radius), rel=1e-3)


def test_a_large_ring_has_the_section_of_a_rack_at_its_60_degree_tangent():
    form = root_form(GearPair(1e-3, 0.01, Gear(30), Gear(2000, root_radius=0.3), internal=True, backlash=0.0), 1)
    angle = math.radians(20)
    centre = math.pi / 4 + (1.25 - 0.3) * math.tan(angle) + 0.3 / math.cos(angle)
    assert (1e3 * form.chord, 1e3 * form.fillet_radius) == pytest.approx((2 * centre - 0.3, 0.3), rel=3e-3)
    assert form.load_angle == pytest.approx(angle, abs=3e-3)


@pytest.mark.parametrize("internal", [False, True])
def test_the_stress_at_the_inner_point_of_single_contact_is_hertzs(internal):
    """Or at the pitch point, if that lies lower, as it does on this ring's pinion."""
    ones = dict.fromkeys(("K_v", "K_Hbeta", "K_Halpha", "Z_epsilon"), 1)
    loaded = case(PLAIN, pair__helix_angle=0, pair__internal=internal, rating__factors=ones)
    pair = loaded.system.pair
    radius = pair.path.reduced_radius(min(pair.path.end - pair.base_pitch, pair.path.pitch_point))
    hertz = math.sqrt(210 / pair.base_radii[0] / 0.03 * pair.contact_modulus / (2 * math.pi * radius))
    assert by_iso(loaded).summary["iso"]["pinion"]["flank_stress_mpa"] == pytest.approx(hertz / 1e6)


def test_the_gears_may_swap_names():
    """The small gear then drives through a torque in coast, and the friction's heat is the same."""
    first = iso(PLAIN)
    swapped = PLAIN | {"pinion": PLAIN["gear"], "gear": PLAIN["pinion"]}
    second = iso(swapped, operation__speed=3200 * 21 / 64, operation__input_torque=-640)
    for own, other in (("pinion", "gear"), ("gear", "pinion")):
        assert second[other]["coast"] == pytest.approx(first[own]["drive"], rel=1e-6)
    for kind in ("scuffing", "micropitting"):
        assert second[kind] == pytest.approx(first[kind], rel=1e-6)


def test_the_dynamic_factor_above_the_main_resonance():
    """Example 7 of ISO/TR 6336-30, at 42 N/mm: N = 3.16 and K_v = 1.68."""
    load = one(41.7e3)
    stiffness = 15.84e9 * dynamic_load.light_load_factor(load)
    pitch, form = stiffness * 4.53e-6 / load, stiffness * 4.48e-6 / load
    assert stiffness == pytest.approx(12.7e9, rel=0.005)
    assert dynamic_load.dynamic_factor(one(3.16), load, 6.55, pitch, form, one(3)) == pytest.approx(1.68, abs=0.01)


def test_the_dynamic_factor_peaks_in_the_resonance_and_has_no_step_in_the_contact_ratio():
    ratios, load, each = np.linspace(0.1, 2, 96), np.full(96, 3e5), np.full(96, 0.5)
    below, above = (dynamic_load.dynamic_factor(ratios, load, total, each, each, each) for total in (2, 2.001))
    assert 0.85 < ratios[below.argmax()] <= 1.15
    assert below.max() == pytest.approx(1 + 0.5 * (0.32 + 0.34 + 0.9))
    assert above == pytest.approx(below, rel=0.04)


def test_a_web_softens_the_mesh_and_a_thin_rim_raises_the_root_stress():
    def webbed(rim):
        return pair_50(pinion={"web": Web(0.005, 0.06, 0.1425 - 2 * rim)})

    assert dynamic_load.blank_factor(webbed(0.015), 0) == pytest.approx(0.898, abs=1e-3)  # As in KISSsoft's example.
    height = 2.25 * 0.003
    assert [root.rim_factor(webbed(share * height), 0) for share in (1.199, 0.6)] == pytest.approx([1, 2.11], abs=5e-3)
    ring = internal_pair(gear=Gear(90, tip_diameter=0.353, bore=0.37 + 2 * 0.004 * 2))
    assert root.rim_factor(ring, 1) == pytest.approx(1.64, abs=5e-3)


def test_a_pinion_off_the_middle_or_overhung_is_more_misaligned():
    shaft = GearShaft(0.04, (-0.05, 0.05), 1e9)
    terms = [distribution.shaft_term(0.06, shaft, position) for position in (0, 0.02, -0.02, 0.08)]
    size = 0.1 / 0.06**2 * 1.5**4
    assert terms == pytest.approx([0, 0.48 * 0.02 * size, 0.48 * 0.02 * size, 1.33 * 0.03 * size])
    with pytest.warns(GearpairWarning, match="method C"):
        distribution.shaft_term(0.06, shaft, 0.04)


def test_crowning_and_end_relief_earn_their_credits():
    def credits(**pinion):
        return np.ravel(distribution.lead_credits(pair_50(pinion=pinion), one(6e-6), one(10e-6))).tolist()

    found = credits() + credits(crowning=5e-6) + credits(crowning=8e-6) + credits(end_relief=8e-6)
    assert found == pytest.approx([1, 1, 1, 0.5, 0.5, 0.5, 0.7, 0.7])


def test_a_hard_smooth_pinion_hardens_a_soft_gear_but_not_the_other_way():
    hard, soft = Strength(flank_rz=1e-6), Strength("through-hardened", hardness=300 / 0.95, flank_rz=6e-6)
    conditions = 4, 0.01, 220e-6, one(10)
    assert flank.work_hardening_factor(soft, hard, *conditions)[0] == pytest.approx(1.2 - 170 / 1700)
    assert flank.work_hardening_factor(hard, soft, *conditions)[0] == 1


@pytest.mark.parametrize("pair", [pair_50(), reducer(relieved=False)], ids=["spur", "helical"])
@pytest.mark.parametrize("reliefs", [(0, 0), (1, 1), (0.3, 0.8)])
def test_the_shares_of_all_tooth_pairs_add_up_to_the_load(pair, reliefs):
    """In the mean over the path, and but for the buttressing at its ends."""
    position = np.linspace(pair.path.start, pair.path.end, 4001)
    share = sharing.load_share(pair, position, *map(one, reliefs))[0]
    assert share.mean() * pair.contact_ratio == pytest.approx(1, abs=0.05 if pair.helix_angle else 1e-3)
    if reliefs == (0.3, 0.8):
        assert share[0] < share[-1]  # The contact starts on the gear's tip.


def test_the_contact_ratio_factor_is_the_mean_of_a_flash_that_grows_from_the_pitch_point():
    assert scuffing.contact_ratio_factor(0.972, 0.697) == pytest.approx(0.230, abs=1e-3)  # KISSsoft's example.
    for own, other in ((0.5, 0.5), (1, 0.6), (0.6, 1), (1.3, 0.7)):
        before, after = (scuffing.contact_ratio_factor(own + step, other + step) for step in (-1e-9, 1e-9))
        assert before == pytest.approx(after, rel=0.01)


def test_the_gear_loss_factor_is_the_mean_sliding_under_an_even_share():
    pair = internal_pair()
    position = np.linspace(pair.path.start, pair.path.end, 20001)
    in_double = (
        np.minimum(position - pair.path.start, pair.path.end - position) < (pair.contact_ratio - 1) * pair.base_pitch
    )
    first, second = pair.path.rolls(position)
    lost = np.abs(first - second / pair.ratio) * np.where(in_double, 0.5, 1) / pair.base_radii[0]
    assert gear_loss_factor(pair) == pytest.approx(lost.mean() * pair.contact_ratio, rel=0.03)


def test_the_permissible_film_is_that_of_the_fzg_test():
    """KISSsoft has a λ of 0.143 for this oil."""
    found = [iso(SCUFFING, oil__micropitting_stage=stage)["micropitting"] for stage in (10, 7)]
    assert found[0]["permissible_film_ratio"] == pytest.approx(0.143, rel=0.05)
    assert found[1]["safety"] < 0.6 * found[0]["safety"]


def test_tip_relief_cools_the_contact_and_a_given_bulk_temperature_is_taken():
    plain, relieved = (iso(SCUFFING, pinion__tip_relief=size, gear__tip_relief=size)["scuffing"] for size in (0, 49))
    assert relieved["contact_temperature_c"] < plain["contact_temperature_c"] - 4
    assert relieved["integral_temperature_c"] < plain["integral_temperature_c"] - 4
    assert iso(SCUFFING, operation__bulk_temperature=120)["micropitting"]["bulk_temperature_c"] == pytest.approx(120)


def test_every_factor_can_be_overridden_and_then_changes_a_result():
    def outcome(rating):
        figures = [rating[side][f"{mode}_safety"] for side in ("pinion", "gear") for mode in ("flank", "root")]
        return [*figures, *rating["scuffing"].values(), *rating["micropitting"].values()]

    plain = iso(SPUR)
    for owner in (plain, plain["gear"]):
        for key, value in owner["factors"].items():
            changed = iso(SPUR, **{f"rating__factors__{key}": 0.8 * value})
            assert (changed if owner is plain else changed["gear"])["sources"][key] == "overridden"
            assert outcome(changed) != pytest.approx(outcome(plain), rel=1e-5), key


def test_an_override_of_one_gear_scales_its_limit_alone():
    plain, changed = iso(HELICAL), iso(HELICAL, rating__factors={"Z_NT": 1, "y_m": [1, 0.5]})
    assert changed["pinion"]["flank_safety"] == pytest.approx(plain["pinion"]["flank_safety"] / 0.91005, rel=1e-4)
    shares = [changed[side]["root_safety"] / plain[side]["root_safety"] for side in ("pinion", "gear")]
    assert shares == pytest.approx([1, 0.5])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rating__factors__K_w": 1}, "k_w is no factor"),
        ({"rating__factors__K_v": 0}, "K_v must be"),
        ({"rating__factors__K_v": [1, 2]}, "K_v takes one number"),
        ({"rating__factors": 3}, "must be a table"),
        ({"pinion__strength__hardness": 60}, "with its scale"),
        ({"pinion__strength__hardness": "600 HRC"}, "20 to 70 HRC"),
        ({"pinion__hardness": "60 HRC"}, "pinion.strength.hardness"),
        ({"gear__material": "bronze"}, "strength.flank_limit"),
    ],
)
def test_bad_input_names_its_key(settings, message):
    with pytest.raises(InputError, match=message):
        iso(PLAIN, **settings)


def test_the_steel_follows_from_what_is_given():
    def pinion(**settings):
        result = by_iso(case(PLAIN, **settings))
        steel = result.summary["gears"]["pinion"]
        return steel["treatment"], round(steel["flank_limit_mpa"]), " ".join(result.findings() + result.warnings)

    assert pinion()[:2] == ("case-carburized", 1500)
    assert "Assumed: a typical case-carburized steel" in pinion()[2]
    assert pinion(pinion__strength__hardness="310 HV")[:2] == ("through-hardened", 780)  # As in example 3.
    assert "Assumed: a typical through-hardened steel (σ_Hlim 780" in pinion(rating__hardness="310 HV")[2]
    assert pinion(rating__hardness=170)[:2] == ("normalized", 360)
    assert pinion(rating__hardness=60)[0] == pinion(rating__hardness="60 HRC")[0] == "case-carburized"
    assert "read as HRC" in pinion(rating__hardness=60)[2]


def test_the_class_sets_the_load_factors_and_buckinghams_error():
    fine, coarse = (by_iso(case(PLAIN, pinion__quality=grade, gear__quality=grade)).summary for grade in (4, 8))
    assert all(coarse["iso"]["factors"][key] > 1.05 * fine["iso"]["factors"][key] for key in ("K_v", "K_Hbeta"))
    assert coarse["deformation_factor_n_per_mm"] == pytest.approx(4 * fine["deformation_factor_n_per_mm"], rel=0.05)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pair__helix_angle": 35}, "helix angles up to 30"),
        ({"oil__name": "ISO VG 1000"}, "10 to 500"),
        ({"operation__speed": 100}, "wear"),
        ({"operation__speed": 20000}, "50 m/s"),
        ({"gear__root": "circular", "gear__root_radius": 0}, "notch parameter"),
        ({"pinion__bore": 52}, "rim is thinner"),
    ],
)
def test_a_factor_warns_outside_its_range(settings, message):
    assert message in " ".join(by_iso(case(PLAIN, **settings)).warnings)


def test_a_dry_pair_has_no_scuffing_and_a_housing_sets_the_oils_temperature():
    assert iso(PLAIN, lubrication__method="none")["scuffing"] is None
    cooled, warm = (iso(PLAIN, housing__heat_transfer=size)["micropitting"] for size in (100, 10))
    assert warm["bulk_temperature_c"] > cooled["bulk_temperature_c"] + 20


def test_deep_teeth_step_down_at_a_contact_ratio_of_two():
    deep = pair_50(both={"addendum": 1.25, "dedendum": 1.5})
    assert (root.load_distribution_factor(pair_50()), root.load_distribution_factor(deep)) == (1, 0.7)
    assert root.deep_tooth_factor(deep, 4, "analysed") < 1 == root.deep_tooth_factor(deep, 5, "analysed")
    assert root.load_distribution_factor(replace(deep, helix_angle=1e-6)) == pytest.approx(math.sqrt(0.5), rel=1e-4)
