"""Find a good rescue with no proof: build it greedily, and then swap rescues for better ones.

Rescues help each other: many may be needed before a large group survives. So a candidate is
valued by the benefit that it saves at once, plus a reward for the excess that it absorbs, which
brings the others nearer to survival. No one reward suits every field, so several are tried.
"""

import heapq
from typing import NamedTuple

import numpy as np

from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask
from finnet.field import _flow
from finnet.field._cut import Energy
from finnet.field._flow import Flow, Links, Trail

#: Rewards for absorbed excess, as multiples of all the benefit at stake over all the excess.
_REWARDS = (1.0, 0.0, 30.0, 0.3, 3.0)
#: A swap withdraws up to this many rescues.
_MOST_WITHDRAWN = 3
#: It tries this many agents in the place of each, and as many from anywhere.
_CANDIDATES = 8
#: Money that a swap leaves unspent counts for this share of what money has brought on average.
_THRIFT = 0.3
#: A swap may lose about this share of what a rescue brings, so that the walk can leave a hilltop.
_TOLERANCE = 0.02


class _Problem(NamedTuple):
    links: Links
    trail: Trail
    benefit: Floats
    cost: Floats
    """Infinite for an agent that cannot be rescued."""
    budget: float


class Swaps:
    """A seeded local search among the agents that default unaided.

    Its effort is counted in steps, each a look at one end of an arc, and never in seconds.
    """

    def __init__(self, graph: Energy, benefit: Floats, cost: Floats, budget: float) -> None:
        links, self._unaided, trail = _flow.unaided(*graph)
        self._problem = _Problem(links, trail, benefit, cost, budget)
        self._rewards = np.array(_REWARDS) * benefit.sum() / max(self._unaided.excess.sum(), 1)
        self._rng = np.random.default_rng(0)

    def greedy(self, steps: float, chosen: Mask | None = None) -> list[Mask]:
        """A greedy policy for each reward, as far as the steps go. It may add to some rescues."""
        start, policies = self._after(self._unaided.saved if chosen is None else chosen), []
        self._problem.trail.steps_left[0] = steps
        for reward in self._rewards:
            flow = _flow.copy_of(start)
            _fill(self._problem, flow, np.arange(len(flow.saved)), reward)
            if flow.saved.sum() > start.saved.sum():
                policies.append(flow.saved)
        return policies

    def improved(self, chosen: Mask, steps: float) -> Mask:
        """The best policy on a walk by swaps that starts from these rescues."""
        flow = self._after(chosen)
        self._problem.trail.steps_left[0] = steps
        return _walk(self._problem, flow, self._rewards, self._rng)

    def _after(self, chosen: Mask) -> Flow:
        flow = _flow.copy_of(self._unaided)
        for agent in np.flatnonzero(chosen):
            if not flow.survives[agent]:
                _flow.rescue(self._problem.links, flow, self._problem.trail, agent)
        return flow


def compile_swaps() -> None:
    """Compile the loops, or load them, by a search on one agent."""
    one, nobody = np.ones(1), np.zeros(0, np.intp)
    swaps = Swaps(Energy(-one, nobody, nobody, np.zeros(0)), one, one, 1.0)
    swaps.greedy(1)
    swaps.improved(one > 0, 1)


@compiled
def _worth(problem: _Problem, flow: Flow, agent: int, reward: float) -> float:
    """What one more rescue would bring for each unit of its cost."""
    survivors = _flow.gather(problem.links, flow, problem.trail, agent)
    gain = reward * flow.excess[agent]
    for survivor in survivors:
        gain += problem.benefit[survivor]
    return gain / max(problem.cost[agent], 1e-200)


@compiled
def _fill(problem: _Problem, flow: Flow, candidates: Indices, reward: float) -> None:
    """Spend the budget on the candidates, best first. Only the leader's worth is looked at anew."""
    left = problem.budget - problem.cost[flow.saved].sum()
    queue = [(-np.inf, agent) for agent in candidates]
    heapq.heapify(queue)
    while queue and problem.trail.steps_left[0] > 0:
        agent = heapq.heappop(queue)[1]
        if flow.survives[agent] or problem.cost[agent] > left:
            continue
        worth = _worth(problem, flow, agent, reward)
        if queue and worth < -queue[0][0]:
            heapq.heappush(queue, (-worth, agent))
        elif worth > 0:
            _flow.rescue(problem.links, flow, problem.trail, agent)
            left -= problem.cost[agent]


@compiled
def _below(count: int, rng: np.random.Generator) -> int:
    return int(rng.random() * count)  # `rng.integers` takes seconds to compile


@compiled
def _swap(problem: _Problem, flow: Flow, reward: float, rng: np.random.Generator) -> None:
    """Withdraw a few rescues, and spend the money on agents near them or picked at random."""
    losers = np.flatnonzero(~flow.survives)
    candidates = [losers[_below(len(losers), rng)] for _ in range(min(len(losers), _CANDIDATES))]
    for _ in range(1 + _below(_MOST_WITHDRAWN, rng)):
        saved = np.flatnonzero(flow.saved)
        if len(saved):
            agent = saved[_below(len(saved), rng)]
            near = _flow.withdraw(problem.links, flow, problem.trail, agent)
            candidates.extend(near[1 : _CANDIDATES + 1])
    _fill(problem, flow, np.array(candidates), reward)


@compiled
def _walk(problem: _Problem, flow: Flow, rewards: Floats, rng: np.random.Generator) -> Mask:
    """Keep each swap that does not lose much, and return the best policy on the way."""
    best = flow.saved
    best_benefit = benefit = problem.benefit[flow.survives].sum()
    best_cost = cost = problem.cost[flow.saved].sum()
    price = _THRIFT * benefit / max(cost, 1e-200)
    tolerance = _TOLERANCE * benefit / max(flow.saved.sum(), 1)
    while problem.trail.steps_left[0] > 0:
        trial = _flow.copy_of(flow)
        problem.trail.steps_left[0] -= len(flow.room) / 4 + 1_000  # for the copy, and the lists
        _swap(problem, trial, rewards[_below(len(rewards), rng)], rng)
        new_benefit = problem.benefit[trial.survives].sum()
        new_cost = problem.cost[trial.saved].sum()
        loss = (benefit - new_benefit) - price * (cost - new_cost)
        if loss <= -tolerance * np.log(1 - rng.random()):
            flow, benefit, cost = trial, new_benefit, new_cost
        if (new_benefit, -new_cost) > (best_benefit, -best_cost):
            best, best_benefit, best_cost = trial.saved, new_benefit, new_cost
    return best
