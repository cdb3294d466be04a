"""Bounds on the worst-case loss of each target in each scenario.

Most scenarios are settled by two cheap screens. The rest go to the search, and any that
exhaust it go to the paper's mixed-integer program.
"""

from dataclasses import dataclass

import numpy as np

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask, Selection
from finnet._threads import in_slices
from finnet.clearing import settle
from finnet.information import Information
from finnet.robust._search import Stop, System, route, search, sparse_rows
from finnet.robust.assumptions import gain_of, warn_of_overshoot, within_debts

# How much to find out: every value, only values above equity, or only whether a target fails.
VALUES, EXCESSES, DECISIONS = 0, 1, 2
OUTSIDE: list[int] = []  # in place of targets; any other empty list is refused


@dataclass(frozen=True)
class Limits:
    """How long to work on one target in one scenario before leaving it undecided."""

    nodes: int = 200_000
    """Nodes of the compiled search. Past the default, the solver is the better bet."""
    seconds: float = 10.0
    """Time for the mixed-integer program that takes over after that; 0 skips it."""

    def __post_init__(self) -> None:
        nodes = check.count(self.nodes, "nodes", 0)
        check.set_fields(self, nodes=nodes, seconds=check.limit(self.seconds, "seconds"))


def _system(information: Information, gain: float, targets: Indices) -> System:
    """The system that carries losses to these targets, or with none to the outside creditors."""
    banks = information.banks
    others = np.setdiff1d(np.arange(len(banks)), targets)
    if len(targets):
        # A direct link to the target is worth 1 and any detour less, so slack takes it if it may.
        direct, slack = information.open_links[np.ix_(others, targets)].T, information.slack[others]
        reward = information.known[np.ix_(others, targets)].T + direct * slack
        slack = ~direct * slack
    else:
        reward, slack = 1 - banks.connectivity[np.newaxis], information.slack[np.newaxis]

    block = np.ix_(others, others)
    known, is_open = information.known[block], information.open_links[block]
    reward, slack = np.ascontiguousarray(reward), np.ascontiguousarray(slack * is_open.any(axis=1))
    impact, detour = np.zeros(reward.shape), np.zeros(reward.shape)
    rows, gains, choice = sparse_rows(known), np.full(len(others), gain), np.empty_like(others)
    for t in range(len(reward)):
        route(rows, slack[t], is_open, reward[t], gains, impact[t], choice)
        detour[t] = np.where(choice >= 0, slack[t] * impact[t, choice], 0.0)
    threshold, onward = (banks.equity + banks.rounding)[targets], known.sum(axis=1) + slack
    equity = banks.equity.copy()
    cap = np.where(information.slack.any(), np.inf, banks.total_liabilities[others])
    return System(
        targets, others, equity, threshold, gain, known, is_open, reward, slack, onward, impact,
        detour, cap,
    )  # fmt: skip


class ShockBounds:
    """The worst case for some targets, or for the `OUTSIDE` creditors as the one receiver."""

    def __init__(
        self, information: Information, targets: Selection, cost: float, limits: Limits | None
    ) -> None:
        gain, names = gain_of(information, cost), information.banks.names
        chosen = check.positions(targets, names, "targets", empty=targets is OUTSIDE)
        self.information, self.limits = information, limits or Limits()
        self.system = _system(information, gain, chosen)

    def bounds(self, shocks: Floats, goal: int) -> tuple[Floats, Floats]:
        """Lower and upper bounds, (scenarios, targets). They meet the goal, or hit the limits."""
        system, nodes = self.system, self.limits.nodes
        shape = len(shocks), len(system.reward)
        low, high, pending = np.empty(shape), np.empty(shape), np.zeros(shape, dtype=bool)

        def bound(part: slice) -> None:
            _bound(system, shocks[part], goal, nodes, low[part], high[part], pending[part])

        in_slices(bound, len(shocks), smallest=max(50, 50_000 // shocks.shape[1]))
        if self.limits.seconds > 0 and pending.any():
            self._hand_to_solver(shocks, low, high, pending)
        return low, high

    def checked_bounds(self, shocks: Floats, goal: int) -> tuple[Floats, Floats]:
        """:meth:`bounds`, with a warning if losses that no bank can pass on have raised them."""
        low, high = self.bounds(shocks, goal)
        rows, cut = self.cut_bounds(shocks, goal)
        if goal == DECISIONS:
            threshold = self.system.threshold
            raised = (high[rows] > threshold).any(axis=1) & (cut <= threshold).all(axis=1)
        else:
            raised = (cut < high[rows] - 1e-9 * np.abs(high[rows])).any(axis=1)
        warn_of_overshoot(int(raised.sum()))
        return low, high

    def cut_bounds(self, shocks: Floats, goal: int) -> tuple[Mask, Floats]:
        """The scenarios where a shock exceeds all a bank owes, and upper bounds with it cut off."""
        rows = np.zeros(len(shocks), dtype=bool)
        ceiling = within_debts(self.information.banks, np.array(np.inf), self.system.gain)
        ceiling[self.system.targets] = np.inf
        if self.information.slack.any():  # a known network is capped already
            _beyond(shocks, ceiling, rows)
        cut = np.minimum(shocks[rows], ceiling)
        cut.flags.writeable = shocks.flags.writeable  # or the kernel would be compiled again
        return rows, self.bounds(cut, goal)[1]

    def routing(self, shock: Floats, t: int) -> Indices:
        """Where each non-target's slack hurts target `t` most (-1: anywhere)."""
        system, size = self.system, len(self.system.others)
        deficit, shortfall = (shock - system.equity)[system.others], np.empty(size)
        routing = np.full(size, -1, dtype=np.intp)
        settle(system.known, np.full(size, np.inf), np.zeros(size), system.gain, deficit, shortfall)
        if (system.detour[t] * shortfall).any():
            stop = Stop(-np.inf, np.inf, self.limits.nodes)
            search(system, t, deficit, shortfall, stop, routing)
        return routing

    def _hand_to_solver(self, shocks: Floats, low: Floats, high: Floats, pending: Mask) -> None:
        from finnet.robust.programs import creditor_program, worst_case_program

        information, targets, cost = self.information, self.system.targets, self.system.gain - 1
        for t in np.flatnonzero(pending.any(axis=0)):
            if len(targets):
                program = worst_case_program(information, targets, targets[t], cost, big_m=None)
            else:
                program = creditor_program(information, cost)
            for row in np.flatnonzero(pending[:, t]):
                found, bound = program.bounds(shocks[row], self.limits.seconds)
                low[row, t] = min(max(low[row, t], found), high[row, t])
                high[row, t] = low[row, t] if found == bound else min(high[row, t], bound)


@compiled
def _beyond(shocks: Floats, ceiling: Floats, rows: Mask) -> None:
    """Mark the scenarios with a shock above its ceiling, without a copy of the shocks."""
    for row in range(len(shocks)):
        found = False
        for j in range(len(ceiling)):
            found |= shocks[row, j] > ceiling[j]
        rows[row] = found


@compiled
def _bound(
    system: System,
    shocks: Floats,
    goal: int,
    max_nodes: int,
    low: Floats,
    high: Floats,
    pending: Mask,
) -> None:
    targets, others, equity, threshold = system[:4]
    reward, impact, detour = system.reward, system.impact, system.detour
    receivers, size = reward.shape
    deficit, shortfall, routing = np.empty(size), np.empty(size), np.empty(size, np.intp)
    no_rounding = np.zeros(size)
    for row in range(len(shocks)):
        # Screen 1: the direct shock from below; every excess at its full impact from above.
        for t in range(receivers):
            low[row, t] = high[row, t] = shocks[row, targets[t]] if len(targets) else 0.0
        anyone = False
        for j in range(size):
            deficit[j] = shocks[row, others[j]] - equity[others[j]]
            if deficit[j] > 0:
                anyone = True
                for t in range(receivers):
                    high[row, t] += impact[t, j] * deficit[j]
        if not anyone or (goal != VALUES and _met(goal, low[row], high[row], threshold)):
            continue

        # Screen 2: settle along known debts; only the slack of failed banks can add to that.
        settle(system.known, system.cap, no_rounding, system.gain, deficit, shortfall)
        for t in range(receivers):
            sure, possible = 0.0, 0.0
            for j in range(size):
                sure += reward[t, j] * shortfall[j]
                possible += detour[t, j] * shortfall[j]
            low[row, t] += sure
            high[row, t] = low[row, t] + possible

        for t in range(receivers):
            if goal == DECISIONS and _met(goal, low[row], high[row], threshold):
                break
            base = low[row, t]
            ignore = -np.inf if goal == VALUES else threshold[t] - base
            if high[row, t] - base > max(ignore, 0.0):
                stop = Stop(ignore, ignore if goal == DECISIONS else np.inf, max_nodes)
                found, bound, finished = search(system, t, deficit, shortfall, stop, routing)
                low[row, t] = base + found
                high[row, t] = max(low[row, t], min(high[row, t], base + bound))
                pending[row, t] = not finished


@compiled
def _met(goal: int, low: Floats, high: Floats, threshold: Floats) -> bool:
    """Whether all targets surely survive or, when that is all we ask, one surely fails."""
    safe = True
    for t in range(len(threshold)):
        if goal == DECISIONS and low[t] > threshold[t]:
            return True
        safe &= high[t] <= threshold[t]
    return safe
