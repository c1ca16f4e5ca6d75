"""The one call that solves a problem."""

from __future__ import annotations

from .. import validation
from ..problem import Problem
from ..result import Result
from .approximation import approximation_loop
from .bracket import Bracket
from .cop import cut_off_polyhedron
from .knapsack import Knapsack
from .limits import MEMORY_LIMIT, TIME_LIMIT, Limits

METHODS = ("exact", "paper")


def solve(
    problem: Problem,
    method: str = "exact",
    time_limit: float | None = TIME_LIMIT,
    *,
    memory_limit: float | None = MEMORY_LIMIT,
) -> Result:
    """Find the best point, and a bound on the optimum."""
    validation.one_of(method, METHODS, "method")
    limits = Limits(time_limit, memory_limit)
    return _paper(Bracket(Knapsack.of(problem)), limits)


def _paper(bracket: Bracket, limits: Limits) -> Result:
    dual = cut_off_polyhedron(bracket, limits)
    if bracket.closed or limits.stopped:
        return bracket.result(limits.stopped, dual=dual)
    steps = approximation_loop(bracket, bracket.knapsack.row_multipliers(dual.multipliers), limits)
    return bracket.result(limits.stopped, steps, dual)
