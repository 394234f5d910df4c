"""Recordings in each format, written here by other means than the reader's."""

import struct
import tracemalloc
import wave

import numpy as np
import pytest
from scipy.io import savemat, wavfile

from geometry import GearpairWarning, InputError
from scenarios._formats.recordings import arrays, channels
from scenarios._formats.recordings.read import Choice, open_recording

RATE, COUNT = 8000, 5000
TIME = np.arange(COUNT) / RATE
SIGNAL, TACHO = (0.8 * np.sin(700 * TIME)).round(6), (TIME * 20 % 1 < 0.1) * 0.5


def read(path, **choice):
    with open_recording(path, Choice(**choice)) as found:
        other = found.tacho or found.speed
        signal = found.signal
        return found.rate, signal.scale * signal.values[:], signal.unit, other and other.scale * other.values[:]


def table(path, header, columns=(TIME, SIGNAL, TACHO), separator=",", mark=".", encoding="utf-8", change=None):
    lines = [separator.join(f"{value:.6f}".replace(".", mark) for value in row) for row in zip(*columns, strict=True)]
    lines = [*header, *lines]
    for line, text in (change or {}).items():
        lines[line - 1] = text
    (path / "a.csv").write_text("\n".join(lines) + "\n", encoding=encoding)
    return path / "a.csv"


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_integers_of_any_width_are_scaled_to_full_scale(tmp_path, width):
    whole = (np.column_stack([TACHO, SIGNAL]) * 2 ** (8 * width - 1)).round().astype("<i8") + 128 * (width == 1)
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((2, width, RATE, 0, "NONE", ""))
        file.writeframes(whole.view(np.uint8).reshape(-1, 8)[:, :width].tobytes())
    rate, signal, unit, tacho = read(tmp_path / "a.wav", tacho=1, scale="50 g")
    assert (rate, unit, tacho.tolist()) == (RATE, "g", TACHO.tolist())
    assert signal == pytest.approx(50 * SIGNAL, abs=50 * 2.0 ** (1 - 8 * width))


def test_a_wav_file_of_floats_that_is_cut_short_or_too_long(tmp_path, monkeypatch):
    path = tmp_path / "a.wav"
    wavfile.write(path, RATE, np.column_stack([SIGNAL, -SIGNAL, TACHO]))
    with pytest.raises(InputError, match="choose the vibration's channel with --channel"):
        read(path, tacho=3)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.warns(GearpairWarning, match="4995 of its 5000"):
        assert read(path, channel="2")[1].tolist() == (-SIGNAL[:4995]).tolist()
    monkeypatch.setattr(channels, "MOST_SAMPLES", 4000)
    for long in (path, table(tmp_path, ["time,x,tacho"])):
        with pytest.raises(InputError, match="limit of 4,000 samples"):
            read(long)


def test_a_compressed_wav_file_is_refused(tmp_path):
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 7, 1, RATE, RATE, 1, 8)
    (tmp_path / "a.wav").write_bytes(b"RIFF\0\0\0\0WAVE" + form + b"data\4\0\0\0abcd")
    with pytest.raises(InputError, match="compressed"):
        read(tmp_path / "a.wav")


@pytest.mark.parametrize(
    ("header", "style", "choice", "unit"),
    [
        (["time_s,acceleration_m_per_s2,tacho"], {}, {}, "m per s2"),
        (["Run 7;;", "Zeit [s];Beschl. [g];Tacho [V]"], {"separator": ";", "mark": ",", "encoding": "cp1252"}, {}, "g"),
        (["t\tTE (µm)\tKey"], {"separator": "\t", "encoding": "utf-16"}, {"tacho": "key"}, "µm"),
        ([], {"separator": " "}, {"channel": 2, "tacho": 3, "rate": RATE}, ""),
    ],
)
def test_a_table_as_recorders_write_it(tmp_path, header, style, choice, unit):
    rate, signal, found_unit, tacho = read(table(tmp_path, header, **style), **choice)
    assert (rate, signal.tolist(), found_unit, tacho.tolist()) == (RATE, SIGNAL.tolist(), unit, TACHO.tolist())


def test_the_time_and_the_speed_have_their_own_units(tmp_path):
    path = table(tmp_path, ["Time (ms),Speed [rad/s],AI0"], (1e3 * TIME, np.full(COUNT, 100.0), SIGNAL))
    rate, _, _, speed = read(path)
    assert (rate, speed[-1]) == (RATE, pytest.approx(3000 / np.pi))


@pytest.mark.parametrize(
    ("change", "choice", "words"),
    [
        ({4500: "0.562250,NaN,0"}, {}, "line 4500: x = 'NaN'"),
        ({4500: "0.562250,0,5,0"}, {}, "line 4500"),
        ({3000: ""}, {}, "uneven step after 0.374625"),
        ({}, {"rate": 9000}, "has a sample rate of 8000 Hz"),
        ({}, {"channel": "y"}, "--channel y: .* time, x, tacho"),
        ({}, {"scale": "3 kg"}, "--scale"),
        ({1: "a,x,tacho"}, {"channel": "x"}, "Give --rate"),
    ],
)
def test_a_fault_in_a_table_is_named(tmp_path, change, choice, words):
    with pytest.raises(InputError, match=words):
        read(table(tmp_path, ["time,x,tacho"], change=change), **choice)


def test_a_matlab_file_has_vectors_matrices_or_structs(tmp_path, monkeypatch):
    path = tmp_path / "a.mat"
    for content, choice in [
        ({"Fs": RATE, "vib": SIGNAL, "tach": TACHO, "note": "text"}, {}),
        ({"run": {"t": TIME, "data": np.array([TACHO, SIGNAL])}}, {"tacho": "data 1"}),
    ]:
        savemat(path, content)
        rate, signal, _, tacho = read(path, **choice)
        assert (rate, signal.tolist(), tacho.tolist()) == (RATE, SIGNAL.tolist(), TACHO.tolist())
    savemat(path, {"fs": RATE, "x": np.where(np.arange(COUNT) == 76, np.nan, SIGNAL)})
    with pytest.raises(InputError, match="x is NaN or infinite at sample 77"):
        read(path)
    monkeypatch.setattr(arrays, "MOST_BYTES", 10_000)
    with pytest.raises(InputError, match="more than the limit"):
        read(path)


def test_a_wav_file_stays_on_disk(tmp_path):
    wavfile.write(tmp_path / "a.wav", RATE, np.zeros(8 * 2**20, np.int16))
    tracemalloc.start()
    try:
        with open_recording(tmp_path / "a.wav", Choice()) as found:
            assert len(found.signal.values) == 8 * 2**20
        assert tracemalloc.get_traced_memory()[1] < 8 * 2**20 * 8 / 2
    finally:
        tracemalloc.stop()


def test_a_rate_above_the_header_and_a_tacho_that_gives_the_speed(tmp_path):
    path = table(tmp_path, ["Sample rate: 8 kHz", "Acc [10^-3 g],Tacho [rpm]"], (SIGNAL, 1500 + TIME))
    with open_recording(path, Choice()) as found:
        assert (found.rate, found.tacho, found.speed.values[:1][0]) == (RATE, None, 1500)
        assert (found.signal.values[:], found.signal.unit) == (pytest.approx(SIGNAL / 1000), "g")
