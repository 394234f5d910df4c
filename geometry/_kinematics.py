"""The speeds of shafts whose gears roll on each other.

Numbers of teeth are whole, so the equations are solved in fractions. A shaft at rest then has a speed of exactly zero,
and no tolerance decides whether a train is locked.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

Shaft = TypeVar("Shaft", bound=Hashable)


def speed_ratios(
    stages: Iterable[Iterable[tuple[Shaft, float]]], driven: Shaft, held: Iterable[Shaft]
) -> dict[Shaft, float]:
    """Each shaft's speed over that of the `driven` one, without the shafts that can turn while it stands still.

    Each stage gives its members' shafts with weights, whose sum over the speeds is zero. The result is empty if the
    stages lock the driven shaft.
    """
    solved: dict[Shaft, dict[Shaft, Fraction]] = {shaft: {} for shaft in held}
    if driven in solved:
        return {}
    for weights in stages:
        equation = _substituted([(shaft, Fraction(float(weight))) for shaft, weight in weights], solved)
        unknowns = [shaft for shaft in equation if shaft != driven]
        if unknowns:
            own_weight = equation.pop(unknowns[0])
            found = {unknowns[0]: {shaft: -weight / own_weight for shaft, weight in equation.items()}}
            solved = {shaft: _substituted(terms.items(), found) for shaft, terms in solved.items()} | found
        elif equation:
            return {}
    fixed = {shaft: float(terms.get(driven, 0)) for shaft, terms in solved.items() if terms.keys() <= {driven}}
    return {driven: 1.0} | fixed


def _substituted(
    terms: Iterable[tuple[Shaft, Fraction]], solved: Mapping[Shaft, Mapping[Shaft, Fraction]]
) -> dict[Shaft, Fraction]:
    """A sum of speeds, with each that is `solved` replaced by its own sum. Terms that cancel are dropped."""
    total: dict[Shaft, Fraction] = defaultdict(Fraction)
    for shaft, weight in terms:
        for other, share in solved.get(shaft, {shaft: Fraction(1)}).items():
            total[other] += weight * share
    return {shaft: weight for shaft, weight in total.items() if weight}
