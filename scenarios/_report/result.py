"""What every command returns: the data of `_result`, with the methods that show it and write its report."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geometry._base.errors import InputError
from scenarios._command_folders import commands_with
from scenarios._formats.files import FileName, as_path
from scenarios._formats.output import remove_stale, write_files
from scenarios._formats.tables.write import csv_bytes
from scenarios._report.display import Figures, result_html, result_text
from scenarios._report.view import part, plots, verdicts
from scenarios._result import ResultData
from scenarios._result.file import SAVED_RUNS, as_matlab, as_npz, read_npz, remove_saved_runs

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Result(ResultData):
    """`summary` is what `--json` prints. `tables` holds columns of equal length, which `write` saves as CSV.

    `arrays` holds what else the figures need. `case` is the data that `load_case` takes back, and `inputs` lists
    every value used, defaults included. Every key ends in its unit.
    """

    def findings(self) -> list[str]:
        """The report's sentences: the verdict, worst first, and then the details."""
        return [verdict.text for verdict in verdicts(self)] + part(self, "findings")

    def figures(self) -> dict[str, "Figure"]:
        """The report's matplotlib figures, made anew, and those that it leaves out as empty or as repeats."""
        return Figures(plots(self))

    def __str__(self) -> str:
        return result_text(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return result_html(self)

    def write(self, folder: FileName) -> Path:
        """Write summary.json, the tables as CSV, result.npz and report.html. Returns the report's path.

        They take the place of an earlier result's files. If another program holds one of those open, they go to a
        new folder inside this one, with a warning. A result of `optimize` also writes its case, as optimized.toml.
        """
        from scenarios._report.page import report_html

        return self._write(as_path(folder, "folder"), partial(report_html, self))

    def _write(self, folder: Path, page: Callable[[], str]) -> Path:
        files = {f"{name}.csv": csv_bytes(columns) for name, columns in self.tables.items()}
        files["summary.json"] = json.dumps(self.summary, indent=2, allow_nan=False).encode()
        files |= {"result.npz": as_npz(self), "report.html": page().encode()}
        earlier = _earlier_result(folder)
        files = part(self, "own_files", {}, folder, earlier) | files
        written = write_files(folder, files)
        if earlier and written == folder:
            self._clear_away(earlier, folder)
        return written / "report.html"

    def _clear_away(self, earlier: "Result", folder: Path) -> None:
        for name, columns in earlier.tables.items():
            path = folder / f"{name}.csv"
            if name not in self.tables and path.parent == folder and path.is_file():
                remove_stale(path, unchanged=path.read_bytes() == csv_bytes(columns))
        if part(earlier, "KEEPS_RUNS") and not part(self, "KEEPS_RUNS"):
            remove_saved_runs(folder / SAVED_RUNS)

    def save(self, path: FileName) -> Path:
        """Save all of it for `load_result`, or for MATLAB if the name ends in .mat. Returns the file's path."""
        path = as_path(path, "path")
        content = as_matlab(self) if path.suffix.lower() == ".mat" else as_npz(self)
        return write_files(path.parent, {path.name: content}) / path.name


def _earlier_result(folder: Path) -> Result | None:
    try:
        return load_result(folder / "result.npz")
    except InputError:
        return None


def load_result(path: FileName) -> Result:
    """From a file that `Result.save` wrote, or a folder that `Result.write` or a command wrote."""
    path = as_path(path, "path")
    path = path / "result.npz" if os.path.isdir(path) else path
    return Result(**vars(read_npz(path, known_kinds=commands_with("report"))))
