"""Search for the best rescue: first for the most benefit, and then for its least cost.

The solver proposes policies. We check each exactly, and exclude it if the solver was misled. It
cannot tell a tie from a near miss, nor a cost of 1 beside a budget of 1e12, and it may be given a
relaxed program. But its errors are all hopeful, so its bound stands, and each false proposal gives
a valid cut. Where amounts are lopsided, its word that a policy is best does not count: it must
show that none is better, in a program of small whole numbers. If the field has a dense core, we
branch on how many of its members survive, and on how many are rescued. A local search supplies good
policies, and a small field is simply listed.
"""

import heapq
import math
import time
from dataclasses import replace
from itertools import islice

import numpy as np

from finnet._inputs import Mask
from finnet.field._listing import affordable_sets, best_by_listing
from finnet.field._proposals import CORE_ARCS, Aim, Branch, Programs
from finnet.field._swaps import Swaps, compile_swaps
from finnet.field.policy import Recovery, Stakes
from finnet.measure import timed

RESCUE_LISTED_AGENTS = 18  # every set of so many defaulters is listed in a third of a second
RESCUE_LISTED_POLICIES = 20_000  # if the budget allows no more, each is tried, in a millisecond
RESCUE_FIRST_SECONDS = 1.0  # before that the solver gets a try, since it is often quicker
SWAP_STEPS = 1e8  # looks at an arc for one run of the swaps, which is at most half a second


def best_rescue(stakes: Stakes, program: str) -> tuple[Recovery, str]:
    """The best policy that was found, with its gap, and the solver's failure if it had one."""
    nobody = np.zeros(len(stakes.field), dtype=bool)
    unaided = stakes.outcome(nobody)
    at_risk = unaided.defaults
    best_case, seconds_each = timed(stakes.outcome, at_risk & (stakes.cost <= stakes.budget))
    ceiling = best_case.benefit
    if ceiling == unaided.benefit:
        return unaided, ""
    if program == "tight" and at_risk.sum() <= RESCUE_LISTED_AGENTS:
        return stakes.outcome(best_by_listing(stakes, at_risk)), ""
    _, compiling = timed(compile_swaps)  # once on a machine, and not to count against the limit
    stakes = replace(stakes, deadline=stakes.deadline + compiling)
    if program == "paper":
        return _searched(stakes, unaided, ceiling, program)

    sets = list(islice(affordable_sets(stakes, at_risk), RESCUE_LISTED_POLICIES + 1))
    seconds = seconds_each * len(sets)
    if len(sets) > RESCUE_LISTED_POLICIES or seconds >= stakes.seconds_left / 2:
        return _searched(stakes, unaided, ceiling, program)
    soon = time.perf_counter() + min(seconds, RESCUE_FIRST_SECONDS)
    first, _ = _searched(replace(stakes, deadline=soon), unaided, ceiling, program)
    if first.cheapest:
        return first, ""
    best, everyone = unaided, np.arange(len(nobody))
    for chosen in sets:
        if stakes.seconds_left <= 0:
            return first, ""
        best = _better(best, stakes.outcome(np.isin(everyone, chosen)))
    return best, ""


def _better(best: Recovery, other: Recovery) -> Recovery:
    """The one with more benefit, or else the cheaper. A tie keeps `best`."""
    return max(best, other, key=lambda policy: (policy.benefit, -policy.cost))


def _searched(
    stakes: Stakes, unaided: Recovery, ceiling: float, program: str
) -> tuple[Recovery, str]:
    search = _Search(stakes, unaided, program)
    gap = search.most_benefit(ceiling)
    if gap:
        return replace(search.best, gap=gap, cheapest=False), search.failure
    cheapest = search.least_cost()
    best = search.best
    for agent in np.flatnonzero(best.saved & (stakes.cost == 0)):  # free, but idle?
        without = stakes.outcome(best.saved & (np.arange(len(stakes.field)) != agent))
        best = without if without.benefit == best.benefit else best
    return replace(best, cheapest=cheapest), search.failure


class _Search:
    """Branch and bound, for one aim and then the other."""

    def __init__(self, stakes: Stakes, unaided: Recovery, program: str) -> None:
        self.stakes, self.best, self.aim = stakes, unaided, Aim.BENEFIT
        self.programs = programs = Programs(stakes, unaided, program == "tight")
        self.agents, self.core, self.members = programs.agents, programs.core, programs.members
        cost = np.where(programs.allowed, programs.cost, math.inf)
        self.swaps = Swaps(programs.graph, programs.benefit, cost, stakes.budget)
        self.branches = [Branch(-math.inf, (0, 0), (0, 0), relaxed=0, pooled=False)]
        if count := len(self.members):
            parts = [(0, count - 1), (count, count)]
            self.branches = [Branch(-math.inf, part, (0, count)) for part in parts]
        self.failure, self.seconds_kept = "", 0.0

    @property
    def seconds_left(self) -> float:
        """For the solver."""
        return max(self.stakes.seconds_left - self.seconds_kept, 0)

    def most_benefit(self, ceiling: float) -> float:
        """Search for the most benefit, and return the gap that is left below a known `ceiling`.

        Swaps give the solver a start, and get the last of the time if it has no proof by then.
        """

        def gap() -> float:
            return max(ceiling - self.best.benefit, 0.0) / ceiling

        steps = min(20_000 * len(self.programs.cost), SWAP_STEPS)  # a small field has few swaps
        for chosen in self.swaps.greedy(SWAP_STEPS):
            self._try(chosen)
        if not gap():
            return 0.0
        self._try(self.swaps.improved(self.best.saved[self.agents], steps))
        self.seconds_kept = min(self.seconds_left / 4, 10.0)  # after those, swaps gain little
        self.branches = [branch.at_most(ceiling) for branch in self.branches]
        ceiling = self._improve()
        while gap() and 0 < self.stakes.seconds_left <= self.seconds_kept:
            self._try(self.swaps.improved(self.best.saved[self.agents], steps))
        self.seconds_kept = 0.0
        return gap()

    @property
    def score(self) -> float:
        return self.aim.score(self.best)

    def least_cost(self) -> bool:
        """Search for the least cost of the best benefit, and return whether it is proven."""
        self.aim = Aim.THRIFT
        needed = min(self.best.benefit * (1 - 1e-9), self.branches[0].bound)
        relaxed = None if len(self.members) else 0
        self.branches = [
            branch._replace(minus_bound=0.0, relaxed=relaxed, had_turn=False)
            for branch in self.branches
            if branch.bound >= needed
        ]
        return -self._improve() >= self.best.cost

    def _improve(self) -> float:
        """Improve `best` until it is proven or time is up, and return a bound on the score."""
        queue = self.branches
        heapq.heapify(queue)
        while queue[0].bound > self.score and self.seconds_left > 0 and not self.failure:
            branch = heapq.heappop(queue)
            rivals = sum(other.bound > self.score for other in queue)
            try:
                if branch.relaxed is None:
                    successors = [self._relax(branch)]
                else:
                    successors = branch.halves() or [self._propose(branch, rivals)]
            except ArithmeticError as failure:  # the branch stays open, and counts toward the gap
                if branch.relaxed is not None:  # the search can do without a relaxation
                    self.failure = str(failure)
                successors = [branch._replace(relaxed=0)]
            for successor in successors:
                heapq.heappush(queue, successor)
        return max(self.score, queue[0].bound)

    def _relax(self, branch: Branch) -> Branch:
        """Bound a branch by its linear program, and try that program's answer, rounded."""
        fewest, most = branch.survive
        # This bound is exact. Beside a huge benefit, the program cannot see a few members fail.
        surely_lost = np.sort(self.programs.benefit[self.members])[: len(self.members) - most]
        if math.fsum([*self.stakes.benefit, *-surely_lost]) < self.best.benefit:
            return branch.at_most(-math.inf)
        result = self.programs.solve(
            branch, self.programs.parts, self.seconds_left, self.best, self.aim
        )
        branch = branch.at_most(result.bound)
        if result.value is None:
            return branch
        survives = self.programs.parts.t.value[self.members]
        may_guess = fewest == most and len(branch.guesses) < 3  # later ones gain little
        if may_guess and self.core.overstates_ties(survives, most):
            return branch._replace(guesses=(*branch.guesses, survives))
        y = self.programs.parts.y.value
        rescued, waits = abs(y[self.members].sum()), self._count_is_settled(branch, survives.sum())
        branch = branch._replace(relaxed=rescued, waits=waits)
        if not branch.halves() and branch.bound > self.score:
            chosen = y > 1 - 1e-6
            chosen[self.members[np.argsort(-y[self.members])[: round(rescued)]]] = True
            if self._try(chosen).cost <= self.stakes.budget:
                for topped_up in self.swaps.greedy(SWAP_STEPS / 20, chosen):
                    self._try(topped_up)
        return branch

    def _count_is_settled(self, branch: Branch, survivors: float) -> bool:
        """Whether a relaxation is near the best policy, in its benefit and its core's survivors.

        Its error then lies outside the core, where the solver does better than more splitting.
        """
        if self.core.has_equal_ties or self.aim is Aim.THRIFT:
            return False
        in_best = (~self.best.defaults[self.agents][self.members]).sum()
        is_near = self.best.benefit >= 0.85 * branch.bound
        return is_near and abs(survivors - in_best) < 1.5

    def _propose(self, branch: Branch, rivals: int) -> Branch:
        """Ask for a branch's best policy. If that is true it closes the branch, and else a cut."""
        # The gap is that of the worst branch, so each gets a turn before one gets all the time.
        seconds = self.seconds_left / (1 if branch.had_turn else min(rivals + 1, 8))
        result = self.programs.solve(branch, self.programs.whole, seconds, self.best, self.aim)
        branch = branch.at_most(result.bound)._replace(had_turn=not result.optimal, waits=False)
        if result.value is None:
            return branch
        before, policy = self.best, self._try(self.programs.whole.y.value > 0.5)
        if cuts := self.programs.cuts_against(policy, self.best, self.aim):
            self.programs.cuts += cuts
            return branch._replace(pooled=self.core.arcs.sum() > CORE_ARCS and branch.pooled)
        if self.programs.is_lopsided and self.best is before:
            self.programs.rule_out(policy)  # it is only as good, once its totals are rounded
        is_closed = result.optimal and not self.programs.is_lopsided
        return branch.at_most(self.score) if is_closed else branch

    def _try(self, chosen: Mask) -> Recovery:
        saved = np.zeros(len(self.agents), dtype=bool)
        saved[self.agents] = chosen
        if (policy := self.stakes.outcome(saved)).cost <= self.stakes.budget:
            self.best = _better(self.best, policy)
        return policy
