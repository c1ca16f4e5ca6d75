"""Reductions that lose no feasible point, and make the Lagrangian bound tighter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .knapsack import Knapsack


def presolve(knapsack: Knapsack) -> Knapsack | None:
    """Drop alternatives that fit in no point, and round capacities down. None if infeasible."""
    index = knapsack.index
    least = index.min(knapsack.usage)
    extra = knapsack.usage - least.take(index.owner, axis=1)
    spare = knapsack.room - least.sum(axis=1)
    capacity = knapsack.capacity.copy()
    for m in knapsack.whole.nonzero()[0]:
        # If usage moves in steps of 5, then a spare capacity of 13 is no better than 10.
        capacity[m] -= spare[m] % (np.gcd.reduce(extra[m].astype(np.int64)) or 1)
    fits = (extra <= spare[:, None]).all(axis=0)
    knapsack = replace(knapsack, capacity=capacity)
    if fits.all():
        return knapsack
    return knapsack.restricted(fits) if np.logical_or.reduceat(fits, index.starts).all() else None
