"""Probabilities in a default field: by listing all states, or by Gibbs sampling."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, softmax

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask, Seed
from finnet.field._cut import subset_sums
from finnet.field.model import DefaultField, check_states
from finnet.measure import r_hat

MOST_AGENTS = 22
_Rows = tuple[Indices, Indices, Floats]  # a sparse matrix: starts, columns and entries


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """States of a field with their probabilities: all of them, or those that a sampler visited."""

    field: DefaultField
    states: Mask
    """(states, agents), each state once."""
    log_probabilities: Floats
    r_hat: float | None = None
    """The sampler's convergence check, which should be below 1.05; None when exact."""

    def marginals(self, given: str | int | None = None) -> Floats:
        """Each agent's default probability, or the same given that agent `given` defaults."""
        logs = self.log_probabilities
        if given is not None:
            (agent,) = check.positions(given, self.field.names, "given")
            if not self.states[:, agent].any():
                raise ValueError(f"{self.field.names[agent]!r} defaults in no sampled state")
            logs = np.where(self.states[:, agent], logs, -np.inf)
        weights = softmax(logs)
        return np.array([weights @ column for column in self.states.T])

    def losses(self) -> Floats:
        """The loss distribution: the probability that 0, 1, 2, ... agents default."""
        number, weights = self.states.sum(axis=1), np.exp(self.log_probabilities)
        return np.bincount(number, weights, len(self.field) + 1).astype(float)

    def probability(self, states: ArrayLike) -> Floats:
        """The probability of (agents,) or (states, agents) states."""
        x, single = check_states(states, self.field.names)
        if self.r_hat is None:
            places = x.astype(int) @ 2 ** np.arange(len(self.field))
            found = np.exp(self.log_probabilities[places])
        else:
            weights = np.exp(self.log_probabilities)
            found = np.array([weights @ (self.states == row).all(axis=1) for row in x])
        return found[0] if single else found

    def top(self, number: int) -> Mask:
        """The likeliest states, in falling order."""
        logs = self.log_probabilities
        number = min(check.count(number, "number"), len(logs))
        best = np.flatnonzero(logs >= np.partition(logs, -number)[-number])
        return self.states[best[np.argsort(-logs[best], kind="stable")[:number]]]

    def draw(self, size: int, seed: Seed) -> Mask:
        """Independent states from this distribution."""
        rng, weights = check.generator(seed), softmax(self.log_probabilities)
        return self.states[rng.choice(len(weights), check.count(size, "size"), p=weights)]

    def __repr__(self) -> str:
        how = "exact" if self.r_hat is None else f"sampled, R-hat {self.r_hat:.3f}"
        return f"Distribution({len(self.field)} agents, {len(self.states):,} states, {how})"


def exact_distribution(field: DefaultField) -> Distribution:
    """The probability of each of the :math:`2^n` states, for up to 22 agents.

    >>> exact_distribution(DefaultField([0, 0], [[0, np.log(2)], [0, 0]])).marginals() * 7
    array([3., 4.])
    """
    check.require(field, DefaultField, "field")
    size = len(field)
    if size > MOST_AGENTS:
        raise ValueError(
            f"{size} agents are too many to enumerate (at most {MOST_AGENTS}): "
            "use sampled_distribution"
        )
    beta = field.influence.toarray()
    states, logs = np.zeros((size, 2**size), dtype=bool), np.zeros(2**size)
    for v in range(size):  # each agent doubles the list: first it survives, then it defaults
        old, new = slice(0, 2**v), slice(2**v, 2 ** (v + 1))
        states[:v, new], states[v, new] = states[:v, old], True
        # A defaulter pays for the survivors, who are the defaulters of the list read backward.
        logs[new] = logs[old] + subset_sums(field.log_odds[v], -beta[v, :v])[::-1]
        logs[old] += subset_sums(0, -beta[:v, v])
    logs -= logs.max()
    logs -= np.log(np.exp(logs).sum())
    return Distribution(field, states.T, logs)


def star_marginals(field: DefaultField, centre: str | int) -> Floats:
    """Each agent's default probability in closed form, when every arc touches `centre`.

    Given the centre's fate the others are independent, so a star of any size is quick.

    >>> star_marginals(DefaultField([0, 0], [[0, np.log(2)], [0, 0]]), centre=0) * 7
    array([3., 4.])
    """
    check.require(field, DefaultField, "field")
    (hub,) = check.positions(centre, field.names, "centre")
    tails, heads, _ = field.arcs
    for arc in np.flatnonzero((tails != hub) & (heads != hub)):
        ends = check.listing([field.names[tails[arc]], field.names[heads[arc]]])
        raise ValueError(f"the field is no star: the arc between {ends} misses the centre")
    is_hub = np.arange(len(field)) == hub
    odds, outward, inward = field.log_odds, is_hub @ field.influence, field.influence @ is_hub
    # The log weight of the centre's two fates, each summed over all fates of the others.
    if_default = odds[hub] + np.logaddexp(odds, -outward)[~is_hub].sum()
    if_survival = np.logaddexp(odds - inward, 0)[~is_hub].sum()
    chance = expit(if_default - if_survival)
    others = chance * expit(odds + outward) + (1 - chance) * expit(odds - inward)
    return np.where(is_hub, chance, others)


def sampled_distribution(field: DefaultField, sweeps: int = 2_000, seed: Seed = 0) -> Distribution:
    """An estimate for a field of any size, from four Gibbs chains of `sweeps` states each.

    Two chains start with nobody in default and two with everybody, and each first discards as
    many sweeps as it keeps. If they disagree on any agent or on the number of defaults, as
    strongly tied agents can make them, a warning says so. Otherwise the default gives chances
    to within about 0.02.
    """
    check.require(field, DefaultField, "field")
    sweeps, rng = check.count(sweeps, "sweeps", 10), check.generator(seed)
    both_ways = (field.influence + field.influence.T).tocsr()
    arcs = both_ways.indptr.astype(np.intp), both_ways.indices.astype(np.intp), both_ways.data
    odds_alone = field.log_odds - field.influence.sum(axis=1)
    starts = [np.full(len(field), defaults) for defaults in (False, True, False, True)]
    draws = np.empty((4, sweeps, len(field)), bool)
    pieces = 1 + sweeps * len(both_ways.data) // 10**7  # between which Ctrl-C is heard
    for chain, state in zip(draws, starts, strict=True):
        for piece in 2 * np.array_split(chain, pieces):  # the second pass overwrites the first
            _gibbs(odds_alone, arcs, state, piece, rng)
    worst = float(max(r_hat(draws).max(), r_hat(draws.sum(axis=2))))
    if worst > 1.05:
        check.warn(f"the Gibbs chains have not converged (R-hat {worst:.3g}): use more sweeps")
    packed = np.packbits(draws.reshape(-1, len(field)), axis=1)
    _, first, visits = np.unique(
        packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_counts=True
    )
    states = draws.reshape(-1, len(field))[first]
    return Distribution(field, states, np.log(visits / visits.sum()), worst)


@compiled
def _gibbs(
    odds_alone: Floats, arcs: _Rows, state: Mask, draws: Mask, rng: np.random.Generator
) -> None:
    starts, neighbours, weights = arcs
    for sweep in range(len(draws)):
        for v in range(len(state)):
            odds = odds_alone[v]
            for at in range(starts[v], starts[v + 1]):
                odds += weights[at] * state[neighbours[at]]
            draws[sweep, v] = state[v] = rng.random() * (1 + np.exp(-odds)) < 1
