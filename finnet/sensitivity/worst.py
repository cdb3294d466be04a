"""The error of a given size that costs society most."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import eye_array, vstack

from finnet import _inputs as check
from finnet._inputs import Floats
from finnet._solver import solve
from finnet.clearing import clear
from finnet.network import Network, shares
from finnet.sensitivity.taylor import admissible, perturbed, require_regular


@dataclass(frozen=True, eq=False)
class WorstError:
    """For several scenarios, each field has one more axis in front."""

    direction: Floats
    """The error :math:`B`, for which the relative liabilities ``A + B`` are the worst."""
    first_order: Any
    """Society's extra shortfall, in money, to first order."""
    exact: Any
    """The same, from clearing ``A + B``."""

    def _repr_html_(self) -> str:
        extra = {"to first order": np.ravel(self.first_order), "exact": np.ravel(self.exact)}
        return pd.DataFrame(extra).rename_axis(columns="extra shortfall").to_html(max_rows=20)


def society_shortfall(network: Network, shocks: ArrayLike) -> Any:
    """What creditors outside the system are not paid, for one scenario or for each."""
    paid = clear(network, shocks).payments
    return (network.total_liabilities - paid) @ (1 - network.banks.connectivity)


def worst_error(
    network: Network, shocks: ArrayLike, mean_error: float, *, relative: bool = False
) -> WorstError:
    r"""The admissible error that most raises society's shortfall, to first order.

    A linear program finds that shortfall, and a quadratic one the error of least Frobenius norm
    that attains it. An admissible error keeps every total and leaves no debt negative. If no
    error can raise the shortfall, as when nobody defaults or everybody does, the result is zero.
    The exact cost is that of this error. Beyond first order, another may cost more.

    Parameters
    ----------
    mean_error : float
        The most that :math:`|B_{ij}|` may be on average, over all pairs of different banks.
    relative : bool
        Read `mean_error` instead as the share by which each single debt may be wrong.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> round(worst_error(example1(), [3, 2.5, 0, 0, 0], mean_error=0.01).exact, 4)
    0.0145
    """
    check.require(network, Network, "network")
    error = check.number(mean_error, "mean_error", 0)
    rows, single = check.scenarios(shocks, network.names)
    programs, results = None, []
    for shock in rows:
        slope, direction = shortfall_slope(network, shock), np.zeros(network.liabilities.shape)
        if error > 0 and slope.any():
            programs = programs or _Programs(network, error, relative)
            direction = programs.solve(slope)
        exact = 0.0
        if direction.any():
            after = society_shortfall(perturbed(network, direction), shock)
            exact = float(after - society_shortfall(network, shock))
        results.append((direction, float((slope * direction).sum()), exact))
    return WorstError(*(results[0] if single else map(np.array, zip(*results, strict=True))))


def shortfall_slope(network: Network, shock: Floats) -> Floats:
    """Society's extra shortfall for each unit of B[i, j]: i's shortfall times j's reach."""
    require_regular(network, network.external_assets - shock)
    cleared = clear(network, shock)
    moving, reach = cleared.defaults & (cleared.payments > 0), np.zeros(len(network))
    inner = network.relative_liabilities[np.ix_(moving, moving)]
    outside = 1 - network.banks.connectivity[moving]
    reach[moving] = np.linalg.solve(np.eye(len(inner)) - inner, outside)
    slope = np.outer(network.total_liabilities - cleared.payments, reach)
    np.fill_diagonal(slope, 0)
    return slope


class _Programs:
    """The linear program, built once with the scenario as a parameter, and the least-norm one."""

    def __init__(self, network: Network, error: float, relative: bool) -> None:
        import cvxpy as cp

        size, a, owed = len(network), network.relative_liabilities, network.total_liabilities
        self.cells = i, j = np.nonzero(a if relative else 1 - np.eye(size))
        self.unit = min(1.0, error * (a.max() if relative else size))  # keeps the entries near 1
        self.most = error * a[i, j] / self.unit if relative else np.full(len(i), np.inf)
        self.budget = 2 * self.most.sum() if relative else error * len(i) / self.unit
        self.least = -np.minimum(np.minimum(a[i, j] / self.unit, self.most), self.budget)
        identity = eye_array(size, format="csc")
        self.totals = vstack([identity[:, i], identity[:, j] * (owed[i] / owed.mean())]).tocsc()

        more = cp.Variable(len(i), bounds=[np.zeros(len(i)), self.most])
        less = cp.Variable(len(i), bounds=[np.zeros(len(i)), -self.least])
        self.slope = cp.Parameter(len(i))
        same_totals = self.totals @ (more - less) == 0
        small = cp.sum(more + less) <= self.budget
        self.linear = cp.Problem(cp.Maximize(self.slope @ (more - less)), [same_totals, small])

    def solve(self, slope: Floats) -> Floats:
        direction = np.zeros_like(slope)
        self.slope.value = slope[self.cells] / slope.max()
        worst = solve(self.linear, presolve="off").bound  # presolve only slows this program
        if worst > 1e-9:
            b = self._least_norm()
            if abs(self.slope.value @ b - worst) > 1e-5 * worst + 1e-9:
                raise ArithmeticError("the least-norm program missed the linear program's optimum")
            if np.abs(b).sum() > self.budget * (1 + 1e-6):
                raise ArithmeticError("the least-norm program returned too large an error")
            direction[self.cells] = self.unit * b
        return direction

    def _least_norm(self) -> Floats:
        """The optimal solutions are those that keep the prices of the linear program.

        That fixes most entries, so a small program is built on the rest. Asking for the optimal
        value instead would leave the solver no interior, and it would stall.
        """
        import cvxpy as cp

        prices, budget_price = (c.dual_value for c in self.linear.constraints)
        gain, tie = self.slope.value - self.totals.T @ prices, 1e-9
        up, down = gain - budget_price, -gain - budget_price
        high = np.select([down > tie, up < -tie], [self.least, 0.0], self.most)
        low = np.select([up > tie, down < -tie], [self.most, 0.0], self.least)
        free = low < high
        b = np.where(free, 0.0, low)
        if not free.any():
            return b
        x = cp.Variable(free.sum(), bounds=[low[free], high[free]])
        left = self.budget - np.abs(b).sum()
        same_totals = self.totals[:, free] @ x == -self.totals @ b
        attempts = [[], [cp.norm1(x) <= left]]  # a budget without a price seldom binds
        if budget_price > tie:
            attempts = [[np.sign(gain[free]) @ x == left]]
        for spending in attempts:
            problem = cp.Problem(cp.Minimize(cp.sum_squares(x)), [same_totals, *spending])
            problem.solve(solver=cp.CLARABEL, tol_feas=1e-10, tol_gap_abs=1e-10, tol_gap_rel=1e-10)
            if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
                raise ArithmeticError(f"the solver ended with status {problem.status!r}")
            if np.abs(x.value).sum() <= left:
                break
        b[free] = np.clip(x.value, low[free], high[free])
        return b


def error_toward(network: Network, liabilities: ArrayLike, mean_error: float) -> Floats:
    """The error that points to another network with the same totals.

    It goes all the way there, or until its mean absolute entry is `mean_error`.
    """
    check.require(network, Network, "network")
    debts = check.debts(liabilities, "liabilities", network.names)
    change = shares(debts - network.liabilities, network.total_liabilities[:, np.newaxis])
    allowed = check.number(mean_error, "mean_error", 0) * len(network) * (len(network) - 1)
    return admissible(network, change) * min(1.0, allowed / (np.abs(change).sum() or 1.0))
