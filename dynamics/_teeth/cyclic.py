"""The whole gear in three dimensions, from one pitch.

A load on one tooth is a sum of waves round the gear, and under the wave of order n each pitch moves as the one
before it, times exp(2πi·n/z). The tooth is condensed onto its root once, and the body once for each wave.

A gear looks the same after half a turn about a tooth's centre line. With basis functions that are even under that
turn, or i times odd, all the matrices are real, which makes the work a quarter.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse import block_diag

from dynamics._teeth.axis import Axis
from dynamics._teeth.elasticity import section_matrices
from dynamics._teeth.section import Section
from dynamics._teeth.shape import Shape
from geometry._base.types import Array

_DECAY = 3.0
"""A wave is left out of a row by which it has died away to exp(−3) of the slowest-dying one."""
Block = Callable[[int, int], Array]


def _even_and_odd(count: int) -> np.ndarray:
    """[node, function], orthonormal: for pairs of mirrored nodes, the sum and i times the difference."""
    basis = (np.eye(count) + np.eye(count)[::-1]).astype(complex)
    basis[:, count // 2 + 1 :] = 1j * (np.eye(count) - np.eye(count)[::-1])[:, count // 2 + 1 :]
    return basis / np.linalg.norm(basis, axis=0)


def _row_basis(angle: Array) -> np.ndarray:
    """From even and odd functions of the radial, tangential and axial motion to the nodes' x, y and z."""
    sine, cosine, zero = np.sin(angle), np.cos(angle), 0 * angle
    frames = np.array([[sine, 1j * cosine, zero], [cosine, -1j * sine, zero], [zero, zero, zero + 1j]])
    return np.einsum("cdn,nf->ncfd", frames, _even_and_odd(len(angle))).reshape(3 * len(angle), -1)


@dataclass(frozen=True, eq=False)
class _Region:
    """The real forms of K0, K1 and K2 over a part of the section, and of the integrals along its width."""

    section: tuple[Array, Array, Array]
    axis: tuple[Array, Array, Array]


class CyclicGear:
    """Loads are sums of products: each term has [load, displacement] over the section and [node, node] along the
    axis."""

    def __init__(self, shape: Shape, section: Section, axis: Axis, terms: list[tuple[Array, Array]]) -> None:
        self._shape, self._section = shape, section
        self._width = 3 * section.radius.shape[1]
        rows_across, along = [_row_basis(angle) for angle in section.angle], _even_and_odd(len(axis.nodes))
        across = block_diag(rows_across, format="csr")
        across.eliminate_zeros()
        half_web = shape.web.thickness / 2 if shape.web else np.inf
        in_web = np.repeat(section.in_web, section.radius.shape[1] // 2)
        self._regions = []
        for chosen, half_width in ((~in_web, np.inf), (in_web, half_web)):
            if chosen.any():
                matrices = section_matrices(shape, section, section.elements[chosen])
                k0, k1, k2 = ((across.conj().T @ (matrix @ across)).toarray() for matrix in matrices)
                mass, mixed, slopes = (along.conj().T @ matrix @ along for matrix in axis.integrals(half_width))
                self._regions.append(_Region((k0.real, k1.imag, k2.real), (mass.real, mixed.imag, slopes.real)))
        rows = np.arange(len(section.radius))
        thin = section.in_web[np.maximum(rows - 1, 0) // 2] & section.in_web[np.minimum(rows, rows[-1] - 1) // 2]
        self._present = [np.abs(axis.nodes) <= (half_web * (1 + 1e-9) if row else np.inf) for row in thin]

        def load(row: int) -> Array:
            mine = slice(row * self._width, (row + 1) * self._width)
            parts = [np.kron((f[:, mine] @ rows_across[row].conj()).T, along.conj().T @ g) for f, g in terms]
            total = np.sum(parts, axis=0)
            return np.hstack([total.real, total.imag])

        self._root, self._root_load, self._tooth = _condense(self._block, range(section.root_row + 1), load)

    def _block(self, row: int, column: int, left: Array | None = None, right: Array | None = None) -> Array:
        """Of the stiffness between two rows, on which only the functions `left` and `right` are allowed."""
        rows, columns = (slice(index * self._width, (index + 1) * self._width) for index in (row, column))
        present = np.ix_(self._present[row], self._present[column])
        sections, axes = [], []
        for region in self._regions:
            (k0, k1, k2), (mass, mixed, slopes) = region.section, region.axis
            sections += [k0[rows, columns], -k1[rows, columns], -k1[columns, rows].T, k2[rows, columns]]
            axes += [mass[present], mixed[present], mixed.T[present], slopes[present]]
        reduced = np.array(sections) if left is None or right is None else left.T @ np.array(sections) @ right
        products = np.tensordot(reduced, np.array(axes), (0, 0)).transpose(0, 2, 1, 3)
        return products.reshape(products.shape[0] * products.shape[1], -1)

    def _waves(self, row: int, order: int) -> Array:
        """The waves that a row of the body can hold, as real combinations of its even and odd functions."""
        tooth, angle = self._shape.tooth, self._section.angle[row]
        half = (len(angle) - 1) // 2
        orders = order + tooth.count * np.arange(-half, half)
        # Along a row that dips, even a smooth field has short waves. So depth counts from the first circular row.
        radius, circular = self._section.radius, self._section.circular_row
        depth = abs(np.log(radius[max(row, circular), 0] / radius[circular, 0]))
        orders = orders[(np.abs(orders) - order) * depth <= _DECAY]
        waves = (_even_and_odd(len(angle)).conj().T @ np.exp(1j * np.outer(angle, orders))).real
        return np.kron(waves, np.eye(3))

    def compliance(self, order: int) -> np.ndarray:
        """[load, load], complex: the work of each load on the motion under each other one, in a wave of this order."""
        root = self._section.root_row
        rows = range(len(self._section.radius) - 2, root - 1, -1)
        waves = {row: self._waves(row, order) for row in rows}
        onto_waves = np.kron(waves[root], np.eye(len(self._present[root])))

        def block(row: int, column: int) -> Array:
            if row == column == root:
                return onto_waves.T @ self._root @ onto_waves
            return self._block(row, column, waves[row], waves[column])

        stiffness = _condense(block, rows)[0]
        reduced = solve_triangular(cholesky(stiffness, lower=True), onto_waves.T @ self._root_load, lower=True)
        work = self._tooth + reduced.T @ reduced
        real, imaginary = slice(len(work) // 2), slice(len(work) // 2, None)
        return work[real, real] + work[imaginary, imaginary] + 1j * (work[real, imaginary] - work[imaginary, real])


def _condense(block: Block, rows: range, load: Callable[[int], Array] | None = None) -> tuple[Array, Array, Array]:
    """Eliminate all rows but the last, by Cholesky's method. A row meets only the others of its elements.

    Returns the last row's stiffness and loads, and the loads' work while that row is held.
    """
    matrix: dict[tuple[int, int], Array] = {}

    def take(row: int, column: int) -> Array:
        return matrix.pop((row, column)) if (row, column) in matrix else block(row, column)

    loads = {row: load(row) for row in rows} if load else {}
    work = np.zeros(())
    for place, row in enumerate(rows[:-1]):
        factor = cholesky(take(row, row), lower=True, check_finite=False)
        later = rows[place + 1 : place + (2 if row % 2 else 3)]
        reach = {other: solve_triangular(factor, take(row, other), lower=True, check_finite=False) for other in later}
        for index, first in enumerate(later):
            for second in later[index:]:
                matrix[first, second] = take(first, second) - reach[first].T @ reach[second]
        if load:
            carried = solve_triangular(factor, loads.pop(row), lower=True, check_finite=False)
            work = work + carried.T @ carried
            for other in later:
                loads[other] -= reach[other].T @ carried
    return take(rows[-1], rows[-1]), loads.get(rows[-1], work), work
