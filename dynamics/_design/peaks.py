"""The maximum loads and root stresses on a flank, for many trials. A search reads some ten thousand, so this is
compiled. A maximum is taken along the face last, since the loops before that can then be vectorised."""

import numpy as np
from numpy import uint64

from geometry._base.jit import entry, inner
from geometry._base.types import Array


def bands_of(averaging: Array) -> Array:
    """[offset, point]: the weight in each point's mean of the load at each offset from it, the most negative first."""
    sources, points = np.nonzero(averaging)
    reach = np.abs(sources - points).max()
    bands = np.zeros((2 * reach + 1, len(averaging)))
    bands[sources - points + reach, points] = averaging[sources, points]
    return bands


@inner
def _add_scaled(total: Array, factor: float, values: Array) -> None:
    for point in range(uint64(len(total))):
        total[point] += factor * values[point]


@inner
def _raise_to(highest: Array, values: Array) -> None:
    for point in range(uint64(len(highest))):
        highest[point] = values[point] if values[point] > highest[point] else highest[point]


@inner
def _average(padded: Array, bands: Array, averaged: Array) -> None:
    for point in range(uint64(len(averaged))):
        averaged[point] = 0.0
    for offset in range(uint64(len(bands))):
        for point in range(uint64(len(averaged))):
            averaged[point] += bands[offset, point] * padded[point + offset]


@entry
def peak_loads(load: Array, side: int, bands: Array, before: np.ndarray, share: Array) -> tuple[Array, Array]:
    """Of each trial's `LoadedFlank`: the maximum at [path, half of the face], and at each point of the face.

    `load` is [phase, trial, line, point], and its points run against the face axis if `side` is negative. `bands` are
    those of the averaging along that axis. `before` and `share` are the flank's `places` for the path.
    """
    (phases, trials, lines, points), halves = load.shape, (0, load.shape[3] // 2, load.shape[3])
    along_path, along_face = np.zeros((trials, len(before), 2)), np.zeros((trials, points))
    passage, padded = np.empty((lines * phases, points)), np.zeros(points + len(bands) - 1)
    flat, rising = passage.reshape(-1), padded[len(bands) // 2 :]
    for trial in range(trials):
        for step in range(len(passage)):
            own = load[step % phases, trial, step // phases]
            for point in range(points):
                rising[uint64(point)] = own[uint64(point if side > 0 else points - 1 - point)]
            _average(padded, bands, passage[step])
            _raise_to(along_face[trial], passage[step])

        for place in range(uint64(len(before))):
            for half in range(2):
                highest = 0.0
                for point in range(uint64(halves[half]), uint64(halves[half + 1])):
                    earlier, later = flat[before[place, point]], flat[before[place, point] + uint64(points)]
                    between = earlier + share[place, point] * (later - earlier)
                    highest = between if between > highest else highest
                along_path[trial, place, half] = highest
    return along_path, along_face


@entry
def peak_root_stresses(nodal: Array, influence: Array, roots: Array, index: int) -> None:
    """Raise `roots[trial, index, half of the face]` to the maximum root stress of that gear.

    `nodal` has the forces at [phase, trial, node of any line], and `influence` is the gear's at [phase, line, loaded
    node, node along its face].
    """
    phases, lines, nodes, places = influence.shape
    stress, highest = np.empty(places), np.zeros((len(roots), places))
    for phase in range(phases):
        for line in range(lines):
            for trial in range(len(roots)):
                stress[:] = 0.0
                for node in range(nodes):
                    force = nodal[phase, trial, line * nodes + node]
                    if force != 0:
                        _add_scaled(stress, force, influence[phase, line, node])
                _raise_to(highest[trial], stress)
    for trial in range(len(roots)):
        for place in range(places):
            half = int(place >= places // 2)
            roots[trial, index, half] = max(roots[trial, index, half], highest[trial, place])
