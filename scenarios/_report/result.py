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
from scenarios._formats.output import Content, remove_stale, write_files
from scenarios._formats.tables.write import csv_bytes, write_csv
from scenarios._report.display import Figures, result_html, result_text
from scenarios._report.view import part, plots, verdicts
from scenarios._result import ResultData
from scenarios._result.file import SAVED_RUNS, as_matlab, read_npz, remove_saved_runs, write_npz

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Result(ResultData):
    """What every analysis returns: its figures, tables, plots and report.

    A key ends in its unit, as in `dte_rms_um`. Printing a result shows its verdict and its main figures.

    Attributes:
        kind: The name of the analysis, such as "run".
        title: The heading of the report.
        summary: The figures, as the dictionary that `--json` prints.
        tables: Tables by name, each a dictionary of numpy columns. `Result.write` saves them as CSV.
        arrays: Further arrays that the plots need.
        case: The case's keys, which `scenarios.load_case` takes back.
        inputs: Every value that was used, defaults included, each with its "key", "value", "unit" and "given".
    """

    def findings(self) -> list[str]:
        """The report's sentences as a list: the verdict, worst first, and then the details."""
        return [verdict.text for verdict in verdicts(self)] + part(self, "findings")

    def figures(self) -> dict[str, "Figure"]:
        """The plots as new matplotlib figures, by name. They include those that the report leaves out."""
        return Figures(plots(self))

    def __str__(self) -> str:
        return result_text(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return result_html(self)

    def write(self, folder: FileName) -> Path:
        """Write report.html, summary.json, result.npz and the tables as CSV, and for `optimize` also optimized.toml.

        They replace the files of an earlier result. If another program holds one of those open, they go to a new folder
        inside this one, with a warning.

        Args:
            folder: Where to write. It is made if it does not exist.

        Returns:
            The path of the report.
        """
        folder = as_path(folder, "folder")
        return self._write(folder, partial(self._view_files, folder))

    def _view_files(self, folder: Path, cores: int = 1) -> dict[str, bytes]:
        """The report, after any files that the view adds. Only these need the plotting."""
        from scenarios._report.page import report_html

        own = part(self, "own_files", {}, folder, _earlier_result(folder))
        return own | {"report.html": report_html(self, cores).encode()}

    def _write(self, folder: Path, view_files: Callable[[], dict[str, bytes]]) -> Path:
        files: dict[str, Content] = {
            f"{name}.csv": partial(write_csv, columns) for name, columns in self.tables.items()
        }
        files["summary.json"] = json.dumps(self.summary, indent=2, allow_nan=False).encode()
        files["result.npz"] = partial(write_npz, self)
        earlier = _earlier_result(folder)
        written = write_files(folder, files, view_files)
        if earlier and written == folder:
            self._clear_away(earlier, folder)
        return written / "report.html"

    def _clear_away(self, earlier: "Result", folder: Path) -> None:
        for name, columns in earlier.tables.items():
            path = folder / f"{name}.csv"
            if name not in self.tables and path.parent == folder and path.is_file():
                remove_stale(path, unchanged=path.read_bytes() == csv_bytes(columns))
        if (folder / SAVED_RUNS).exists() and part(earlier, "KEEPS_RUNS") and not part(self, "KEEPS_RUNS"):
            remove_saved_runs(folder / SAVED_RUNS)

    def save(self, path: FileName) -> Path:
        """Save the whole result in one file.

        Args:
            path: A .npz file, which `scenarios.load_result` reads, or a .mat file for MATLAB.

        Returns:
            The file's path.
        """
        path = as_path(path, "path")
        content: Content = as_matlab(self) if path.suffix.lower() == ".mat" else partial(write_npz, self)
        return write_files(path.parent, {path.name: content}) / path.name


def _earlier_result(folder: Path) -> Result | None:
    try:
        return load_result(folder / "result.npz")
    except InputError:
        return None


def load_result(path: FileName) -> Result:
    """Read a saved result, of this release or of an earlier one.

    Args:
        path: A .npz file that `Result.save` wrote, or a folder that `Result.write` or a command wrote.

    Returns:
        The `Result`, which can make its plots and its report again.
    """
    path = as_path(path, "path")
    path = path / "result.npz" if os.path.isdir(path) else path
    if path.suffix.lower() == ".mat":
        raise InputError(f"{path}: a .mat file is for MATLAB, and is not read back. Save the result as .npz too.")
    return Result(**vars(read_npz(path, known_kinds=commands_with("report"))))
