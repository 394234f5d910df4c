"""The load along all contact lines at once, for a given total force.

Each point of a line is a spring that only pushes: the flattening under the contact. The springs stand on the gears,
whose deflection is smooth, and is carried by the nodes of quadratic elements along each line. Newton's method solves
for the nodes' forces and the approach, with the points that touch at the last iterate.
"""

import math

import numpy as np
from numpy import uint64

from dynamics._contact.dense import ONE, TWO, factorise, substitute
from geometry._base.jit import entry, inner, shared
from geometry._base.types import Array

FLOOR = 0.5
"""Hertz's compliance h·ln(f*/f) would turn negative under a heavy load. It is h·(FLOOR + ½·ln(1 + (f*/f)²))."""
_TOLERANCE = 1e-7
"""Of the nodes' forces, summed, over the total."""
_LEVEL_TOLERANCE = 3e-5
"""The same for the further levels, which fill a force map. One more step leaves their approach good to 10⁻⁶."""
_FULL_STEPS, _MOST_STEPS = 15, 120
_FAST_GAIN = 0.1
"""Of the error before a step."""
_FIRST_TOUCH, _OVERSHOOT = 1e-10, 1.001
"""Flanks that do not touch are closed by this factor of their gap, and by so many metres more."""
_PUSH, _BY_APPROACH, _BY_TILT = range(3)
"""The springs' force on a node, and its slopes."""
_BANDS, _DIAGONAL = 5, 2
Cells = tuple[Array, Array, Array, Array]
Three = tuple[float, float, float]


def _hertz_table(size: int = 2048) -> Array:
    """The line load over depth/h, at equal steps of √(y/(1 + y)) with y = depth/(h·f*)."""
    load = np.geomspace(1e-9, 1e5, 8000)
    compliance = FLOOR + np.log1p(load**-2) / 2
    depth = load * compliance
    return np.interp(np.arange(size + 2) / size, np.sqrt(depth / (1 + depth)), 1 / compliance)


_HERTZ = _hertz_table()


@inner
def _spring(depth: float, stiffness: float, softness: float) -> tuple[float, float]:
    """The line load and its slope. `softness` is 1/(h·f*) in 1/m, or zero for a linear spring."""
    if softness == 0:
        return stiffness * depth, stiffness
    rest = 1 / (1 + depth * softness)
    place = (len(_HERTZ) - 2) * math.sqrt(depth * softness * rest)
    index = uint64(place)
    rise = _HERTZ[index + ONE] - _HERTZ[index]
    ratio = _HERTZ[index] + (place - index) * rise
    return stiffness * depth * ratio, stiffness * (ratio + rise * place * rest / 2)


@shared
def _deflect(compliance: Array, carried: Array, sag: Array) -> None:
    for i in range(len(sag)):
        sag[i] = 0.0
    for j in range(len(sag)):
        if carried[j] != 0:
            row, force = compliance[j], carried[j]
            for i in range(len(sag)):
                sag[i] += row[i] * force


@shared
def _minimum_gaps(gap: Array, stiffness: Array, minimum: Array) -> None:
    """[line, element]: of the points that have a spring."""
    lines, elements = minimum.shape
    per_element = uint64(gap.shape[1] // elements)
    for line in range(uint64(lines)):
        for element in range(uint64(elements)):
            lowest = math.inf
            for point in range(element * per_element, (element + ONE) * per_element):
                own = gap[line, point] if stiffness[line, point] != 0 else math.inf
                lowest = own if own < lowest else lowest
            minimum[line, element] = lowest


@inner
def _press_element(
    cells: Cells, functions: Array, line: int, element: int, closed: Three, load: Array, sides: Array, bands: Array
) -> tuple[float, float]:
    """`closed` is the approach less the sag at the element's three nodes, and `sides` and `bands` begin at the first.
    Returns the deepest contact, and the springs' ∂M/∂θ."""
    gap, stiffness, softness, arm = cells
    deepest, by_tilt = -math.inf, 0.0
    push_a = push_b = push_c = tilt_a = tilt_b = tilt_c = aa = ab = ac = bb = bc = cc = 0.0
    for local in range(uint64(len(functions))):
        at = uint64(line), uint64(element * len(functions)) + local
        a, b, c = functions[local, 0], functions[local, 1], functions[local, 2]
        depth = a * closed[0] + b * closed[1] + c * closed[2] - gap[at] if stiffness[at] != 0 else -math.inf
        deepest = max(deepest, depth)
        if depth <= 0:
            load[at] = 0.0
            continue
        pushed, slope = _spring(depth, stiffness[at], softness[at])
        load[at], turning = pushed, slope * arm[at]
        by_tilt += turning * arm[at]
        push_a, push_b, push_c = push_a + a * pushed, push_b + b * pushed, push_c + c * pushed
        tilt_a, tilt_b, tilt_c = tilt_a + a * turning, tilt_b + b * turning, tilt_c + c * turning
        aa, ab, ac = aa + slope * a * a, ab + slope * a * b, ac + slope * a * c
        bb, bc, cc = bb + slope * b * b, bc + slope * b * c, cc + slope * c * c

    pushes, tilts, springs = (
        (push_a, push_b, push_c),
        (tilt_a, tilt_b, tilt_c),
        ((aa, ab, ac), (ab, bb, bc), (ac, bc, cc)),
    )
    for i in range(3):
        sides[i, _PUSH] += pushes[i]
        sides[i, _BY_TILT] += tilts[i]
        for j in range(3):
            sides[i, _BY_APPROACH] += springs[i][j]
            bands[i, _DIAGONAL + j - i] += springs[i][j]
    return deepest, by_tilt


@shared
def _press_springs(
    cells: Cells,
    minimum_gap: Array,
    functions: Array,
    approach: float,
    sag: Array,
    load: Array,
    sides: Array,
    bands: Array,
) -> tuple[float, float]:
    """Fill the `load` on the `cells`' springs, what they put on the nodes (`sides`), and the five `bands` of their
    stiffness between nodes, all for points of unit width. Returns the deepest contact, and ∂M/∂θ on rigid gears.

    An element that cannot touch is passed over. If none touches, the deepest contact may be short of its true value.
    """
    lines, elements = minimum_gap.shape
    for i in range(len(sag)):
        sides[i, _PUSH] = sides[i, _BY_APPROACH] = sides[i, _BY_TILT] = 0.0
        for band in range(_BANDS):
            bands[i, band] = 0.0
    deepest, by_tilt = -math.inf, 0.0
    for line in range(lines):
        for element in range(elements):
            first = line * (2 * elements + 1) + 2 * element
            closed = approach - sag[first], approach - sag[first + 1], approach - sag[first + 2]
            bulge = 2 * closed[1] - (closed[0] + closed[2]) / 2  # The parabola's control point, which bounds it.
            if max(closed[0], bulge, closed[2]) <= minimum_gap[line, element]:
                deepest = max(deepest, min(closed) - minimum_gap[line, element])
                for local in range(uint64(len(functions))):
                    load[uint64(line), uint64(element * len(functions)) + local] = 0.0
            else:
                own = _press_element(cells, functions, line, element, closed, load, sides[first:], bands[first:])
                deepest, by_tilt = max(deepest, own[0]), by_tilt + own[1]
    return deepest, by_tilt


@shared
def _jacobian(compliance: Array, bands: Array, width: float, active: Array, matrix: Array) -> None:
    """The transpose of 1 + springs·compliance, on the `active` nodes. Both of its factors are symmetric."""
    for a in range(len(active)):
        node, row = active[a], matrix[a]
        moved, last = compliance[node], uint64(len(compliance) - 1)
        for b in range(len(active)):
            other = active[b]
            springs, before, after = bands[other], max(other, TWO) - TWO, min(other + TWO, last)
            total = springs[0] * moved[before] + springs[_DIAGONAL] * moved[other] + springs[4] * moved[after]
            total += springs[1] * moved[max(other, ONE) - ONE] + springs[3] * moved[min(other + ONE, last)]
            row[b] = width * total
        row[a] += 1


@shared
def _respond(
    factors: Array, swaps: Array, active: Array, sides: Array, which: int, scale: float, response: Array
) -> float:
    """Fill the `response` of the active nodes' forces to one of the `sides`, and return its sum."""
    for a in range(len(active)):
        response[a] = scale * sides[active[a], which]
    substitute(factors, swaps, uint64(len(active)), response)
    total = 0.0
    for a in range(len(active)):
        total += response[a]
    return total


@shared
def _follow_trend(force: Array, approach: Array, nodal: Array, level: int, count: int) -> None:
    """Guess a level's solution from the polynomial through up to `count` levels before it."""
    known = range(max(level - count, 0), level)
    approach[level] = 0.0
    for i in range(nodal.shape[1]):
        nodal[level, i] = 0.0
    for source in known:
        weight = 1.0
        for other in known:
            if other != source:
                weight *= (force[level] - force[other]) / (force[source] - force[other])
        approach[level] += weight * approach[source]
        for i in range(nodal.shape[1]):
            nodal[level, i] += weight * nodal[source, i]


@inner
def _imbalance(sides: Array, width: float, carried: Array, total: float, is_listed: Array) -> tuple[float, bool]:
    """Turn the springs' push on each node into what the node lacks of it. Returns the summed error of the nodes and of
    the total force, and whether it all lies on the nodes that are listed."""
    error, is_covered = 0.0, True
    for i in range(len(carried)):
        total -= width * sides[i, _PUSH]
        sides[i, _PUSH] = width * sides[i, _PUSH] - carried[i]
        error += abs(sides[i, _PUSH])
        is_covered &= is_listed[i] | ((sides[i, _PUSH] == 0) & (carried[i] == 0))
    return error + abs(total), is_covered


@inner
def _list_active(bands: Array, carried: Array, is_listed: Array, listed: Array) -> int:
    """The nodes that a spring touches, or that carry a force. Returns how many."""
    count = 0
    for i in range(len(carried)):
        is_listed[i] = bands[i, _DIAGONAL] > 0 or carried[i] != 0
        if is_listed[i]:
            listed[count], count = i, count + 1
    return count


@inner
def _tilt_through_gears(compliance: Array, active: Array, sides: Array, response: Array) -> float:
    """What the gears' deflection takes from the springs' ∂M/∂θ, given the nodes' `response` to a tilt."""
    total = 0.0
    for node in active:
        for b, other in enumerate(active):
            total += sides[node, _BY_TILT] * compliance[node, other] * response[b]
    return total


@entry
def share_load(
    gap: Array,
    stiffness: Array,
    softness: Array,
    arm: Array,
    compliance: Array,
    functions: Array,
    width: float,
    force: Array,
    approach: Array,
    nodal: Array,
    load: Array,
    tangent: Array,
    is_rough_guess: bool,
) -> None:
    """Fill `approach`, `nodal` and `load`, as [position, level, ...], for each total `force[position, level]` in turn.

    `gap` is [position, level, line, point], with a single level if all have the same. The next three are [position,
    line, point], and `compliance` is [position, node, node]. `functions` holds an element's three shape functions at
    its points, each of which stands for `width`. On entry, the first level of `approach` and `nodal` is a guess; a
    rough one is improved from the position before. The approach is NaN where there is no solution.

    `tangent[position]` gets ∂F/∂δ, ∂F/∂θ and ∂M/∂θ at the first level, for the moment M of the load about `arm` and a
    tilt θ that closes the gap by θ·arm. If it is empty, the first level is solved only as closely as the others.
    """
    nodes, (_, gap_levels, lines, points) = compliance.shape[1], gap.shape
    sag, bands, sides = np.empty(nodes), np.empty((nodes, _BANDS)), np.empty((nodes, 3))
    listed, swaps, factors = np.empty(nodes, uint64), np.empty(nodes, uint64), np.empty((nodes, nodes))
    pushed, closing, minimum_gap = np.empty(nodes), np.empty(nodes), np.empty((lines, points // len(functions)))
    is_listed, active, by_approach, guess_fell_short = np.zeros(nodes, np.bool_), listed[:0], 0.0, math.nan
    for at in range(len(gap)):
        guessed = approach[at, 0]
        if is_rough_guess and math.isfinite(guess_fell_short):
            approach[at, 0] += guess_fell_short
            for i in range(nodes):
                nodal[at, 0, i] = nodal[at - 1, 0, i] * force[at, 0] / force[at - 1, 0]

        for level in range(force.shape[1]):
            cells = gap[at, min(level, gap_levels - 1)], stiffness[at], softness[at], arm[at]
            if level < gap_levels:
                _minimum_gaps(cells[0], stiffness[at], minimum_gap)
            if level:  # Levels with gaps of their own have no trend over the force.
                _follow_trend(force[at], approach[at], nodal[at], level, 3 if gap_levels == 1 else 1)
            is_exact = level == 0 and len(tangent) > 0
            total, carried, delta, pressed = force[at, level], nodal[at, level], approach[at, level], load[at, level]
            approach[at, level], last_error, by_tilt = math.nan, math.inf, 0.0
            for step in range(_MOST_STEPS):
                _deflect(compliance[at], carried, sag)
                deepest, by_tilt = _press_springs(cells, minimum_gap, functions, delta, sag, pressed, sides, bands)
                if not deepest > -math.inf:
                    break
                if deepest <= 0:
                    delta += _FIRST_TOUCH - _OVERSHOOT * deepest
                    continue
                error, is_covered = _imbalance(sides, width, carried, total, is_listed)
                if is_exact and last_error < math.inf and error < _TOLERANCE * total:
                    approach[at, level] = delta
                    break

                # The factors serve again as long as they gain fast. The first level's tangent needs fresh ones.
                has_factors = level > 0 or last_error < math.inf
                if is_exact or not (has_factors and is_covered and error < _FAST_GAIN * last_error):
                    active = listed[: _list_active(bands, carried, is_listed, listed)]
                    _jacobian(compliance[at], bands, width, active, factors)
                    factorise(factors, swaps, uint64(len(active)))
                    by_approach = _respond(factors, swaps, active, sides, _BY_APPROACH, width, closing)
                missing = total - _respond(factors, swaps, active, sides, _PUSH, 1.0, pushed)
                for node in active:
                    missing -= carried[node]

                # Whole steps can go round in a circle of contact sets, which half steps leave.
                stride = 1.0 if step < _FULL_STEPS or step % 4 == 0 else 0.5
                closer, last_error = missing / by_approach, error
                delta += stride * closer
                for a, node in enumerate(active):
                    carried[node] += stride * (pushed[a] + closing[a] * closer)
                    if bands[node, _DIAGONAL] == 0 and stride == 1:
                        carried[node] = 0.0
                if not is_exact and error < _LEVEL_TOLERANCE * total:
                    approach[at, level] = delta
                    break

            if is_exact and math.isfinite(approach[at, 0]):
                crossed = _respond(factors, swaps, active, sides, _BY_TILT, width, pushed)
                by_tilt -= _tilt_through_gears(compliance[at], active, sides, pushed)
                tangent[at, 0], tangent[at, 1], tangent[at, 2] = by_approach, crossed, width * by_tilt
        guess_fell_short = approach[at, 0] - guessed
