"""Choose a recording's channels, and find their units and their sample rate."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from geometry._base.errors import InputError, warn
from scenarios._formats.files import opened
from scenarios._formats.numerals import split_number
from scenarios._formats.recordings import arrays, wav
from scenarios._formats.recordings.channels import Channel, Channels
from scenarios._formats.recordings.text import text_channels
from scenarios._formats.tables.grid import Column, column
from scenarios._formats.tables.headings import is_unit_of, readings_of
from scenarios._formats.tables.meanings import Meaning, listed, match_columns, open_table
from scenarios._formats.tables.write import written_rows
from scenarios._formats.units import size_of, vibration_scale

LABELS = "labels.csv"
"""Beside the records of a set. It has the scale of each WAV file."""
_TIME = Meaning("time", "s", ("t", "timestamp", "time stamp", "elapsed time", "seconds"), ("",), loose=True)
_SPEED = Meaning("speed", "rpm", ("input speed", "pinion speed", "output speed", "shaft speed"), ("", "n"), loose=True)
_TACHO = Meaning("tacho", None, ("tach", "tachometer", "keyphasor", "trigger", "pulse", "pulses", "encoder"))
_COUNTER = Meaning("index", None, ("sample", "number", "sample number", "row"))
_VIBRATION_UNITS = ("m/s²", "µm", "N", "mm/s")
_NONE = "none"
_AT_ONCE = 2**20
_SAME_RATE = 1e-3
_UNEVEN_STEP, _UNEVEN_DRIFT = 0.5, 1.0
"""In samples: how far a step of the time may differ from the mean one, and a time from its even place."""


@dataclass(frozen=True)
class Choice:
    """The user's: each channel by its name or its number from 1. `scale` is what a value of 1 stands for."""

    channel: str | int | None = None
    tacho: str | int | None = None
    speed_channel: str | int | None = None
    scale: str | float | None = None
    rate: float | None = None


@dataclass(frozen=True)
class Track:
    """A channel that is read. A value of 1 is `scale` times the `unit`, which is empty if nothing states it."""

    heading: str
    values: Channel
    scale: float = 1.0
    unit: str = ""


@dataclass(frozen=True)
class Recording:
    """`rate` is in Hz, and a `speed` in rpm. It has a `tacho`, a speed or neither."""

    path: Path
    rate: float
    signal: Track
    tacho: Track | None
    speed: Track | None


@contextmanager
def open_recording(path: Path, choice: Choice) -> Iterator[Recording]:
    """Its samples can be read until the block ends. All of them are finite."""
    with ExitStack() as stack:
        channels, full_scale = _channels(path, choice, stack)
        places = _places(path, channels, choice)
        tracks = {}
        for (role, place), values in zip(places.items(), channels.read(list(places.values())), strict=True):
            tracks[role] = _track(role, channels.columns[place], values, path)
        signal = _scaled(replace(tracks["signal"], scale=full_scale), choice.scale)
        rate = _rate(path, channels.rate, tracks.get("time"), choice.rate)
        yield Recording(path, rate, signal, tracks.get("tacho"), tracks.get("speed"))


def _channels(path: Path, choice: Choice, stack: ExitStack) -> tuple[Channels, float]:
    """With the signal's full scale."""
    file, ending = stack.enter_context(opened(path)), path.suffix.lower()
    start = file.read(6)
    file.seek(0)
    if start.startswith(wav.MARKS):
        return _labelled(wav.wav_channels(file, path), path)
    if ending == ".mat" or start == b"MATLAB":
        return arrays.matlab_channels(file, path), 1.0
    if ending == ".npz":
        return arrays.numpy_channels(file, path), 1.0
    if ending == ".wav":
        raise InputError(f"{path}: is not a WAV file, though it is named as one.")
    named = [each for each in (choice.channel, choice.tacho, choice.speed_channel) if isinstance(each, str)]
    known = _TIME, _SPEED, _TACHO, Meaning("signal", None, ("acceleration", *named))
    return text_channels(file, path, lambda raw: open_table(path, known, {}, "", raw=raw), stack), 1.0


def _labelled(channels: Channels, path: Path) -> tuple[Channels, float]:
    """A WAV file that gearpair wrote has its channels' names and its scale in the labels beside it."""
    for row in written_rows(path.with_name(LABELS)) if len(channels.columns) == 2 else ():
        if row.get("file") == path.name:
            with suppress(KeyError, TypeError, ValueError):
                columns = [column(f"{row['sensor']} [{row['unit']}]"), column(_TACHO.key)]
                return replace(channels, columns=columns), float(row["full_scale"])
    return channels, 1.0


def _places(path: Path, channels: Channels, choice: Choice) -> dict[str, int]:
    """Of the signal, and of the time, and the tacho or else the speed, if there are such."""
    if choice.speed_channel is not None and choice.tacho not in (None, _NONE):
        raise InputError("--tacho and --speed-channel: give only one of them.")
    columns = channels.columns
    options = {"signal": ("--channel", choice.channel), "tacho": ("--tacho", choice.tacho)}
    options["speed"] = "--speed-channel", choice.speed_channel
    chosen = {
        role: _place(path, columns, *option) for role, option in options.items() if option[1] not in (None, _NONE)
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError(f"{' and '.join(options[role][0] for role in chosen)}: these name the same channel.")
    free = [place for place in range(len(columns)) if place not in {*chosen.values(), *channels.not_numeric}]
    found = {meaning.key: _holding(meaning, columns, free) for meaning in (_TIME, _TACHO, _SPEED, _COUNTER)}
    in_rpm = [place for place in found["tacho"] if columns[place].unit and is_unit_of(columns[place].unit, "rpm")]
    found["tacho"] = [place for place in found["tacho"] if place not in in_rpm]
    found["speed"] = found["speed"] or in_rpm
    places = {"signal": chosen["signal"]} if "signal" in chosen else {}
    if not places:
        left = [place for place in free if not any(place in own for own in found.values())]
        likely = [place for place in left if _vibration_unit(columns[place])] or left
        if len(likely) != 1:
            raise InputError(f"{path.name}: choose the vibration's channel with --channel. {_offer(columns)}")
        places["signal"] = likely[0]
    places |= {"time": found["time"][0]} if found["time"] else {}
    for role in ("tacho", "speed"):
        if role in chosen:
            return places | {role: chosen[role]}
    for role in ("tacho", "speed"):
        if found[role] and options[role][1] is None:
            if len(found[role]) > 1:
                raise InputError(f"{path.name}: choose the {role} with {options[role][0]}. {_offer(columns)}")
            return places | {role: found[role][0]}
    return places


def _holding(meaning: Meaning, columns: Sequence[Column], places: list[int]) -> list[int]:
    """A pulse's unit does not matter."""
    plain = columns if meaning.unit else [Column(each.name) for each in columns]
    return [place for place in places if match_columns([plain[place]], [meaning], {}, "")]


def _place(path: Path, columns: Sequence[Column], option: str, name: str | int | None) -> int:
    with suppress(InputError):
        return match_columns(columns, [_TACHO], {str(name): _TACHO.key}, path.name)[_TACHO.key].place
    if str(name).strip().isdecimal() and 1 <= int(str(name)) <= len(columns):
        return int(str(name)) - 1
    raise InputError(f"{option} {name}: {path.name} has no such channel. {_offer(columns)}")


def _offer(columns: Sequence[Column]) -> str:
    return f"Give its name or its number from 1. The file has {listed(each.heading for each in columns)}."


def _vibration_unit(own: Column) -> str:
    """In brackets, or as the heading's ending. As an ending, "in" is more likely the input than inches."""
    units = (reading.unit for reading in readings_of(own) if reading.unit and (own.unit or reading.unit != "in"))
    return next(filter(_is_of_vibration, units), "")


def _is_of_vibration(unit: str) -> bool:
    return any(vibration_scale(unit, each) for each in _VIBRATION_UNITS)


def _track(role: str, own: Column, values: Channel, path: Path) -> Track:
    for start in range(0, len(values), _AT_ONCE):
        if len(bad := np.flatnonzero(~np.isfinite(values[start : start + _AT_ONCE]))):
            raise InputError(
                f"{path.name}: {own.heading} is NaN or infinite at sample {start + bad[0] + 1}. "
                "Cut the recording to a stretch without gaps."
            )
    if not (meaning := {"time": _TIME, "speed": _SPEED}.get(role)):
        return Track(own.heading, values, 1.0, _vibration_unit(own) or own.unit)
    unit = match_columns([own], [meaning], {own.heading: role}, path.name)[role].unit
    try:
        return Track(own.heading, values, size_of(unit, meaning.unit or ""), meaning.unit or "")
    except InputError as error:
        raise InputError(f"{path.name}, {own.heading}: {error}") from None


def _scaled(signal: Track, scale: str | float | None) -> Track:
    """A bare number keeps the file's unit."""
    if scale is None:
        return signal
    text = str(scale).strip()
    try:
        number, unit = split_number(text if text[:1] in "0123456789+-.," else f"1 {text}")
    except InputError as error:
        raise InputError(f"--scale {scale}: {error}") from None
    unit = unit or signal.unit
    if not (0 < abs(number) < math.inf and _is_of_vibration(unit)):
        raise InputError(f'--scale {scale}: give what a value of 1 stands for with its unit, such as "50 g" or "2 um".')
    return replace(signal, scale=number, unit=unit)


def _rate(path: Path, stated: float | None, time: Track | None, given: float | None) -> float:
    """The user's rate must agree with the file's, and then excuses times that are coarsely rounded."""
    if time and len(time.values) > 1:
        timed, fault = _rate_of(time)
        if fault and not (given or stated):
            raise InputError(f"{path.name}: {fault} If the times are only rounded, give --rate.")
        if fault:
            warn(f"{path.name}: {fault} The samples are taken as evenly spaced, which is wrong if some were lost.")
        stated = stated or (None if fault else timed)
    if given and stated and abs(given / stated - 1) > _SAME_RATE:
        raise InputError(f"--rate {given:g}: {path.name} has a sample rate of {stated:g} Hz. Leave --rate out.")
    if not (rate := given or stated):
        raise InputError(f"{path.name}: states no sample rate and has no column of times in numbers. Give --rate.")
    if not 0 < rate < math.inf:
        raise InputError(f"{path.name}: its sample rate of {rate:g} Hz must be above zero.")
    return rate


def _rate_of(time: Track) -> tuple[float, str]:
    """The mean one, and where the times first fail to keep it."""
    values, count = time.values, len(time.values)
    first, last = values[:1][0], values[count - 1 :][0]
    if last <= first:
        return 0.0, f"{time.heading} does not rise."
    step, drifted = (last - first) / (count - 1), ""
    for start in range(0, count - 1, _AT_ONCE):
        places = (values[start : start + _AT_ONCE + 1] - first) / step
        if len(uneven := np.flatnonzero(np.abs(np.diff(places) - 1) > _UNEVEN_STEP)):
            at = first + step * places[uneven[0]]
            return 0.0, f"{time.heading} takes an uneven step after {at:.10g}, at sample {start + uneven[0] + 1}."
        if np.abs(places - start - np.arange(len(places))).max() > _UNEVEN_DRIFT:
            drifted = f"the steps of {time.heading} change along the recording."
    return float(f"{1 / (step * time.scale):.8g}"), drifted
