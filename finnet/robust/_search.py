"""The worst network for one receiver of losses, by branch and bound.

Losses first settle along the known debts. What is left to decide is where each failed bank's
unassigned debt (its *slack*) goes, and which further banks that brings down.

A bank with buffer b that receives a loss u passes on g (u - b)^+, which is convex in u. If u is
at most U, the chord g u (U - b) / U lies above it. With every undecided bank replaced by its
chord, the best routing is a Markov decision problem, and its value is an upper bound. Clearing
the network that this routing describes gives a lower bound. While they differ, the search takes
the bank whose chord overstates most, and tries both "it fails" and "it survives".
"""

from typing import NamedTuple

import numpy as np

from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask
from finnet.clearing import settle

_UNDECIDED, _FAILS, _SURVIVES = 0, 1, 2
_PRECISION = 1e-14
_NEVER_REACHED = 100_000  # sweeps: a guard against a loop without end


class System(NamedTuple):
    """The non-targets as channels for losses. Matrices are (targets, others) unless square."""

    targets: Indices
    others: Indices
    equity: Floats  # of every bank
    threshold: Floats  # the loss above which each target fails
    gain: float
    known: Floats  # square: known shares owed among the others
    is_open: Mask  # square
    reward: Floats  # the largest share that each can owe the target
    slack: Floats  # its unknown share, where that cannot go straight to the target
    onward: Floats  # the largest share that it passes to the others
    impact: Floats  # the target's loss per unit of its loss, were all the others in default
    detour: Floats  # the part of that per unit of shortfall that travels through its slack
    cap: Floats  # the most that each passes on: its debt in a known network, else unlimited


class Stop(NamedTuple):
    """When the search may stop."""

    ignore: float
    """Gains up to this are not told apart."""
    enough: float
    """The first gain above this ends it."""
    max_nodes: int


@compiled
def sparse_rows(matrix: Floats) -> tuple[Indices, Indices, Floats]:
    """A matrix in compressed rows: starts, columns and entries."""
    starts = np.zeros(len(matrix) + 1, np.intp)
    columns, entries = np.empty(matrix.size, np.intp), np.empty(matrix.size)
    used = 0
    for j in range(len(matrix)):
        for k in range(len(matrix)):
            if matrix[j, k] > 0:
                columns[used], entries[used] = k, matrix[j, k]
                used += 1
        starts[j + 1] = used
    return starts, columns, entries


@compiled
def route(
    rows: tuple[Indices, Indices, Floats],
    slack: Floats,
    is_open: Mask,
    reward: Floats,
    gains: Floats,
    impact: Floats,
    choice: Indices,
) -> None:
    """Solve the Bellman equation in place, starting from the `impact` given.

    impact[j] = gains[j] (reward[j] + sum_k known[j, k] impact[k] + slack[j] max_open impact),
    and choice[j] is the open link that attains the maximum, or -1 if none is worth anything.
    """
    starts, columns, entries = rows
    size = len(reward)
    for sweep in range(1, _NEVER_REACHED):
        top, change, largest = 0, 0.0, 0.0
        for k in range(size):
            if impact[k] > impact[top]:
                top = k
        for j in range(size):
            choice[j], value = -1, reward[j]
            if gains[j] > 0:
                for at in range(starts[j], starts[j + 1]):
                    value += entries[at] * impact[columns[at]]
                if slack[j] > 0:
                    best = 0.0
                    if is_open[j, top] and impact[top] > 0:
                        choice[j], best = top, impact[top]
                    else:
                        for k in range(size):
                            if is_open[j, k] and impact[k] > best:
                                choice[j], best = k, impact[k]
                    value += slack[j] * best
            value *= gains[j]
            change, largest = max(change, abs(value - impact[j])), max(largest, value)
            impact[j] = value
        if change <= _PRECISION * largest:
            return
        if sweep % 50 == 0:  # debt circulates: evaluate the current routing exactly
            system = np.eye(size)
            for j in range(size):
                for at in range(starts[j], starts[j + 1]):
                    system[j, columns[at]] -= gains[j] * entries[at]
                if choice[j] >= 0:
                    system[j, choice[j]] -= gains[j] * slack[j]
            exact = np.linalg.solve(system, gains * reward)
            for j in range(size):
                impact[j] = exact[j]
    raise ArithmeticError("the routing of unknown debts did not converge")


@compiled
def _most_received(
    onward: Floats, is_open: Mask, gain: float, source: Floats, buffer: Floats
) -> Floats:
    """For each bank, a bound on the further loss that any routing can bring it."""
    size = len(source)
    received, total, relayed = np.zeros(size), 0.0, 0.0
    for j in range(size):
        relayed = max(relayed, gain * onward[j])
        if source[j] > 0:
            total += source[j]
            for k in range(size):
                received[k] += source[j] * is_open[j, k]
    for k in range(size):
        received[k] += relayed * (total - received[k])  # what arrives through another bank
        if received[k] > buffer[k]:  # and what comes back of its own shortfall
            received[k] = buffer[k] + (received[k] - buffer[k]) / (1 - relayed * gain * onward[k])
    return received


@compiled
def search(
    system: System, t: int, deficit: Floats, shortfall: Floats, stop: Stop, routing: Indices
) -> tuple[float, float, bool]:
    """The most that routing the slack can add to the loss of receiver `t`.

    `deficit` and `shortfall` are the state after settling the known debts. Returns a lower bound,
    an upper bound, and whether it finished; `routing` attains the lower bound.
    """
    known, is_open, gain = system.known, system.is_open, system.gain
    onward, slack, reward = system.onward[t], system.slack[t], system.reward[t]
    ignore, enough, max_nodes = stop
    all_buffers, all_sources = np.maximum(-deficit, 0.0), slack * shortfall
    most = _most_received(onward, is_open, gain, all_sources, all_buffers)
    active = np.flatnonzero((shortfall > 0) | (most > all_buffers))
    size = len(active)
    net, links = np.empty((size, size)), np.empty((size, size), np.bool_)
    for a in range(size):
        for b in range(size):
            net[a, b], links[a, b] = known[active[a], active[b]], is_open[active[a], active[b]]
    buffer, source, most = all_buffers[active], all_sources[active], most[active]
    slack, reward = slack[active], reward[active]
    rows = sparse_rows(net)

    state, settled = np.empty(size, np.int8), 0.0
    for k in range(size):
        settled += reward[k] * shortfall[active[k]]
        state[k] = _FAILS if buffer[k] == 0 else _UNDECIDED if most[k] > buffer[k] else _SURVIVES
    gains, impact, choice = np.empty(size), np.zeros(size), np.empty(size, np.intp)
    trial, extra, kept = np.empty(size), np.empty(size), np.empty(size)
    no_cap, no_rounding = np.full(size, np.inf), np.zeros(size)
    path, depth = np.empty(size, np.intp), 0
    best, ceiling = 0.0, 0.0

    for _ in range(max_nodes):
        for k in range(size):
            gains[k] = gain if state[k] == _FAILS else 0.0
            if state[k] == _UNDECIDED:
                gains[k] = gain * (1 - buffer[k] / most[k])
        route(rows, slack, links, reward, gains, impact, choice)
        bound = 0.0
        for k in range(size):
            if choice[k] >= 0:
                bound += source[k] * impact[choice[k]]
            if state[k] == _FAILS:
                bound -= buffer[k] * impact[k]

        branch = -1
        if bound <= ignore:
            ceiling = max(ceiling, bound)
        elif bound > best + 1e-12 * (settled + best):
            for k in range(size):
                trial[k] = -buffer[k]
            for j in range(size):
                if choice[j] >= 0:
                    trial[choice[j]] += source[j]
                    kept[j] = net[j, choice[j]]
                    net[j, choice[j]] += slack[j]
            settle(net, no_cap, no_rounding, gain, trial, extra)
            value, widest = 0.0, 0.0
            for k in range(size):
                value += reward[k] * extra[k]
                if choice[k] >= 0:
                    net[k, choice[k]] = kept[k]
                if state[k] == _UNDECIDED:
                    overstated = impact[k] * (trial[k] + buffer[k] - extra[k] / gains[k])
                    if overstated > widest:
                        branch, widest = k, overstated
            if value > best:
                best = value
                for j in range(size):
                    routing[active[j]] = active[choice[j]] if choice[j] >= 0 else -1
            if best > enough:
                return best, np.inf, True
            if bound <= best + 1e-12 * (settled + best):
                branch = -1

        if branch >= 0:
            path[depth], state[branch] = branch, _FAILS
            depth += 1
            continue
        while depth > 0 and state[path[depth - 1]] == _SURVIVES:
            depth -= 1
            state[path[depth]] = _UNDECIDED
        if depth == 0:
            return best, max(best, ceiling), True
        state[path[depth - 1]] = _SURVIVES
    return best, np.inf, False
