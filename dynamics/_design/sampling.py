"""Points spread evenly over the unit cube. `scipy.stats` has the same ones, but importing it takes most of a second."""

import numpy as np

from geometry._base.types import Array

_POLYNOMIALS = (
    (0b11, (1,)),
    (0b111, (1, 3)),
    (0b1011, (1, 3, 1)),
    (0b1101, (1, 1, 1)),
    (0b10011, (1, 1, 3, 3)),
    (0b11001, (1, 3, 5, 13)),
    (0b100101, (1, 1, 5, 5, 17)),
    (0b101001, (1, 1, 5, 5, 5)),
    (0b101111, (1, 1, 7, 11, 19)),
)
"""For each dimension after the first: a primitive polynomial's coefficients, and its first direction numbers (Joe and
Kuo 2008, recalled, and tested against scipy)."""


def sobol(count: int, dimensions: int) -> Array:
    """[point, dimension]: the start of Sobol's sequence, in up to ten dimensions."""
    bits = count.bit_length()
    numbers = [[1] * bits]
    for later in range(dimensions - 1):
        polynomial, first = _POLYNOMIALS[later]
        numbers.append(_direction_numbers(polynomial, first, bits))
    directions, points = np.transpose(numbers) << np.arange(bits)[::-1, None], np.zeros((count, dimensions), int)
    for index in range(1, count):
        lowest_bit = (index & -index).bit_length() - 1
        points[index] = points[index - 1] ^ directions[lowest_bit]
    return points / 2.0**bits


def _direction_numbers(polynomial: int, first: tuple[int, ...], count: int) -> list[int]:
    numbers, degree = list(first), len(first)
    while len(numbers) < count:
        following = numbers[-degree]
        for back in range(1, degree + 1):
            if polynomial >> (degree - back) & 1:
                following ^= numbers[-back] << back
        numbers.append(following)
    return numbers[:count]


def latin_hypercube(count: int, dimensions: int, seed: int) -> Array:
    """[point, dimension]. Each of `count` equal slices of a dimension holds one point, at a random place in it."""
    random = np.random.default_rng(seed)
    within = random.random((count, dimensions))
    slices = np.transpose([random.permutation(count) for _ in range(dimensions)])
    return (slices + 1 - within) / count
