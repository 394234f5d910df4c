"""What a command has worked out."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometry._base.errors import InputError

Columns = dict[str, np.ndarray]
Input = dict[str, Any]
"""One value that was used, with its "key", "value", "unit" and "given"."""


class _NoHistoriesError(InputError, KeyError, AttributeError):
    """Also a KeyError for scripts that catch one, and an AttributeError so that `hasattr` answers no."""


@dataclass(frozen=True, eq=False)
class ResultData:
    """The fields of `scenarios.Result`, which describes them. `kind` is the name of the command."""

    kind: str
    title: str
    summary: dict[str, Any]
    tables: dict[str, Columns] = field(default_factory=dict, repr=False)
    arrays: Columns = field(default_factory=dict, repr=False)
    case: dict[str, Any] = field(default_factory=dict, repr=False)
    inputs: list[Input] = field(default_factory=list, repr=False)

    @property
    def warnings(self) -> list[str]:
        """What is doubtful about the input or the result, as a list of sentences."""
        return self.summary["warnings"]

    @property
    def histories(self) -> Columns:
        """The time histories of a run, as numpy arrays under keys such as `time_s` and `dte_um`."""
        if "histories" not in self.tables:
            remedy = "Run it with histories=True." if self.kind == "run" else "Only scenarios.run gives them."
            tables = ", ".join(self.tables) or "none"
            raise _NoHistoriesError(f"This {self.kind} result has no histories. {remedy} Its tables are: {tables}.")
        return self.tables["histories"]
