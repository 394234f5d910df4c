"""The two exceptions and the one warning that all four packages use."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

DETAIL = "Detail: "
"""Marks a warning that reports and JSON list, but that the terminal only counts."""


class InputError(ValueError):
    """Raised for input that is wrong or impossible. It is a `ValueError`.

    Attributes:
        problems: One message for each problem. It names the key, the cause and what is allowed.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class ComputationError(RuntimeError):
    """Raised if a computation on valid input gives no result that can be trusted. It is a `RuntimeError`."""


class GearpairWarning(UserWarning):
    """The category of gearpair's warnings: there is a result, but a formula is out of range or the design doubtful."""


_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)
"""Python's own way to record warnings belongs to the whole process, so threads would take each other's."""


def warn(*messages: str) -> None:
    for message in messages:
        if (collected := _COLLECTED.get()) is None:
            warnings.warn(message, GearpairWarning, stacklevel=3)
        elif message not in collected:
            collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the distinct gearpair warnings of a block in a list, in place of showing them."""
    messages: list[str] = []
    outer = _COLLECTED.set(messages)
    try:
        yield messages
    finally:
        _COLLECTED.reset(outer)


@contextmanager
def reworded_messages(reword: Callable[[str], str]) -> Iterator[None]:
    """Pass on the warnings and the input errors of a block in other words."""
    try:
        with collected_warnings() as messages:
            yield
    except InputError as error:
        raise InputError(*map(reword, error.problems)) from None
    warn(*map(reword, messages))


def require_positive(**values: float | None) -> None:
    """Refuse every given value that is not a finite number above zero. None stands for "not given"."""
    _require(values, zero_allowed=False)


def require_non_negative(**values: float | None) -> None:
    """Refuse every given value that is negative or not finite. None stands for "not given"."""
    _require(values, zero_allowed=True)


def _require(values: dict[str, float | None], zero_allowed: bool) -> None:
    problems = [
        f"{name} = {value}: must be a finite number {'of zero or more' if zero_allowed else 'above zero'}."
        for name, value in values.items()
        if value is not None and not (0 < value < math.inf or (zero_allowed and value == 0))
    ]
    if problems:
        raise InputError(*problems)


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} = {value!r}: must be one of {', '.join(choices)}.")
