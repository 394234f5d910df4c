from dataclasses import replace

import pytest
from pairs import RPM, case, losses_of

import scenarios
from dynamics import Operation, steady_losses
from dynamics._efficiency.heat import at_working_temperature
from geometry import InputError
from losses._heat import _fixed_point, bulk_rise

SEALED = {"mesh__friction": 0, "pinion__seal_diameter": 40, "gear__seal_diameter": 40, "operation__speed": 2000}


def total_loss(summary):
    return sum(value for key, value in summary.items() if key.startswith("loss_"))


def test_without_a_housing_the_temperature_is_the_given_one():
    loaded = case("fzg-c")
    assert at_working_temperature(loaded.system, loaded.operation) is loaded.system
    summary = scenarios.losses(loaded).summary
    assert (summary["oil_temperature_c"], summary["bulk_temperature_c"]) == pytest.approx((90, 90))


def test_a_constant_loss_warms_the_oil_by_newtons_law():
    summary = losses_of(case("spur-50", **SEALED, housing__heat_transfer=2, housing__ambient=35)).summary
    assert summary["oil_temperature_c"] == pytest.approx(35 + 49.216 / 2)


@pytest.mark.parametrize(("heat_transfer", "ambient"), [(3, 20), (8, 40), (100, -30)])
def test_the_losses_are_those_of_the_oil_at_the_temperature_that_they_cause(heat_transfer, ambient):
    settings = {"mesh__friction": "schlenk", "oil__density": None, "operation__speed": 2500}
    housed = losses_of(case("fzg-c", **settings, housing={"heat_transfer": 2 * heat_transfer, "ambient": ambient}))
    temperature = housed.summary["oil_temperature_c"]
    given = losses_of(case("fzg-c", **settings, oil__temperature=temperature)).summary
    assert total_loss(given) == pytest.approx(2 * heat_transfer * (temperature - ambient), rel=0.002)
    assert housed.summary["loss_churning_w"] == pytest.approx(given["loss_churning_w"], rel=0.002)


def test_a_jet_carries_heat_away_from_its_supply_temperature():
    loaded = case("lasri", housing__heat_transfer=10)
    summary = losses_of(loaded).summary
    warm = summary["oil_temperature_c"]
    assert total_loss(summary) == pytest.approx(10 * (warm - 20) + 860 * 2000 * 2 / 6e4 * (warm - 40))
    assert any("oil.viscosity_40" in warning for warning in loaded.warnings)
    heated = at_working_temperature(loaded.system, loaded.operation)
    assert heated.lubrication.oil.temperature == pytest.approx(warm + 273.15, abs=0.03)
    assert at_working_temperature(heated, loaded.operation) == heated


def test_the_balance_is_found_where_plain_iteration_would_swing_for_ever():
    assert _fixed_point(lambda kelvin: 300 + 60 * 2 ** ((330 - kelvin) / 5), 450.0) == pytest.approx(334.08, abs=0.02)


def test_a_housing_that_cannot_cope_is_refused():
    with pytest.raises(InputError, match=r"housing\.heat_transfer"):
        scenarios.losses(case("fzg-c", housing__heat_transfer=0.2))


def test_a_transient_keeps_the_temperature_of_its_start():
    system = case("fzg-c", housing__heat_transfer=5, housing__ambient=15).system
    from_rest = at_working_temperature(system, Operation(lambda time: 100 * time, 200.0))
    assert from_rest.lubrication.oil.temperature == pytest.approx(288.15, abs=0.03)
    slowing = at_working_temperature(system, Operation(lambda time: 1500 * RPM - time, 200.0))
    assert slowing.lubrication.oil.temperature == steady_losses(system, Operation(1500 * RPM, 200.0)).oil_temperature


def test_the_teeth_are_warmer_than_the_oil_by_osters_formula():
    loaded = case("fzg-c", housing__heat_transfer=5)
    summary = losses_of(loaded).summary
    rise = 7400 * (summary["loss_friction_w"] / 1e3 / (91.5 * 14)) ** 0.72 / 1.2
    assert summary["bulk_temperature_c"] - summary["oil_temperature_c"] == pytest.approx(rise, rel=1e-3)
    contact = scenarios.contact(loaded, [0.0]).summary
    assert contact["conjunction_temperature_c"][0] == pytest.approx(summary["bulk_temperature_c"], abs=0.05)
    given = losses_of(loaded.with_settings({"operation.bulk_temperature": 120})).summary
    assert given["bulk_temperature_c"] == pytest.approx(120)

    pair, bath = loaded.system.pair, loaded.system.lubrication
    others = replace(bath, method="jet"), replace(bath, pinion_immersion=0.2, gear_immersion=0.2)
    assert [bulk_rise(pair, other, 300) / bulk_rise(pair, bath, 300) for other in others] == pytest.approx([1.2, 0.2])
