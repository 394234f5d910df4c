import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import RPM, case, internal_pair, pair_50

from dynamics import steady_losses
from geometry import GearpairWarning, InputError
from losses import Lubrication, Oil
from losses._fill import _mesh_angle, oil_fraction

OIL = Oil(48e-6, 860, 313.15)
FZG = case("fzg-c").system.pair
TIPS = [tooth.tip_radius for tooth in FZG.teeth]


def bath(level, **changes):
    """With the oil this far above the pinion's axis."""
    return Lubrication("bath", OIL, TIPS[0] + level, **changes)


@pytest.mark.parametrize("degrees", [-60, 0, 25])
def test_one_oil_level_gives_both_immersions_and_they_give_the_inclination_back(degrees):
    tilted = bath(0.005, inclination=math.radians(degrees))
    expected = TIPS[0] + 0.005, TIPS[1] + 0.005 - 0.0915 * math.sin(math.radians(degrees))
    assert tilted.immersions(FZG) == pytest.approx(expected, rel=1e-4)
    assert replace(tilted, pinion_immersion=None, gear_immersion=expected[1]).immersions(FZG) == pytest.approx(
        expected, rel=1e-4
    )
    assert math.degrees(Lubrication("bath", OIL, *expected).slope(FZG)) == pytest.approx(degrees, abs=0.01)


def test_by_default_the_lowest_teeth_dip_three_modules():
    assert Lubrication("bath").immersions(FZG) == pytest.approx((0, 0.0135))
    assert Lubrication("bath", inclination=math.pi / 2).immersions(FZG) == pytest.approx((0.0135, 0))


def test_immersions_and_inclination_must_fit_together():
    with pytest.raises(InputError, match=r"lubrication\.inclination"):
        case("fzg-c", lubrication__inclination=10)
    with pytest.warns(GearpairWarning, match="no single oil level"):
        oil_fraction(FZG, Lubrication("bath", OIL, 0.3, 0.01), 100.0)


def test_the_way_from_the_bottom_to_the_mesh():
    """With the gear 30° above, the mesh is above the pinion's axis and below the gear's. In a ring it is below both."""
    up, down = (Lubrication("bath", inclination=math.radians(30), rotation=way) for way in ("up", "down"))
    ways = [_mesh_angle(pair, i, way) for pair in (FZG, internal_pair()) for way in (up, down) for i in (0, 1)]
    assert np.degrees(ways) == pytest.approx([120, 60, 240, 300, 60, 60, 300, 300])


@pytest.mark.parametrize("rotation", ["up", "down"])
def test_a_slow_mesh_is_full_under_the_oil_and_nearly_empty_above_it(rotation):
    fractions = [oil_fraction(FZG, bath(level, rotation=rotation), 10 * RPM) for level in (-0.02, 0.0, 0.016, 0.029)]
    assert fractions[0] < 0.1
    assert 0.45 < fractions[1] < (0.75 if rotation == "up" else 0.55)
    assert fractions[2:] == pytest.approx([1, 1])


def test_a_drowned_mesh_is_full_at_any_speed():
    assert [oil_fraction(FZG, bath(0.1), speed) for speed in (1.0, 100.0, 3000.0)] == pytest.approx(
        [1, 1, 1], abs=1e-12
    )


def test_teeth_that_rise_from_the_bath_into_the_mesh_bring_more_oil():
    up, down = (oil_fraction(FZG, bath(-0.005, rotation=way), 1500 * RPM) for way in ("up", "down"))
    assert up > 5 * down


def test_a_drained_space_keeps_jeffreys_film():
    """Going down, with the oil 0.2 rad short of the axes, a space drains for that much more than half a turn."""
    pair, speed = pair_50(), 150.0
    film = 2 / 3 * math.sqrt(48e-6 * 0.00675 / ((speed**2 * 0.075 + 9.81) * (math.pi + 0.2) / speed))
    level = Lubrication("bath", OIL, 0.078 * (1 - math.sin(0.2)), inclination=0.0)
    assert oil_fraction(pair, level, speed) == pytest.approx(2 * film * 0.00675 / pair.teeth[0].space_area, rel=0.01)


def test_a_space_fills_from_its_ends_at_torricellis_speed_and_empties_in_free_fall():
    """The oil is so thin that no film stays, and the teeth so fine that a pocket is a point."""
    pair, speed = pair_50(module=0.5e-3, both={"teeth": 300}), 600.0
    height, radius, water = 2.25 * 0.5e-3, 0.075, replace(OIL, viscosity=1e-12)

    def rising(angle):
        """With the surface this far below the mesh."""
        return oil_fraction(pair, Lubrication("bath", water, 0.0755 * (1 - math.sin(angle)), rotation="up"), speed)

    per_radian = 2 * math.sqrt(2 * 9.81 * height) / 0.02 / speed
    assert rising(-0.5) == pytest.approx(per_radian * (math.pi + 0.5), rel=0.01)
    falling = math.sqrt(2 * height / radius)
    assert rising(falling) == pytest.approx(per_radian * (math.pi - 2 * falling) / math.e, rel=0.02)


@pytest.mark.parametrize("rotation", ["up", "down"])
@pytest.mark.parametrize("rpm", [10, 1500])
def test_the_fill_rises_without_a_jump_from_dry_to_drowned(rotation, rpm):
    levels = np.arange(-0.0405, 0.065, 1e-4)
    steps = np.diff([oil_fraction(FZG, bath(level, rotation=rotation), rpm * RPM) for level in levels])
    assert steps.min() > -1e-9
    assert steps.max() < 0.03


@pytest.mark.parametrize("rotation", ["up", "down"])
def test_a_millimetre_of_level_changes_the_drag_by_little(rotation):
    loaded = case("fzg-c", mesh__friction=0)
    systems = [replace(loaded.system, lubrication=bath(h, rotation=rotation)) for h in np.arange(-0.02, 0.065, 1e-3)]
    losses = np.array([steady_losses(system, loaded.operation).power.total_loss for system in systems])
    assert np.max(losses[1:] / losses[:-1]) < 1.15


def test_a_jet_fills_the_spaces_that_pass_unless_it_must_go_round_first():
    pair, speed, jet = pair_50(), 200.0, Lubrication("jet", OIL, flow=2e-4)
    spaces = 2 * pair.teeth[0].space_area * 0.02 * 50 * speed / math.tau
    assert oil_fraction(pair, jet, speed) == pytest.approx(2e-4 / spaces)
    film = 2 / 3 * math.sqrt(48e-6 * 0.00675 / ((speed**2 * 0.075 + 9.81) * math.tau / speed))
    assert oil_fraction(pair, replace(jet, jet_angle=math.pi), speed) == pytest.approx(
        2 * film * 0.00675 / pair.teeth[0].space_area, rel=1e-3
    )


@pytest.mark.parametrize("rotation", ["up", "down"])
def test_the_fill_does_not_care_which_gear_is_called_the_pinion(rotation):
    swapped = replace(FZG, pinion=FZG.gear, gear=FZG.pinion)
    depths = TIPS[0] - 0.01, TIPS[1] - 0.02
    usual = oil_fraction(FZG, Lubrication("bath", OIL, *depths, rotation=rotation), 150.0)
    assert oil_fraction(swapped, Lubrication("bath", OIL, *depths[::-1], rotation=rotation), 100.0) == pytest.approx(
        usual
    )
