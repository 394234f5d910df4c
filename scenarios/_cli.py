"""The `gearpair` command. The heavy imports wait until one of its commands runs."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from scenarios._command_folders import command_module, commands_with
from scenarios._hiding import hidden_package
from scenarios._terminal.console import explain

_YOUNG_OBJECTS = 50_000
"""So many are made between collections of garbage. Python's own 700 slow imports and plots down by a tenth."""

app = typer.Typer(
    help="Simulate a gear pair or a gearbox: transmission error, dynamic loads, whine, load capacity, losses and oil "
    "film.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"gearpair {version('gearpair')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show it.")] = False,
) -> None:
    pass


def _add_commands() -> None:
    """The help lists the analyses first. A folder whose name is a keyword of Python ends in an underscore."""
    for name in dict.fromkeys([*commands_with("analysis"), *commands_with("options")]):
        app.command(name.removesuffix("_"))(getattr(command_module(name, "options"), name))


_add_commands()


def _own_the_process() -> None:
    """Settings for a process in which nothing else runs. The matrices are too small for BLAS to gain by threads."""
    if os.environ.setdefault("OPENBLAS_NUM_THREADS", "1") == "1":
        os.environ.setdefault("GEARPAIR_FORK", "1")
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # The last collection would take 0.3 s, to free what the system frees anyway.


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    if problem := hidden_package():
        sys.exit(f"error: {problem}")
    if "numpy" not in sys.modules:  # BLAS reads its number of threads when numpy is imported.
        _own_the_process()
    try:
        app()
    except Exception as error:
        sys.exit(explain(error))
