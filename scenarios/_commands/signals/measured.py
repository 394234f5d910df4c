"""A measured recording, examined as a simulated record is, and set beside one."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics._model.layout import model_of
from dynamics._signals.blocks import Computed, pieces
from dynamics._signals.clipping import clipped_share
from dynamics._signals.sampling import PASS_BAND
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.types import Array
from scenarios._case import Case
from scenarios._commands.signals import RECORDED, UNSCALED
from scenarios._commands.signals.gears import watched_gears
from scenarios._commands.signals.processing import examine, signal_table
from scenarios._commands.signals.record import MEASURED, Record
from scenarios._commands.signals.speed import Tracked, checked_by_mesh_line
from scenarios._formats.recordings.read import Recording, Track
from scenarios._formats.units import RPM, vibration_scale
from scenarios._report import Result, label

_KEPT_SAMPLES = 2**15
"""Of the recording itself, for the plot of its start."""
_SPEED_POINTS = 200
_OTHER_SPEED, _VARYING_SPEED = 0.02, 0.05
"""Of the mean speed."""
_HARMONICS, _WANTED_HARMONICS = 6, 3


def check_signal(recording: Recording, fewest: int) -> None:
    values, name = recording.signal.values, recording.path.name
    if len(values) < fewest:
        raise InputError(f"{name}: has {len(values)} samples, and needs {fewest} or more.")
    if all((piece == values[:1][0]).all() for piece in pieces(values)):
        raise InputError(f"{name}: {recording.signal.heading} is constant. Choose another with --channel.")


def with_recording(case: Case, simulated: Result, model: Record, recording: Recording, tracked: Tracked) -> Result:
    """The `simulated` result of the `model` record, with the recording's figures under `recording`, and its tables."""
    with collected_warnings() as warnings:
        clipped = clipped_share(tracked.within(recording.signal.values))
        if clipped:
            warn(
                f"The recording is clipped in {100 * clipped:.2g} % of its samples. That lowers the kurtosis, the "
                "crest factor and FM4, and adds harmonics. Record it again with a wider range."
            )
        tracked = checked_by_mesh_line(case, model.sensor, recording, tracked)
        taken = _as_record(case, model, recording.signal, tracked)
        speed = _speed_table(case, taken)
        figures, tables = examine(case, taken, MEASURED)
        about = {"file": recording.path.name, "channel": recording.signal.heading, "samples": len(taken.values)}
        about |= {"rate_hz": taken.rate, "duration_s": len(taken.values) / taken.rate, "column": taken.key}
        about |= {"unit": recording.signal.unit if taken.key == UNSCALED else label(taken.key)[1]}
        about |= (
            {"clipped_fraction": clipped, "in_step": tracked.is_in_step}
            | tracked.figures
            | _speed_figures(case, model, taken, speed["speed_rpm"])
        )
    tables = {"signal": signal_table(case, taken, min(len(taken.values), _KEPT_SAMPLES)), "speed": speed} | tables
    tables = simulated.tables | {RECORDED + name: table for name, table in tables.items()}
    summary = simulated.summary | {"recording": about | figures}
    summary["recording"]["mesh_harmonics"] = _mesh_harmonics(case, tables, taken.key, model.key)
    summary["warnings"] = list(dict.fromkeys([*warnings, *simulated.warnings]))
    return replace(simulated, summary=summary, tables=tables)


def _as_record(case: Case, model: Record, signal: Track, tracked: Tracked) -> Record:
    """The sensor is taken to sit where the model's does."""
    meshes, turns, values = model_of(case.system).meshes, tracked.turns, tracked.within(signal.values)
    paces, phases = np.array([[mesh.order] for mesh in meshes]), np.array([[mesh.phase] for mesh in meshes])
    unit = label(model.key)[1]
    if not (scale := vibration_scale(signal.unit, unit)):
        has = f"is in {signal.unit}" if signal.unit else "states no unit"
        warn(
            f"The recording {has}, and the sensor {model.sensor.name} reads {unit}, so their levels are not compared. "
            "Give --scale, or another --sensor."
        )
    factor = signal.scale * (scale or 1.0)
    return replace(
        model,
        key=model.key if scale else UNSCALED,
        values=Computed(len(values), lambda part: factor * values[part]),
        mesh_cycles=lambda part: paces * turns[part] + phases,
        gaps=np.zeros(0),
    )


def _input_rpm(case: Case, mesh_frequency: Any) -> Any:
    """From that of the model's first mesh."""
    return mesh_frequency / model_of(case.system).meshes[0].cycles / RPM


def _speed_table(case: Case, taken: Record) -> dict[str, Array]:
    samples = np.unique(np.linspace(0, len(taken.values) - 1, _SPEED_POINTS + 1).astype(int))
    cycles = np.array([taken.mesh_cycles(slice(each, each + 1))[0, 0] for each in samples.tolist()])
    time = samples / taken.rate
    return {"time_s": (time[:-1] + time[1:]) / 2, "speed_rpm": _input_rpm(case, np.diff(cycles) / np.diff(time))}


def _speed_figures(case: Case, model: Record, taken: Record, speeds: Array) -> dict[str, Any]:
    """Warns where they disagree with the case's speed, or are too high for the sample rate."""
    mean, ours = (float(_input_rpm(case, each.mesh_frequencies[0])) for each in (taken, model))
    low, high = float(speeds.min()), float(speeds.max())
    if case._is_steady and high - low > _VARYING_SPEED * mean:
        warn(
            f"The recording's speed goes from {low:.0f} to {high:.0f} rpm, and the simulation stays at {ours:.0f} rpm. "
            "The averages follow the angle, but the spectra over frequency are blurred."
        )
    elif abs(mean / ours - 1) > _OTHER_SPEED:
        warn(
            f"The recording runs at {mean:.5g} rpm, and the simulation at {ours:.5g} rpm. Compare like with like by "
            f"--set operation.speed={mean:.5g}, or check --pulses and --speed-shaft."
        )
    highest = taken.mesh_frequencies.max() * high / mean
    if (passed := math.floor(PASS_BAND * taken.rate / highest)) < _WANTED_HARMONICS:
        warn(
            f"The sample rate of {taken.rate:g} Hz holds {passed or 'no'} mesh harmonic{'s' * (passed != 1)} at "
            f"{high:.0f} rpm. Three need {_WANTED_HARMONICS * highest / PASS_BAND:.0f} Hz."
        )
    return {"speed_rpm": mean, "speed_min_rpm": low, "speed_max_rpm": high, "simulated_speed_rpm": ours}


def _mesh_harmonics(case: Case, tables: dict[str, Any], recorded: str, simulated: str) -> list[dict[str, Any]]:
    """Each stage's amplitudes in the average of its first gear, as far as both filters pass them."""
    rows = []
    firsts = {each.mesh.stage_name: gear for gear in reversed(watched_gears(case)) for each in gear.meetings}
    for stage, gear in reversed(firsts.items()):
        sides = ((RECORDED, recorded), ("", simulated))
        both = [tables.get(f"{start}{gear.name}_orders", {}).get(key, []) for start, key in sides]
        for harmonic in range(1, min(len(both[0]) // gear.gear.teeth, _HARMONICS) + 1):
            index = harmonic * gear.gear.teeth - 1
            measured, ours = (float(each[index]) if index < len(each) else None for each in both)
            named = {"stage": stage if case._is_train else "", "harmonic": harmonic}
            rows.append(named | {"recorded": measured, "simulated": ours})
    return rows
