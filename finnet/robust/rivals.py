"""The methods that Ahn, Chen and Kim (2023) compare theirs with, in Remarks 1 and 2."""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from finnet import _inputs as check
from finnet._inputs import Floats, Indices, Seed, Selection
from finnet.clearing import clear
from finnet.information import Information
from finnet.network import Banks, Network
from finnet.probability import Probability
from finnet.robust._bounds import Limits
from finnet.robust._local_search import LocalSearch
from finnet.robust.assumptions import WRAP_IT, gain_of, within_debts
from finnet.robust.worst_case import RiskiestNetwork, default_probability

#: What :func:`bilevel_optimum` returns: a :class:`finnet.bracket.RiskiestNetwork`.
BilevelOptimum = RiskiestNetwork


def gaussian_copula(marginals: ArrayLike, correlation: float) -> float:
    """The chance of at least one default in a one-factor Gaussian copula, with no network.

    >>> round(gaussian_copula([0.1, 0.2], correlation=0), 9)
    0.28
    """
    barrier = special.ndtri(check.within(marginals, "marginals", 0, 1))
    rho = check.number(correlation, "correlation", 0, 1, "[)")

    def weighted(factor: float) -> float:
        survival = special.log_ndtr((rho**0.5 * factor - barrier) / (1 - rho) ** 0.5).sum()
        return -np.expm1(survival) * np.exp(-(factor**2) / 2) / np.sqrt(2 * np.pi)

    return float(integrate.quad(weighted, -12, 12, epsabs=0, epsrel=1e-10, limit=200)[0])


def pessimistic_network(information: Information) -> Network:
    """The network that the robust linear program clears.

    Its constraints must hold for every network in the set, so each bank counts only on the
    claims that it surely has, while it still owes everything.
    """
    check.require(information, Information, "information", WRAP_IT)
    banks = information.banks
    sure = information.known * banks.total_liabilities[:, np.newaxis]
    elsewhere = np.maximum(banks.total_liabilities - sure.sum(axis=1), 0.0)
    return Network(sure, banks.external_assets, elsewhere, banks.names)


def robust_lp(
    information: Information, targets: Selection, shocks: ArrayLike, bankruptcy_cost: float = 0.0
) -> Probability:
    """How often a target fails in the robust counterpart of the clearing program."""
    network = pessimistic_network(information)
    chosen = check.positions(targets, network.names, "targets")
    return _by_clearing(network, chosen, shocks, bankruptcy_cost)


def _by_clearing(network: Network, chosen: Indices, shocks: ArrayLike, cost: float) -> Probability:
    defaults = np.atleast_2d(clear(network, shocks, cost).defaults)
    return Probability.from_events(defaults[:, chosen].max(axis=1))


@dataclass(frozen=True)
class BilevelResult:
    """The riskiest single network that a search found: a lower bound on the riskiest of all."""

    network: Network
    probability: Probability
    """How often a target fails when that network is cleared."""
    evaluations: int


def bilevel_optimum(
    information: Information,
    targets: Selection,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    time_limit: float = 60.0,
    starts: int = 6,
    steps: int = 500,
    seed: Seed = 0,
) -> BilevelOptimum:
    r"""The one network in the set in which some target fails most often.

    .. math:: \max_{A \in \mathcal A}\ P(\text{some target fails in } A)

    This is the second method of Remark 2 of Ahn, Chen and Kim (2023). With totals alone, a small
    mixed-integer program solves it exactly. With any other information, the network is that of
    :func:`bilevel_search` with these `starts`, `steps` and `seed`. The bound is then the worst case
    of :func:`default_probability`, which is computed first, whatever the time limit.

    The bound holds for shocks of any size, and also if the work stops at `time_limit` seconds; a
    warning then gives the gap. A `bankruptcy_cost` that breaks (c) of Assumption 1 is refused.
    The network is chosen on these scenarios, so fresh ones tend to give it a little less.

    Examples
    --------
    Either target can be failed, but only by all of bank 3's debt, so no network does both:

    >>> from finnet.datasets import example1
    >>> shocks = [[1.5, 0, 3, 0, 0], [0, 1.5, 3, 0, 0]]
    >>> found = bilevel_optimum(Information.aggregate(example1()), [0, 1], shocks)
    >>> found.probability.value, found.bound
    (0.5, 0.5)
    """
    gain, banks = gain_of(information, bankruptcy_cost), information.banks
    chosen = check.positions(targets, banks.names, "targets")
    rows, _ = check.scenarios(shocks, banks.names)
    time_limit = check.limit(time_limit, "time_limit")
    starts, steps = check.count(starts, "starts"), check.count(steps, "steps", 0)
    deadline = time.monotonic() + time_limit

    all_open = information.open_links.sum() == len(banks) * (len(banks) - 1)
    totals_alone = all_open and not information.amounts().any()
    if totals_alone:
        weights, most = _riskiest_for_totals(banks, chosen, rows, gain, time_limit)
        network = information.network(weights)
    else:
        no_solver = Limits(seconds=0)  # its limit is for each scenario, and ours is for them all
        worst = _worst_case(information, chosen, rows, gain, no_solver)
        most = round(worst.value * len(rows)) + worst.undecided
        search = LocalSearch(information, chosen, rows[worst.events], gain)
        network = search.run(starts, steps, seed, deadline)

    probability = _by_clearing(network, chosen, rows, bankruptcy_cost)
    found = BilevelOptimum(network, probability, most / len(rows))
    check.found_within(round(probability.value * len(rows)), most)
    if not information.contains(network):
        raise ArithmeticError("a network was built that does not fit what is known")
    out_of_time = time.monotonic() >= deadline
    if found.gap and (out_of_time or totals_alone):
        cause = "stopped early" if out_of_time else "met a tie that rounding cannot settle"
        check.warn(
            f"the search for the riskiest network {cause}: it found {probability.value:.6g}, and "
            f"the bound is {found.bound:.6g}, a gap of {found.gap:.2g}"
        )
    return found


def _least_rounding(banks: Banks) -> Floats:
    """A loss that passes equity by only this much fails a bank in no network.

    A bank's allowance for rounding is least where it has lent nothing, and we keep half in hand.
    """
    return Banks(banks.total_assets, banks.equity, np.zeros(len(banks))).rounding / 2


def _riskiest_for_totals(
    banks: Banks, chosen: Indices, shocks: Floats, gain: float, time_limit: float
) -> tuple[Floats, int]:
    """The riskiest network's weights, and a count of scenarios that no network exceeds."""
    others = np.setdiff1d(np.arange(len(banks)), chosen)
    room = (banks.equity + _least_rounding(banks))[chosen] - shocks[:, chosen]
    excess = shocks[:, others] - banks.equity[others]
    # Equity can differ in its last digits from one network to another, so round the excess up.
    excess = np.where(excess > 0, excess + banks.rounding[others] / 100, 0.0)
    shortfall = np.minimum(gain * excess, banks.total_liabilities[others])
    passed_on = shortfall * banks.connectivity[others]

    least_room = room.min(axis=1)
    certain = least_room < 0
    in_doubt = ~certain & (passed_on.sum(axis=1) > least_room)
    weights, most = np.ones((len(banks),) * 2), 0
    if in_doubt.any():
        from finnet.robust._bilevel import riskiest_split  # CVXPY is slow to import

        split, most = riskiest_split(passed_on[in_doubt], room[in_doubt], time_limit)
        weights[others] = 0.0
        weights[np.ix_(others, chosen)] = split
    return weights, int(certain.sum()) + most


def _worst_case(
    information: Information, chosen: Indices, shocks: Floats, gain: float, limits: Limits
) -> Probability:
    """The worst case, rounded outward, with no shock beyond all that its bank can pass on."""
    banks = information.banks
    raised = within_debts(banks, shocks, gain)
    raised[:, chosen] += (banks.rounding - _least_rounding(banks))[chosen]
    return default_probability(information, chosen, raised, gain - 1, limits=limits)


def bilevel_search(
    information: Information,
    targets: Selection,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    starts: int = 6,
    steps: int = 500,
    seed: Seed = 0,
) -> BilevelResult:
    """Search the set for the one network with the highest default frequency.

    The first starts send all slack to one target each, where they may; the others are random.
    Each of the `steps` from a start moves part of one bank's slack to one link, and keeps the
    move if more scenarios fail, or as many fail and the others come closer to it.
    :func:`bilevel_optimum` adds a bound, and is exact for totals alone.
    """
    gain, banks = gain_of(information, bankruptcy_cost), information.banks
    chosen = check.positions(targets, banks.names, "targets")
    rows, _ = check.scenarios(shocks, banks.names)
    starts, steps = check.count(starts, "starts"), check.count(steps, "steps", 0)
    possible = _worst_case(information, chosen, rows, gain, Limits()).events
    search = LocalSearch(information, chosen, rows[possible], gain)
    network = search.run(starts, steps, seed, math.inf)
    probability = _by_clearing(network, chosen, rows, bankruptcy_cost)
    return BilevelResult(network, probability, search.evaluations)
