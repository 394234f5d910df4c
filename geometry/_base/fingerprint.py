"""Digests of all that a cached result depends on, so that a change to any of it gives the result a new name."""

import hashlib
import re
from collections.abc import Iterator
from enum import Enum
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("geometry", "losses", "dynamics", "scenarios")
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)


def digest(*parts: str | bytes) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def source_digest(module: str) -> str:
    """Of the source of one of gearpair's modules, and of all that it imports from gearpair, directly or not."""
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources:
            sources[name], imported = _source_of(name)
            waiting += imported
    return digest(*(sources[name] for name in sorted(sources) if sources[name]))


@cache
def _source_of(module: str) -> tuple[str, list[str]]:
    """Its text, and the names that it imports. Both are empty for a name that is not one of gearpair's modules."""
    if not (path := _source_file(module)):
        return "", []
    text = path.read_text(encoding="utf-8")
    return text, list(_imported(text, package=".".join(path.parent.relative_to(_ROOT).parts)))


def _source_file(module: str) -> Path | None:
    if module.partition(".")[0] not in _PACKAGES:
        return None
    stem = _ROOT.joinpath(*module.split("."))
    return next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()), None)


def _imported(source: str, package: str) -> Iterator[str]:
    """Every name that may be a module: `from a import b` gives a and a.b."""
    for origin, listed in _IMPORT.findall(source):
        names = re.findall(r"\w[\w.]*", listed)
        if origin:
            parent = resolve_name(origin, package)
            names = [parent, *(f"{parent}.{name}" for name in names)]
        yield from names


def code_digest(value: Any) -> str:
    """Of all that numba builds into machine code from a compiled function, or from the types of its arguments.

    That is the function's bytecode, the values of the constants that it names, and the same for each function that it
    calls. It does not matter which file a value comes from, and no edit counts that leaves these as they are.
    """
    return digest(*_describe(value, (), set()))


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """`names` are those that the code at hand uses, and so the only attributes that it can take from a module."""
    yield type(value).__name__
    if isinstance(value, ModuleType):
        yield value.__name__
        if (value, names) not in seen:
            seen.add((value, names))
            yield from _look_up(names, vars(value), seen)
    elif hasattr(value, "py_func"):
        yield f"{value.py_func.__module__}.{value.py_func.__qualname__}"
        if value not in seen:
            seen.add(value)
            yield from _describe(sorted(value.targetoptions.items()), (), seen)
            yield from _describe_function(value.py_func, seen)
    elif isinstance(value, CodeType):
        yield from _describe((value.co_code, value.co_names, value.co_varnames, value.co_consts), (), seen)
    elif isinstance(value, tuple | list | set | frozenset):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for item in value if isinstance(value, tuple | list) else sorted(value, key=repr):
            yield from _describe(item, names, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, type) and issubclass(value, tuple | Enum):
        yield f"{value.__name__} {getattr(value, '_fields', '')} {getattr(value, '_field_defaults', '')}"
        yield repr(getattr(value, "__members__", ""))
    elif type(value).__module__.startswith("numba.core.types"):
        yield from _describe(value.key, (), seen)
    elif hasattr(value, "__name__"):
        # Any other function or class. A library's is known by its name. One of gearpair's is known by the text of its
        # module, which has to say what it is in machine code.
        yield f"{value.__name__} {_source_of(getattr(value, '__module__', None) or '')[0]}"
    else:
        yield repr(value)


def _describe_function(function: FunctionType, seen: set[Any]) -> Iterator[str]:
    names = tuple(_names_in(function.__code__))
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _describe((function.__code__, function.__defaults__, enclosed), names, seen)
    yield from _look_up(names, function.__globals__, seen)


def _look_up(names: tuple[str, ...], namespace: dict[str, Any], seen: set[Any]) -> Iterator[str]:
    for name in names:
        if name in namespace:
            yield name
            yield from _describe(namespace[name], names, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    """Of globals and attributes, those of nested functions and comprehensions included."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
