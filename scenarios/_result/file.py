"""A result's file: its JSON header and its arrays in one .npz, or the same for MATLAB."""

import json
import re
import zipfile
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from geometry._base.errors import InputError
from scenarios._formats.matlab import matlab_bytes
from scenarios._result.data import ResultData
from scenarios._version import VERSION

FORMAT = 1
SAVED_RUNS = "cases"
"""The folder in which a study keeps its finished runs."""
_IN_HEADER = ("kind", "title", "summary", "case", "inputs")


def _header(result: ResultData) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION} | {name: getattr(result, name) for name in _IN_HEADER}


def write_npz(result: ResultData, file: BinaryIO) -> None:
    arrays: dict[str, Any] = {f"arrays/{name}": values for name, values in result.arrays.items()}
    for name, table in result.tables.items():
        arrays |= {f"tables/{name}/{key}": values for key, values in table.items()}
    np.savez(file, header=np.frombuffer(json.dumps(_header(result)).encode(), np.uint8), **arrays)


def as_matlab(result: ResultData) -> bytes:
    content = _header(result) | {"tables": result.tables, "arrays": result.arrays}
    content["case_data"] = content.pop("case")  # a keyword in MATLAB
    return matlab_bytes(content)


def read_npz(path: Path, known_kinds: Container[str]) -> ResultData:
    try:
        with open(path, "rb") as stream, np.load(stream, allow_pickle=False) as saved:
            header = json.loads(saved["header"].tobytes())
            if header["format"] > FORMAT or header["kind"] not in known_kinds:
                raise InputError(f"{path} was saved by gearpair {header['version']}, which is needed to read it.")
            result = ResultData(**{name: header[name] for name in _IN_HEADER})
            for name in saved.files:
                group, *keys = name.split("/", 2)
                if group == "tables":
                    result.tables.setdefault(keys[0], {})[keys[1]] = saved[name]
                elif group == "arrays":
                    result.arrays[keys[0]] = saved[name]
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: cannot be read as a gearpair result ({type(error).__name__}).") from None
    return result


def remove_saved_runs(folder: Path, keep: Container[str] = ()) -> None:
    """Those files that are named by a fingerprint, and the folder if that empties it."""
    with suppress(OSError):
        for path in folder.iterdir():
            if re.fullmatch(r"[0-9a-f]{32}\.(npz|unfinished)", path.name) and path.stem not in keep:
                path.unlink()
        folder.rmdir()
