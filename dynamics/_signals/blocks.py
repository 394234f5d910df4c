"""Work through a long signal block by block, so that memory does not grow with its length."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

from dynamics._signals.sampling import EDGE
from geometry._base.types import Array

BLOCK = 2**20
"""The most samples that are held at once."""


class Samples(Protocol):
    """An array, or anything else that gives one for a slice, such as a file."""

    def __len__(self) -> int: ...

    def __getitem__(self, part: slice, /) -> Array: ...


@dataclass(frozen=True, eq=False)
class Computed:
    """So many samples, which a function works out for each slice that is asked for."""

    count: int
    function: Callable[[slice], Array]

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, part: slice, /) -> Array:
        return self.function(slice(*part.indices(self.count)[:2]))


def blocks(count: int) -> list[slice]:
    """As few as hold so many samples. Their lengths differ by one at most, and the first is the shortest."""
    number = math.ceil(count / BLOCK)
    return [slice(*ends) for ends in pairwise(count * each // number for each in range(number + 1))]


def overlapping_blocks(count: int) -> list[slice]:
    """With margins for reading between the samples: each one's sample [-EDGE - 1] is the next one's [EDGE]."""
    return [slice(max(part.start - EDGE, 0), min(part.stop + EDGE + 1, count)) for part in blocks(count)]


def pieces(signal: Samples) -> Iterator[Array]:
    return (signal[part] for part in blocks(len(signal)))


def mean(signal: Samples) -> float:
    return float(sum(piece.sum() for piece in pieces(signal)) / len(signal))


def value_at(signal: Samples, index: int) -> float:
    """A negative index counts from the end."""
    index %= len(signal)
    return float(signal[index : index + 1][0])


def rise(signal: Samples) -> float:
    """From the first sample to the last."""
    return value_at(signal, -1) - value_at(signal, 0)
