"""Can every bank fail at once?"""

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats, Mask
from finnet._solver import optimum
from finnet.clearing import clear
from finnet.information import Information
from finnet.probability import Probability
from finnet.robust.assumptions import gain_of, warn_of_overshoot, within_debts


def systemic_default_probability(
    information: Information, shocks: ArrayLike, bankruptcy_cost: float = 0.0
) -> Probability:
    r"""The share of scenarios in which some network in the set makes all banks fail.

    .. math:: s = (1+\eta)(I - (1+\eta)A^\top)^{-1}(x - w) > 0

    This is Remark 3 of Ahn, Chen and Kim (2023). Scenarios that simple bounds leave open get a
    linear program. Shortfalls are capped as in :func:`total_shock`.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> shocks = [[5, 1.5, 1.5, 1.5, 1.5], [3, 1, 1, 1, 1]]
    >>> systemic_default_probability(Information.aggregate(example1()), shocks).value
    0.5
    """
    gain, banks = gain_of(information, bankruptcy_cost), information.banks
    rows, _ = check.scenarios(shocks, banks.names)
    even = information.network(np.ones((len(banks),) * 2))
    if not information.slack.any():
        defaults = clear(even, rows, bankruptcy_cost).defaults
        return Probability.from_events(defaults.sum(axis=1) == len(banks))
    amplified = np.linalg.inv(np.eye(len(banks)) - gain * even.relative_liabilities)

    def collapses(losses: Floats) -> Mask:
        excess = losses - banks.equity - banks.rounding
        events = (excess @ amplified).min(axis=1) > 0
        # What the failed banks pass on must use up the buffers of all the others.
        passed_on = gain * np.maximum(excess, 0.0) @ banks.connectivity
        undecided = ~events & (passed_on > np.maximum(-excess, 0.0).sum(axis=1))
        if undecided.any():
            events[undecided] = _all_can_fail(information, gain, excess[undecided])
        return events

    events, cut = collapses(rows), within_debts(banks, rows, gain)
    doubtful = events & (cut < rows).any(axis=1)
    warn_of_overshoot(int((~collapses(cut[doubtful])).sum()))
    return Probability.from_events(events)


def _all_can_fail(information: Information, g: float, excesses: Floats) -> Mask:
    """Find the most extra equity, alike for all, with which every bank can still be brought down.

    In y = a s, the losses on the unknown debts, this is a linear program.
    """
    import cvxpy as cp
    from scipy.sparse import eye_array

    size = len(information.banks)
    debtor, creditor = np.nonzero(information.open_links & (information.slack > 0)[:, np.newaxis])
    identity = eye_array(size, format="csc")
    excess, y = cp.Parameter(size), cp.Variable(len(debtor), nonneg=True)
    s, margin = cp.Variable(size, nonneg=True), cp.Variable()
    received = information.known.T @ s + identity[:, creditor] @ y
    passed_on = identity[:, debtor] @ y == cp.multiply(information.slack, s)
    all_fail = s == g * (excess + received - margin)
    problem = cp.Problem(cp.Maximize(margin), [all_fail, passed_on])
    answers = []
    for row in excesses:
        excess.value = row / np.abs(row).max()
        answers.append(optimum(problem) > 1e-9)
    return np.array(answers)
