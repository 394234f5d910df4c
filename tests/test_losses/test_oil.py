import numpy as np
import pytest
from pairs import case

import scenarios
from geometry import GearpairWarning, InputError
from losses import Oil
from losses._oil import OILS

DRY = {
    "pair": {"module": 2, "face_width": 17},
    "pinion": {"teeth": 30},
    "gear": {"teeth": 30},
    "operation": {"speed": 1000, "input_torque": 5},
    "material": {"name": "pom"},
    "mesh": {"friction": 0.28},
    "lubrication": {"method": "none"},
}


def oil_of(**settings):
    return case("spur-50", **{f"oil__{key}": value for key, value in settings.items()}).system.lubrication.oil


def test_walther_passes_through_the_data_sheet_and_matches_a_chart_between():
    at = {celsius: Oil.named("ISO VG 220", 273.15 + celsius).viscosity for celsius in (40, 70, 100)}
    assert (at[40], at[100]) == pytest.approx((220e-6, 19e-6))
    assert at[70] == pytest.approx(52e-6, rel=0.03)
    with pytest.warns(GearpairWarning, match="Walther"):
        Oil.named("ISO VG 100", 273.15 + 200)


@pytest.mark.parametrize("name", [name for name in OILS if name.startswith("ISO")])
def test_a_grade_is_named_after_its_viscosity_at_40(name):
    assert oil_of(name=name, temperature=40).viscosity == pytest.approx(1e-6 * float(name.split()[-1]))


@pytest.mark.parametrize("celsius", [0, 55, 130])
def test_an_oil_moves_along_its_own_walther_line(celsius):
    moved, named = Oil.named("ATF", 343.15).at(273.15 + celsius), Oil.named("ATF", 273.15 + celsius)
    assert vars(moved) == pytest.approx(vars(named))
    slope = np.log(moved.at(moved.temperature - 0.01).viscosity / moved.at(moved.temperature + 0.01).viscosity) / 0.02
    assert moved.temperature_viscosity == pytest.approx(slope, rel=1e-5)


def test_the_base_sets_friction_film_and_thinning():
    plain, mineral, pao, glycol = (
        oil_of(base=base, temperature=100) for base in (None, "mineral", "pao", "polyglycol")
    )
    assert [oil.lubricant_factor for oil in (plain, mineral, pao, glycol)] == [1, 0.846, 0.65, 0.585]
    assert [1e6 * oil.viscosity for oil in (mineral, pao, glycol)] == pytest.approx([19, 26, 40], rel=0.03)
    assert [1e9 * oil.alpha for oil in (mineral, pao, glycol)] == pytest.approx([14.9, 11.4, 9.5], rel=0.01)
    assert glycol.density > 950 > mineral.density > pao.density
    assert oil_of(base="pao", lubricant_factor=0.9).lubricant_factor == 0.9


@pytest.mark.parametrize("written", ["13 cP", "13 mPa·s", "13 mPa s", "0.013 Pa.s"])
def test_a_dynamic_viscosity_is_kept_whatever_the_density(written):
    for density in ({}, {"density": 800}, {"density_15": "0.95 g/cm³"}, {"base": "polyglycol"}):
        assert oil_of(viscosity=written, temperature=90, **density).dynamic_viscosity == pytest.approx(0.013)


def test_two_dynamic_viscosities_each_take_their_own_density():
    at = [oil_of(viscosity_40="88 cP", viscosity_100="9 cP", temperature=celsius) for celsius in (40, 100)]
    assert [oil.dynamic_viscosity for oil in at] == pytest.approx([0.088, 0.009])


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"viscosity": "-3 cP"}, "oil.viscosity"),
        ({"viscosity": "0 cP"}, "oil.viscosity"),
        ({"viscosity": "13 MPa"}, "oil.viscosity"),
        ({"viscosity": "13 cP", "density": 1}, "oil.density"),
        ({"base": "olive"}, "oil.base"),
    ],
)
def test_a_bad_oil_is_refused_by_its_key(settings, key):
    with pytest.raises(InputError, match=key):
        oil_of(**settings)


def test_a_dry_pair_has_no_film():
    result = scenarios.contact(DRY)
    assert [result.summary[key] for key in ("film_least_um", "film_ratio_min", "regime_worst")] == [None, None, "dry"]
    assert not any(result.summary["film_min_um"])
    assert not [warning for warning in result.warnings if "film" in warning]
    assert "no oil film" in " ".join(result.findings())
    with pytest.raises(InputError, match="dry"):
        scenarios.film(DRY)
    assert scenarios.contact(DRY | {"oil": {"name": "ISO VG 220"}}).summary["film_least_um"] > 0


def test_a_dry_pair_in_a_housing_has_no_oil_to_warm():
    said = " ".join(
        scenarios.losses(DRY | {"housing": {"heat_transfer": 5}}, speeds=[500, 1000], torques=[5, 10]).findings()
    )
    assert "The housing settles at" in said
    assert "The oil" not in said


@pytest.mark.parametrize(
    ("settings", "dry"),
    [
        ({}, True),
        ({"pinion.material": "steel"}, True),
        ({"material": "bronze"}, False),
        ({"oil.viscosity_40": 100}, False),
        ({"lubrication.gear_immersion": 10}, False),
        ({"mesh.friction": "schlenk"}, False),
    ],
)
def test_plastic_gears_run_dry_unless_the_case_speaks_of_oil(settings, dry):
    assert scenarios.load_case(DRY, {"lubrication.method": None} | settings).system.lubrication.oil.dry is dry


@pytest.mark.parametrize(("base", "cool", "usual"), [("mineral", 120, 12.6), ("mineral", 220, 19), ("pao", 220, 26)])
def test_one_viscosity_thins_as_is_typical_of_its_base(base, cool, usual):
    hot = case("spur-50", oil__viscosity_40=cool, oil__base=base, oil__temperature=100)
    assert hot.system.lubrication.oil.viscosity == pytest.approx(1e-6 * usual, rel=0.03)
    assert hot.system.lubrication.oil.at(313.15).viscosity == pytest.approx(1e-6 * cool)
    assert any("oil.viscosity_100 is not given" in warning for warning in hot.warnings)


@pytest.mark.parametrize("torque", [1, 100])
def test_the_films_agree_with_each_other_where_the_inlet_is_hot(torque):
    result = scenarios.contact(case("spur-50", operation__speed=6000, operation__input_torque=torque))
    table, roughness = result.tables["contact"], 1.25 * 0.4 * 2**0.5
    assert table["inlet_heating_factor"].max() < 0.7
    assert np.all(table["film_min_um"] <= table["film_central_um"])
    assert table["film_ratio"] == pytest.approx(table["film_min_um"] / roughness)
    assert result.summary["film_ratio_min"] == pytest.approx(result.summary["film_least_um"] / roughness)


def test_the_least_film_is_dowsons_with_inlet_heating():
    loaded = case("spur-50", operation__speed=4000, oil__viscosity=50, oil__density=860, oil__pressure_viscosity=17)
    s = scenarios.contact(loaded, [0.0]).summary
    radius, speed, modulus = 1e-3 * s["reduced_radius_mm"][0], s["speed_pinion_m_per_s"][0], 207e9 / 0.91
    groups = 0.043 * speed / modulus / radius, 17e-9 * modulus, 1e3 * s["load_n_per_mm"][0] / modulus / radius
    dowson = 2.65 * radius * groups[0] ** 0.7 * groups[1] ** 0.54 * groups[2] ** -0.13
    heating = np.exp(-0.75 * 0.04 * 0.043 * speed**2 / (4 * 0.14))
    assert s["film_min_um"][0] == pytest.approx(1e6 * dowson * heating, rel=0.002)


def test_oil_expands_with_heat_as_in_the_petroleum_tables():
    """ASTM D1250 (recalled): ρ = ρ15·exp(−a·ΔT·(1 + 0.8·a·ΔT)), with a = 0.6278/ρ15."""
    growth = 0.6278 / 890 * 75
    expected = 890 * np.exp(-growth * (1 + 0.8 * growth))
    assert Oil.named("ISO VG 220", 363.15).density == pytest.approx(expected, rel=0.003)
    assert Oil.named("ISO VG 220", 300.0).at(363.15).density == pytest.approx(expected, rel=0.003)
