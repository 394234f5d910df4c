"""What every analysis does on the command line: load the case, prepare the folder, show progress, write and print."""

import inspect
import json
import shutil
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scenarios._terminal import console
from scenarios._terminal.options import Json, Out, Set, Stage, parsed_settings
from scenarios._terminal.report_worker import ReportWorker

if TYPE_CHECKING:
    from scenarios._case import Case
    from scenarios._report import Result

_COMMON_OPTIONS = {"settings": (Set, None), "stage": (Stage, None), "out": (Out, None), "json": (Json, False)}
_WIDTH = 120
"""Of the text, where there is no terminal to ask."""


class Task(ExitStack):
    """One call of a command, with the values of the common options. `load` or `begin` starts it, and `finish` ends it.

    Between the two, `folder` is where the result goes, or None, and `progress` takes the share that is done.
    """

    def __init__(self, command: str, report: ReportWorker, settings: Set, stage: Stage, out: Out, json: Json) -> None:
        super().__init__()
        self._command, self._report, self._as_json = command, report, json
        self.settings, self.stage, self.folder = parsed_settings(settings), stage, out

    def load(self, name: str, resumable: bool = False) -> "Case":
        from scenarios._case import load_case

        case = load_case(name, self.settings, stage=self.stage)
        self.begin(case.name, resumable)
        return case

    def begin(self, case_name: str, resumable: bool = False) -> None:
        """A folder that cannot be written is refused now, before any work. A `resumable` study saves its runs there."""
        from scenarios._formats.output import prepare_folder

        if not (self.folder or self._as_json):
            self.folder = Path("results", f"{case_name}-{self._command}")
        if self.folder:
            prepare_folder(self.folder)
        if resumable:
            self.enter_context(console.advice_on_resuming(self.folder))
        self.progress = self.enter_context(console.progress())

    def finish(self, result: "Result") -> None:
        from scenarios._report.view import part

        self.close()
        console.say_warnings(result.warnings)
        lines = []
        if self.folder:
            shown = self._report.show(result, self.folder, shutil.get_terminal_size((_WIDTH, 0)).columns)
            with console.warnings_said():
                report = result._write(self.folder, lambda: shown().files)
            has_more_than_the_report = len(shown().files) > 1
            paths = part(result, "file_paths", {}, report.parent) if has_more_than_the_report else {}
            lines = [shown().text, *(f"{name}: {path}" for name, path in (paths | {"Report": report}).items())]
        print(json.dumps(result.summary, allow_nan=False) if self._as_json else "\n".join(lines))


def with_task(function: Callable[..., None]) -> Callable[..., None]:
    """Make a command of `function(task, ...)`. It gets --set, --stage, --out and --json after its own options."""

    def command(**options: Any) -> None:
        common = {name: options.pop(name) for name in _COMMON_OPTIONS}
        is_wanted = bool(common["out"] or not common["json"])
        with (
            closing(ReportWorker(function.__name__, is_wanted)) as report,
            Task(function.__name__, report, **common) as task,
        ):
            function(task, **options)

    _task, *parameters = inspect.signature(function).parameters.values()
    for name, (annotation, default) in _COMMON_OPTIONS.items():
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        )
    command.__doc__ = function.__doc__
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return command
