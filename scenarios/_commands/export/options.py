"""The options of `gearpair export`."""

from pathlib import Path
from typing import Annotated

import typer

from scenarios._terminal.console import warnings_said


def export(
    result: Annotated[Path, typer.Argument(help="A result's folder, or its result.npz.")],
    to: Annotated[Path, typer.Argument(help="Where to write: a .mat file, or a folder for the report and tables.")],
) -> None:
    """Turn a saved result into a MATLAB file, or into its report again."""
    from geometry import InputError
    from scenarios._report import load_result

    if to.suffix.lower() in (".csv", ".html", ".json", ".pdf", ".xlsx"):
        raise InputError(f"{to}: export writes a .mat file, a .npz file, or a folder with the report and tables.")
    loaded = load_result(result)
    with warnings_said():
        written = loaded.save(to) if to.suffix.lower() in (".mat", ".npz") else loaded.write(to)
    print(f"Wrote {written}")
