"""The stable responses that exist at one speed, beside the one that a run has found."""

import math
from collections.abc import Iterable

from dynamics._motion.basins import STARTS, BasinSearch
from dynamics._motion.orbit import Orbit
from dynamics._motion.simulation import Simulation
from dynamics._response.branches import TABLE_HEADROOM, Explorer
from dynamics._response.results import Attractor
from dynamics._response.summary import orbit_response

_FIRST_STARTS = 32
"""If none of so many starts finds a second response, no more are tried."""
_SAME = 0.1
"""Of its extent: an orbit that passes so near to the run's own is that one."""
Found = dict[Orbit, Attractor | None]
"""A response that is the only one needs no figures."""


def attractors(search: BasinSearch) -> tuple[Attractor, ...]:
    return _by_threshold(_attractor(search, orbit) for orbit in search.orbits)


def stable_responses(simulation: Simulation, speed: float) -> Found:
    """They need no run, so a spare core can look for them meanwhile."""
    search = _search(simulation, speed, [])
    if len(search.orbits) < 2:
        return dict.fromkeys(search.orbits)
    search.try_starts(range(_FIRST_STARTS, STARTS))
    return {orbit: _attractor(search, orbit) for orbit in search.orbits}


def other_responses(simulation: Simulation, speed: float, own: Orbit | None, found: Found) -> tuple[Attractor, ...]:
    """All that were `found` but the run's `own`. If that is not among them, the search is made again with it."""
    twin = next((orbit for orbit in found if own and own.distance(orbit.probes[0]) < _SAME), None)
    if twin or not found:
        return _by_threshold(each for orbit, each in found.items() if each and orbit is not twin)
    search = _search(simulation, speed, [own] if own else [])
    if any(orbit is not own for orbit in search.orbits):
        search.try_starts(range(_FIRST_STARTS, STARTS))
    return _by_threshold(_attractor(search, orbit) for orbit in search.orbits if orbit is not own)


def _search(first: Simulation, speed: float, known: list[Orbit]) -> BasinSearch:
    """From the first starts, and on the branch through this speed, which may bend back over it."""
    drive = first.drive
    wide = Simulation(first.model, drive.operation, first.solver, (speed, speed), drive.torque, TABLE_HEADROOM)
    # A force of time has another period at each speed, so there is no branch.
    is_timed = any(force.law.uses_time for force in first.model.forces)
    on_branch = [] if is_timed else Explorer(wide, speed, speed, math.inf).stable_at(speed)
    search = BasinSearch(wide, speed, [*known, *on_branch])
    search.try_starts(range(_FIRST_STARTS))
    return search


def _attractor(search: BasinSearch, orbit: Orbit) -> Attractor:
    response = orbit_response(search.simulation, orbit)
    figures = orbit.cycles // response.pattern, response.worst_dynamic_factor, response.statistics["dte"].rms
    return Attractor(*figures, search.share(orbit), search.threshold(orbit))


def _by_threshold(found: Iterable[Attractor]) -> tuple[Attractor, ...]:
    """First the one that the smallest perturbation leads to."""
    return tuple(sorted(found, key=lambda attractor: attractor.threshold or math.inf))
