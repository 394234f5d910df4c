"""The channels of a MATLAB or a numpy file: its longest vectors, and the columns of its matrices."""

import math
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from geometry._base.errors import InputError
from scenarios._formats.files import MB
from scenarios._formats.recordings.channels import Channels
from scenarios._formats.tables.grid import MAX_COLUMNS, column
from scenarios._formats.tables.meanings import Meaning, match_columns

MOST_BYTES = 400 * MB
"""Of all arrays as doubles. They are read whole."""
_RATE = Meaning("rate", "Hz", ("fs", "sr", "sample rate", "sampling rate", "samplerate", "sampling frequency"))


def matlab_channels(file: IO[bytes], path: Path) -> Channels:
    from scipy.io import loadmat, whosmat

    try:
        _check_size(path, max(file.seek(0, 2), sum(8 * math.prod(shape) for _, shape, _ in whosmat(path))))
        content = loadmat(path, simplify_cells=True)
    except NotImplementedError:
        raise InputError(f"{path}: is a MATLAB file of version 7.3. Save it with the option -v7.") from None
    except InputError:
        raise
    except Exception as error:  # scipy raises all kinds for a damaged file.
        raise InputError(f"{path}: cannot be read as a MATLAB file ({error}).") from None
    return _channels({name: value for name, value in content.items() if not name.startswith("__")}, path)


def numpy_channels(file: IO[bytes], path: Path) -> Channels:
    try:
        with np.load(file, allow_pickle=False) as saved:
            _check_size(path, sum(member.file_size for member in saved.zip.infolist()))
            return _channels(dict(saved), path)
    except InputError:
        raise
    except (OSError, ValueError, EOFError, TypeError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: cannot be read as a numpy archive ({error}).") from None


def _check_size(path: Path, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{path}: holds more than the limit of {MOST_BYTES / MB:g} MB for a file that is read whole. "
            "Save only the channels that are needed, or save it as WAV."
        )


def _channels(content: Mapping[str, Any], path: Path) -> Channels:
    arrays = list(_numeric(content, ""))
    longest = max((len(values) for _, values in arrays), default=0)
    if longest < 2:
        raise InputError(f"{path}: holds no vector of real numbers.")
    vectors = [(name, values) for name, values in arrays if len(values) == longest]
    scalars = {name: float(values[0]) for name, values in arrays if len(values) == 1}
    rate = match_columns(list(map(column, scalars)), [_RATE], {}, path.name).get(_RATE.key)
    return Channels(
        [column(name) for name, _ in vectors],
        lambda places: [np.asarray(vectors[place][1], float) for place in places],
        scalars[rate.heading] if rate and rate.unit.lower() in ("", "hz") else None,
    )


def _numeric(content: Mapping[str, Any], struct: str) -> Iterator[tuple[str, np.ndarray]]:
    """A struct's field has the struct's name too if there are several. Samples run along a matrix's longer side."""
    several = sum(isinstance(value, dict) for value in content.values()) > 1
    for name, value in content.items():
        if isinstance(value, dict):
            yield from _numeric(value, f"{name} " if several else struct)
        elif not isinstance(value, list) and (values := np.squeeze(value)).dtype.kind in "biuf":
            if values.ndim < 2:
                yield struct + name, np.atleast_1d(values)
            elif values.ndim == 2 and min(values.shape) <= MAX_COLUMNS:
                rows = values.T if len(values) > values.shape[1] else values
                yield from ((f"{struct}{name} {number}", row) for number, row in enumerate(rows, 1))
