"""Whom to rescue with a fixed budget."""

import math
import time
import warnings
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from finnet import _inputs as check
from finnet._inputs import FinnetWarning, Floats, Indices, Mask, Names
from finnet._solver import solve
from finnet.field._cut import Energy
from finnet.field.model import DefaultField

_VISIBLE = 1e-6


@dataclass(frozen=True, eq=False)
class Recovery:
    """A rescue policy and its outcome, confirmed by a minimum cut."""

    saved: Mask
    """Who is rescued."""
    defaults: Mask
    """Who most likely defaults all the same."""
    benefit: float
    """The benefit of all survivors, rescued or not."""
    cost: float
    names: Names
    gap: float = 0.0
    """The share of the best possible benefit that this may miss; 0 when proven best."""
    cheapest: bool = True
    """Whether no policy with this benefit can cost less."""

    def _repr_html_(self) -> str:
        import pandas as pd

        saved, lost = (check.listing(np.array(self.names)[m]) for m in (self.saved, self.defaults))
        rows = {"saved": saved or "nobody", "defaults": lost or "nobody"}
        rows |= {name: f"{getattr(self, name):,.10g}" for name in ("benefit", "cost", "gap")}
        return pd.Series(rows).to_frame().to_html(header=False)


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
    returned, with a warning and its proven gap.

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
    check.require(field, DefaultField, "field")
    if program not in ("tight", "paper"):
        raise ValueError(f"program must be 'tight' or 'paper', not {program!r}")
    benefits = check.vector(benefit, "benefit", field.names)
    costs = check.vector(cost, "cost", field.names, infinite=True)
    enough = math.fsum(costs[np.isfinite(costs)])
    budget = enough if budget == math.inf else check.number(budget, "budget", 0)
    seconds = time_limit if time_limit == math.inf else check.number(time_limit, "time_limit", 0)
    search = _Search(field, benefits, costs, budget, time.perf_counter() + seconds)
    policy = search.run(program)
    if policy.gap or not policy.cheapest:
        doubt = f"with a gap of {policy.gap:.2%}" if policy.gap else "best, but maybe not cheapest"
        warnings.warn(f"time ran out: the policy is {doubt}", FinnetWarning, stacklevel=2)
    return policy


class _Search:
    """Let the solver propose policies, check each exactly, and exclude it if it was misled.

    A solver cannot tell a tie from a near miss, nor a cost of 1 beside a budget of 1e12. Its
    errors are all hopeful, so its bound stands, and each false proposal gives a valid cut.
    """

    def __init__(
        self, field: DefaultField, benefit: Floats, cost: Floats, budget: float, deadline: float
    ) -> None:
        self.field, self.benefit, self.cost, self.deadline = field, benefit, cost, deadline
        self.budget = budget * (1 + 1e-15)  # so that 0.1 + 0.2 fits in 0.3
        self.affordable = cost <= self.budget
        self.unaided = self.outcome(np.zeros(len(field), dtype=bool))
        self.best = self._greedy()

    def outcome(self, saved: Mask) -> Recovery:
        defaults = self.field.most_likely(saved)
        amounts = math.fsum(self.benefit[~defaults]), math.fsum(self.cost[saved])
        return Recovery(saved, defaults, *amounts, self.field.names)

    def _greedy(self) -> Recovery:
        """Rescue by benefit over cost, pausing now and then to see who no longer needs it."""
        policy = self.unaided
        order = np.argsort(self.cost / np.maximum(self.benefit, 1e-200), kind="stable")
        for _ in range(10):
            saved, spent = policy.saved.copy(), policy.cost
            for agent in order[(policy.defaults & (self.benefit > 0))[order]]:
                if (
                    spent + self.cost[agent] <= self.budget
                    and spent <= policy.cost + self.budget / 8
                ):
                    saved[agent], spent = True, spent + self.cost[agent]
            if (saved == policy.saved).all() or math.fsum(self.cost[saved]) > self.budget:
                break
            policy = self.outcome(saved)
        return policy

    def run(self, program: str) -> Recovery:
        import cvxpy as cp

        at_risk = self.unaided.defaults
        ceiling = self.outcome(at_risk & self.affordable).benefit
        if ceiling == self.unaided.benefit:
            return self.unaided
        self._build(program)
        benefit, cost = self.benefit[self.agents], np.where(self.affordable, self.cost, 0.0)
        unit, price = _unit(benefit), cost[self.agents] / _unit(cost[self.agents])
        gain, elsewhere = benefit / unit @ self.t, math.fsum(self.benefit[~self.agents])
        self.constraints.append(cost[self.agents] / (self.budget or 1.0) @ self.y <= 1)

        if self.best.benefit < ceiling:
            proven, bound = self._optimise(cp.Maximize(gain), floor=None)
            ceiling = self.best.benefit if proven else min(ceiling, elsewhere + unit * bound)
            if ceiling > self.best.benefit * (1 + 1e-12):
                return replace(self.best, gap=1 - self.best.benefit / ceiling, cheapest=False)
        needed = math.fsum(self.benefit[self.agents & ~self.best.defaults])
        self.constraints.append(benefit / benefit.max() @ self.t >= needed / benefit.max() - 1e-8)
        cheapest, _ = self._optimise(cp.Minimize(price @ self.y), floor=self.best.benefit)
        for agent in np.flatnonzero(self.best.saved & (self.cost == 0)):  # free, but idle?
            without = self.outcome(self.best.saved & (np.arange(len(self.field)) != agent))
            self.best = without if without.benefit == self.best.benefit else self.best
        return replace(self.best, cheapest=cheapest)

    def _build(self, program: str) -> None:
        import cvxpy as cp

        from finnet.field.programs import paper_program, tight_program

        # A rescue never adds a default (Theorem 4), so the tight program skips the safe agents.
        nobody, tight = np.zeros(len(self.field), dtype=bool), program == "tight"
        self.agents = self.unaided.defaults if tight else ~nobody
        energy = Energy(self.field.log_odds, *self.field.arcs).whole().among(self.agents, nobody)
        odds, tails, heads, beta = _for_solver(energy)
        self.y = cp.Variable(len(odds), boolean=True)
        self.t = (
            cp.Variable(len(odds), boolean=True) if tight else cp.Variable(len(odds), bounds=[0, 1])
        )
        build = tight_program if tight else paper_program
        self.constraints = build(odds, tails, heads, beta, self.t, self.y)
        self.constraints.append(self.y <= (self.affordable & self.unaided.defaults)[self.agents])

    def _optimise(self, objective: object, floor: float | None) -> tuple[bool, float]:
        """Improve `best`; return whether it is proven optimal, and the solver's bound."""
        import cvxpy as cp

        bound = math.inf
        while (left := self.deadline - time.perf_counter()) > 0:
            problem = cp.Problem(objective, self.constraints)
            result = solve(problem, left, mip_rel_gap=0.0, mip_abs_gap=1e-9)
            bound = min(bound, result.bound)
            if result.value is None:
                break
            saved = np.zeros(len(self.field), dtype=bool)
            saved[self.agents] = self.y.value > 0.5
            policy = self.outcome(saved)
            if policy.cost <= self.budget:
                self.best = max(self.best, policy, key=lambda p: (p.benefit, -p.cost))
            cuts = self._cuts(policy, floor)
            if not cuts:
                return result.optimal, bound
            self.constraints += cuts
        return False, bound

    def _cuts(self, policy: Recovery, floor: float | None) -> list[object]:
        """Constraints that the solver's proposal breaks and every true policy meets."""
        import cvxpy as cp

        saved, lost = policy.saved[self.agents], policy.defaults[self.agents]
        valued = self.benefit[self.agents] > 0
        if policy.cost > self.budget:
            return [cp.sum(self.y[saved]) <= saved.sum() - 1]
        if floor is not None and policy.benefit >= floor * (1 - 1e-15):
            return []
        # A connected group of defaulters stays in default until one of them is rescued.
        cuts, mistaken = [], lost & valued & (self.t.value > 1e-6)
        inside = np.flatnonzero(policy.defaults)
        group = np.full(len(lost), -1)
        group[lost] = connected_components(self.field.influence[inside][:, inside], False)[1]
        for label in np.unique(group[mistaken]):
            cuts.append(self.t[group == label] <= cp.sum(self.y[group == label]))
        if floor is not None:  # too little benefit: someone else must survive
            cuts.append(cp.sum(self.t[lost & valued]) >= 1)
        return cuts


def _unit(amounts: Floats) -> float:
    """A unit in which the smallest amounts count and the largest are at most a million."""
    positive = amounts[amounts > 0]
    return float(max(positive.min(), positive.max() / 1e6)) if len(positive) else 1.0


def _for_solver(energy: Energy) -> tuple[Floats, Indices, Indices, Floats]:
    """Weights of at most 1. Any too small for the solver to see is rounded toward survival."""
    unit = math.gcd(*energy.odds, *energy.weights) or 1
    whole_odds, whole_beta = energy.odds // unit, energy.weights // unit
    never_cut = np.maximum(whole_odds, 0).sum() + 1
    whole_beta = np.minimum(whole_beta, np.array(never_cut, dtype=object))
    scale = max(np.abs(whole_odds).max(), whole_beta.max(initial=1))
    odds, beta = (whole_odds / scale).astype(float), (whole_beta / scale).astype(float)
    seen = beta >= _VISIBLE
    odds -= np.bincount(energy.tails[~seen], beta[~seen], len(odds))
    odds = np.where(np.abs(odds) < _VISIBLE, -_VISIBLE * (odds < 0), odds)
    hair = 1 / (scale * (len(odds) + 1))  # makes a tie default, and changes nothing else
    return odds + hair * (hair >= _VISIBLE), energy.tails[seen], energy.heads[seen], beta[seen]
