"""What each format gives: named channels, whose samples stay on disk until a slice of them is asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from geometry._base.errors import InputError
from geometry._base.types import Array
from scenarios._formats.files import MB
from scenarios._formats.tables.grid import Column

MOST_SAMPLES = 100_000_000
"""Of one channel."""
_BYTES_AT_ONCE = 16 * MB


@dataclass(frozen=True)
class Frames:
    """So many frames of `channels` numbers each, from the byte `start` on. Integers are scaled to ±1 at full scale."""

    file: IO[bytes]
    start: int
    count: int
    channels: int
    width: int
    is_float: bool
    byte_order: str = "<"


@dataclass(frozen=True)
class FileChannel:
    frames: Frames
    place: int

    def __len__(self) -> int:
        return self.frames.count

    def __getitem__(self, part: slice, /) -> Array:
        first, after, _ = part.indices(len(self))
        step = max(_BYTES_AT_ONCE // (self.frames.channels * self.frames.width), 1)
        return np.concatenate([self._read(start, min(step, after - start)) for start in range(first, after, step)])

    def _read(self, first: int, count: int) -> Array:
        frames, width = self.frames, self.frames.width
        frames.file.seek(frames.start + first * frames.channels * width)
        raw = np.frombuffer(frames.file.read(count * frames.channels * width), np.uint8)
        own = raw.reshape(count, frames.channels, width)[:, self.place, :: 1 if frames.byte_order == "<" else -1]
        if frames.is_float:
            return own.copy().view(f"<f{width}")[:, 0].astype(float)
        if width == 1:  # Only these have no sign.
            return own[:, 0] / 128.0 - 1
        widened = np.zeros((count, 8), np.uint8)
        widened[:, -width:] = own
        return widened.view("<i8")[:, 0] / 2.0**63


Channel = np.ndarray | FileChannel


@dataclass(frozen=True)
class Channels:
    """`read` gives those at some places among the `columns`. `rate` is in Hz, if the file states it.

    `not_numeric` are the places of those that hold text, such as a date.
    """

    columns: Sequence[Column]
    read: Callable[[Sequence[int]], list[Channel]]
    rate: float | None = None
    not_numeric: frozenset[int] = frozenset()


def numbered(count: int) -> list[str]:
    """Headings for channels that have none."""
    return [f"channel {number}" for number in range(1, count + 1)]


def check_length(path: Path, count: int) -> None:
    if count > MOST_SAMPLES:
        raise InputError(f"{path}: has more than the limit of {MOST_SAMPLES:,} samples a channel. Cut it into parts.")
