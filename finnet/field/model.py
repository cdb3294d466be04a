"""The default field: a joint law of who defaults."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from finnet import _inputs as check
from finnet._inputs import Floats, Indices, Mask, Names, Selection
from finnet.field._cut import Energy, largest_default_set, last_digit


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DefaultField:
    r"""Agents that default (:math:`x_v = 1`) or survive, and pull each other down.

    .. math:: \log P(x) = \sum_v l_v x_v - \sum_{uv} \beta_{uv}\, x_u (1 - x_v) + \text{constant}

    This is the prior (2) of Benth, Dahl and Mannino (2010).

    Parameters
    ----------
    log_odds : (agents,) array_like
        :math:`l_v = \log(p / (1 - p))`, for the default probability `p` of an agent on its own.
    influence : (agents, agents) array_like or SciPy sparse matrix
        ``influence[u, v]`` is the penalty when `u` defaults and `v` survives. It is kept as a
        sparse array.
    names : list of str, optional

    Examples
    --------
    >>> field = DefaultField([2, -1], [[0, 1.5], [0, 0]], names=["client", "bank"])
    >>> field.most_likely(), field.most_likely(saved=["client"])
    (array([ True,  True]), array([False, False]))
    """

    log_odds: Floats
    influence: sparse.csr_array
    names: Names

    def __init__(
        self, log_odds: ArrayLike, influence: Any, names: Iterable[object] | None = None
    ) -> None:
        labels, (log_odds, influence) = check.named(names, "log_odds", 1, log_odds, influence)
        size = len(labels)
        if not sparse.issparse(influence):
            influence = check.matrix(influence, "influence", labels, signed=True)
        if influence.shape != (size, size):
            raise ValueError(f"influence must have shape {(size, size)}, not {influence.shape}")
        matrix = sparse.csr_array(influence, dtype=float, copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        matrix.data.flags.writeable = False
        odds = check.vector(log_odds, "log_odds", labels, signed=True)
        check.set_fields(self, log_odds=odds, influence=matrix, names=labels)

        tails, heads, weights = self.arcs
        rules = {
            "it must be finite": ~np.isfinite(weights),
            "a negative influence is not supported: the most likely set is then no minimum cut, "
            "and finding it is NP-hard": weights < 0,
            "an agent cannot influence itself (a self-loop)": tails == heads,
        }
        for rule, broken in rules.items():
            for arc in np.flatnonzero(broken):
                ends = f"{labels[tails[arc]]!r} on {labels[heads[arc]]!r}"
                raise ValueError(f"influence of {ends} is {weights[arc]:g}, but {rule}")

    @classmethod
    def from_graph(
        cls, graph: Any, log_odds: str = "log_odds", influence: str = "influence"
    ) -> "DefaultField":
        """A field from a networkx graph whose nodes and edges carry these attributes.

        An undirected edge acts both ways.
        """
        import networkx as nx

        items = {log_odds: graph.nodes(data=True), influence: graph.edges(data=True)}
        for attribute, entries in items.items():
            for *where, data in entries:
                if attribute not in data:
                    raise ValueError(f"{check.listing(where)} has no attribute {attribute!r}")
        odds = [value for _, value in graph.nodes(data=log_odds)]
        return cls(odds, nx.to_scipy_sparse_array(graph, weight=influence), graph.nodes)

    @property
    def arcs(self) -> tuple[Indices, Indices, Floats]:
        """The tail, the head and the influence of each arc."""
        arcs = self.influence.tocoo()
        return arcs.row.astype(np.intp), arcs.col.astype(np.intp), arcs.data

    def given(self, judgement: ArrayLike, gamma: float) -> "DefaultField":
        r"""The posterior field, after experts judge each agent's risk as `z` in [0, 1].

        With the paper's likelihood, a judgement adds :math:`\gamma (2 z_v - 1)` to the log
        odds. `gamma` is the weight of the experts.
        """
        z = check.vector(judgement, "judgement", self.names, signed=True)
        check.refuse((z < 0) | (z > 1), z, "judgement", self.names, "it must be in [0, 1]")
        gamma = check.number(gamma, "gamma", 0)
        # Drop the noise that cancelling leaves, or it would decide a tie.
        unit = 10.0 ** last_digit(np.maximum(np.abs(self.log_odds), gamma))
        odds = np.rint((self.log_odds + gamma * (2 * z - 1)) / unit) * unit
        posterior = copy.copy(self)  # the arcs are the same, and need no second check
        check.set_fields(posterior, log_odds=np.where(z == 0.5, self.log_odds, odds))
        return posterior

    def most_likely(self, saved: Selection = ()) -> Mask:
        """The most likely default set; of several, the largest, which holds them all (Theorem 2).

        Agents in `saved` are made to survive. The answer is exact for the weights read as
        decimals of 14 significant digits, however much they differ in size.
        """
        chosen = check.positions(saved, self.names, "saved", empty=True)
        return largest_default_set(
            Energy(self.log_odds, *self.arcs), np.isin(np.arange(len(self)), chosen)
        )

    def sure_fates(self) -> tuple[Mask, Mask]:
        """Who defaults in some likeliest state, and who survives in one, by a look at each alone.

        These are the two conditions of Section 4. A default costs an agent at most its influence
        on others, so it is sure when the agent's log odds make up for that. Survival is sure
        when the odds of it make up for all the influence on the agent.

        >>> DefaultField([2, -1, -1], [[0, 1.5, 0.5], [0, 0, 0], [0, 0, 0]]).sure_fates()
        (array([ True, False, False]), array([False, False,  True]))
        """
        leaving, entering = self.influence.sum(axis=1), self.influence.sum(axis=0)
        return self.log_odds >= leaving, -self.log_odds >= entering

    def log_weight(self, states: ArrayLike) -> Floats:
        """The log probability, up to the constant, of (agents,) or (states, agents) states."""
        x, single = check_states(states, self.names)
        value = x @ self.log_odds - ((x @ self.influence) * (1 - x)).sum(axis=1)
        return value[0] if single else value

    def names_of(self, mask: Mask) -> list[str]:
        """The names at which a boolean vector is true."""
        return np.array(self.names)[mask].tolist()

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"DefaultField({len(self):,} agents, {self.influence.nnz:,} arcs)"


def check_states(states: ArrayLike, names: Names) -> tuple[Floats, bool]:
    """States as a (states, agents) array of 0 and 1, and whether one bare state was given."""
    x, single = check.scenarios(states, names, "states")
    if not ((x == 0) | (x == 1)).all():
        raise ValueError("states must hold only 0 (survives) and 1 (defaults)")
    return x, single
