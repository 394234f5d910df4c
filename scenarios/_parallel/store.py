"""Finished runs on disk, each under the fingerprint of all that decided it."""

import hashlib
import json
from contextlib import suppress
from copy import copy
from functools import cache
from pathlib import Path
from typing import Any

from geometry._base.errors import InputError
from scenarios._case import Case
from scenarios._formats.files import FileName, as_path
from scenarios._formats.output import prepare_folder
from scenarios._report import Result, load_result
from scenarios._result.file import SAVED_RUNS, remove_saved_runs, write_npz
from scenarios._version import VERSION

_ROOT = Path(__file__).parents[2]


@cache
def _code() -> str:
    """The version, and the source itself, which changes between versions in a checkout."""
    digest = hashlib.sha256(VERSION.encode())
    for package in ("geometry", "losses", "dynamics", "scenarios"):
        for path in sorted((_ROOT / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def fingerprint(case: Case, *context: Any) -> str | None:
    """None for a case that holds functions, since nothing shows whether they have changed."""
    if case._functions:
        return None
    physics = repr((case.system, case.operation, case.solver))
    return hashlib.sha256(
        json.dumps([_code(), case.data, physics, case.title, case.warnings, context], sort_keys=True).encode()
    ).hexdigest()[:32]


class Store:
    """Without a folder it keeps nothing."""

    def __init__(self, out: FileName | None) -> None:
        self._folder = as_path(out, "out") / SAVED_RUNS if out is not None else None
        self.reused = 0
        self._asked: set[str] = set()
        if self._folder:
            prepare_folder(self._folder)

    def get(self, key: str | None) -> Result | None:
        if not (self._folder and key):
            return None
        self._asked.add(key)
        try:
            result = load_result(self._folder / f"{key}.npz")
        except InputError:
            return None
        self.reused += 1
        return result

    def put(self, key: str | None, result: Result) -> None:
        """It does not wait for the disk. A file that a power cut damages fails to open, and its run is repeated."""
        if self._folder and key:
            self._asked.add(key)
            self._folder.mkdir(parents=True, exist_ok=True)  # Another study may have cleared it away.
            unfinished = self._folder / f"{key}.unfinished"
            with open(unfinished, "wb") as file:
                write_npz(result, file)
            with suppress(OSError):  # Another study in this folder may have moved it already.
                unfinished.replace(unfinished.with_suffix(".npz"))

    def part(self) -> "Store":
        """For another thread or process to use. `join` takes in what it has used."""
        part = copy(self)
        part.reused, part._asked = 0, set()
        return part

    def join(self, part: "Store") -> None:
        self.reused += part.reused
        self._asked |= part._asked

    def finish(self) -> None:
        """Once a study is complete, remove the runs of earlier ones that it did not use."""
        if self._folder:
            remove_saved_runs(self._folder, keep=self._asked)
