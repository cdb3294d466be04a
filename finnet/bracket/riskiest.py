"""The one network that does the most harm, and a bound on what any one network can do."""

import math
from dataclasses import dataclass

import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Mask, Selection
from finnet.bracket.bounds import Bracket
from finnet.bracket.goals import Clock, SomeTarget, Together
from finnet.bracket.one_network import OneNetwork
from finnet.contagion import FireSales, Rule
from finnet.network import Network
from finnet.probability import Probability
from finnet.reconstruct.plausible import Plausible
from finnet.robust.worst_case import RiskiestNetwork

ONE_NETWORK_SECONDS = 20.0  # for a search with no limit: as long as a reader will wait
ROUNDS_WITHOUT_GAIN = 10  # after which it ends sooner, as happens at a tie


@dataclass(frozen=True, eq=False)
class MostFailures:
    """The network found to topple the most banks. The true maximum lies from there to `bound`."""

    network: Network
    failures: int
    """How many banks fail in it, by their own losses or through others."""
    bound: int
    """In no plausible network do more fail together."""
    defaults: Mask
    """Which banks those failures are."""

    @property
    def gap(self) -> int:
        """How many more could fail in another network. At 0, this one is proven the worst."""
        return self.bound - self.failures

    def _repr_html_(self) -> str:
        rows = {"in the network found": self.failures, "in any network, at most": self.bound}
        table = pd.DataFrame({"banks that fail": rows | {"gap": self.gap}})
        return table.map("{:,}".format).to_html()


def riskiest_network(
    plausible: Plausible,
    targets: Selection,
    shocks: ArrayLike,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
    tighten: bool = True,
    rounds: int | None = None,
    time_limit: float | None = None,
) -> RiskiestNetwork:
    """The one plausible network in which some target fails in the most scenarios, with a bound.

    :func:`default_probability` lets the network change from scenario to scenario. Here one network
    has to serve them all. The search starts from ``plausible.most_even()``, and ends when the gap
    is closed or at a limit. The bound holds whenever it ends. Like the network, it is for these
    scenarios: a fresh sample moves both. See :func:`losses` for the arguments not listed here.

    Parameters
    ----------
    rounds : int, optional
        A limit on work. Each round searches for a network and cuts some boxes, and the first three
        grow in length. Given alone, it leaves the clock out, so that a rerun has the same answer
        however busy the machine.
    time_limit : float, optional
        In seconds, which include any compiling on first use. The first network is built, and
        cleared in all scenarios, however long that takes. With neither limit, the search takes at
        most 20 seconds. It ends sooner if it stalls, as it does with an infinite limit.

    Examples
    --------
    The last bank fails if it holds nearly all of the failed bank's debt. It can do that for the
    first bank or for the second, but not for both.

    >>> from finnet import Banks, Information
    >>> from finnet.contagion import Furfine
    >>> plausible = Plausible(Information(Banks([50] * 3, [6, 6, 4], [10, 10, 10])))
    >>> shocks = [[9, 0, 0], [0, 9, 0]]
    >>> found = riskiest_network(plausible, [2], shocks, Furfine(recovery=0.5), rounds=2)
    >>> found.probability.value, found.bound
    (0.5, 0.5)
    """
    limits = _limits(rounds, time_limit)
    bracket, names = Bracket(plausible, rule, fire_sales, minimum), plausible.banks.names
    chosen = check.positions(targets, names, "targets")
    rows, _ = check.scenarios(shocks, names)
    search = OneNetwork(SomeTarget(bracket, chosen, rows))
    search.run(*limits, tighten)
    probability = Probability.from_events(search.reached)
    return RiskiestNetwork(search.network, probability, search.bound / len(rows))


def most_failures(
    plausible: Plausible,
    shock: ArrayLike,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
    tighten: bool = True,
    rounds: int | None = None,
    time_limit: float | None = None,
) -> MostFailures:
    """The one plausible network in which the most banks fail together, with a bound.

    :func:`losses` says which banks can fail, but each may need a network of its own. The search
    and its limits are those of :func:`riskiest_network`.

    Examples
    --------
    Either of the first bank's lenders can fail, but its debt is too small to topple both.

    >>> from finnet import Banks, Information
    >>> from finnet.contagion import EisenbergNoe
    >>> plausible = Plausible(Information(Banks([50] * 3, [10, 3, 3], [10, 10, 10])))
    >>> found = most_failures(plausible, [26, 0, 0], EisenbergNoe(), rounds=2)
    >>> found.failures, found.bound
    (2, 2)
    """
    limits = _limits(rounds, time_limit)
    bracket = Bracket(plausible, rule, fire_sales, minimum)
    search = OneNetwork(Together(bracket, check.one_scenario(shock, plausible.banks.names)))
    search.run(*limits, tighten)
    return MostFailures(search.network, int(search.reached.sum()), search.bound, search.reached)


def _limits(rounds: int | None, time_limit: float | None) -> tuple[float, float, Clock]:
    """The most rounds, the most of them in a row without a gain, and a clock that starts now."""
    seconds = ONE_NETWORK_SECONDS if rounds is None else math.inf
    if time_limit is not None:
        seconds = check.limit(time_limit, "time_limit")
    if rounds is not None:
        return check.count(rounds, "rounds", 0), math.inf, Clock(seconds)
    is_timed = time_limit is not None and seconds < math.inf
    return math.inf, math.inf if is_timed else ROUNDS_WITHOUT_GAIN, Clock(seconds)
