"""The default probability under each of very many known networks."""

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import AGREEMENT, Floats, Indices, Seed, Selection
from finnet._threads import in_slices
from finnet.clearing import settle
from finnet.information import Information
from finnet.network import Banks, shares
from finnet.robust._assumptions import gain_of, within_debts
from finnet.robust.worst_case import default_probability


def random_networks(
    banks: Banks, size: int, seed: Seed, *, density: float = 0.5, equal: bool = False
) -> Floats:
    """Networks in the aggregate set, as (size, banks, banks) liabilities.

    Each link exists with probability `density`; a bank that gets none draws again. A bank splits
    its interbank debt over its links uniformly at random, or with `equal` in equal parts.
    """
    rng, n = check.generator(seed), len(banks)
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
    return weights.reshape(-1, n, n) * banks.interbank_liabilities[:, np.newaxis]


def default_frequencies(
    banks: Banks,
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
    gain = gain_of(totals, bankruptcy_cost)
    chosen = check.positions(targets, banks.names, "targets")
    rows = within_debts(banks, check.scenarios(shocks, banks.names)[0], gain)
    possible = default_probability(totals, chosen, rows, bankruptcy_cost)
    debts = check.within(liabilities, "liabilities", 0)
    if debts.ndim != 3 or debts.shape[1:] != (len(banks),) * 2:
        shape = f"(networks, {len(banks)}, {len(banks)})"
        raise ValueError(f"liabilities must have shape {shape}, not {debts.shape}")
    owed = banks.interbank_liabilities
    wrong = (np.abs(debts.sum(axis=2) - owed) > 100 * AGREEMENT * owed).any(axis=0)
    check.refuse(wrong, owed, "interbank_liabilities", banks.names, "a network's debts differ")

    others = np.setdiff1d(np.arange(len(banks)), chosen)
    excess = rows[possible.events] - banks.equity
    room = (banks.rounding - excess)[:, chosen]
    open_ = (room >= 0).all(axis=1)
    per_debt = shares(np.ones(len(banks)), banks.total_liabilities)
    cases = np.ascontiguousarray(excess[open_][:, others]), np.ascontiguousarray(room[open_])
    counts, cap = np.empty(len(debts)), banks.total_liabilities[others]
    in_slices(
        lambda part: _count(
            debts[part].copy(), per_debt, others, chosen, gain, cap, *cases, counts[part]
        ),
        len(debts),
        smallest=50,
    )
    return (counts + (~open_).sum()) / len(rows)


@compiled
def _count(
    debts: Floats,
    per_debt: Floats,
    others: Indices,
    targets: Indices,
    gain: float,
    cap: Floats,
    excess: Floats,
    room: Floats,
    counts: Floats,
) -> None:
    size = len(others)
    inner, direct = np.empty((size, size)), np.empty((size, len(targets)))
    deficit, shortfall = np.empty(size), np.empty(size)
    no_rounding, positive = np.zeros(size), np.maximum(excess, 0.0)
    for network in range(len(debts)):
        counts[network] = 0
        if len(excess) == 0:
            continue
        for a, j in enumerate(others):
            for b, k in enumerate(others):
                inner[a, b] = debts[network, j, k] * per_debt[j]
            for t, k in enumerate(targets):
                direct[a, t] = debts[network, j, k] * per_debt[j]
        impact = np.ascontiguousarray(np.linalg.solve(np.eye(size) - gain * inner, gain * direct))
        # Above: every excess at its full impact. Below: first-round losses.
        most, first = positive @ impact, positive @ (gain * direct)
        for row in range(len(excess)):
            may, must = False, False
            for t in range(len(targets)):
                may |= most[row, t] > room[row, t]
                must |= first[row, t] > room[row, t]
            if may and not must:
                for a in range(size):
                    deficit[a] = excess[row, a]
                settle(inner, cap, no_rounding, gain, deficit, shortfall)
                for t in range(len(targets)):
                    loss = 0.0
                    for a in range(size):
                        loss += direct[a, t] * shortfall[a]
                    must |= loss > room[row, t]
            counts[network] += must
