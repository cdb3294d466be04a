"""Whom to rescue with a fixed budget."""

import math
import time

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet.field.model import DefaultField
from finnet.field.policy import Recovery, Stakes


def optimal_recovery(
    field: DefaultField,
    benefit: ArrayLike,
    cost: ArrayLike,
    budget: float,
    time_limit: float = 60.0,
    *,
    program: str = "tight",
) -> Recovery:
    """The cheapest of the rescues that leave the most benefit standing, within a budget.

    Section 6 of Benth, Dahl and Mannino (2010). The outcome of a rescue is
    ``field.most_likely(saved)``. If `time_limit` seconds run out, the best policy so far is
    returned, with a warning and its proven gap. So it is if the solver fails. Compiling on first
    use does not count, and a first good policy is built however short the limit.

    A proof is exact for whole amounts, and for any that span more than six powers of ten.
    Otherwise, totals within about 1e-9 of the largest amount may count as equal.

    Parameters
    ----------
    benefit, cost : (agents,) array_like
        What each agent's survival is worth, and what rescuing it costs. A cost may be infinite.
    program : {"tight", "paper"}
        Ours, or the paper's program (13), which is much slower.

    Examples
    --------
    >>> field = DefaultField([2, -1], [[0, 1.5], [0, 0]], names=["client", "bank"])
    >>> policy = optimal_recovery(field, benefit=[20, 100], cost=[5, 80], budget=100)
    >>> field.names_of(policy.saved), policy.benefit, policy.cost
    (['client'], 120.0, 5.0)
    """
    started = time.perf_counter()
    from finnet.field._rescue import best_rescue  # CVXPY is slow to import

    check.require(field, DefaultField, "field")
    if program not in ("tight", "paper"):
        raise ValueError(f"program must be 'tight' or 'paper', not {program!r}")
    benefits = check.vector(benefit, "benefit", field.names)
    costs = check.vector(cost, "cost", field.names, infinite=True)
    enough = math.fsum(costs[np.isfinite(costs)])
    budget = enough if budget == math.inf else check.number(budget, "budget", 0)
    seconds = check.limit(time_limit, "time_limit")
    budget *= 1 + 1e-15  # so that 0.1 + 0.2 fits in 0.3
    stakes = Stakes(field, benefits, costs, budget, started + seconds)
    policy, failure = best_rescue(stakes, program)
    if policy.gap or not policy.cheapest:
        doubt = "has the most benefit, but a cheaper one may have as much"
        if policy.gap:
            doubt = f"may miss up to {policy.gap:.2%} of the best benefit (its gap)"
        check.warn(f"{failure or 'time ran out'}: the policy {doubt}")
    return policy
