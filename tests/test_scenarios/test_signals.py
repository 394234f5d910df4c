import csv
import tracemalloc

import numpy as np
import pytest
from pairs import RPM, case, linear_case
from scipy.io import loadmat, wavfile

import scenarios

KEY = "acceleration_m_per_s2"


def labels(folder):
    with open(folder / "signals" / "labels.csv", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_linear_pair_gives_the_sine_of_the_closed_form():
    pair = linear_case()
    result = scenarios.signals(pair, 25_600, 0.25, noise=0)
    radius, mesh = pair.system.pair.base_radii[0], 2000 * RPM * 50
    ratio = mesh / np.sqrt(350e6 / (0.0074 / radius**2 / 2))
    dte = 1.5e-6 * np.sqrt((1 + (0.1 * ratio) ** 2) / ((1 - ratio**2) ** 2 + (0.1 * ratio) ** 2))
    amplitude = mesh**2 * dte / 2 * 0.075 / radius
    expected = {"rms": amplitude / np.sqrt(2), "kurtosis": 1.5, "crest_factor": np.sqrt(2), "fm0": 2}
    assert result.summary["indicators"].pop("fm4") is None
    assert result.summary["indicators"] == pytest.approx(expected, rel=0.01)
    assert any("no FM4" in warning for warning in result.warnings)

    table = result.tables["signal"]
    pulses = table["time_s"][1:][np.diff(table["tacho"]) > 0]
    assert pulses == pytest.approx(0.03 * np.arange(1, 9), abs=1 / 25_600)
    assert (len(table[KEY]), table["pinion_angle_deg"][100]) == (6400, pytest.approx(100 / 25_600 * 12_000))


def test_fm4_rises_with_a_cracks_depth():
    summary = scenarios.signals("cracked", 25_600, 1, {"pinion.crack.depth": [0, 1, 2, 3]}, workers=1).summary
    fm4 = [row["fm4"] for row in summary["records"]]
    assert 2.2 < fm4[0] < 4
    assert fm4 == sorted(set(fm4))
    assert (summary["record"], summary["shaft"], summary["records"][-1]["alarm"]) == (4, "pinion", True)
    assert summary["shafts"]["pinion"]["peak_tooth"] == 8


HELICAL = {"pair__helix_angle": 15, "pair__face_width": 30}
COAST = {"operation__input_torque": -150}
CRACK, SPALL = {"depth": 2.5}, {"length": 1.0, "depth": 0.05}


@pytest.mark.parametrize(
    ("side", "tooth", "fault", "settings"),
    [
        ("pinion", 1, CRACK, {}),
        ("pinion", 19, SPALL, {}),
        ("gear", 26, CRACK, {}),
        ("gear", 1, SPALL, {}),
        ("pinion", 19, CRACK, HELICAL),
        ("gear", 7, SPALL, HELICAL),
        ("pinion", 1, None, COAST),
        ("gear", 26, None, COAST),
    ],
)
def test_the_tooth_that_is_named_is_the_damaged_one(side, tooth, fault, settings):
    """Cracks and spalls are on the drive flanks, so in coast a tooth is missing."""
    teeth = {"pinion": {"teeth": 19}, "gear": {"teeth": 26}}
    kind = "crack" if fault is CRACK else "spall" if fault else "missing_tooth"
    teeth[side][kind] = fault | {"tooth": tooth} if fault else tooth
    data = {"pair": {"module": 3, "face_width": 20}, "operation": {"speed": 2500, "input_torque": 150}} | teeth
    damaged = scenarios.load_case(data, {key.replace("__", "."): value for key, value in settings.items()})
    summary = scenarios.signals(damaged, 25_600, 1, noise=0.1).summary
    assert (summary["shaft"], summary["shafts"][side]["peak_tooth"]) == (side, tooth)


def test_a_pair_on_lumped_supports_has_a_sensor_for_the_acceleration_and_one_for_the_force():
    """The gear's 2.5 kg are accelerated by the mesh force less the support's."""
    supported = linear_case(bearings__stiffness=100)
    default, force, mesh = (
        scenarios.signals(supported, 25_600, 0.1, noise=0, sensor=sensor)
        for sensor in (None, "gear_support_x", "mesh_force")
    )
    assert default.summary["sensor"] == "gear_x"
    unbalanced = mesh.tables["signal"]["force_n"] - force.tables["signal"]["force_n"]
    assert 2.5 * default.tables["signal"][KEY] == pytest.approx(unbalanced, abs=0.01 * unbalanced.std())


def test_a_shaft_and_a_lumped_support_each_offer_their_own_sensors():
    shaft = {"diameter": 40, "bearings": [-40, 60], "radial_stiffness": 300}
    mixed = linear_case(bearings__stiffness=100, pinion__shaft=shaft)
    with pytest.raises(scenarios.InputError, match=r"Choose from .*pinion_1_x.*gear_support_x"):
        scenarios.signals(mixed, 25_600, 0.05, sensor="gear_1_x")


def test_a_fault_on_the_gear_is_found_there_and_shows_in_the_envelope(tmp_path):
    result = scenarios.signals(case("fzg-c", gear__crack={"tooth": 5, "depth": 4.5}), 25_600, 1.5, noise=0.1)
    table = result.tables["envelope_spectrum"]
    low = table["frequency_hz"] < 200
    order = table["frequency_hz"][low][table[KEY][low].argmax()] / (1500 / 60 * 16 / 24)
    assert (result.summary["shaft"], order) == ("gear", pytest.approx(round(order), abs=0.05))
    assert "A tooth of the gear" in result.findings()[0]
    assert "no housing" in result.write(tmp_path).read_text(encoding="utf-8")
    assert scenarios.load_result(tmp_path).summary == result.summary


def test_rattle_is_not_taken_for_a_damaged_tooth():
    result = scenarios.signals("rattle", 12_800, 0.3)
    assert result.summary["indicators"]["fm4"] > 5
    assert "the teeth lose contact" in result.findings()[0]


def test_the_seed_fixes_noise_and_scatter():
    def samples(**options):
        return scenarios.signals("spur-50", 12_800, 0.1, **options).tables["signal"][KEY]

    clean = samples(noise=0)
    assert (samples(noise=0.25) - clean).std() == pytest.approx(0.25 * clean.std())
    for options in ({"noise": 0.1}, {"noise": 0, "scatter": 1}):
        assert np.array_equal(samples(seed=4, **options), samples(seed=4, **options))
        assert (samples(seed=4, **options) - samples(seed=5, **options)).std() > 0.02 * clean.std()


def test_motion_without_a_period_is_simulated_throughout():
    rippled = linear_case(
        operation__drive="speed",
        operation__output_torque=100,
        operation__torque_ripple=20,
        operation__ripple_order=3.137,
    )
    result = scenarios.signals(rippled, 12_800, 0.5, sensor="mesh_force", noise=0)
    time, force = (result.tables["signal"][key] for key in ("time_s", "force_n"))
    waves = [f(order * 2000 * RPM * time) for order in (0, 3.137, 50) for f in (np.cos, np.sin)]
    fit = np.linalg.lstsq(np.transpose(waves), force)[0]
    assert result.summary["motion"] == "quasi-periodic"
    assert (force - fit @ waves).std() < 0.003 * force.std()


def test_a_run_up_is_averaged_over_the_angle():
    rising = linear_case(operation__drive="speed").with_functions(speed=lambda t: 60 + 100 * t)
    result = scenarios.signals(rising, 12_800, 0.5, sensor="dte", noise=0)
    table, average = result.tables["signal"], result.tables["pinion_average"]["dte_um"]
    angle = np.unwrap(np.radians(table["pinion_angle_deg"]))
    assert angle == pytest.approx(60 * table["time_s"] + 50 * table["time_s"] ** 2, abs=2e-3)
    assert np.abs(np.fft.rfft(average)).argmax() == 50
    assert average.std() > 0.9 * table["dte_um"].std()


def test_every_format_holds_the_same_record_and_replaces_the_last_set(tmp_path):
    def write(format, depths):
        vary = {"pinion.crack.depth": depths}
        scenarios.signals("cracked", 8000, 0.1, vary, format=format, out=tmp_path, workers=1)
        rows = labels(tmp_path)
        assert {path.name for path in (tmp_path / "signals").iterdir()} == {"labels.csv", *(r["file"] for r in rows)}
        assert [float(row["pinion.crack.depth"]) for row in rows] == depths
        return tmp_path / "signals" / rows[1]["file"], rows[1]

    alone = scenarios.signals(case("cracked", pinion__crack__depth=2), 8000, 0.1).tables["signal"]
    assert np.genfromtxt(write("csv", [0, 2, 3])[0], delimiter=",", names=True)[KEY] == pytest.approx(alone[KEY])
    with np.load(write("npz", [0, 2])[0]) as saved:
        assert np.array_equal(saved[KEY], alone[KEY])
    assert np.array_equal(loadmat(write("mat", [0, 2])[0], simplify_cells=True)[KEY], alone[KEY])
    path, row = write("wav", [0, 2])
    rate, channels = wavfile.read(path)
    assert (rate, channels[:, 1].tolist()) == (8000, alone["tacho"].tolist())
    assert channels[:, 0] * float(row["full_scale"]) == pytest.approx(alone[KEY], rel=1e-6)


def test_a_sets_memory_does_not_grow_with_its_records(tmp_path):
    def peak(repeats):
        tracemalloc.start()
        scenarios.signals("spur-50", 25_600, 2, repeats=repeats, format="npz", out=tmp_path, workers=1)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few, many = peak(3), peak(12)
    assert many < 1.2 * few
    assert len({row["sha256"] for row in labels(tmp_path)}) == 12


def test_a_record_that_fails_is_labelled_so(tmp_path):
    result = scenarios.signals("spur-50", 8000, 0.1, {"pair.backlash": [-1, 0.2]}, out=tmp_path)
    assert [(bool(row["error"]), row["file"]) for row in labels(tmp_path)] == [(True, ""), (False, "00002.csv")]
    assert "1 of 2 records failed" in result.write(tmp_path).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rate": 0}, "--rate"),
        ({"rate": "fast"}, "--rate"),
        ({"rate": 1000, "seconds": 1}, "No vibration passes"),
        ({"seconds": float("nan")}, "--seconds"),
        ({"seconds": 1e6}, "--seconds"),
        ({"noise": -1}, "--noise"),
        ({"seed": 0.5}, "--seed"),
        ({"sensor": "gear_tangental"}, "Did you mean gear_tangential"),
        ({"sensor": "gear_x"}, "nothing moves there"),
        ({"format": "flac"}, "--format"),
        ({"format": "wav"}, "--out"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(scenarios.InputError, match=words):
        scenarios.signals("spur-50", **{"rate": 8000, "seconds": 0.1} | options)
