"""`gearpair signals`: one record, a labelled set of them, or one beside a measured recording."""

import itertools
import math
import numbers
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from geometry._base.errors import InputError, collected_warnings
from geometry._base.jit import interruptible
from scenarios._case import Case, Source, as_case, variations
from scenarios._commands.signals import files
from scenarios._commands.signals.processing import Recorder, analyse, simulated
from scenarios._commands.signals.record import TooLongError
from scenarios._formats.files import FileName, as_path
from scenarios._formats.output import staging_folder
from scenarios._formats.recordings.read import Choice, open_recording
from scenarios._parallel.gather import as_columns, common_inputs, shared_warnings
from scenarios._parallel.outcome import Failure, Outcome, attempt, raise_if_all_failed
from scenarios._parallel.pool import rough_seconds, run_all
from scenarios._report import Result
from scenarios._result import Columns
from scenarios._summary.gearbox import drawing_arrays

_MINIMUM_SAMPLES, _MAXIMUM_SAMPLES = 256, 5_000_000
_HIGHEST_RATE, _MAXIMUM_NOISE, _MAXIMUM_SCATTER = 1e7, 100.0, 200.0
_SECONDS_PER_SAMPLE = 4e-6
"""Roughly, to process and write it."""
_BESIDE_RECORDING, _MOST_PULSES = 1.0, 1e6
"""In s, the default length of a simulated record beside a longer recording; and a tacho's pulses in a revolution."""


@dataclass(frozen=True)
class _Task:
    case: Case
    recorder: Recorder
    specimen: int
    settings: variations.Settings
    path: Path | None


def signals(
    case: Case | Source,
    rate: float | None = None,
    seconds: float | None = None,
    vary: variations.Vary | None = None,
    *,
    sensor: str | None = None,
    noise: float = 0.5,
    scatter: float = 0.0,
    seed: int = 0,
    tie: Sequence[variations.Keys] = (),
    repeats: int = 1,
    format: str | None = None,
    out: FileName | None = None,
    workers: int | None = None,
    progress: Callable[[float], None] | None = None,
    recording: FileName | None = None,
    channel: str | int | None = None,
    scale: str | float | None = None,
    tacho: str | int | None = None,
    pulses: float | None = None,
    speed_channel: str | int | None = None,
    speed_shaft: str | None = None,
) -> Result:
    """Simulate what a vibration sensor would record, and find the usual condition indicators.

    The record is filtered against aliasing, and has a tacho and the gears' angles. No housing lies between the gear and
    the sensor. `vary` and `repeats` make a labelled set of records. A measured `recording` is examined in the same way
    as the simulated one, and set beside it.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes.
        rate: The sample rate (Hz). With a recording, it is needed only if the file has none.
        seconds: The length (s) of the simulated record.
        vary: The values of each dotted key, as in `scenarios.compare`.
        sensor: What is recorded, such as "gear_x", "pinion_1_x" or "dte"; in a train, "second_gear_x" or
            "main_housing". A pair's default is "gear_x" if the gear can move, and otherwise "gear_tangential".
        noise: The rms of the added noise, over that of the signal.
        scatter: The standard deviation (µm) of random pitch errors on all gears.
        seed: The seed of the noise and the scatter.
        tie: Groups of varied keys that step together, as in `scenarios.compare`.
        repeats: The number of specimens of each variation. Each has its own noise and scatter.
        format: The format of a set's files: "csv", "npz", "mat" or "wav".
        out: The folder under which a set is written, in signals/, with its labels.
        workers: The number of processes that share a set.
        progress: A function that is called with the share done, from 0 to 1.
        recording: The path of a measured WAV, CSV, .mat or .npz file.
        channel: The recording's vibration channel, by name or by number from 1.
        scale: What a value of 1 in that channel stands for, such as "50 g".
        tacho: The recording's channel of tacho pulses, by name or by number.
        pulses: The number of tacho pulses in a revolution.
        speed_channel: The recording's channel that holds the speed, in place of a tacho.
        speed_shaft: The shaft whose speed or pulses were recorded. The default is the input.

    Returns:
        A `Result`, with the record in `tables["signal"]`. For a set it has every record's indicators, and the tables of
        the record with the highest FM4. A recording's figures are in `summary["recording"]`.
    """
    base, choice = as_case(case), Choice(channel, tacho, speed_channel, scale, rate)
    recorder_for = partial(_recorder, sensor=sensor, noise=noise, scatter=scatter, seed=seed)
    if recording is not None:
        if vary or tie or repeats != 1 or format:
            raise InputError("--recording: is set beside one record, so it takes no --vary, --repeats or --format.")
        file = as_path(recording, "recording")
        return _beside_recording(base, file, choice, pulses, speed_shaft, seconds, recorder_for)
    of_recording = vars(choice) | {"rate": None, "pulses": pulses, "speed_shaft": speed_shaft}
    if idle := [name for name, value in of_recording.items() if value is not None]:
        raise InputError(f"--{idle[0].replace('_', '-')}: describes a measured file, so it needs --recording.")
    if rate is None or seconds is None:
        raise InputError("signals takes --rate and --seconds, or --recording.")
    recorder = recorder_for(rate, seconds)
    _check_number("repeats", repeats, 1, variations.MOST_CASES, whole=True)
    plan = list(
        itertools.product(variations.combinations(variations.axes(vary, tie), int(repeats)), range(1, int(repeats) + 1))
    )
    ending = _ending(format, rate, out, len(plan))
    folder = as_path(out, "out") if ending and out is not None else None

    with staging_folder(folder) if folder else nullcontext() as staging:
        rows, outcomes, tasks = list[dict[str, Any]](), dict[int, Outcome](), {}
        for number, (settings, specimen) in enumerate(plan, 1):
            try:
                varied, settings = variations.variant(base, settings)
                path = staging and staging / f"{number:05d}.{ending}"
                tasks[number] = _Task(varied, recorder, specimen, settings, path)
            except InputError as error:
                settings, outcomes[number] = variations.writable(settings), Failure.of(error)
            rows.append({"settings": settings, "specimen": specimen})
        shown, tables = _run(tasks, outcomes, workers, progress or (lambda share: None))
        ordered = [outcomes[number] for number in range(1, len(plan) + 1)]
        raise_if_all_failed(ordered)
        rows = [row | _row(outcome) for row, outcome in zip(rows, ordered, strict=True)]
        labels = as_columns([{"record": n, **row["settings"], **row} for n, row in enumerate(rows, 1)])
        with collected_warnings() as warnings:
            names = [row["file"] for row in rows if "file" in row]
            written = staging and folder and files.replace_set(staging, folder / files.FOLDER, names, labels)

    done = [outcome for outcome in ordered if isinstance(outcome, Result)]
    warnings += shared_warnings(ordered, "record", [str(number) for number in range(1, len(plan) + 1)])
    if len(sensors := dict.fromkeys(result.summary["sensor"] for result in done)) > 1:
        warnings.append(f"The records are of different sensors: {', '.join(sensors)}. Choose one with --sensor.")
    details = outcomes[shown]
    assert isinstance(details, Result)
    tables |= {"records": labels} if len(rows) > 1 else {}
    summary = _summary(recorder, details, rows, shown, str(written) if written else None, warnings)
    return Result("signals", base.title, summary, tables, drawing_arrays(base._gearbox), base.data, common_inputs(done))


def _summary(
    recorder: Recorder, details: Result, rows: list[dict[str, Any]], shown: int, folder: str | None, warnings: list[str]
) -> dict[str, Any]:
    """`details` are those of the record whose number is `shown`."""
    return {
        "title": details.title,
        "samples": recorder.samples,
        "rate_hz": recorder.rate,
        "duration_s": recorder.samples / recorder.rate,
        "noise": recorder.noise,
        "scatter_um": recorder.scatter,
        "seed": recorder.seed,
        **{key: value for key, value in details.summary.items() if key not in ("title", "written", "warnings")},
        "record": shown,
        "records": rows,
        "setting_units": variations.setting_units(rows[0]["settings"]),
        "folder": folder,
        "warnings": warnings,
    }


@interruptible()
def _beside_recording(
    case: Case,
    path: Path,
    choice: Choice,
    pulses: float | None,
    shaft: str | None,
    seconds: float | None,
    recorder_for: Callable[[float, float], Recorder],
) -> Result:
    from scenarios._commands.signals import measured, speed  # Only a recording needs scipy's splines.

    for name, value, high in (("rate", choice.rate, _HIGHEST_RATE), ("pulses", pulses, _MOST_PULSES)):
        if value is not None:
            _check_number(name, value, 1 / high, high)
    with collected_warnings() as warnings, open_recording(path, choice) as recording:
        measured.check_signal(recording, _MINIMUM_SAMPLES)
        rate, tracked = recording.rate, speed.assumed_rotation(case, recording, pulses, shaft)
        usual = min(len(tracked.turns), _MAXIMUM_SAMPLES, max(_BESIDE_RECORDING * rate, _MINIMUM_SAMPLES)) / rate
        try:
            ours, model = simulated(case, recorder := recorder_for(rate, usual if seconds is None else seconds), 1)
        except TooLongError as error:
            if seconds is not None:
                raise
            ours, model = simulated(case, recorder := recorder_for(rate, error.longest), 1)
        both = measured.with_recording(case, ours, model, recording, tracked)
    rows = [{"settings": {}, "specimen": 1} | _row(both)]
    return replace(both, summary=_summary(recorder, both, rows, 1, None, warnings + both.warnings))


def _check_number(name: str, value: Any, low: float, high: float, whole: bool = False) -> None:
    if not (isinstance(value, numbers.Real) and low <= float(value) <= high and not (whole and float(value) % 1)):
        raise InputError(f"--{name} {value!r}: must be a {'whole ' * whole}number from {low:g} to {high:.10g}.")


def _recorder(rate: float, seconds: float, sensor: str | None, noise: float, scatter: float, seed: int) -> Recorder:
    _check_number("rate", rate, 1, _HIGHEST_RATE)
    _check_number("seconds", seconds, _MINIMUM_SAMPLES / rate, _MAXIMUM_SAMPLES / rate)
    _check_number("noise", noise, 0, _MAXIMUM_NOISE)
    _check_number("scatter", scatter, 0, _MAXIMUM_SCATTER)
    _check_number("seed", seed, 0, 2**32 - 1, whole=True)
    return Recorder(float(rate), round(rate * seconds), sensor, float(noise), float(scatter), int(seed))


def _ending(format: str | None, rate: float, out: FileName | None, count: int) -> str | None:
    """Of the set's files, or None if a single record in the result's own table will do."""
    if format is None:
        return files.FORMATS[0] if count > 1 else None
    ending = str(format).lower().removeprefix(".")
    if ending not in files.FORMATS:
        raise InputError(f"--format {format}: must be one of {', '.join(files.FORMATS)}.")
    if out is None:
        raise InputError(f"--format {format}: needs a folder to write to. Give --out.")
    if ending == "wav" and rate % 1:
        raise InputError(f"--rate {rate:g}: a WAV file's rate is a whole number.")
    return ending


def _job(task: _Task) -> Outcome:
    result = attempt(analyse, task.case, task.recorder, task.specimen)
    if task.path and isinstance(result, Result):
        columns, key = result.tables["signal"], result.summary["column"]
        result.summary["written"] = files.write_record(task.path, columns, key, task.recorder.rate, task.settings)
    return result


def _run(
    tasks: dict[int, _Task],
    outcomes: dict[int, Outcome],
    workers: int | None,
    progress: Callable[[float], None],
) -> tuple[int, dict[str, Columns]]:
    """Fill `outcomes`. Only the record with the maximum FM4 keeps its tables, which are returned with its number."""

    def seconds(task: _Task) -> float:
        return rough_seconds(task.case) + _SECONDS_PER_SAMPLE * task.recorder.samples

    count, maximum, tables = len(tasks) + len(outcomes), (-math.inf, 0), dict[str, Columns]()
    for number, outcome in run_all(tasks, workers, None, _job, seconds):
        if isinstance(outcome, Result):
            if (standing := (outcome.summary["indicators"]["fm4"] or 0.0, -number)) > maximum:
                maximum, tables = standing, outcome.tables
            outcome = replace(outcome, tables={}, arrays={}, case={})
        outcomes[number] = outcome
        progress(len(outcomes) / count)
    return -maximum[1], tables


def _row(outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, Failure):
        return {"error": outcome.message}
    s = outcome.summary
    by_shaft = {f"{side}_{key}": shaft[key] for side, shaft in s["shafts"].items() for key in ("fm0", "fm4")}
    alarm = any(shaft["fm4"] and shaft["fm4"] > shaft["fm4_alarm"] for shaft in s["shafts"].values())
    about = {key: s[key] for key in ("sensor", "unit", "motion", "contact_state")}
    return s["indicators"] | by_shaft | {"alarm": alarm} | about | s.get("written", {})
