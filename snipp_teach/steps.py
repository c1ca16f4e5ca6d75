"""What each algorithm records of its work, for lessons and explorers to replay.

Everything is in the user's terms: levels, the objective's own sign, and one multiplier per
constraint. A weight is φ = Σ uₘ gₘ, in which a ">=" constraint counts negated.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from .validation import Level

Vector = tuple[float, ...]


@dataclass(frozen=True)
class Alternative:
    """One entry of a module's list."""

    x: tuple[Level, ...]  # the levels of the module's variables
    weight: float
    value: float
    bound: float  # no completion of this alternative does better
    fathomed_by: str | None  # "dominance", "feasibility" or "bound"; None if it is kept


@dataclass(frozen=True)
class ModuleStep:
    """MA fathoms one list: a single variable's, or the pairs that a merge just made."""

    variables: tuple[int, ...]  # positions of the module's variables, in merge order
    alternatives: tuple[Alternative, ...]  # lightest first
    room: float  # the most that the module may weigh if all others take their lightest
    incumbent: float  # the value of the best complete solution so far


@dataclass(frozen=True)
class CutStep:
    """COP solves S(u) at one centre and cuts the polyhedron."""

    multipliers: Vector
    x: tuple[Level, ...] | None  # None if S(u) is infeasible
    value: float | None
    proven: bool  # False if x only reaches the best bound, so that opt S(u) may be higher
    feasible: bool
    bound: float | None  # the best so far
    cut: Vector | None  # g(x) - b: every u with u·cut ≤ 0 is cut off
    _vertices: Callable[[], tuple[Vector, ...]] = field(repr=False, compare=False)

    @property
    def vertices(self) -> tuple[Vector, ...]:
        """The corners of the polyhedron after this cut; none if no interior is left."""
        return self._vertices()


@dataclass(frozen=True)
class LoopStep:
    """The approximation loop solves one surrogate problem."""

    limit: float  # β at the first step, with φ ≤ β; then β′, with φ < β′
    x: tuple[Level, ...] | None  # None if nothing fits
    value: float | None
    weight: float | None  # φ(u, x), the next β′
    feasible: bool


@dataclass(frozen=True)
class TargetStep:
    """Target enumeration finishes one round."""

    target: float  # every point that reaches this value has now been examined
    candidates: int  # partial solutions listed, in both halves together
    value: float | None  # the best feasible value so far
