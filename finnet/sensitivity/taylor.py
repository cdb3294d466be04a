"""Clearing payments as a power series in an error of the network."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from finnet import _inputs as check
from finnet._inputs import Floats, Mask
from finnet.clearing import clear
from finnet.network import Network

_ZERO = 1e-7  # a sum counts as zero when it is this small beside the largest term


def admissible(network: Network, direction: ArrayLike) -> Floats:
    """The direction as an array, if it moves debts without changing any bank's totals."""
    check.require(network, Network, "network")
    names, owed = network.names, network.total_liabilities
    b = check.matrix(direction, "direction", names, signed=True)
    tiny, amounts = _ZERO * np.abs(b).max(), b * owed[:, np.newaxis]
    rule = "it must be zero on the diagonal, as no bank owes itself"
    check.refuse(np.diagflat(np.abs(np.diag(b)) > tiny), b, "direction", names, rule)
    rule = "it must be zero, so that the bank's debt to other banks stays the same"
    sums = b.sum(axis=1)
    check.refuse(np.abs(sums) > tiny, sums, "the direction's row sum", names, rule)
    rule = "it must be zero, so that the bank's interbank assets stay the same"
    sums, field = amounts.sum(axis=0), "the direction's column sum (weighted by total liabilities)"
    check.refuse(np.abs(sums) > tiny * owed.max(), sums, field, names, rule)
    absent = network.liabilities == 0
    rule = "that debt is zero and cannot become negative"
    check.refuse(absent & (b < -tiny), b, "direction", names, rule)
    return np.where(absent & (b < 0), 0.0, b) * ~np.eye(len(b), dtype=bool)


def require_regular(network: Network, cash: Floats) -> None:
    """Refuse a bank whose risk orbit (all that its debts can reach) has no way out and no cash.

    Every orbit holds a smallest one, a closed circle of banks, so only those are looked at.
    """
    links = network.liabilities > 0
    _, circle = connected_components(links, connection="strong")
    leaks = (links & (circle[:, np.newaxis] != circle)).any(axis=1)
    leaks |= (network.external_liabilities > 0) | ~links.any(axis=1)
    for closed in np.setdiff1d(circle, circle[leaks]):
        if cash[circle == closed].sum() <= 0:
            raise ValueError(
                "the network is irregular, so its clearing vector need not be unique: the risk "
                f"orbit of {check.listing(network.banks.names_of(circle == closed))} owes nothing "
                "outside itself, and has no external assets left after the shock"
            )


class _Series:
    """The payments in one scenario along ``A + step * b``, while no bank changes side."""

    def __init__(self, network: Network, b: Floats, shock: Floats) -> None:
        self.a, self.b, self.owed = network.relative_liabilities, b, network.total_liabilities
        self.cash, self.margin = network.external_assets - shock, 10 * network.banks.rounding
        require_regular(network, self.cash)
        self.payments = clear(network, shock).payments
        assets = self.cash + self.payments @ self.a
        top, bottom = (np.abs(assets - level) <= self.margin for level in (self.owed, 0))
        kink = (top | bottom) & (self.owed > 0)
        inside = (assets > 0) & (assets < self.owed) & ~kink
        self._factorise(inside)
        # At a kink, a bank belongs to the side on which a small positive step puts it.
        for _ in range(2 * kink.sum()):
            moving = inside | (kink & (self._trend() == np.where(top, -1, 1)))
            if (moving == self.moving).all():
                break
            self._factorise(moving)
        self.kinks = network.banks.names_of(kink & (self._trend() != 0)) if kink.any() else []

    def _factorise(self, moving: Mask) -> None:
        """`moving` banks pay all that they have, which is some but not all of their debt."""
        self.moving, self.block = moving, np.ix_(moving, moving)
        self.factors = linalg.lu_factor(np.eye(moving.sum()) - self.a[self.block].T)

    def next_term(self, term: Floats) -> Floats:
        result = np.zeros_like(term)
        result[self.moving] = linalg.lu_solve(self.factors, (term @ self.b)[self.moving])
        return result

    def _trend(self) -> Floats:
        """The sign of the first term that is not zero, in the series of each bank's assets."""
        trend, term = np.zeros(len(self.a)), self.payments
        for order in range(1, self.moving.sum() + 3):
            last, term = term, self.next_term(term)
            change = last @ self.b + term @ self.a
            noise = 1e-10 * self.owed.max() * np.abs(self.b).max() ** order
            trend = np.where((trend == 0) & (np.abs(change) > noise), np.sign(change), trend)
        return trend

    @property
    def ratio(self) -> Floats:
        """The matrix that turns one term into the next, among the moving banks."""
        return linalg.lu_solve(self.factors, self.b[self.block].T)

    def at(self, step: float) -> Floats:
        payments, first = self.payments.copy(), self.next_term(self.payments)[self.moving]
        payments[self.moving] += np.linalg.solve(
            np.eye(len(first)) - step * self.ratio, step * first
        )
        return payments

    def radius(self) -> float:
        falling = self.b < 0
        growth = np.abs(np.linalg.eigvals(self.ratio)).max(initial=0.0)
        limit = (self.a[falling] / -self.b[falling]).min(initial=math.inf)
        limit = min(limit, 1 / growth) if growth > 0 else limit
        crossings = np.unique(self._crossings())
        crossings = crossings[(crossings > 0) & (crossings < limit)]
        for start, end in zip(crossings, [*crossings[1:], limit], strict=False):
            step = (start + end) / 2  # a bank may only touch its limit, so look just past it
            payments = self.at(step)
            due = np.clip(self.cash + payments @ (self.a + step * self.b), 0, self.owed)
            if (np.abs(due - payments) > 100 * self.margin).any():
                return float(start)
        return float(limit)

    def _crossings(self) -> list[float]:
        """Every step at which a bank's assets equal its debt or zero: eigenvalues of a pencil."""
        size, unit = self.moving.sum(), self.owed.max() or 1.0
        fixed = np.where(self.moving, 0.0, self.payments)
        # Each bank's assets are (constant + step * slope) @ (moving payments, 1).
        constant = np.column_stack([self.a[self.moving].T, (self.cash + fixed @ self.a) / unit])
        slope = np.column_stack([self.b[self.moving].T, fixed @ self.b / unit])
        clearing = constant[self.moving] - np.eye(size, size + 1)
        steps: list[float] = []
        for bank in np.flatnonzero(self.owed > 0):
            for level in (0.0, self.owed[bank] / unit):
                left = np.vstack([clearing, constant[bank] - level * (np.arange(size + 1) == size)])
                roots = linalg.eigvals(left, -np.vstack([slope[self.moving], slope[bank]]))
                steps += roots.real[np.abs(roots.imag) <= 1e-9 * np.abs(roots)].tolist()
        return steps


def _each(network: Network, b: Floats, shocks: ArrayLike, answer: Callable[[_Series], Any]) -> Any:
    rows, single = check.scenarios(shocks, network.names)
    answers = [answer(_Series(network, b, shock)) for shock in rows]
    return answers[0] if single else np.array(answers)


def derivative(network: Network, direction: ArrayLike, shocks: ArrayLike, order: int = 1) -> Floats:
    r"""A derivative of the clearing payments along :math:`A + \epsilon B`, at :math:`\epsilon = 0`.

    .. math:: m!\,\big((I - \Lambda A^\top)^{-1} \Lambda B^\top\big)^m p

    Here :math:`\Lambda` picks the failed banks, and only their block is factorised. If a bank
    is exactly on the edge of default, the result is the derivative for positive steps, and a
    warning says so.

    Parameters
    ----------
    direction : (banks, banks) array_like
        :math:`B`, a change of the relative liabilities. It must have a zero diagonal, keep
        every bank's interbank assets and liabilities, and not lower a debt of zero.

    Returns
    -------
    array with the shape of `shocks`

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> b = example1("ring").relative_liabilities - example1().relative_liabilities
    >>> derivative(example1(), b, [3, 2.5, 0, 0, 0]).round(3)
    array([ 0.009, -0.686,  0.   ,  0.   ,  0.   ])
    """
    order = check.count(order, "order", 0)

    def answer(series: _Series) -> Floats:
        if series.kinks:
            check.warn(
                f"the payments have a kink at {check.listing(series.kinks)}: this derivative is "
                "one-sided, for positive steps"
            )
        term = series.payments
        for k in range(1, order + 1):
            term = k * series.next_term(term)
        return term

    return _each(network, admissible(network, direction), shocks, answer)


def radius(network: Network, direction: ArrayLike, shocks: ArrayLike) -> float | Floats:
    """How far :func:`expansion` holds, for one scenario or for each.

    It is the first step at which a bank changes side, a debt turns negative, or the series
    stops converging.
    """
    return _each(network, admissible(network, direction), shocks, _Series.radius)


def expansion(network: Network, direction: ArrayLike, shocks: ArrayLike, step: float) -> Floats:
    r"""The sum of the whole Taylor series: the exact payments at ``A + step * direction``.

    .. math:: \big(I - \epsilon\,(I - \Lambda A^\top)^{-1} \Lambda B^\top\big)^{-1} p

    A step beyond :func:`radius` is refused. A negative step goes along ``-direction``.
    """
    step = check.number(step, "step")
    b = admissible(network, direction)
    b = admissible(network, -b) if step < 0 else b

    def answer(series: _Series) -> Floats:
        if abs(step) > (reach := series.radius()) * (1 + 1e-12):
            raise ValueError(
                f"step {step:g} is beyond the radius {reach:.6g}, where the expansion stops "
                "being exact: clear the perturbed network instead"
            )
        return series.at(abs(step))

    return _each(network, b, shocks, answer)


def perturbed(network: Network, direction: ArrayLike, step: float = 1.0) -> Network:
    """The network with relative liabilities ``A + step * direction``, and the same totals."""
    check.require(network, Network, "network")
    step = check.number(step, "step")
    b = check.matrix(direction, "direction", network.names, signed=True)
    relative = network.relative_liabilities + admissible(network, step * b)
    rule = "no debt can be negative: take a smaller step"
    check.refuse(relative < -1e-9, relative, "the perturbed share", network.names, rule)
    debts = np.maximum(relative, 0.0) * network.total_liabilities[:, np.newaxis]
    return network.with_liabilities(debts)
