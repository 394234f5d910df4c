"""The contact solution as tables, which the equations of motion look up.

A table holds the approach δ over the phase, the tilt θ and the force F, as a spline, and with it the complementary
energy W = ∫δ·dF. A look-up inverts δ for the force. The moment is −∂W/∂θ and the reaction on the phase is −∂W/∂phase,
so the teeth store and return energy exactly. Forces grow as the square of the level, which suits both a light touch
and a heavy impact.

If all teeth are alike, one table holds the whole mesh. Otherwise each line has a table for each kind of tooth pair,
and the lines move each other through the gear bodies by a shift and a tilt.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from dynamics._contact.cells import Cells, Solution, make_cells, solve
from dynamics._contact.engagement import Engagement
from dynamics._contact.errors import Faults, teeth_are_alike, teeth_of
from dynamics._contact.flank import is_level
from dynamics._contact.map_grid import MapGrid
from dynamics._contact.map_spline import spline_table
from dynamics._contact.sliding import coefficients, depends_on_contact, friction_ratios
from geometry._base.errors import ComputationError, collected_warnings
from geometry._base.threads import in_threads
from geometry._base.types import Array
from losses._friction import Friction
from losses._oil import Oil

_SPOT_PHASES = 128
"""Loads on the flank are kept at so many phases at most."""
_LOADS_AT_ONCE = 200_000
"""A batch of phases has about so many, which then stay in the processor's cache."""
_TASK = "Tabulating the mesh force"
_NO_SHARE = 1e-9
"""Of a given stiffness: what a line off the path is taken to have."""
_SPREAD = 0.02
"""The minimum weight that a point of a line has in the coupling between lines."""


@dataclass(frozen=True)
class MapFriction:
    """A law that depends on each contact, with its oil and the pinion speeds at which it is tabulated.

    Any other friction is the map's for a coefficient of one, times its own. So such maps serve every speed and oil.
    A user's function may give other values the next time, so a new `cache_token` keeps it from an earlier map.
    """

    law: Friction = 1.0
    oil: Oil | None = None
    speeds: tuple[float, ...] = (1.0,)
    cache_token: object = None


@dataclass(frozen=True, eq=False)
class Spots:
    """[phase, tilt, level, ...] at the levels ½, 1½ and so on: `load` is then [line, point] at `face`, from the
    `first_line` on, and `roots` is [node along the face] for each gear."""

    first_line: int
    face: Array
    load: np.ndarray
    roots: list[np.ndarray]


@dataclass(frozen=True, eq=False)
class ForceMap:
    """`values` is [table, phase, tilt, level, channel]. The first two channels are a spline's control points: cubic
    from one step before phase zero, and quadratic from one step before the first tilt and from level −½.

    With tooth-to-tooth variation, `first_table[kind]` is where a kind's lines begin, or −1 for a missing tooth, and
    `coupling` is [phase, line, line, shift tilt, force moment]. A line's loads are its table's times its
    `shares[phase, line]`. That is one, but for a given stiffness, whose tables have the whole of it: a share of zero
    would have no approach.
    """

    values: Array
    spots: list[Spots]
    first_table: list[int]
    coupling: Array | None = None
    shares: Array | None = None


@lru_cache(maxsize=24)
def force_map(engagement: Engagement, grid: MapGrid, friction: MapFriction, depth: float) -> ForceMap:
    """`depth` is how far the teeth deflect under their working load."""
    count, teeth = grid.phases, teeth_of(engagement.pair, engagement.flank)
    cells = make_cells(engagement, np.arange(-2, count + 3) / count)
    if teeth_are_alike(engagement.pair):
        values, spots = _table(cells, 0, grid, friction, np.ones(len(cells.gap)))
        return ForceMap(values[None], [spots], [0])

    given = not isinstance(engagement.model, str)
    shares = np.ones(cells.gap.shape[:2])
    if given:
        shares = cells.stiffness.sum(axis=2) / cells.stiffness.sum(axis=(1, 2))[:, None]
    lines: list[tuple[Cells, int]] = []
    first_table = []
    for faults in teeth.combinations:
        on_lines = [faults] * engagement.lines
        faulty = _at_full_share(cells, shares, on_lines) if given else cells.with_faults(on_lines)
        if not faulty.stiffness.any():
            first_table.append(-1)
            continue
        first_table.append(len(lines))
        lines += [(faulty, line) for line in range(engagement.lines)]

    def table_of(cells_and_line: tuple[Cells, int]) -> tuple[Array, Spots]:
        own, line = cells_and_line
        return _table(own.alone(line), line, grid, friction, shares[:, line])

    of_values, of_spots = zip(*in_threads(table_of, lines, _TASK), strict=True)
    coupling = np.ascontiguousarray(_coupling(cells, depth)[2:-2])
    return ForceMap(np.array(of_values, order="C"), list(of_spots), first_table, coupling, shares[2:-2])


def _at_full_share(cells: Cells, shares: Array, faults: list[Faults]) -> Cells:
    """Each line with the whole of a given stiffness, and with a crack's compliance scaled to match."""
    whole = cells.stiffness.sum(axis=1, keepdims=True)
    stiffness = (cells.stiffness + _NO_SHARE * whole) / (shares[..., None] + _NO_SHARE)
    faulty = replace(cells, stiffness=stiffness).with_faults(faults)
    at_nodes = np.repeat(shares, len(cells.engagement.axis.nodes), axis=1)
    return replace(faulty, compliance=faulty.compliance * at_nodes[..., None])


def _table(cells: Cells, first_line: int, grid: MapGrid, friction: MapFriction, share: Array) -> tuple[Array, Spots]:
    """The lines will carry this `share` of the table's loads at each phase, which a friction law must know."""
    mesh, (phases, lines, _) = cells.engagement, cells.gap.shape
    forces = grid.unit * (np.arange(grid.levels + 1) + 0.5) ** 2
    kept = np.arange(2, phases - 3, grid.phases // min(grid.phases, _SPOT_PHASES))
    face, averaging = _spot_points(mesh, grid)
    size = len(kept), grid.tilts, len(forces)
    roots = [np.empty((*size, len(influence)), np.float32) for influence in mesh.root_influences]
    spots = Spots(first_line, face, np.empty((*size, lines, len(face)), np.float32), roots)

    def solve_batch(start: int) -> Array:
        """Fills in its spots, and returns its samples as [phase, tilt, level, channel]."""
        batch = slice(start, start + at_once)
        own, rows = cells.at(batch), np.flatnonzero((kept >= batch.start) & (kept < batch.stop))
        count, chosen, samples = len(own.gap), kept[rows] - start, []
        gauges = own.at(chosen).root_influence_coefficients()
        for step in range(grid.tilts):
            solution = solve(own, np.tile(forces, (count, 1)), np.full(count, grid.first_tilt + grid.tilt_step * step))
            if np.isnan(solution.approach).any():
                raise ComputationError(
                    "The load on the flanks could not be found at some position. Check the load's size."
                )
            samples.append(_channels(solution, friction, share[batch]))
            spots.load[rows, step] = share[kept[rows], None, None, None] * (solution.load[chosen] @ averaging)
            by_line = solution.nodal.reshape(count, len(forces), lines, -1)[chosen].swapaxes(1, 2)
            for stresses, gauge in zip(spots.roots, gauges, strict=True):
                stresses[rows, step] = (by_line @ gauge).max(axis=1)
        return np.stack(samples, axis=1)

    at_once = math.ceil(_LOADS_AT_ONCE / (len(forces) * cells.gap[0].size))
    return spline_table(np.concatenate(list(in_threads(solve_batch, range(0, phases, at_once), _TASK))), grid), spots


def _spot_points(mesh: Engagement, grid: MapGrid) -> tuple[Array, Array]:
    """Where on the face the loads are kept, and [point, place] what gives them there from the solution's."""
    count = len(mesh.face)
    if mesh.is_straight and is_level(mesh, np.array(grid.tilt_range)):
        return np.zeros(1), np.full((count, 1), 1 / count)
    # The loads are means over a length of the face, so every other point from each end holds them well.
    from_an_end = np.minimum(np.arange(count), np.arange(count)[::-1])
    points = (from_an_end % 2 == 0) | (from_an_end == from_an_end.max())
    return mesh.face[points], np.ascontiguousarray(mesh.averaging[:, points])


def _channels(solution: Solution, friction: MapFriction, share: Array) -> Array:
    """[phase, level, channel], with the energy still to be filled in."""
    cells, force = solution.cells, solution.force
    carried = solution
    if depends_on_contact(friction.law):
        carried = replace(solution, load=share[:, None, None, None] * solution.load)
    with collected_warnings():  # The table reaches beyond the operating point, which is checked by itself.
        laws = [coefficients(carried, friction.law, friction.oil, speed) for speed in friction.speeds]  # type: ignore[arg-type]
    plain = np.stack([solution.approach, 0 * force, solution.mean(cells.gap_slope)], axis=-1)
    on_lines = solution.nodal.reshape(*solution.load.shape[:3], -1).sum(axis=-1) / force[..., None]
    return np.concatenate([plain, *(friction_ratios(solution, law) for law in laws), on_lines], axis=-1)


def _coupling(cells: Cells, depth: float) -> Array:
    """The least-squares fit of the compliance between lines, weighted towards where each line touches first."""
    mesh, (phases, lines, _) = cells.engagement, cells.gap.shape
    weight = _SPREAD + np.exp((cells.gap.min(axis=2, keepdims=True) - cells.gap) / (depth / 2))
    basis = np.stack([np.ones_like(cells.arm), cells.arm], axis=-1)
    weighted = (weight[..., None] * basis).swapaxes(-1, -2)
    unit_loads = np.linalg.solve(weighted @ basis, weighted) @ mesh.axis.functions(mesh.side * mesh.face)[0]
    compliance = cells.compliance.reshape(phases, lines, unit_loads.shape[-1], lines, -1)
    coupling = np.einsum("pjam,pjmkn,pkbn->pjkab", unit_loads, compliance, unit_loads, optimize=True)
    return coupling * (1 - np.eye(lines))[:, :, None, None]
