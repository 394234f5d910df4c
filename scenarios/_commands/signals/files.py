"""A labelled set on disk: a file for each record, and labels.csv, which says what each one is."""

import hashlib
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import wavfile

from scenarios._formats.matlab import matlab_bytes
from scenarios._formats.output import move_into_place, remove_stale, write_whole
from scenarios._formats.recordings.read import LABELS
from scenarios._formats.tables.write import csv_bytes, written_rows
from scenarios._result import Columns

FORMATS = ("csv", "npz", "mat", "wav")
FOLDER = "signals"


def write_record(path: Path, columns: Columns, key: str, rate: float, settings: dict[str, Any]) -> dict[str, Any]:
    """In the format that the name ends in. Returns what the labels need to know of the file."""
    about: dict[str, Any] = {"file": path.name}
    buffer = io.BytesIO()
    if path.suffix == ".wav":
        about["full_scale"] = float(np.abs(columns[key]).max())
        channels = np.column_stack([columns[key] / about["full_scale"], columns["tacho"]])
        wavfile.write(buffer, round(rate), channels.astype(np.float32))
    elif path.suffix == ".npz":
        arrays: dict[str, Any] = {**columns, "rate_hz": rate, "settings": json.dumps(settings)}
        np.savez(buffer, **arrays)
    elif path.suffix == ".mat":
        buffer.write(matlab_bytes({**columns, "rate_hz": rate, "settings": settings}))
    else:
        buffer.write(csv_bytes(columns))
    write_whole(path, buffer.getvalue())
    return about | {"sha256": hashlib.sha256(buffer.getvalue()).hexdigest()}


def replace_set(staging: Path, folder: Path, names: Sequence[str], labels: Columns) -> Path:
    """Move the staged records and their labels into the folder, in place of an earlier set. Returns where they are."""
    earlier = _listed(folder)
    folder.mkdir(exist_ok=True)
    write_whole(staging / LABELS, csv_bytes(labels))
    written = move_into_place(staging, folder, [*names, LABELS])
    for name in earlier.keys() - names if written == folder else ():
        _remove(folder / name, earlier[name])
    return written


def _listed(folder: Path) -> dict[str, str]:
    """The files that a set's labels name, with their digests."""
    rows = [row for row in written_rows(folder / LABELS) if row.get("file") and "sha256" in row]
    return {row["file"]: row["sha256"] for row in rows if Path(row["file"]).name == row["file"]}


def _remove(path: Path, digest: str) -> None:
    if path.is_file():
        remove_stale(path, unchanged=hashlib.sha256(path.read_bytes()).hexdigest() == digest)
