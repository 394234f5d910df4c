"""Tables as CSV, and such a file read back."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from pydantic_core import to_json

_ROWS_AT_ONCE, _MANY_ROWS = 4000, 1000
_DIGITS = 10
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def write_csv(columns: Mapping[str, Any], file: BinaryIO) -> None:
    """UTF-8, marked as such only if it needs to be, for the sake of spreadsheets."""
    header = csv_text([map(_cell, columns)])
    texts = (str(cell) for values in columns.values() if values.dtype.kind in "OU" for cell in values)
    file.write(header.encode("ascii" if header.isascii() and all(map(str.isascii, texts)) else "utf-8-sig"))
    for start in range(0, len(next(iter(columns.values()))), _ROWS_AT_ONCE):
        file.write(_block([values[start : start + _ROWS_AT_ONCE] for values in columns.values()]))


def csv_bytes(columns: Mapping[str, Any]) -> bytes:
    write_csv(columns, buffer := io.BytesIO())
    return buffer.getvalue()


def _block(columns: list[Any]) -> bytes:
    if len(columns[0]) >= _MANY_ROWS and all(each.dtype == float and np.isfinite(each).all() for each in columns):
        # A JSON writer prints numbers four times as fast as Python's own formats, with as few digits as they need.
        return to_json(_rounded(np.column_stack(columns)).tolist())[2:-2].replace(b"],[", b"\n") + b"\n"
    return csv_text(zip(*(map(_cell, values.tolist()) for values in columns), strict=True)).encode()


def _rounded(numbers: np.ndarray) -> np.ndarray:
    """To the `_DIGITS`. A number so small or large that no exact power of ten can shift it keeps all of its own."""
    decimals = _DIGITS - 1 - np.floor(np.log10(np.where(numbers == 0, 1.0, np.abs(numbers)))).astype(int)
    scale = _EXACT_POWERS.take(decimals, mode="clip")
    return np.where((decimals >= 0) & (decimals < len(_EXACT_POWERS)), np.rint(numbers * scale) / scale, numbers)


def _cell(value: Any) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe. A missing number stays empty."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.{_DIGITS}g}"
    text = str(value)
    return f"'{text}" if isinstance(value, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text


def written_rows(path: Path) -> list[dict[str, str]]:
    """The rows of a file that `csv_bytes` made. There are none if it is missing or damaged."""
    try:
        with open(path, encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))
    except (OSError, ValueError, csv.Error):
        return []
