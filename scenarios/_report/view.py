"""How each kind of result is shown. Views read only the result, so a saved one can be shown again.

A report runs from what matters to what is looked up:

1. the gears and the operating point, which `opening` makes from the result's inputs, and the gearbox's drawings;
2. the verdict, the key figures and the warnings;
3. the few plots that show the verdict;
4. the other findings, the table, and the other plots under their headings;
5. the sheets for the drawing, if the result has them;
6. all figures, and all inputs.

A view is the report.py in the folder of the result's command. It must have the first three of these. Each name in
capitals may also be a function of the result, spelt in lower case, such as `lead(result)`.

| Name | Gives |
|---|---|
| `SUBJECT` | What the report is, in a few words. |
| `findings(result)` | Sentences with the details. |
| `figures(result)` | The plots by name. A figure's label is its caption. |
| `verdict(result)` | `good`, `caution` and `problem` sentences: what matters, and what to do. |
| `KEY_FIGURES` | The summary's keys to show large, about four. A key inside a table is dotted: `after.pressure_mpa`. |
| `LEAD` | The names of the plots that show the verdict: two or four. |
| `SECTIONS` | For each heading, the names of its plots. A plot that is named nowhere comes last. |
| `LEFT_OUT` | The names of the plots that are empty or repeat another. `Result.figures` still has them. |
| `LABELS` | An engineer's words for keys, where those of `notation.label` will not do. |
| `HIDDEN` | The keys that do not apply, as patterns such as `axial_*`. None, lists and zero losses never show. |
| `listing(result)`, `brief(result)` | A table for the report and for the terminal: rows of text, the header first. |
| `TEMPLATE`, `extras(result)` | A template that extends report.html, and its variables. |
| `own_files(result, folder, earlier)` | More files to write with the report: their bytes by name. |
| `file_paths(result, folder)` | Where those went, by what the terminal calls them. |
| `KEEPS_RUNS` | True for a study that saves its finished runs in its folder, to resume from them. |

A train's result is shown by the folder's train_report.py, if it has one.

report.html itself takes these `extras`: `listing_heading`; `tables`, more rows by heading; and
`warnings_beyond_verdict`, in place of all the warnings.

Names of plots and keys that a result lacks are passed over, so an older saved result needs no special care there.
`notation.quantity(key, value)` rounds a value and adds its unit.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from scenarios._command_folders import command_module, commands_with
from scenarios._result import ResultData


class Level(IntEnum):
    PROBLEM = 0
    CAUTION = 1
    GOOD = 2


@dataclass(frozen=True)
class Verdict:
    level: Level
    text: str


def good(text: str) -> Verdict:
    return Verdict(Level.GOOD, text)


def caution(text: str) -> Verdict:
    return Verdict(Level.CAUTION, text)


def problem(text: str) -> Verdict:
    return Verdict(Level.PROBLEM, text)


def part(result: ResultData, name: str, default: Any = None, *arguments: Any) -> Any:
    """One of the parts above, from the result's view."""
    view = vars(command_module(result.kind, "train_report" if _has_train_view(result) else "report"))
    function = view.get(name.lower())
    return function(result, *arguments) if callable(function) else view.get(name, default)


def plots(result: ResultData) -> dict[str, Any]:
    return part(result, "figures") | shared_plots(result)


def shared_plots(result: ResultData) -> dict[str, Any]:
    """Those of the gearbox and the sheets, which all kinds of result share."""
    from scenarios._report.topics import gearbox, sheets  # Only plots load matplotlib.

    return gearbox.figures(result) | sheets.figures(result)


def _has_train_view(result: ResultData) -> bool:
    return "stages" in result.summary and result.kind in commands_with("train_report")


def verdicts(result: ResultData) -> list[Verdict]:
    """The worst first."""
    return sorted(part(result, "verdict", []), key=lambda verdict: verdict.level)
