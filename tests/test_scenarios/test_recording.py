"""`signals` on a measured recording: synthetic signals of known orders, and its own records read back."""

import numpy as np
import pytest
from pairs import linear_case
from scipy.io import savemat

import scenarios
from dynamics._signals import blocks

KEY, RATE = "acceleration_m_per_s2", 12_800
PAIR = linear_case(pinion__teeth=23, gear__teeth=37, pinion__bore=20, operation__speed=1500)
TIME = np.arange(3 * RATE) / RATE
LINES = {23: (4.0, 0.7), 46: (1.5, -2.0), 7: (0.8, 1.0)}
"""By order of the pinion: the amplitude, and the phase at the tacho's pulse."""
STEADY, RUN_UP = 25 * TIME, 0.3 + 15 * TIME + 3 * TIME**2 + 0.02 * np.sin(4 * TIME)


def vibration(turns):
    """With noise, and the gear's fifth order, which the pinion's average must drop."""
    own = sum(size * np.cos(2 * np.pi * order * turns + phase) for order, (size, phase) in LINES.items())
    return own + np.cos(2 * np.pi * 5 * 23 / 37 * turns) + 0.5 * np.random.default_rng(1).standard_normal(len(turns))


def tacho(turns, pulses=1, jitter=0.0, without=(), more=()):
    """`jitter` is in samples. `more` are false pulses, by their fractional numbers."""
    numbers = [
        each for each in range(1, int(pulses * turns[-1]) + 1) if each not in without and each > pulses * turns[0]
    ]
    places = np.interp([*numbers, *more], pulses * turns, np.arange(len(turns)))
    places += jitter * np.random.default_rng(2).standard_normal(len(places))
    channel = np.zeros(len(turns))
    for place in np.ceil(places).astype(int):
        channel[place : place + 4] = 5
    return channel


def examined(tmp_path, columns, case=PAIR, rate=RATE, **options):
    savemat(tmp_path / "a.mat", {"fs": rate, **columns})
    return scenarios.signals(case, seconds=0.1, recording=tmp_path / "a.mat", **options)


def lines(result):
    average = result.tables["recording_pinion_average"][KEY]
    return 2 * np.fft.rfft(average) / len(average)


def said(result, words):
    return any(words in warning for warning in result.warnings)


def test_orders_keep_their_size_and_phase_in_a_run_up_with_a_faulty_tacho(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK", 5000)
    signal, pulses = vibration(RUN_UP), tacho(RUN_UP, jitter=0.5, without=(20, 41, 42), more=(30.1, 50.5))
    result = examined(tmp_path, {"accel_g": signal / 9.80665, "tacho": pulses})
    expected, figures = np.zeros(60, complex), result.summary["recording"]
    expected[list(LINES)] = [size * np.exp(1j * phase) for size, phase in LINES.values()]
    assert lines(result)[:60] == pytest.approx(expected, abs=0.1)
    assert [row["recorded"] for row in figures["mesh_harmonics"][:2]] == pytest.approx([4, 1.5], rel=0.02)
    assert result.tables["recording_gear_orders"][KEY][4] == pytest.approx(1, rel=0.02)
    assert (figures["missing_pulses"], figures["false_pulses"], figures["in_step"]) == (3, 2, True)
    assert (figures["speed_min_rpm"], figures["speed_max_rpm"]) == pytest.approx((907, 1981), rel=0.005)
    about_mean = signal - signal.mean()
    assert figures["indicators"]["kurtosis"] == pytest.approx(np.mean(about_mean**4) / signal.var() ** 2)
    assert all(said(result, words) for words in ("are missing: 3", "double or false: 2", "speed goes from"))


def test_an_encoder_on_the_output(tmp_path):
    columns = {KEY: vibration(RUN_UP), "encoder": tacho(RUN_UP * 23 / 37, pulses=24, jitter=0.5)}
    result = examined(tmp_path, columns, pulses=24, speed_shaft="output")
    assert np.abs(lines(result)[list(LINES)]) == pytest.approx([4, 1.5, 0.8], rel=0.02)
    assert result.summary["recording"]["in_step"]
    mistaken = examined(tmp_path, columns, pulses=24)
    assert said(mistaken, "order 37, which is 1.61 times")
    assert "do not trust" in mistaken.findings()[0]


def test_a_speed_channel_on_the_output(tmp_path):
    result = examined(tmp_path, {KEY: vibration(STEADY), "rpm": 0 * TIME + 1500 * 23 / 37}, speed_shaft="output")
    assert result.summary["recording"]["speed_rpm"] == pytest.approx(1500, rel=2e-4)


@pytest.mark.parametrize(
    ("turns", "speed"),
    [(0.97 * STEADY + 0.03 * np.sin(2 * TIME), None), (RUN_UP, 60 / 0.97 * (15 + 6 * TIME))],
    ids=["the case's", "a channel"],
)
def test_a_speed_that_is_off_and_wanders_is_corrected_by_the_mesh_line(tmp_path, turns, speed):
    result = examined(tmp_path, {KEY: vibration(turns)} | ({} if speed is None else {"rpm": speed}))
    assert np.abs(lines(result)[list(LINES)]) == pytest.approx([4, 1.5, 0.8], rel=0.02)
    assert result.summary["recording"]["speed_rpm"] == pytest.approx(60 * np.ptp(turns) / TIME[-1], rel=2e-4)
    assert said(result, "% below")


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({KEY: vibration(STEADY).clip(None, 5)}, {}, "is clipped in"),
        ({KEY: vibration(1.042 * STEADY), "tacho": tacho(STEADY)}, {}, "lies 4.2 % above where the tacho"),
        ({KEY: vibration(1.2 * STEADY), "tacho": tacho(1.2 * STEADY)}, {}, "--set operation.speed=1800"),
        ({KEY: vibration(RUN_UP)}, {}, "mesh line"),
        ({KEY: vibration(STEADY)[::4]}, {"rate": RATE / 4}, "holds 2 mesh harmonics"),
        ({KEY: vibration(STEADY)[:800]}, {}, "the recording holds no whole turn"),
        ({"x": vibration(STEADY)}, {}, "states no unit"),
    ],
)
def test_a_doubtful_recording_is_named(tmp_path, columns, options, words):
    result = examined(tmp_path, columns, **options)
    assert said(result, words)
    assert said(result, "clipped") == ("clipped" in words)


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({"x": vibration(STEADY), "tacho": 0 * TIME}, {}, "has 0 pulses"),
        ({"x": vibration(STEADY), "tacho": tacho(STEADY, without=range(30, 40))}, {}, "no pulses from 1.16 s to 1.6 s"),
        ({"x": vibration(STEADY), "y": np.random.default_rng(3).random(len(TIME))}, {"tacho": "y"}, "too uneven"),
        ({"x": 0 * TIME}, {}, "x is constant"),
        ({"x": vibration(STEADY)}, {"pulses": 2}, "--pulses"),
        ({"x": vibration(STEADY)}, {"repeats": 2}, "--recording"),
    ],
)
def test_a_recording_that_cannot_be_used_is_refused(tmp_path, columns, options, words):
    with pytest.raises(scenarios.InputError, match=words):
        examined(tmp_path, columns, **options)


def reads_back(case, tmp_path, format, seconds):
    written = scenarios.signals(case, RATE, seconds, format=format, out=tmp_path, workers=1).summary
    result = scenarios.signals(case, recording=tmp_path / "signals" / f"00001.{format}")
    read = result.summary["recording"]
    assert result.summary["indicators"] == written["indicators"]
    assert read["indicators"] == pytest.approx(written["indicators"], rel=0.01)
    for gear, figures in written["shafts"].items():
        for key in ("averages", "fm0", "fm4", "frequency_hz"):
            assert read["shafts"][gear][key] == pytest.approx(figures[key], rel=0.01)
    assert result.warnings == written["warnings"]
    return result


@pytest.mark.parametrize("format", ["csv", "wav", "mat", "npz"])
def test_a_record_that_was_written_reads_back(tmp_path, format):
    result = reads_back(PAIR.with_settings({"operation.speed": 1507}), tmp_path, format, 0.5)
    ours, read = (result.tables[name][KEY] for name in ("gear_average", "recording_gear_average"))
    assert read == pytest.approx(ours, abs=0.05 * ours.max())


def test_a_planetary_record_reads_back_and_is_saved(tmp_path):
    stage = {"pair": {"module": 3, "face_width": 20, "pressure_angle": 24.6}, "sun": {"teeth": 20, "on": "input"}}
    stage |= {"planet": {"teeth": 22, "count": 3}, "ring": {"teeth": 64, "on": "housing", "addendum": 0.85}}
    data = {"stages": {"main": stage | {"carrier": {"on": "output"}}}, "mesh": {"stiffness": 400, "error_amplitude": 1}}
    case = scenarios.load_case(data | {"operation": {"speed": 2410, "input_torque": 300, "drive": "torque"}})
    result = reads_back(case, tmp_path, "npz", 0.5)
    ours, read = (result.tables[name]["force_n"] for name in ("sidebands", "recording_sidebands"))
    assert read == pytest.approx(ours, abs=0.002 * ours.max())
    saved = scenarios.load_result(result.save(tmp_path / "saved.npz"))
    assert saved.findings() == result.findings()
    assert saved.figures()["recording_main_sun_orders"].axes[0].get_title("left").startswith("Recorded: order")
