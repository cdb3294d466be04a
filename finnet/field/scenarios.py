"""The test cases of Section 7.1 of Benth, Dahl and Mannino (2010), with seeded draws."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import logit

from finnet import _inputs as check
from finnet._inputs import Floats, Mask, Seed
from finnet.field.distribution import exact_distribution
from finnet.field.model import DefaultField


def bad_path(k: float, seed: Seed, *, middle: float | None = None) -> DefaultField:
    """A chain of ten agents from a doomed one to a sound one.

    Each link has influence ``2 * k``, but the fourth `k`. The eight agents between the ends have
    default probability `middle`, or by default one drawn from [0.4, 0.5].
    """
    p = check.generator(seed).uniform(0.4, 0.5, 8) if middle is None else np.full(8, middle)
    links = check.number(k, "k", 0) * np.where(np.arange(9) == 3, 1, 2)
    return DefaultField(logit([0.995, *p, 0.2]), np.diag(links, 1), range(1, 11))


def effect_vertex(bad: float, seed: Seed, *, bad_loans: float = 0.25) -> DefaultField:
    """An interest rate, ten bad clients, six good ones, and the one bank that lent to them.

    `bad` is the rate's influence on a bad client, and `bad_loans` that client's on the bank.
    """
    loans = np.repeat([bad_loans, 0.25], [10, 6])
    return _economy(10, np.zeros(16, int), 1, loans, bad, 0.1, 0.0, check.generator(seed))


def many_banks(bad: float, interbank: float, seed: Seed, *, good: float = 0.1) -> DefaultField:
    """An interest rate, six bad clients of bank 1, and six good ones of banks 2 and 3."""
    rng = check.generator(seed)
    lenders, loans = np.repeat([0, 1, 2], [6, 3, 3]), rng.uniform(0.25, 0.5, 12)
    return _economy(6, lenders, 3, loans, bad, good, interbank, rng)


def stressed(size: int, seed: Seed, *, interbank: float = 1.4) -> DefaultField:
    """A posterior of any size, for benchmarks, in which about two thirds of the agents default.

    A fifth are banks, all linked. Half the clients are bad, and borrow from half the banks. The
    judgement is drawn as if the banks, the bad clients and 30% of the good ones default.
    """
    rng, banks = check.generator(seed), check.count(size, "size", 10) // 5
    clients = size - banks - 1
    bad = clients // 2
    is_bad, half = np.arange(clients) < bad, banks // 2
    lenders = rng.integers(np.where(is_bad, 0, half), np.where(is_bad, half, banks))
    prior = _economy(bad, lenders, banks, rng.uniform(0.25, 0.5, clients), 0.7, 0.3, interbank, rng)
    state = ~of_kind(prior, "good") | (rng.random(size) < 0.3)
    return prior.given(judgement_of(state, 4.0, rng), 4.0)


def random_sparse(size: int, seed: Seed, *, degree: int = 4) -> DefaultField:
    """A field with standard normal log odds and about `degree` arcs from each agent."""
    rng, size = check.generator(seed), check.count(size, "size", 2)
    tails = np.repeat(np.arange(size), check.count(degree, "degree"))
    heads = (tails + rng.integers(1, size, len(tails))) % size
    arcs = sparse.csr_array((rng.exponential(0.2, len(tails)), (tails, heads)), (size, size))
    return DefaultField(rng.standard_normal(size), arcs)


def _economy(
    bad_clients: int,
    lenders: ArrayLike,
    banks: int,
    loans: Floats,
    bad: float,
    good: float,
    interbank: float,
    rng: np.random.Generator,
) -> DefaultField:
    counts = {"bad": bad_clients, "good": len(loans) - bad_clients, "bank": banks}
    names = ["rate"] + [f"{kind} {k + 1}" for kind, n in counts.items() for k in range(n)]
    p = [0.995, *[0.5] * bad_clients, *rng.uniform(0.3, 0.5, counts["good"]), *[0.2] * banks]
    clients, first_bank = np.arange(1, len(loans) + 1), len(loans) + 1
    from_rate = np.where(clients <= bad_clients, bad, good)
    tails, heads = (
        np.append(0 * clients, clients),
        np.append(clients, first_bank + np.asarray(lenders)),
    )
    influence = sparse.csr_array((np.append(from_rate, loans), (tails, heads)), (len(p), len(p)))
    influence += sparse.block_diag(
        [sparse.csr_array((first_bank,) * 2), interbank * (1 - np.eye(banks))]
    )
    return DefaultField(logit(p), influence, names)


def of_kind(field: DefaultField, kind: str) -> Mask:
    """Which agents of a scenario are of a kind: "rate", "bad", "good" or "bank"."""
    return np.array([name.split()[0] == kind for name in field.names])


def stakes(field: DefaultField) -> tuple[Floats, Floats]:
    """The paper's benefits and costs: 20 and 5 for a client, 100 and 80 for a bank."""
    kinds = [of_kind(field, "rate"), of_kind(field, "bank")]
    return np.select(kinds, [0.0, 100.0], 20.0), np.select(kinds, [np.inf, 80.0], 5.0)


def judgement_of(state: ArrayLike, gamma: float, seed: Seed) -> Floats:
    """Experts' judgements of a state: their distance from it has density ∝ exp(-gamma z)."""
    defaults, gamma = np.asarray(state, bool), check.number(gamma, "gamma", 0, ends="(]")
    error = -np.log1p(check.generator(seed).random(defaults.shape) * np.expm1(-gamma)) / gamma
    return np.where(defaults, 1 - error, error)


def draw_judgement(prior: DefaultField, gamma: float, seed: Seed) -> Floats:
    """The paper's recipe: judge one of the prior's six likeliest states, picked at random."""
    rng = check.generator(seed)
    return judgement_of(rng.choice(exact_distribution(prior).top(6)), gamma, rng)


@dataclass(frozen=True, eq=False)
class Regime:
    """The most likely default set from one value of a parameter on."""

    start: float
    defaults: Mask


def regimes(
    make: Callable[[float], DefaultField], low: float, high: float, precision: float = 1e-4
) -> list[Regime]:
    """Every default set that ``make(value)`` has between two values, by bisection.

    None is missed if the weights are linear in the value, as each set then holds on an interval.

    >>> [round(r.start, 2) for r in regimes(lambda k: bad_path(k, 0, middle=0.45), 0, 4)]
    [0, 0.6, 2.39]
    """
    precision = check.number(precision, "precision", 0, ends="(]")

    def changes(left: Regime, right: Regime) -> list[Regime]:
        if (left.defaults == right.defaults).all():
            return []
        if right.start - left.start <= precision:
            return [right]
        middle = at((left.start + right.start) / 2)
        return changes(left, middle) + changes(middle, right)

    def at(value: float) -> Regime:
        return Regime(value, make(value).most_likely())

    first = at(low)
    return [first, *changes(first, at(high))]
