"""One record, from its case to its indicators, spectra and averages."""

import math
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

import numpy as np

from dynamics._response import spectrum
from dynamics._signals import indicators
from dynamics._signals.averaging import envelope
from dynamics._signals.blocks import blocks, rise
from dynamics._signals.planets import FEWEST_TURNS, sideband_amplitudes
from dynamics._signals.sampling import PASS_BAND, sensor_noise
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.jit import interruptible
from geometry._base.types import Array
from scenarios._case import Case
from scenarios._commands.signals.gears import WatchedGear, input_angle, watched_gears
from scenarios._commands.signals.record import SIMULATED, Advice, Record, record
from scenarios._commands.signals.sensors import Carrier, carriers
from scenarios._commands.signals.shafts import Shaft, shafts_of, suspect_figures, suspects
from scenarios._report import Result, label
from scenarios._result import Columns
from scenarios._summary.common import result_of

_TACHO_WIDTH = 0.1
"""Of a revolution of the input."""
_ENVELOPE_REACH = 1.25
"""Of the highest mesh frequency, up to which the envelope's spectrum is kept."""
_SIDEBAND_REACH = 2.5
"""Times the number of planets: the steps of the carrier's frequency to each side."""
_SCATTER_DECIMALS = 3
_TEETH, _NOISE = 0, 1
"""The two streams of random numbers."""


@dataclass(frozen=True)
class Recorder:
    """`rate` is in Hz, `noise` a share of the signal's rms, and `scatter` in µm."""

    rate: float
    samples: int
    sensor: str | None
    noise: float
    scatter: float
    seed: int


@interruptible()
def analyse(case: Case, recorder: Recorder, specimen: int) -> Result:
    return simulated(case, recorder, specimen)[0]


def simulated(case: Case, recorder: Recorder, specimen: int) -> tuple[Result, Record]:
    """Records of one `specimen` share their random numbers, so that they differ only by what was varied."""
    rate, gears = recorder.rate, watched_gears(case)
    with collected_warnings() as warnings:
        made = _scattered(case, gears, recorder.scatter, np.random.default_rng([recorder.seed, _TEETH, specimen]))
        taken = record(made, recorder.sensor, rate, recorder.samples)
        clean = taken.values[:]
        _check_band(clean, taken.mesh_frequencies, rate)
        random = np.random.default_rng([recorder.seed, _NOISE, specimen])
        taken = replace(taken, values=clean + sensor_noise(len(clean), recorder.noise * clean.std(), random))
        figures, tables = examine(case, taken, SIMULATED)
    summary = {
        "sensor": taken.sensor.name,
        "measures": taken.sensor.description,
        "column": taken.key,
        "unit": label(taken.key)[1],
        "motion": taken.motion,
        "contact_state": taken.contact_state,
    }
    tables = {"signal": signal_table(case, taken, recorder.samples)} | tables
    return result_of("signals", case, [*made.warnings, *warnings], summary | figures, tables), taken


def examine(case: Case, taken: Record, advice: Advice) -> tuple[dict[str, Any], dict[str, Columns]]:
    """The indicators of a simulated or a measured record, and its spectra and averages."""
    signal, frequencies = taken.values, taken.mesh_frequencies
    shafts, tables = shafts_of(watched_gears(case), taken, advice), _spectra(taken)
    tables |= {name: table for shaft in shafts for name, table in shaft.tables(taken.key).items()}
    if carrier := taken.sensor.carrier:
        tables |= _sidebands(carrier, taken, advice)
    by_name = {
        shaft.gear.name: shaft.figures() | {"frequency_hz": float(shaft.gear.turns(frequencies))} for shaft in shafts
    }
    figures = {
        "mesh_frequency_hz": float(frequencies.max()),
        "indicators": {
            "rms": indicators.rms(signal),
            "kurtosis": indicators.kurtosis(signal),
            "crest_factor": indicators.crest_factor(signal),
            "fm0": max((own["fm0"] for own in by_name.values() if own["fm0"]), default=None),
            "fm4": max((shaft.fm4 for shaft in shafts if shaft.fm4), default=None),
        },
        "shaft": max(by_name, key=lambda name: by_name[name]["fm4"] or 0),
        "shafts": by_name,
    }
    return figures | (_of_train(shafts, frequencies) if case._is_train else {}), tables


def _of_train(shafts: list[Shaft], frequencies: Array) -> dict[str, Any]:
    meetings = [meeting for shaft in shafts for meeting in shaft.gear.meetings]
    teeth = [suspect_figures(*suspect) for suspect in suspects(shafts)]
    return ({"shaft": teeth[0]["shaft"]} if teeth else {}) | {
        "suspects": teeth,
        "mesh_frequencies_hz": {each.mesh.stage_name: float(frequencies[each.number]) for each in meetings},
    }


def _scattered(case: Case, gears: list[WatchedGear], deviation: float, random: np.random.Generator) -> Case:
    """With normally distributed pitch errors on all gears, on top of those that they have."""
    if not deviation:
        return case
    settings = {}
    for watched, stream in zip(gears, random.spawn(len(gears)), strict=True):
        given = 1e6 * np.array(watched.gear.pitch_errors) if len(watched.gear.pitch_errors) else 0.0
        errors = given + deviation * stream.standard_normal(watched.gear.teeth)
        settings[f"{watched.table}.pitch_errors"] = errors.round(_SCATTER_DECIMALS)
    return case.with_settings(settings)


def _check_band(signal: Array, mesh_frequencies: Array, rate: float) -> None:
    highest, which = mesh_frequencies.max(), "highest " * (len(mesh_frequencies) > 1)
    text = (
        f"--rate {rate:g} passes up to {PASS_BAND * rate:.0f} Hz, and the {which}mesh frequency is {highest:.0f} Hz. "
        f"Three mesh harmonics need a rate of {3 * highest / PASS_BAND:.0f} Hz."
    )
    if np.ptp(signal) <= 1e-9 * np.abs(signal).max():
        raise InputError(f"No vibration passes the filter. {text}")
    if highest > PASS_BAND * rate:
        warn(f"There is no FM0 where the filter takes out the meshing. {text}")


def signal_table(case: Case, taken: Record, count: int) -> Columns:
    """So many samples from the start, with the tacho, and the angle of each gear and each carrier."""
    gears, mesh_cycles = watched_gears(case), taken.mesh_cycles(slice(0, count))
    first = gears[0].meetings[0]
    turns = {gear.name: gear.turns(mesh_cycles) for gear in gears}
    for stage, carrier in carriers(case.system).items():
        turns[f"{stage}_carrier"] = carrier.angle(mesh_cycles) / math.tau
    of_input = input_angle(first.mesh, mesh_cycles[first.number]) / math.tau
    tacho = (of_input.round(12) % 1 < _TACHO_WIDTH).astype(np.int8)
    table = {"time_s": np.arange(count) / taken.rate, taken.key: taken.values[:count], "tacho": tacho}
    return table | {f"{name}_angle_deg": 360 * (own.round(12) % 1) for name, own in turns.items()}


def _spectra(taken: Record) -> dict[str, Columns]:
    """The envelope is that of the meshing and what lies above it, without the shafts' own orders.

    A record of several blocks has the rms of their spectra.
    """
    rate, meshing, parts = taken.rate, taken.mesh_frequencies, blocks(len(taken.values))
    time = np.arange(parts[0].stop) / rate
    power = np.zeros((2, len(time) // 2 + 1))
    for part in parts:
        signal = taken.values[part][: len(time)]
        outline = envelope(signal, rate, min(meshing.min(), PASS_BAND * rate) / 2)
        frequency, amplitudes = spectrum(time, np.array([signal, outline]), periodic=False)
        power += amplitudes**2
    of_signal, of_outline = np.sqrt(power / len(parts))
    kept = frequency <= _ENVELOPE_REACH * meshing.max()
    return {
        "spectrum": {"frequency_hz": frequency, taken.key: of_signal},
        "envelope_spectrum": {"frequency_hz": frequency[kept], taken.key: of_outline[kept]},
    }


def _sidebands(carrier: Carrier, taken: Record, advice: Advice) -> dict[str, Columns]:
    """About the planets' mesh frequency, in steps of the carrier's. A carrier that is held gives none."""
    if not carrier.speed:
        return {}
    cycles = taken.following(itemgetter(carrier.mesh_number))
    turns = taken.following(lambda each: math.copysign(1 / math.tau, carrier.speed) * carrier.angle(each))
    reach = math.ceil(_SIDEBAND_REACH * carrier.count)
    steps = np.arange(-reach, reach + 1)
    frequency = (rise(cycles) + steps * rise(turns)) * taken.rate / (len(turns) - 1)
    if (amplitudes := sideband_amplitudes(taken.values, cycles, turns, steps)) is None:
        warn(
            f"The planets' sidebands need {FEWEST_TURNS} turns of the carrier, and the {advice.noun} holds "
            f"{rise(turns):.2g}. {advice.longer}"
        )
        return {}
    passed = (frequency > 0) & (frequency <= PASS_BAND * taken.rate)
    table = {"carrier_steps": steps[passed], "frequency_hz": frequency[passed], taken.key: amplitudes[passed]}
    return {"sidebands": table} if passed.any() else {}
