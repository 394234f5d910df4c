"""`sweep` beside a measured order cut, which is made here from the closed form of the linear oscillator."""

import numpy as np
import pytest
from pairs import RPM, linear_case

import scenarios
from scenarios._commands.sweep import SPEED_KEY, measured_report
from scenarios._commands.sweep.axis import swept
from scenarios._commands.sweep.curves import measurement_for
from scenarios._commands.sweep.measured import with_measurement
from scenarios._formats.order_cut import read_order_cuts

ERROR, STIFFNESS = 0.1e-6, 350e6
PAIR = linear_case(mesh__error_amplitude=1e6 * ERROR)
RADIUS = PAIR.system.pair.base_radii[0]
MASS = 0.0074 / RADIUS**2 / 2
SPEEDS = np.linspace(3400, 4900, 25)
RATES = 50 * RPM * SPEEDS


def dte(damping, speeds=SPEEDS):
    """In m, for m·x'' + c·(x − e)' + k·(x − e) = 0."""
    ratio = 50 * RPM * speeds / np.sqrt(STIFFNESS / MASS)
    return ERROR * np.abs((1 + 2j * damping * ratio) / (1 - ratio**2 + 2j * damping * ratio))


def noisy(values):
    return values * np.exp(0.04 * np.random.default_rng(0).standard_normal(len(values)))


def written(tmp_path, columns):
    rows = [";".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
    (tmp_path / "cut.csv").write_text("\n".join([";".join(columns), *rows]), encoding="utf-8")
    return tmp_path / "cut.csv"


def compared(tmp_path, columns, fit=False, chosen=None):
    """Without the sweep itself."""
    measurement = measurement_for(PAIR, SPEED_KEY, written(tmp_path, columns), fit, chosen)
    return with_measurement(scenarios.Result("sweep", "", {"warnings": []}), PAIR, measurement, fit).summary


def test_each_quantity_is_read_in_its_unit_and_meets_its_closed_form(tmp_path):
    x = dte(0.05)
    force = MASS * RATES**2 * x
    columns = {
        "Gear mesh frequency [kHz]": RATES / (2e3 * np.pi),
        "DTE, 1st harmonic, rms [dB re 1 µm]": 20 * np.log10(1e6 * x / np.sqrt(2)),
        "Order 50 TE p-p (mm)": 2e3 * x,
        "Gear TE H1 [µrad]": 1e6 * x / RADIUS,
        "dte_rms_um": 1e6 * x / np.sqrt(2),
        "Relative acceleration, order 1 (g)": RATES**2 * x / 9.80665,
        "Bearing force order 1 [kN]": np.sqrt(2) * force / 1e3,
        "CH7": force,
        "Kv": 1 + force / (100 / RADIUS),
        "DTE order 2 (um)": 0.1e6 * x,
        "Oil temp (°C)": 0 * x + 60,
    }
    summary = compared(tmp_path, columns, chosen={"CH7": "mesh force order 1"})
    *curves, second = summary["measured"]["curves"]
    assert [curve["residual_db"] for curve in curves] == pytest.approx([0] * 8, abs=0.05)
    assert (curves[0]["peak"], curves[0]["peak_speed_rpm"]) == pytest.approx((1e6 * x.max(), SPEEDS[x.argmax()]))
    assert (second["points"], "next to nothing" in summary["warnings"][0]) == (0, True)
    assert [summary["table_columns"][place]["key"] for place in (2, 4, 10)] == [
        "dte, harmonic 1",
        "dte, all harmonics",
        None,
    ]


def test_a_known_damping_is_found_again_and_reported_as_a_fit(tmp_path):
    path = written(tmp_path, {"Speed (rpm)": SPEEDS, "DTE order 1 (µm)": noisy(1e6 * dte(0.08))})
    result = scenarios.sweep(PAIR, [1000, 1010], measured=path, fit_damping=True)
    fit = result.summary["measured"]["fit"]
    low, high = fit["damping_ratio_range"]
    assert 0.073 < low < 0.08 < high < 0.087
    before = 20 * np.log10(noisy(dte(0.08)) / dte(0.05))
    assert fit["residual_before_db"] == pytest.approx(np.sqrt(np.mean(before**2)), rel=0.01)
    after = 20 * np.log10(noisy(dte(0.08)) / dte(fit["damping_ratio"]))
    assert fit["residual_after_db"] == pytest.approx(np.sqrt(np.mean(after**2)), rel=0.01)
    assert result.tables["measured_1"]["fitted_order_1_dte_um"] == pytest.approx(
        1e6 * dte(fit["damping_ratio"]), rel=0.005
    )
    saved = scenarios.load_result(result.save(tmp_path / "saved.npz"))
    assert "no validation" in saved.findings()[0]
    circles, _, fitted, *_ = measured_report.figures(saved, swept(saved))["measured_1"].axes[0].lines
    assert (circles.get_ydata().max(), fitted.get_ydata().max()) == pytest.approx([1e6 * dte(0.08).max()] * 2, rel=0.1)


def test_the_shape_of_a_housings_vibration_gives_the_damping_at_any_level(tmp_path):
    level = 20 * np.log10(noisy(RATES**2 * dte(0.03))) + 37
    fit = compared(tmp_path, {"rpm": SPEEDS, "order": 0 * SPEEDS + 50, "Level (dB)": level}, fit=True)["measured"][
        "fit"
    ]
    assert (fit["damping_ratio"], fit["fitted_gains"]) == (pytest.approx(0.03, rel=0.08), 1)


@pytest.mark.parametrize(
    ("speeds", "shift", "words"),
    [(SPEEDS[::4] / 2, 1.0, "passes no resonance"), (SPEEDS[::2], 1.1, "no damping can mend")],
)
def test_a_cut_that_cannot_give_the_damping_gives_none(tmp_path, speeds, shift, words):
    columns = {"rpm": speeds, "order_1_dte_um": noisy(1e6 * dte(0.04, shift * speeds))}
    fit = compared(tmp_path, columns, fit=True)["measured"]["fit"]
    assert (fit["determined"], fit["damping_ratio"], words in fit["reason"]) == (False, None, True)


def test_a_trains_stage_goes_by_its_name_or_its_order(tmp_path):
    train, ones = scenarios.load_case("e-axle"), np.ones(len(SPEEDS))
    (first, fast), (second, slow) = ((name, stage.pair) for name, stage in train.system.stages.items())
    order = 2 * slow.pinion.teeth / fast.ratio
    columns = {"Output speed": SPEEDS, f"{second} order 3 DTE": ones, f"Order {order:.2f} (g)": ones, "H1 DTE": ones}
    read = measurement_for(train, SPEED_KEY, written(tmp_path, columns), False, None)
    assert [(curve.stage, curve.harmonic) for curve in read.curves] == [(second, 3), (second, 2), (first, 1)]
    assert read.speeds == pytest.approx(SPEEDS * fast.ratio * slow.ratio)
    assert "names no stage" in read.warnings[0]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"x": SPEEDS, "DTE": SPEEDS}, "no column of speed"),
        ({"rpm": SPEEDS, "Microphone [Pa]": SPEEDS}, "no column of dte"),
        ({"rpm": SPEEDS, "DTE order 23": SPEEDS}, "order 23 is neither"),
        ({"rpm": SPEEDS, "DTE order 1": -SPEEDS}, "line 2: .* If it is in dB"),
        ({"rpm": SPEEDS, "DTE order 1 [µrad]": SPEEDS}, "name the pinion or the gear"),
    ],
)
def test_a_cut_that_cannot_be_read_is_refused(tmp_path, columns, words):
    with pytest.raises(scenarios.InputError, match=words):
        compared(tmp_path, columns)


def test_a2_is_a_harmonic_only_of_a_displacement(tmp_path):
    found = read_order_cuts(written(tmp_path, {"rpm": [900, 1000], "A2 (um)": [1, 2], "A3 [g]": [1, 2]}))
    assert [(cut.heading.quantity, cut.heading.order) for cut in found.cuts] == [("dte", 2)]


def test_a_stages_number_is_no_harmonic(tmp_path):
    found = read_order_cuts(written(tmp_path, {"rpm": [900, 1000], "DTE 2nd stage [µm]": [1, 2], "DTE 3rd": [1, 2]}))
    assert [(cut.heading.text, cut.heading.order) for cut in found.cuts] == [("DTE 3rd", 3)]


def test_an_angle_at_a_trains_output_is_not_taken_for_a_stages_gear(tmp_path):
    path = written(tmp_path, {"rpm": SPEEDS, "output TE order 1 [µrad]": np.ones(len(SPEEDS))})
    with pytest.raises(scenarios.InputError, match="name the pinion or the gear"):
        measurement_for(scenarios.load_case("e-axle"), SPEED_KEY, path, False, None)
