"""The maximum loads on a flank, for many trials. A search reads some ten thousand, so this is compiled."""

import numpy as np
from numpy import uint64

from geometry._base.jit import entry
from geometry._base.types import Array


@entry
def peak_loads(
    load: Array, averaging: Array, reach: np.ndarray, before: np.ndarray, share: Array
) -> tuple[Array, Array, Array]:
    """Of each trial's `LoadedFlank`: the maximum at [path, half of the face], the peak, and the maximum at each end of
    the face.

    `load` is [phase, trial, line, point]. `averaging` takes it to the points of the rising face axis, and `reach` has
    the range of each of its rows that is not zero. `before` and `share` are the flank's `places` for the path.
    """
    (phases, trials, lines, points), halves = load.shape, (0, load.shape[3] // 2, load.shape[3])
    along_path, peak, edges = np.zeros((trials, len(before), 2)), np.zeros(trials), np.zeros((trials, 2))
    passage = np.empty((lines * phases, points))
    flat = passage.reshape(-1)
    for trial in range(trials):
        flat[:] = 0.0
        for step in range(len(passage)):
            own, averaged = load[step % phases, trial, step // phases], passage[step]
            for point in range(points):
                if own[point] > 0:
                    for other in range(reach[point, 0], reach[point, 1]):
                        averaged[other] += own[point] * averaging[point, other]
            highest = 0.0
            for point in range(points):
                highest = max(highest, averaged[point])
            peak[trial] = max(peak[trial], highest)
            edges[trial, 0], edges[trial, 1] = max(edges[trial, 0], averaged[0]), max(edges[trial, 1], averaged[-1])

        for place in range(len(before)):
            for half in range(2):
                highest = 0.0
                for point in range(uint64(halves[half]), uint64(halves[half + 1])):
                    earlier, later = flat[before[place, point]], flat[before[place, point] + uint64(points)]
                    highest = max(highest, earlier + share[place, point] * (later - earlier))
                along_path[trial, place, half] = highest
    return along_path, peak, edges
