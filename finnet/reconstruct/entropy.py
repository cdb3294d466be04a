"""The most even network that fits the totals."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import AGREEMENT, Floats, Mask, Selection
from finnet._names import moved
from finnet.network import Banks, Network, banks_of, shares
from finnet.reconstruct.flow import Draft

_FIT = 1e-13  # the relative error of a total at which fitting stops
SCALING_ROUNDS = 300  # of proportional fitting; what has not settled by then is left to Newton
NEWTON_STEPS = 100  # far more than it needs
__getattr__ = partial(moved, __name__)


def max_entropy(banks: Banks | Network, support: ArrayLike | None = None) -> Network:
    r"""The network of greatest entropy, :math:`-\sum L_{ij} \log L_{ij}`, with these totals.

    Parameters
    ----------
    banks : Banks
    support : (banks, banks) boolean array_like, optional
        Where the row may owe the column; by default everywhere. The diagonal is ignored.

    Raises
    ------
    ValueError
        If no matrix fits. The message names the banks whose debts have nowhere to go.

    Examples
    --------
    >>> max_entropy(Banks([9, 9, 9], [1, 1, 1], [2, 1, 1])).liabilities.round(12)
    array([[0., 1., 1.],
           [1., 0., 0.],
           [1., 0., 0.]])
    """
    totals = banks_of(banks)
    names, owes, lent = totals.names, totals.interbank_liabilities, totals.interbank_assets
    refuse_imbalance(totals)
    allowed = ~np.eye(len(totals), dtype=bool)
    if support is not None:
        allowed &= check.matrix(support, "support", names) > 0
    debts = even_debts(allowed, owes, lent)
    if (misfit := _misfit(debts, owes, lent)) > AGREEMENT + _FIT:
        debtors, lenders = np.split(_flow(allowed, owes, lent).finish(), 2)
        if owes[debtors].sum() > lent[lenders].sum() * (1 + AGREEMENT):
            raise check.NoNetworkFits(
                f"no network fits these totals: {check.listing(totals.names_of(debtors))} must "
                f"owe {owes[debtors].sum():.10g}, but the banks that may lend to them have lent "
                f"only {lent[lenders].sum():.10g} in all"
            )
        raise ValueError(
            f"the totals are too close to having no network to be fitted: one is still off "
            f"by a share of {misfit:.3g}"
        )
    return Network(debts, totals.external_assets, totals.external_liabilities, names)


def even_debts(allowed: Mask, owes: Floats, lent: Floats) -> Floats:
    """The debts of greatest entropy. If none fit these totals, they miss some: the caller looks."""
    from scipy.sparse import block_array, csr_array
    from scipy.sparse.csgraph import connected_components

    allowed = allowed & np.outer(owes > 0, lent > 0)
    if not allowed.any():
        return np.zeros(allowed.shape)
    rows, columns = owes / owes.sum(), lent / lent.sum()
    debts = _scale(allowed, rows, columns)
    if _misfit(debts, rows, columns) > _FIT:
        # Some links may be empty in every network. The others lie on a cycle, around which one
        # network's debts can be shifted.
        flow = _flow(allowed, rows, columns)
        noise = np.minimum(AGREEMENT / len(rows) * np.minimum.outer(rows, columns), 1e-14)
        held = csr_array(flow.debts > noise)
        shifts = block_array([[None, csr_array(allowed)], [held.T, None]])
        usable = np.equal.outer(*np.split(connected_components(shifts, True, "strong")[1], 2))
        debts = debts if usable[allowed].all() else _scale(allowed & usable, rows, columns)
        debts = flow.debts if flow.owes.sum() > AGREEMENT else _newton(debts, rows, columns)
    return debts * min(owes.sum(), lent.sum() * (1 + _FIT / 10))


def refuse_imbalance(banks: Banks) -> None:
    """Raise unless all banks together owe banks what they have lent them."""
    owes, lent = banks.interbank_liabilities.sum(), banks.interbank_assets.sum()
    if abs(owes - lent) > AGREEMENT * owes:
        raise check.NoNetworkFits(
            f"no network fits: interbank_liabilities add up to {owes:.10g} and "
            f"interbank_assets to {lent:.10g}, but the two totals must be equal"
        )


def core_periphery(banks: Banks | Network, core: Selection) -> Mask:
    """A support with no link between two banks outside the core."""
    chosen = check.positions(core, banks_of(banks).names, "core")
    is_core = np.isin(np.arange(len(banks)), chosen)
    return (is_core[:, np.newaxis] | is_core) & ~np.eye(len(banks), dtype=bool)


def ring(banks: Banks, neighbours: int) -> Mask:
    """A support that links each bank, both ways, to this many neighbours on each side."""
    apart = np.abs(np.subtract.outer(np.arange(len(banks)), np.arange(len(banks))))
    distance = np.minimum(apart, len(banks) - apart)
    return (distance > 0) & (distance <= check.count(neighbours, "neighbours"))


def _misfit(debts: Floats, rows: Floats, columns: Floats) -> float:
    wanted = np.concatenate([rows, columns])
    found = np.concatenate([debts.sum(axis=1), debts.sum(axis=0)])
    return float(shares(np.abs(found - wanted), wanted).max())


def _flow(allowed: Mask, owes: Floats, lent: Floats) -> Draft:
    """Any debts that place as much of the totals as can be placed."""
    draft = Draft(np.where(allowed, np.inf, 0.0), owes, lent)
    draft.match(np.argsort(owes), np.argsort(lent))  # so rounding is left to the largest banks
    draft.finish()
    return draft


def _scale(allowed: Mask, rows: Floats, columns: Floats) -> Floats:
    """Proportional fitting. Near the edge of what the totals allow it slows down, and stops."""
    debts, misfits = allowed.astype(float), [np.inf] * 5
    for _ in range(SCALING_ROUNDS):
        debts *= shares(rows, debts.sum(axis=1))[:, np.newaxis]
        debts *= shares(columns, debts.sum(axis=0))
        misfits.append(_misfit(debts, rows, columns))
        if misfits[-1] <= _FIT or misfits[-1] > 0.7 * misfits[-6]:
            break
    return debts


def _newton(debts: Floats, rows: Floats, columns: Floats) -> Floats:
    """Finish the fit, in place, with damped Newton steps on the logarithms of the factors."""
    from scipy.sparse.linalg import LinearOperator, minres

    wanted, size, is_link = np.concatenate([rows, columns]), len(rows), debts > 0
    weight = np.sqrt(shares(np.ones_like(wanted), wanted))

    def response(step: Floats) -> Floats:
        """How the totals move if the factors grow by this step."""
        across = np.concatenate([debts @ (weight * step)[size:], (weight * step)[:size] @ debts])
        return weight * (found * weight * step + across) + 1e-15 * step

    for _ in range(NEWTON_STEPS):
        found = np.concatenate([debts.sum(axis=1), debts.sum(axis=0)])
        if (np.abs(found - wanted) <= _FIT * wanted).all():
            break
        curvature = LinearOperator((2 * size, 2 * size), response, dtype=float)
        error = weight * (wanted - found) * (np.abs(found - wanted) > _FIT / 10 * wanted)
        step = weight * minres(curvature, error, rtol=1e-8)[0]
        change = np.add.outer(step[:size], step[size:]) * is_link
        debts *= np.exp(change / max(1.0, change.max(), -change.min()))
    return debts
