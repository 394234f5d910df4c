"""Interchangeable integrators. Each takes a `Problem` and the times to report, and returns one state for each."""

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

import numba
import numpy as np
import scipy

from dynamics._motion.kernel import layout
from dynamics._motion.kernel.rates import right_hand_side
from dynamics._motion.kernel.runge_kutta import STAGES, runge_kutta
from geometry._base.errors import ComputationError
from geometry._base.types import Array

_NEGLIGIBLE = 1e-12
"""The relative tolerance. Coordinates sit on a static offset, so only absolute errors mean anything."""
_LSODA_MARGIN = 4
"""Dividing its allowed error by this makes it as accurate as the Runge-Kutta methods."""
_MOST_STEPS, _SPARE_STEPS = 1000, 20
"""LSODA's, for each longest step between two samples and for so many more. A motion that runs away would never end."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The kernel's system and points, each component's allowed error, a step too short to jump a contact, and one
    that may cross its start or end.

    `states` has a row for each operating point. Only the compiled loop takes several, and it leaves their ends there.
    """

    kernel: tuple[np.ndarray, np.ndarray]
    states: Array
    allowed: Array
    longest_step: float
    sharp_step: float


def failure(reason: str) -> ComputationError:
    return ComputationError(f"The integration failed: {reason} Try another solver.method or solver.tolerance.")


def integrate(method: str, problem: Problem, times: Array) -> Array:
    if method == "compiled":
        return _compiled(problem, times)
    return _lsoda(problem, times) if method == "LSODA" else _ivp(method, problem, times)


def _compiled(problem: Problem, times: Array) -> Array:
    work = np.zeros((len(problem.states), STAGES + 1, len(problem.allowed)))
    samples = np.empty((len(times), len(problem.allowed)))
    control = problem.allowed, problem.longest_step, problem.sharp_step, work
    if not runge_kutta(*problem.kernel, problem.states, times, *control, samples):
        raise failure("the step became too small.")
    return samples


@cache
def _machine_code() -> Any:
    """For exactly the types that it is given, which spares numba a check of them at every call."""
    arguments = np.zeros(1), 0.0, np.zeros(1, layout.SYSTEM), np.zeros(1, layout.POINT), np.zeros(1)
    return right_hand_side.compile(tuple(map(numba.typeof, arguments)))


def _lsoda(problem: Problem, times: Array) -> Array:
    """scipy's LSODA, whose own compiled loop calls the compiled equations."""
    start = problem.states[0]
    arguments = *problem.kernel, np.empty_like(start)
    function = right_hand_side if numba.config.DISABLE_JIT else _machine_code()
    control = {"rtol": _NEGLIGIBLE, "atol": problem.allowed / _LSODA_MARGIN, "hmax": problem.longest_step}
    most_steps = int(_MOST_STEPS * (np.diff(times).max() / problem.longest_step + _SPARE_STEPS))
    with warnings.catch_warnings():
        warnings.simplefilter("error", scipy.integrate.ODEintWarning)
        try:
            return scipy.integrate.odeint(
                function, start, times, arguments, mxstep=min(most_steps, np.iinfo(np.int32).max), **control
            )
        except scipy.integrate.ODEintWarning as trouble:
            raise failure(str(trouble).split("Run with")[0].strip()) from None


def _ivp(method: str, problem: Problem, times: Array) -> Array:
    """The methods of scipy's `solve_ivp`."""

    def rates(time: float, state: Array) -> Array:
        return right_hand_side(np.ascontiguousarray(state), float(time), *problem.kernel, np.empty(len(state)))

    def jacobian(time: float, state: Array) -> Array:
        """In steps of the allowed error. scipy's own grow without end for the energies, which act on nothing."""
        nudged = np.array([rates(time, state + nudge) for nudge in np.diag(problem.allowed)])
        return (nudged - rates(time, state)).T / problem.allowed

    solution = scipy.integrate.solve_ivp(
        rates,
        (times[0], times[-1]),
        problem.states[0],
        method,
        t_eval=times,
        rtol=_NEGLIGIBLE,
        # These methods bound the root mean square of the errors, where the others bound each one.
        atol=problem.allowed / np.sqrt(len(problem.allowed)),
        max_step=problem.longest_step,
        **({"jac": jacobian} if method in ("Radau", "BDF") else {}),
    )
    if not solution.success:
        raise failure(solution.message)
    return np.ascontiguousarray(solution.y.T)
