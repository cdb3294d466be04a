"""The default probability under each of very many known networks."""

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import AGREEMENT, Floats, Indices, Seed, Selection
from finnet._threads import in_slices
from finnet.information import Information
from finnet.network import Banks, Network, banks_of, shares
from finnet.robust.assumptions import gain_of, within_debts
from finnet.robust.worst_case import default_probability

_BLOCK = 256  # networks that are looked at together


def random_networks(
    banks: Banks | Network, size: int, seed: Seed, *, density: float = 0.5, equal: bool = False
) -> Floats:
    """Networks in the aggregate set, as (size, banks, banks) liabilities.

    Each link exists with probability `density`; a bank that gets none draws again. A bank splits
    its interbank debt over its links uniformly at random, or with `equal` in equal parts.
    """
    owed = banks_of(banks).interbank_liabilities
    rng, n = check.generator(seed), len(owed)
    density = check.number(density, "density", 0, 1, "(]")
    if n < 2:
        raise ValueError("a network needs at least two banks")
    weights = np.zeros((check.count(size, "size") * n, n))
    empty = np.arange(len(weights))
    while len(empty):
        links = rng.random((len(empty), n)) < density
        links[np.arange(len(empty)), empty % n] = False
        weights[empty] = links if equal else links * rng.standard_exponential(links.shape)
        empty = empty[~links.any(axis=1)]
    weights /= weights.sum(axis=1, keepdims=True)
    return weights.reshape(-1, n, n) * owed[:, np.newaxis]


def default_frequencies(
    banks: Banks | Network,
    liabilities: ArrayLike,
    targets: Selection,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
) -> Floats:
    """For each of (networks, banks, banks) `liabilities`, how often some target fails.

    The same as :func:`default_probability` under full information, network by network, with
    every bank keeping its equity and its debts. Only the scenarios between the direct and the
    aggregate bound depend on the network, so only those are looked at.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> guesses = [example1(kind).liabilities for kind in ("true", "star")]
    >>> default_frequencies(example1().banks, guesses, [4], [[3, 1, 1, 1, 1.5]])
    array([0., 1.])
    """
    totals = Information.aggregate(banks)
    gain, banks = gain_of(totals, bankruptcy_cost), totals.banks
    chosen = check.positions(targets, banks.names, "targets")
    rows = within_debts(banks, check.scenarios(shocks, banks.names)[0], gain)
    possible = default_probability(totals, chosen, rows, bankruptcy_cost)
    debts = check.in_order(liabilities, "liabilities", banks.names, square=True)
    check.within(debts, "liabilities", 0)
    if debts.ndim != 3 or debts.shape[1:] != (len(banks),) * 2:
        shape = f"(networks, {len(banks)}, {len(banks)})"
        raise ValueError(f"liabilities must have shape {shape}, not {debts.shape}")
    owed = banks.interbank_liabilities
    misses = np.abs(np.einsum("kij->ki", debts) - owed).max(axis=0, initial=0)
    wrong = misses > 100 * AGREEMENT * owed
    check.refuse(wrong, owed, "interbank_liabilities", banks.names, "a network's debts differ")

    others = np.setdiff1d(np.arange(len(banks)), chosen)
    excess = rows[possible.events] - banks.equity
    room = (banks.rounding - excess)[:, chosen]
    in_doubt = (room >= 0).all(axis=1)
    per_debt = shares(np.ones(len(banks)), banks.total_liabilities)
    excess = np.ascontiguousarray(excess[in_doubt][:, others])
    room = np.ascontiguousarray(room[in_doubt])
    counts, cap = np.zeros(len(debts)), banks.total_liabilities[others] / gain
    order = np.concatenate([others, chosen])

    def count(part: slice) -> None:
        for start in range(part.start, part.stop, _BLOCK):
            block = slice(start, min(start + _BLOCK, part.stop))
            passed = debts[block, others[:, None], order] * (gain * per_debt[others, None])
            passed = np.ascontiguousarray(passed)
            impact = _impacts(passed)
            # For each bank and target, the networks from the largest impact down.
            ranked = np.argsort(np.ascontiguousarray(-impact.transpose(1, 2, 0)))
            counts[block] = _count(passed, impact, ranked, cap, excess, room)

    if in_doubt.any():
        in_slices(count, len(debts), smallest=_BLOCK)
    return (counts + (~in_doubt).sum()) / len(rows)


@compiled
def _count(
    passed: Floats, impact: Floats, ranked: Indices, cap: Floats, excess: Floats, room: Floats
) -> Floats:
    """`passed` is the share of each other bank's excess that goes to each other, then each target.

    A target's loss is at most every excess at its full impact. So we go through the networks in
    the order of the worst-hit bank's impact, and stop as soon as that can no longer suffice.
    """
    size, targets = len(cap), room.shape[1]
    seen, failed = np.full(len(passed), -1), np.empty(size, np.intp)
    state, sent, counts = np.empty(size + targets), np.empty(size), np.zeros(len(passed))
    for row in range(len(excess)):
        worst, number = 0, 0
        for a in range(size):
            failed[number] = a
            number += excess[row, a] > 0
            worst = a if excess[row, a] > excess[row, worst] else worst
        for t in range(targets):
            needed = room[row, t]
            for a in failed[:number]:
                needed -= excess[row, a] * impact[ranked[a, t, 0], a, t] * (a != worst)
            for k in ranked[worst, t]:
                if excess[row, worst] * impact[k, worst, t] <= needed:
                    break
                first_round, at_most = 0.0, 0.0
                for place in range(number):
                    a = failed[place]
                    first_round += min(excess[row, a], cap[a]) * passed[k, a, size + t]
                    at_most += excess[row, a] * impact[k, a, t]
                if seen[k] != row and at_most > room[row, t]:
                    seen[k] = row
                    if first_round > room[row, t]:
                        counts[k] += 1
                    else:
                        for b in range(size + targets):
                            state[b] = excess[row, b] if b < size else -room[row, b - size]
                        counts[k] += _topples(passed[k], impact[k], cap, state, sent)
    return counts


@compiled
def _topples(passed: Floats, impact: Floats, cap: Floats, state: Floats, sent: Floats) -> bool:
    """Pass losses on until a target fails, or none can. `state` is each loss less equity."""
    size = len(cap)
    sent.fill(0.0)
    while True:
        moved, may = False, False
        for a in range(size):
            step = min(state[a], cap[a]) - sent[a]
            if step > 1e-14 * sent[a]:
                sent[a], moved = sent[a] + step, True
                for b in range(len(state)):
                    state[b] += step * passed[a, b]
        for t in range(impact.shape[1]):
            most = state[size + t]
            if most > 0:
                return True
            for a in range(size):
                most += max(min(state[a], cap[a]) - sent[a], 0.0) * impact[a, t]
            may |= most > 0
        if not (moved and may):
            return False


@compiled
def _impacts(passed: Floats) -> Floats:
    """What reaches each target of a unit of each bank's excess, if no bank absorbs any of it.

    This is Gauss-Jordan elimination. Each bank passes on less than all, so it needs no pivots.
    """
    size, width = passed.shape[1:]
    impact = np.empty((len(passed), size, width - size))
    for k in range(len(passed)):
        rows = passed[k].copy()
        for a in range(size):
            scale = 1 / (1 - rows[a, a])
            for b in range(a + 1, width):
                rows[a, b] *= scale
            for other in range(size):
                if other != a:
                    for b in range(a + 1, width):
                        rows[other, b] += rows[other, a] * rows[a, b]
        for a in range(size):
            for b in range(size, width):
                impact[k, a, b - size] = rows[a, b]
    return impact
