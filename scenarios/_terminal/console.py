"""What the command says to the user beside its result. All of this goes to standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

_QUIET_SECONDS = 2.0


@contextmanager
def progress() -> Iterator[Callable[[float], None]]:
    """A bar on a terminal, and otherwise a line for each tenth, once the work has taken a while."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("Working", total=None)
            yield lambda share: bar.update(task, total=1, completed=share)
        return
    said_at, said_share = time.monotonic(), 0.0

    def report(share: float) -> None:
        nonlocal said_at, said_share
        if time.monotonic() - said_at > _QUIET_SECONDS and share >= said_share + 0.1:
            said_at, said_share = time.monotonic(), share
            print(f"{share:.0%} done", file=sys.stderr)

    yield report


def say_warnings(warnings: list[str]) -> None:
    """Details are only counted."""
    from geometry._base.errors import DETAIL

    said = [message for message in warnings if DETAIL not in message]
    for message in said:
        print(f"warning: {message}", file=sys.stderr)
    if details := len(warnings) - len(said):
        print(f"note: Details not shown here: {details}. The report, JSON or case file lists them.", file=sys.stderr)


@contextmanager
def warnings_said() -> Iterator[None]:
    from geometry._base.errors import collected_warnings

    with collected_warnings() as warnings:
        yield
    say_warnings(warnings)


@contextmanager
def advice_on_resuming(folder: Path | None) -> Iterator[None]:
    """After Ctrl-C in a study that saves its runs in this folder, say how to go on."""
    try:
        yield
    except KeyboardInterrupt:
        if folder:
            advice = f"The finished runs are saved in {folder}. To resume, give the same command again."
        else:
            advice = "Nothing was saved. With --out DIR, the same command would resume where it stopped."
        print(f"Stopped. {advice}", file=sys.stderr)
        raise


def explain(error: Exception) -> int:
    """Say what went wrong, and return the exit status. An error that nobody foresaw keeps its traceback."""
    from geometry import ComputationError, InputError

    if not isinstance(error, InputError | ComputationError | OSError | MemoryError):
        raise error
    for problem in getattr(error, "problems", [str(error) or "Out of memory."]):
        print(f"error: {problem}", file=sys.stderr)
    return 2 if isinstance(error, InputError) else 1
