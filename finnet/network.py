"""Balance sheets, with and without the network of debts between them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import AGREEMENT, Floats, Mask, Names

if TYPE_CHECKING:
    import networkx as nx

#: The name of the node that takes up an imbalance between all debts and all loans.
OUTSIDE = "(outside)"
_DEBT, _BOOKS = ["debtor", "creditor", "amount"], ["external_assets", "external_liabilities"]
_FROM_A_FRAME = "For a data frame, see Banks, Network and Network.from_edges."


class ShownAsTable:
    """A result that shows as its table in a notebook."""

    def to_frame(self) -> pd.DataFrame:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(max_rows=20, max_cols=12)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Banks(ShownAsTable):
    """Balance-sheet totals: what is public when the network is not.

    Parameters
    ----------
    total_assets, equity, interbank_assets : (banks,) array_like
        Amounts in any one unit of money. Pandas objects align by name.
    interbank_liabilities : (banks,) array_like, optional
        By default equal to `interbank_assets`.
    names : list of str, optional
        By default the labels of the inputs, or else the positions.

    Examples
    --------
    >>> banks = Banks([100, 50], [20, 10], [8, 8], names=["North", "South"])
    >>> banks.connectivity
    array([0.1, 0.2])
    """

    total_assets: Floats
    equity: Floats
    interbank_assets: Floats
    interbank_liabilities: Floats
    names: Names

    def __init__(
        self,
        total_assets: ArrayLike,
        equity: ArrayLike,
        interbank_assets: ArrayLike,
        interbank_liabilities: ArrayLike | None = None,
        names: Iterable[object] | None = None,
    ) -> None:
        borrowed = interbank_assets if interbank_liabilities is None else interbank_liabilities
        labels, (assets, equity, lent, borrowed) = check.named(
            names, "total_assets", 1, total_assets, equity, interbank_assets, borrowed
        )
        check.set_fields(
            self,
            total_assets=check.vector(assets, "total_assets", labels, signed=True),
            equity=check.vector(equity, "equity", labels, signed=True),
            interbank_assets=check.vector(lent, "interbank_assets", labels),
            interbank_liabilities=check.vector(borrowed, "interbank_liabilities", labels),
            names=labels,
        )
        assets, rounding = self.total_assets, self.rounding
        check.refuse(assets < -rounding, assets, "total_assets", labels, "it cannot be negative")
        rule = "it cannot exceed total_assets"
        check.refuse(self.equity > assets + rounding, self.equity, "equity", labels, rule)
        owed, most = self.interbank_liabilities, self.total_liabilities * (1 + AGREEMENT) + rounding
        rule = "it cannot exceed the bank's total liabilities (total_assets less equity)"
        check.refuse(owed > most, owed, "interbank_liabilities", labels, rule)

    @property
    def total_liabilities(self) -> Floats:
        r"""Everything each bank owes, :math:`\bar p`."""
        return np.maximum(self.total_assets - self.equity, 0.0)

    @property
    def external_assets(self) -> Floats:
        """Assets outside the system, :math:`c`, which shocks hit."""
        return self.total_assets - self.interbank_assets

    @property
    def external_liabilities(self) -> Floats:
        """Debts to creditors outside the system, :math:`b`."""
        return np.maximum(self.total_liabilities - self.interbank_liabilities, 0.0)

    @property
    def connectivity(self) -> Floats:
        r"""The share of each bank's debt that it owes to other banks, :math:`\beta`."""
        return np.minimum(shares(self.interbank_liabilities, self.total_liabilities), 1.0)

    @property
    def rounding(self) -> Floats:
        """A loss must pass equity by this much (1e-13 of the balance sheet) to be a default."""
        sizes = [self.total_assets, self.equity, self.interbank_assets]
        return 1e-13 * np.abs(sizes).max(axis=0)

    def assumption_failures(
        self, bankruptcy_cost: float = 0.0, shocks: ArrayLike | None = None
    ) -> dict[str, str]:
        """The parts of Assumption 1 that totals can test: (a), (c) and, given shocks, (d).

        See :meth:`Network.assumption_failures`.
        """
        cost = check.number(bankruptcy_cost, "bankruptcy_cost", 0)
        broken = {
            "a": (self.equity <= 0) | (self.equity > self.external_assets + self.rounding),
            "c": (1 + cost) * self.connectivity >= 1,
        }
        if shocks is not None:
            limit = self.external_assets - cost * self.total_liabilities / (1 + cost)
            broken["d"] = check.scenarios(shocks, self.names)[0].max(axis=0) > limit + self.rounding
        reasons = {
            "a": "equity is not positive, or exceeds external assets",
            "c": "(1 + bankruptcy cost) × connectivity is not below 1",
            "d": "a shock, with bankruptcy costs, can use up all external assets",
        }
        return {
            part: f"{reasons[part]}, at {check.listing(self.names_of(mask))}"
            for part, mask in broken.items()
            if mask.any()
        }

    def largest(self, number: int) -> Names:
        """The names of the banks with the most assets, largest first."""
        order = np.argsort(-self.total_assets, kind="stable")[: check.count(number, "number")]
        return tuple(self.names[position] for position in order)

    def names_of(self, mask: Mask) -> list[str]:
        """The names at which a boolean vector is true."""
        return [self.names[position] for position in np.flatnonzero(mask)]

    def to_frame(self) -> pd.DataFrame:
        """The balance sheets as a table, a row a bank."""
        columns = ["total_assets", "equity", "interbank_assets", "interbank_liabilities"]
        return pd.DataFrame({name: getattr(self, name) for name in columns}, list(self.names))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"Banks({check.listing(self.names)})"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network(ShownAsTable):
    """Banks and every debt between them. See also :meth:`from_edges` and :meth:`from_graph`.

    Parameters
    ----------
    liabilities : (banks, banks) array_like
        ``liabilities[i, j]`` is what `i` owes `j`.
    external_assets : (banks,) array_like
        Negative values are allowed: they arise when debts are rearranged at fixed equity.
    external_liabilities : (banks,) array_like
    names : list of str, optional

    Examples
    --------
    >>> network = Network([[0, 4], [0, 0]], external_assets=[10, 6], external_liabilities=[4, 9])
    >>> network.banks.equity
    array([2., 1.])
    """

    liabilities: Floats
    external_assets: Floats
    external_liabilities: Floats
    names: Names

    def __init__(
        self,
        liabilities: ArrayLike,
        external_assets: ArrayLike = (),  # needed too, but a lone graph should get its advice
        external_liabilities: ArrayLike = (),
        names: Iterable[object] | None = None,
    ) -> None:
        labels, (debts, assets, owed) = check.named(
            names, "liabilities", 2, liabilities, external_assets, external_liabilities
        )
        check.set_fields(
            self,
            liabilities=check.debts(debts, "liabilities", labels),
            external_assets=check.vector(assets, "external_assets", labels, signed=True),
            external_liabilities=check.vector(owed, "external_liabilities", labels),
            names=labels,
        )
        _ = self.banks  # checks the totals now, not at first use

    @classmethod
    def from_edges(cls, debts: pd.DataFrame, books: pd.DataFrame) -> "Network":
        """A network from a list of debts. Several debts between the same two banks add up.

        `debts` has the columns ``debtor``, ``creditor`` and ``amount``, or is a list of such
        triples. `books` is indexed by bank, with ``external_assets`` and ``external_liabilities``.

        >>> import pandas as pd
        >>> books = pd.DataFrame({"external_assets": [10, 6], "external_liabilities": [4, 9]})
        >>> Network.from_edges([("Oak", "Elm", 4)], books.set_axis(["Oak", "Elm"]))
        Network(2 banks, 1 debts)
        """
        if isinstance(debts, list | tuple):
            debts = pd.DataFrame(debts, columns=_DEBT)
        check.require(debts, pd.DataFrame, "debts")
        check.require(books, pd.DataFrame, "books")
        debts, books = _columns(debts, "debts", _DEBT), _columns(books, "banks", _BOOKS)
        names = check.choose_names(books.index, len(books))
        place, matrix = {name: k for k, name in enumerate(names)}, np.zeros((len(names),) * 2)
        for debtor, creditor, amount in debts.itertuples(index=False):
            debt = f"the debt of {str(debtor)!r} to {str(creditor)!r}"
            if unknown := {str(debtor), str(creditor)}.difference(place):
                raise ValueError(
                    f"in {debt}, {check.listing(sorted(unknown))} is unknown: the index of books "
                    f"must name every bank, and has {check.listing(names)}"
                )
            if check.number(amount, debt, 0) and str(debtor) == str(creditor):
                raise ValueError(f"a bank cannot owe itself: remove {debt}")
            matrix[place[str(debtor)], place[str(creditor)]] += amount
        assets, owed = (books[field].to_numpy() for field in _BOOKS)
        return cls(matrix, assets, owed, names)

    @classmethod
    def from_graph(cls, graph: "nx.DiGraph") -> "Network":
        """A network from a networkx graph, whose arcs run from debtor to creditor.

        Arcs carry ``amount``, and nodes ``external_assets`` and ``external_liabilities``.
        """
        import networkx as nx

        hint = "Only a directed graph says who owes whom: let each arc run from debtor to creditor."
        if isinstance(graph, nx.Graph) and not graph.is_directed():
            raise ValueError(f"the graph is undirected. {hint}")
        check.require(graph, nx.DiGraph, "graph", _FROM_A_FRAME)
        arcs = pd.DataFrame([about for *_, about in graph.edges(data=True)], list(graph.edges()))
        amounts = _columns(arcs, "arcs", ["amount"])["amount"]
        books = pd.DataFrame([graph.nodes[bank] for bank in graph], list(map(str, graph)))
        return cls.from_edges([(*ends, amount) for ends, amount in amounts.items()], books)

    def to_graph(self) -> "nx.DiGraph":
        """The network as :meth:`from_graph` takes it."""
        import networkx as nx

        graph, books = nx.DiGraph(), pd.DataFrame({x: getattr(self, x) for x in _BOOKS}, self.names)
        graph.add_nodes_from(books.to_dict("index").items())
        for i, j in np.argwhere(self.liabilities):
            graph.add_edge(self.names[i], self.names[j], amount=float(self.liabilities[i, j]))
        return graph

    @classmethod
    def from_relative(
        cls,
        relative_liabilities: ArrayLike,
        total_liabilities: ArrayLike,
        equity: ArrayLike,
        names: Iterable[object] | None = None,
    ) -> "Network":
        """A network from the share of its debt that each bank owes each other bank.

        External assets are whatever makes the balance sheets add up.
        """
        labels, (relative, owed, equity) = check.named(
            names, "relative_liabilities", 2, relative_liabilities, total_liabilities, equity
        )
        relative = check.debts(relative, "relative_liabilities", labels)
        owed = check.vector(owed, "total_liabilities", labels)
        worth = check.vector(equity, "equity", labels, signed=True)
        share = relative.sum(axis=1)
        field = "the sum of relative_liabilities"
        check.refuse(share > 1 + AGREEMENT, share, field, labels, "it cannot exceed 1")
        liabilities = relative * owed[:, np.newaxis]
        assets = worth + owed - liabilities.sum(axis=0)
        return cls(liabilities, assets, owed * np.maximum(1 - share, 0.0), labels)

    def with_liabilities(self, liabilities: ArrayLike) -> "Network":
        """The same external assets and liabilities, with other debts between the banks."""
        return Network(liabilities, self.external_assets, self.external_liabilities, self.names)

    @cached_property
    def banks(self) -> Banks:
        """The balance-sheet totals."""
        lent, borrowed = self.liabilities.sum(axis=0), self.liabilities.sum(axis=1)
        assets = self.external_assets + lent
        return Banks(assets, assets - self.total_liabilities, lent, borrowed, self.names)

    @property
    def total_liabilities(self) -> Floats:
        r"""Everything each bank owes, :math:`\bar p`."""
        return self.external_liabilities + self.liabilities.sum(axis=1)

    @property
    def relative_liabilities(self) -> Floats:
        """The matrix :math:`A`, with each debt as a share of all that its debtor owes."""
        return shares(self.liabilities, self.total_liabilities[:, np.newaxis])

    def assumption_failures(
        self, bankruptcy_cost: float = 0.0, shocks: ArrayLike | None = None
    ) -> dict[str, str]:
        """Which parts of Assumption 1 of Ahn, Chen and Kim (2023) fail, and where.

        The parts are: (a) equity is positive and at most external assets; (b) the network is in
        one piece; (c) ``(1 + bankruptcy_cost) * connectivity < 1``; (d) no shock is so large
        that bankruptcy costs could use up a bank's assets. (d) is tested only given `shocks`.
        The result has a reason for each failing part, by its letter, and is empty when all hold.
        """
        from scipy.sparse.csgraph import connected_components

        failures = self.banks.assumption_failures(bankruptcy_cost, shocks)
        pieces, piece = connected_components(self.liabilities > 0, directed=False)
        if pieces > 1:
            apart = check.listing(self.banks.names_of(piece != np.bincount(piece).argmax()))
            failures["b"] = f"the network falls into {pieces} pieces; apart from the rest: {apart}"
        return dict(sorted(failures.items()))

    def to_frame(self) -> pd.DataFrame:
        """The debts as a table: each row owes each column."""
        return pd.DataFrame(self.liabilities, list(self.names), list(self.names))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"Network({len(self)} banks, {np.count_nonzero(self.liabilities)} debts)"


def _columns(table: Any, what: str, wanted: list[str]) -> pd.DataFrame:
    """Some columns of a table, with no blank in them."""
    if missing := [name for name in wanted if name not in table and len(table)]:
        raise ValueError(
            f"the {what} have no {check.listing(missing)}, only {check.listing(table) or 'nothing'}"
            ": add that, or rename what stands for it"
        )
    table = table.reindex(columns=wanted)
    for row, column in np.argwhere(table.isna()):
        label = table.index.tolist()[row]
        raise ValueError(f"among the {what}, {label!r} has no {wanted[column]!r}: fill it in")
    return table


def by_bank(columns: Mapping[str, np.ndarray], names: Names) -> pd.DataFrame:
    """Results with a row for each bank. Those of several scenarios become means."""
    if all(values.ndim == 2 for values in columns.values()):
        columns = {f"{name}, mean": values.mean(axis=0) for name, values in columns.items()}
    return pd.DataFrame(columns, list(names))


def shares(amounts: Floats, totals: Floats) -> Floats:
    """Amounts over totals, and zero where the total is zero."""
    return np.divide(amounts, totals, out=np.zeros(amounts.shape), where=totals > 0)


def banks_of(system: Banks | Network) -> Banks:
    """The totals of a network, or the totals themselves."""
    banks = system.banks if isinstance(system, Network) else system
    check.require(banks, Banks, "banks", _FROM_A_FRAME)
    return banks
