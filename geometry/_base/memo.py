"""Remember what a function gave, so that the cases of a study share it."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from geometry._base.errors import collected_warnings, warn

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def remembered(count: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Like `lru_cache`, but each call gives the function's warnings again, and arguments need not have a hash.

    Nothing is remembered for a user's function, or an argument that `_holds_functions`: the same function gives other
    values once a variable that it reads has changed.
    """

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @lru_cache(maxsize=count)
        def with_warnings(*arguments: Any, **named: Any) -> tuple[Value, list[str]]:
            with collected_warnings() as warnings:
                return function(*arguments, **named), warnings

        @wraps(function)
        def call(*arguments: Any, **named: Any) -> Value:
            if not _can_be_key((*arguments, *named.values())):
                return function(*arguments, **named)
            value, warnings = with_warnings(*arguments, **named)
            warn(*warnings)
            return value

        return call

    return decorate


def _can_be_key(arguments: tuple[Any, ...]) -> bool:
    if any(callable(each) or getattr(each, "_holds_functions", False) for each in arguments):
        return False
    try:
        hash(arguments)
    except TypeError:
        return False
    return True
