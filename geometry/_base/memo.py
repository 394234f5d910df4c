"""Remember what a function gave, so that the cases of a study share it."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from geometry._base.errors import collected_warnings, warn

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def remembered(count: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Like `lru_cache`, but each call gives the function's warnings again, and arguments need not have a hash."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @lru_cache(maxsize=count)
        def with_warnings(*arguments: Any, **named: Any) -> tuple[Value, list[str]]:
            with collected_warnings() as warnings:
                return function(*arguments, **named), warnings

        @wraps(function)
        def call(*arguments: Any, **named: Any) -> Value:
            try:
                hash((arguments, *named.values()))
            except TypeError:
                return function(*arguments, **named)
            value, warnings = with_warnings(*arguments, **named)
            for message in warnings:
                warn(message)
            return value

        return call

    return decorate
