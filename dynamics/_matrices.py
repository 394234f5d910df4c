"""The little linear algebra that numpy lacks. scipy.linalg has it, but importing that adds 0.2 s to every command."""

import numpy as np
from numpy.typing import ArrayLike

from geometry._base.types import Array


def block_diag(*blocks: ArrayLike) -> Array:
    """A number or a row counts as a matrix of one row."""
    matrices = [np.atleast_2d(block) for block in blocks]
    whole = np.zeros(np.sum([matrix.shape for matrix in matrices], axis=0))
    row = column = 0
    for matrix in matrices:
        rows, columns = matrix.shape
        whole[row : row + rows, column : column + columns] = matrix
        row, column = row + rows, column + columns
    return whole


def eigh(stiffness: Array, mass: Array) -> tuple[Array, Array]:
    """The rising eigenvalues λ of stiffness·x = λ·mass·x, and as columns the vectors x, each of unit modal mass."""
    to_unit_mass = np.linalg.inv(np.linalg.cholesky(mass))
    values, vectors = np.linalg.eigh(to_unit_mass @ stiffness @ to_unit_mass.T)
    return values, to_unit_mass.T @ vectors


def null_space(matrix: Array) -> Array:
    """An orthonormal basis, as columns."""
    return np.linalg.svd(matrix).Vh[np.linalg.matrix_rank(matrix) :].T
