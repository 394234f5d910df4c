"""Nested data as a MATLAB file."""

import io
import re
from collections.abc import Container
from typing import Any

import numpy as np

_LONGEST_NAME = 63


def matlab_bytes(content: dict[str, Any]) -> bytes:
    from scipy.io import savemat

    buffer = io.BytesIO()
    savemat(buffer, _converted(content), long_field_names=True, oned_as="column")
    return buffer.getvalue()


def _converted(value: Any) -> Any:
    """Dictionaries become structs, lists of numbers vectors, other lists cell arrays, and None becomes NaN.

    Whole numbers become doubles, since MATLAB rounds whatever is computed with an integer type.
    """
    if isinstance(value, dict):
        fields: dict[str, Any] = {}
        for key, item in value.items():
            fields[_field_name(key, fields)] = _converted(item)
        return fields
    if value is None:
        return np.nan
    if isinstance(value, list | tuple):
        return _from_list(list(value))
    if isinstance(value, np.ndarray) and value.dtype.kind == "U":
        return _converted(value.tolist())
    return np.asarray(value, float) if np.asarray(value).dtype.kind in "iu" else value


def _field_name(key: str, taken: Container[str]) -> str:
    """MATLAB allows only ASCII letters, digits and underscores. Keys that then read alike are numbered."""
    plain = re.sub("[^A-Za-z0-9]", "_", key)
    name, number = plain[:_LONGEST_NAME], 1
    while name in taken:
        number += 1
        ending = f"_{number}"
        name = plain[: _LONGEST_NAME - len(ending)] + ending
    return name


def _from_list(items: list[Any]) -> np.ndarray:
    if all(item is None or isinstance(item, int | float) for item in items):
        return np.array(items, float)
    cells = np.empty(len(items), object)
    for i, item in enumerate(items):
        cells[i] = _converted(item)
    return cells
