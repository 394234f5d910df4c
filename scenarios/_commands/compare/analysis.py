"""`gearpair compare`: load cases side by side."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dynamics._efficiency.steady import Power, duty_power
from geometry._base.errors import InputError, collected_warnings
from scenarios._case import Case, Source, as_case, variations
from scenarios._case.load_tables.load_cases import Row, read_load_cases
from scenarios._commands.compare import ranking
from scenarios._commands.compare.choices import checked_ranking, condition_keys
from scenarios._commands.compare.governing import governing_figures
from scenarios._commands.compare.jobs import dynamic_run, static_run
from scenarios._commands.compare.ranking import Entry
from scenarios._formats.files import FileName
from scenarios._parallel.gather import as_columns, common_inputs, shared_warnings
from scenarios._parallel.outcome import Failure, Outcome, attempt, raise_if_all_failed
from scenarios._parallel.pool import cluster, rough_seconds, run_all
from scenarios._parallel.store import Store, fingerprint
from scenarios._report import Result
from scenarios._result import Columns
from scenarios._summary.gearbox import drawing_arrays

_OVERLAID = 6
_OVERLAYS = ("mesh_cycles", "dte_um", "mesh_force_n", "ste_um")
_MOST_NOTES = 20
_STATIC_SHARE = 0.3
"""Of a time response's cost, roughly."""


def compare(
    cases: Case | Source | Sequence[Case | Source],
    vary: variations.Vary | None = None,
    *,
    table: FileName | None = None,
    rank: str | None = None,
    out: FileName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Callable[[float], None] | None = None,
    tie: Sequence[variations.Keys] = (),
    conditions: variations.Keys | None = None,
    static: bool = False,
    columns: Mapping[str, str] | None = None,
) -> Result:
    """Run several cases, or variations of one, and rank them.

    Every combination of the `cases`, the rows of the `table` and the values in `vary` is run. Cases that differ only in
    their `conditions` make one design, and designs are ranked by their worst case.

    Args:
        cases: A `Case` or anything that `scenarios.load_case` takes, or a list of those.
        vary: The values of each dotted key, as a list or as a range "start:stop:count": `{"pinion.tip_relief":
            "0:40:5"}`. The keys in a tuple all take the same values.
        table: The file of a table with one load case in each row.
        rank: The key of the summary to rank by. The default is the dynamic factor, or with `static` the first harmonic
            of the STE. A train is ranked by its worst mesh, or by one that is named: "second.dynamic_factor".
        out: A folder in which each run is saved as it ends, so that the same call resumes.
        workers: The number of processes. The default is all cores, if the study is long enough.
        scheduler: The address or the client of a dask cluster to run on.
        progress: A function that is called with the share done, from 0 to 1.
        tie: Groups of varied keys that step together, and are not combined with each other.
        conditions: The keys that a design must cope with. The default is those of the operating point, the
            misalignment, the errors and the faults.
        static: Whether to find only the static figures, which need no time response.
        columns: What a column of the table holds, if its heading is not understood: `{"Channel 1": "speed [Hz]"}`.

    Returns:
        A `Result`. `summary["cases"]` has each case's figures, or its `error` if it failed. `summary["designs"]` has
        the designs, and `governing` names the worst condition for each figure.
    """
    bases = [as_case(case) for case in (cases if isinstance(cases, list | tuple) else [cases])]  # type: ignore[arg-type]
    if not bases:
        raise InputError("cases: the list is empty.")
    rank, static = checked_ranking(rank, static, bases)
    with collected_warnings() as notes:
        rows_of_bases, read_as = read_load_cases(table, bases, columns)
    rows, varied = rows_of_bases[0], variations.axes(vary, tie)
    tabled = dict.fromkeys(key for row in rows for key in row.settings)
    if clash := [key for axis in varied for key in axis[0] if key in tabled]:
        raise InputError(f"{clash[0]}: is both a column of the table and varied. Keep one.")
    combined = variations.combinations(varied, len(bases) * len(rows))
    lived_with = condition_keys([tabled, *(axis[0] for axis in varied)], conditions)

    store = Store(out)
    entries, planned = _plan(bases, rows_of_bases, combined)
    outcomes = _run(planned, static, store, workers, scheduler, progress or (lambda share: None))
    raise_if_all_failed(outcomes)
    store.finish()

    for entry, outcome in zip(entries, outcomes, strict=True):
        entry |= outcome.summary if isinstance(outcome, Result) else {"error": outcome.message}
        if "." in rank and "error" not in entry:
            entry[rank] = ranking.of_each_mesh(entry).get(rank)
    ranking.number_by_rank(entries, rank)
    numbers = [str(number) for number in range(1, len(entries) + 1)]
    numbered, designs = list(enumerate(entries, 1)), ranking.designs(entries, lived_with, rank)
    for design in (design for design in designs if "error" not in design):
        design |= governing_figures([numbered[number - 1] for number in design["cases"]])
    summary: dict[str, Any] = {
        "title": bases[0]._study_title if len(bases) == 1 else f"{len(bases)} cases compared",
        "ranked_by": rank,
        "reused": store.reused,
        "cases": entries,
        "conditions": lived_with,
        "designs": designs,
        **governing_figures(numbered),
        "setting_units": variations.setting_units(key for entry in entries for key in entry["settings"]),
        **({"duty_cycles": _duty_cycles(entries, len(bases), len(rows))} if "duty" in entries[0] else {}),
        **read_as,
        "warnings": list(dict.fromkeys(notes))[:_MOST_NOTES] + shared_warnings(outcomes, "case", numbers),
    }
    data = bases[0].data if len(bases) == 1 else {"cases": [base.data for base in bases]}
    tables = {f"{noun}s": _table(noun, summary[f"{noun}s"]) for noun in ("case", "design") if summary[f"{noun}s"]}
    arrays, inputs = _overlays(entries, outcomes), _inputs(bases, outcomes)
    arrays |= drawing_arrays(bases[0]._gearbox) if len(bases) == 1 else {}
    return Result("compare", summary["title"], summary, tables, arrays, data, inputs)


def _distinct(names: list[str]) -> list[str]:
    return names if len(set(names)) == len(names) else [f"{name} ({i})" for i, name in enumerate(names, 1)]


def _plan(
    bases: list[Case], rows_of_bases: list[list[Row]], combined: list[variations.Settings]
) -> tuple[list[Entry], list[Case | Failure]]:
    """What each case is, and the case itself or why there is none."""
    titles = [base.title for base in bases]
    sources = _distinct(titles if len(set(titles)) == len(titles) else [base.name for base in bases])
    entries: list[Entry] = []
    planned: list[Case | Failure] = []
    each = [
        (base, source, row) for base, source, rows in zip(bases, sources, rows_of_bases, strict=True) for row in rows
    ]
    for (base, source, row), values in itertools.product(each, combined):
        try:
            case, settings = row.variant(base, values)
            planned.append(case)
        except InputError as error:
            settings = variations.writable(row.settings | values)
            planned.append(Failure.of(error))
        entry: Entry = {"name": row.name, "settings": settings}
        if len(bases) > 1:
            entry |= {"name": ", ".join(filter(None, [source, row.name])), "source": source}
        entries.append(entry if row.duty is None else entry | {"duty": row.duty})
    return entries, planned


def _run(
    planned: list[Case | Failure],
    static: bool,
    store: Store,
    workers: int | None,
    scheduler: Any,
    progress: Callable[[float], None],
) -> list[Outcome]:
    """Empties `planned`, so that each case can be forgotten once it has run."""
    count, seen = len(planned), dict[tuple, dict[str, Any]]()
    outcomes: dict[int, Outcome] = {n: case for n, case in enumerate(planned) if isinstance(case, Failure)}
    waiting = {number: case for number, case in enumerate(planned) if isinstance(case, Case)}
    planned.clear()
    keys = {number: fingerprint(case, static) for number, case in waiting.items()}
    for number, key in keys.items():
        if saved := store.get(key):
            outcomes[number] = _sharing_inputs(saved, seen)
            del waiting[number]
    work, share = (static_run, _STATIC_SHARE) if static else (dynamic_run, 1.0)
    job = partial(attempt, work)
    with cluster(scheduler) as client:
        for number, outcome in run_all(waiting, workers, client, job, lambda case: share * rough_seconds(case)):
            if isinstance(outcome, Result):
                store.put(keys[number], outcome)
                outcome = _sharing_inputs(outcome, seen)
            outcomes[number] = outcome
            progress(len(outcomes) / count)
    return [outcomes[number] for number in range(count)]


def _sharing_inputs(result: Result, seen: dict[tuple, dict[str, Any]]) -> Result:
    """Most inputs are the same in every case, so a large study holds each of them once."""
    return replace(result, case={}, inputs=[seen.setdefault(tuple(row.values()), row) for row in result.inputs])


def _table(noun: str, entries: list[Entry]) -> Columns:
    rows = []
    for number, entry in enumerate(entries, 1):
        name = {"name": entry["name"]} if "name" in entry else {}
        rows.append({noun: number, **name, **entry["settings"], **entry, **ranking.of_each_mesh(entry)})
    return as_columns(rows)


def _overlays(entries: list[Entry], outcomes: list[Outcome]) -> Columns:
    """The excerpts of a few cases, spread from the best to the worst."""
    done = {number: outcome for number, outcome in enumerate(outcomes) if isinstance(outcome, Result)}
    ranked = sorted(done, key=lambda number: entries[number]["rank"])
    shown = sorted({ranked[round(place)] for place in np.linspace(0, len(ranked) - 1, _OVERLAID)})
    keys = [key for key in _OVERLAYS if key in done[shown[0]].arrays]
    excerpts = {key: np.array([done[number].arrays[key] for number in shown]) for key in keys}
    return excerpts | {"overlaid": np.array(shown)}


def _inputs(bases: list[Case], outcomes: list[Outcome]) -> list[dict[str, Any]]:
    each, inputs = len(outcomes) // len(bases), []
    for i, name in enumerate(_distinct([base.name for base in bases])):
        done = [outcome for outcome in outcomes[i * each : (i + 1) * each] if isinstance(outcome, Result)]
        rows = [row | {"value": bases[i]._asked} if row["key"] == "stage" else row for row in common_inputs(done)]
        inputs += [row | {"key": f"{name}: {row['key']}"} if len(bases) > 1 else row for row in rows]
    return inputs


def _duty_cycles(entries: list[Entry], bases: int, rows: int) -> list[dict[str, Any]]:
    numbers = np.arange(len(entries)).reshape(bases, rows, -1)
    return [_duty_cycle(entries, cycle) for cycle in numbers.transpose(0, 2, 1).reshape(-1, rows).tolist()]


def _duty_cycle(entries: list[Entry], numbers: list[int]) -> dict[str, Any]:
    """The rows of the table, weighted by their share of the time. It has no figures if one of them failed."""
    cases = [entries[number] for number in numbers]
    cycle: dict[str, Any] = {"cases": [number + 1 for number in numbers]}
    if any("error" in case for case in cases):
        return cycle
    powers = [
        Power(case["input_power_w"], case["output_power_w"], {k: v for k, v in case.items() if k.startswith("loss_")})
        for case in cases
    ]
    mean = duty_power(powers, [case["duty"] for case in cases])
    return cycle | {"loss_mean_w": mean.total_loss, "efficiency": mean.efficiency}
