"""Small dense systems of equations, for compiled code. At some tens of unknowns this is faster than LAPACK.

The indices are unsigned, so that they need no check for counting from the end, and the loops can be vectorised.
"""

from numpy import uint64

from geometry._base.jit import shared
from geometry._base.types import Array

ONE, TWO = uint64(1), uint64(2)


@shared
def _choose_pivot(matrix: Array, swaps: Array, size: int, column: int) -> None:
    pivot = column
    for row in range(column + ONE, size):
        if abs(matrix[row, column]) > abs(matrix[pivot, column]):
            pivot = row
    swaps[column] = pivot
    if pivot != column:
        for k in range(size):
            matrix[column, k], matrix[pivot, k] = matrix[pivot, k], matrix[column, k]


@shared
def factorise(matrix: Array, swaps: Array, size: int) -> None:
    """The LU factors of the first `size` rows and columns, in place, with the rows that partial pivoting `swaps`.

    Two columns are eliminated in each pass over the rest.
    """
    for second in range(ONE, size, TWO):
        first, rest = second - ONE, second + ONE
        _choose_pivot(matrix, swaps, size, first)
        for row in range(second, size):
            matrix[row, first] /= matrix[first, first]
            matrix[row, second] -= matrix[row, first] * matrix[first, second]
        _choose_pivot(matrix, swaps, size, second)
        upper, lower, between = matrix[first], matrix[second], matrix[second, first]
        for k in range(rest, size):
            lower[k] -= between * upper[k]
        for row in range(rest, size):
            target = matrix[row]
            target[second] /= lower[second]
            of_upper, of_lower = target[first], target[second]
            for k in range(rest, size):
                target[k] -= of_upper * upper[k] + of_lower * lower[k]
    if size % TWO:
        swaps[size - ONE] = size - ONE


@shared
def substitute(factors: Array, swaps: Array, size: int, side: Array) -> None:
    """Turn a right-hand `side` into the solution of the system whose transpose was factorised.

    With the transpose, both substitutions run along the rows of the factors.
    """
    for i in range(size):
        row = factors[i]
        side[i] = value = side[i] / row[i]
        for k in range(i + ONE, size):
            side[k] -= value * row[k]
    for back in range(size):
        later = size - ONE - back
        row, value = factors[later], side[later]
        for k in range(later):
            side[k] -= value * row[k]
    for back in range(size):
        later = size - ONE - back
        side[later], side[swaps[later]] = side[swaps[later]], side[later]
