"""The two estimators of Section 5 of Benth, Dahl and Mannino (2010).

Both take the free parameters as groups. ``influence={"name": [(u, v), ...]}`` ties those arcs to
one value, and ``log_odds={"name": [v, ...]}`` those agents. All else stays as in the field given.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, sparse, special

from finnet import _inputs as check
from finnet._inputs import Floats, Mask, Seed, Selection
from finnet.field.distribution import exact_distribution
from finnet.field.model import DefaultField, check_states

ArcGroups = Mapping[str, Iterable[tuple[str | int, str | int]]]
AgentGroups = Mapping[str, Selection]
CAP = 30.0  # odds of e^30 are certainty for any purpose, so no estimate goes further
_MOST_AGENTS = 16  # the least-squares fit holds every state's gradient


@dataclass(frozen=True, eq=False)
class Fit:
    """Estimated parameters, and the field that has them."""

    field: DefaultField
    parameters: dict[str, float]
    objective: float
    """The sum of squared residuals, or the log pseudo-likelihood."""
    at_zero: tuple[str, ...]
    """Influences whose estimate lies on the boundary."""
    unbounded: tuple[str, ...] = ()
    """Parameters in which the fit improves without end. Their values are no estimates."""
    rounds: int = 1


class _Family:
    """Fields whose log odds and influences are linear in the free parameters."""

    def __init__(
        self, field: DefaultField, influence: ArcGroups | None, log_odds: AgentGroups | None
    ) -> None:
        names, size = field.names, len(field)
        self.names = [*(influence or {}), *(log_odds or {})]
        if not self.names:
            raise ValueError("nothing is free: give groups for influence or log_odds")
        check.choose_names(self.names, len(self.names))
        nothing, self.parts = sparse.csr_array((size, size)), []
        for name, arcs in (influence or {}).items():
            ends = np.array([check.positions(arc, names, f"group {name!r}") for arc in arcs])
            if ends.shape[1:] != (2,):
                raise ValueError(f"group {name!r} must be a list of pairs of agents")
            matrix = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), (size, size))
            self.parts.append(DefaultField(np.zeros(size), matrix))
        for name, agents in (log_odds or {}).items():
            chosen = np.isin(range(size), check.positions(agents, names, f"group {name!r}"))
            self.parts.append(DefaultField(chosen, nothing))
        free_odds, free_arcs = self._sum(np.ones(len(self.parts)))
        if max(free_odds.max(), free_arcs.max()) > 1:
            raise ValueError("an arc or an agent is listed twice among the groups")
        arcs_left = field.influence - field.influence * free_arcs
        self.fixed = DefaultField(field.log_odds * (1 - free_odds), arcs_left, names)
        self.lowest = np.where(np.arange(len(self.names)) < len(influence or {}), 0.0, -CAP)

    def _sum(self, theta: Floats) -> tuple[Floats, sparse.csr_array]:
        """The log odds and the influences that the free parameters add."""
        pairs = list(zip(theta, self.parts, strict=True))
        odds = np.sum([value * part.log_odds for value, part in pairs], axis=0)
        return odds, sum(value * part.influence for value, part in pairs)

    def fit(self, theta: Floats, objective: float, unbounded: Mask) -> Fit:
        at_zero = (self.lowest == 0) & (theta < 1e-5)
        theta = np.where(at_zero, 0.0, theta)
        odds, arcs = self._sum(theta)
        fixed, values = self.fixed, dict(zip(self.names, theta.tolist(), strict=True))
        field = DefaultField(fixed.log_odds + odds, fixed.influence + arcs, fixed.names)
        on_edge, endless = (tuple(compress(self.names, x)) for x in (at_zero, unbounded))
        return Fit(field, values, objective, on_edge, endless)


def fit_conditionals(
    field: DefaultField,
    conditionals: ArrayLike,
    influence: ArcGroups | None = None,
    log_odds: AgentGroups | None = None,
    *,
    starts: int = 4,  # one can stall on a plateau
    seed: Seed = 0,
) -> Fit:
    r"""Fit given probabilities :math:`P(v \text{ defaults} \mid u \text{ defaults})`.

    Least squares with exact gradients. The problem is not convex, so the best of several starts
    is returned. For up to 16 agents.

    Parameters
    ----------
    field : DefaultField
        It gives the fixed parameters, judgements included.
    conditionals : (agents, agents) array_like
        The wanted probability at ``[u, v]``, and NaN where there is none.
    influence, log_odds : dict, optional
        The groups to fit. By default each pair with a wanted probability is an arc of its own.

    Examples
    --------
    >>> wanted = [[np.nan, 0.75], [np.nan, np.nan]]
    >>> fit = fit_conditionals(DefaultField([0, 0], np.zeros((2, 2))), wanted)
    >>> float(np.exp(fit.field.influence[0, 1]).round(6))
    3.0
    """
    check.require(field, DefaultField, "field")
    names = field.names
    if len(field) > _MOST_AGENTS:
        raise ValueError(
            f"{len(field)} agents are too many to enumerate in a fit (at most {_MOST_AGENTS}): "
            "use fit_by_parts or fit_pseudo_likelihood"
        )
    wanted = check.matrix(conditionals, "conditionals", names, blanks=True)
    check.refuse(wanted > 1, wanted, "conditionals", names, "it must be a probability")
    u, v = np.nonzero(~np.isnan(wanted) & ~np.eye(len(field), dtype=bool))
    if len(u) == 0:
        raise ValueError("conditionals holds no probability to fit")
    if influence is None and log_odds is None:
        influence = {
            f"{names[i]} on {names[j]}": [(int(i), int(j))] for i, j in zip(u, v, strict=True)
        }
    family, x = _Family(field, influence, log_odds), exact_distribution(field).states
    base, features = family.fixed.log_weight(x), np.array([p.log_weight(x) for p in family.parts])

    def laws(theta: Floats) -> tuple[Floats, Floats]:
        """For each pair, the law of the states given that u defaults; and v's chance under it."""
        law = special.softmax(np.where(x.T, base + theta @ features, -np.inf), axis=1)[u]
        return law, (law * x.T[v]).sum(axis=1)

    def jacobian(theta: Floats) -> Floats:
        law, chance = laws(theta)
        return (law * (x.T[v] - chance[:, np.newaxis])) @ features.T

    def descend(guess: Floats) -> optimize.OptimizeResult:
        return optimize.least_squares(
            lambda theta: laws(theta)[1] - wanted[u, v],
            guess,
            jacobian,
            bounds=(family.lowest, CAP),
            ftol=1e-11,
            gtol=1e-11,
        )

    def is_saturated(theta: Floats) -> Mask:
        """A chance that is all but 0 or 1 has no gradient, however wrong it is."""
        return np.abs(laws(theta)[1] - 0.5) > 0.5 - 1e-6

    guesses = check.generator(seed).uniform(0, 1, (check.count(starts, "starts"), len(features)))
    runs = []
    for reach in 1, 3, 10, 30:  # strong log odds need large influences, so a stalled fit goes on
        runs += [descend(reach * guess) for guess in guesses]
        best = min(runs, key=lambda run: run.cost)
        may_be_stuck = is_saturated(best.x) & (np.abs(best.fun) > 1e-3)
        if not may_be_stuck.any():
            break
    if (may_be_stuck & is_saturated(guesses[0])).any():  # else the descent itself led there
        check.warn("the fit is stuck with a probability at 0 or 1, and a better one may exist")
    if not best.success:
        check.warn(f"the fit stopped early: {best.message}")
    return family.fit(best.x, 2 * float(best.cost), np.abs(best.x) > 0.99 * CAP)


def fit_by_parts(
    field: DefaultField, conditionals: ArrayLike, parts: Iterable[Selection], *, seed: Seed = 0
) -> Fit:
    """Split a field that is too large to enumerate, and use :func:`fit_conditionals` on each part.

    Each fit ignores the arcs that leave its part, so this is an approximation: a good one if
    those are weak. They keep their values in `field`. The objective is the sum over the parts.

    Parameters
    ----------
    parts : list of lists of agents
        No agent may be in two, and both ends of every wanted probability must share one.
    """
    check.require(field, DefaultField, "field")
    names = field.names
    wanted = check.matrix(conditionals, "conditionals", names, blanks=True)
    pieces = [check.positions(part, names, "parts") for part in parts]
    check.positions([int(agent) for piece in pieces for agent in piece], names, "parts")
    outside = ~np.isnan(wanted) & ~np.eye(len(field), dtype=bool)
    for piece in pieces:
        outside[np.ix_(piece, piece)] = False
    check.refuse(outside, wanted, "conditionals", names, "the two agents share no part")

    influence, fits = field.influence.toarray(), []
    for piece in pieces:
        block = np.ix_(piece, piece)
        alone = DefaultField(field.log_odds[piece], influence[block], [names[k] for k in piece])
        fits.append(fit_conditionals(alone, wanted[block], seed=seed))
        influence[block] = fits[-1].field.influence.toarray()
    return Fit(
        DefaultField(field.log_odds, influence, names),
        {name: value for fit in fits for name, value in fit.parameters.items()},
        sum(fit.objective for fit in fits),
        tuple(name for fit in fits for name in fit.at_zero),
        tuple(name for fit in fits for name in fit.unbounded),
    )


def _margins(field: DefaultField, x: Floats) -> Floats:
    """Each agent's log odds of doing what it does in each state, given all the others."""
    pushed, held = x @ field.influence, (field.influence @ (1 - x).T).T
    return (2 * x - 1) * (field.log_odds + pushed - held)


def log_pseudo_likelihood(field: DefaultField, states: ArrayLike) -> float:
    """The sum, over states and agents, of the log probability of each given all the others."""
    check.require(field, DefaultField, "field")
    x, _ = check_states(states, field.names)
    return float(special.log_expit(_margins(field, x)).sum())


def fit_pseudo_likelihood(
    field: DefaultField,
    states: ArrayLike,
    influence: ArcGroups | None = None,
    log_odds: AgentGroups | None = None,
    *,
    judgement: ArrayLike | None = None,
    gamma: float = 0.0,
) -> Fit:
    """Maximise the pseudo-likelihood of observed states, whose logarithm is concave.

    With a `judgement`, the states are taken to follow ``field.given(judgement, gamma)``, and the
    result is still the prior. If no maximum exists, a warning and ``.unbounded`` say so.
    """
    check.require(field, DefaultField, "field")
    family, (x, _) = _Family(field, influence, log_odds), check_states(states, field.names)
    fixed = family.fixed if judgement is None else family.fixed.given(judgement, gamma)
    # The margins are linear in the parameters, so this is a logistic regression.
    terms = [_margins(part, x).ravel() for part in [fixed, *family.parts]]
    rows, repeats = _distinct_rows(np.column_stack(terms))
    offset, design = rows[:, 0], rows[:, 1:]

    def loss_and_gradient(point: Floats) -> tuple[float, Floats]:
        margin = offset + design @ point
        return -repeats @ special.log_expit(margin), -(repeats * special.expit(-margin)) @ design

    start, bounds = np.zeros(len(family.parts)), optimize.Bounds(family.lowest, CAP)
    best = optimize.minimize(loss_and_gradient, start, jac=True, bounds=bounds, tol=1e-15)
    step_left = np.clip(best.x - best.jac / repeats.sum(), family.lowest, CAP) - best.x
    if np.abs(step_left).max() > 1e-6:
        check.warn(f"the fit stopped early: {best.message}")

    unbounded = _endless_rise(design, family.lowest)
    fit = family.fit(best.x, -float(best.fun), unbounded)
    if fit.unbounded:
        check.warn(
            f"the pseudo-likelihood has no maximum: it rises without end in "
            f"{check.listing(fit.unbounded)}"
        )
    return fit


def _distinct_rows(table: Floats) -> tuple[Floats, Floats]:
    """Each row once, and how often it occurs. This is many times faster than ``np.unique``."""
    ordered = table[np.lexsort(table.T)]
    is_new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    return ordered[is_new], np.diff(np.flatnonzero(is_new), append=len(table)).astype(float)


def _endless_rise(design: Floats, lowest: Floats) -> Mask:
    """The parameters that move along a direction which helps some term and hurts none."""
    box = [(np.sign(low), 1) for low in lowest]  # an influence can only run away upward
    escape = optimize.linprog(
        -design.sum(axis=0), A_ub=-design, b_ub=np.zeros(len(design)), bounds=box
    )
    if not escape.success:  # standing still is always feasible, so the solver is at fault
        raise ArithmeticError(f"could not tell whether a maximum exists: {escape.message}")
    moves, matters = np.abs(escape.x) > 1e-9, design.any(axis=0)
    return moves & matters & (escape.fun < -1e-9)


def fit_alternating(
    field: DefaultField,
    judgement: ArrayLike,
    gamma: float,
    influence: ArcGroups | None = None,
    log_odds: AgentGroups | None = None,
    *,
    rounds: int = 20,  # it seldom needs more than three
) -> Fit:
    """The paper's procedure when no state is observed, starting from the prior `field`.

    It finds the posterior's most likely state, fits the pseudo-likelihood to that, and repeats
    until the state stays the same. It warns if `rounds` are not enough.
    """
    check.require(field, DefaultField, "field")
    state = field.given(judgement, gamma).most_likely()
    for done in range(1, check.count(rounds, "rounds") + 1):
        fit = fit_pseudo_likelihood(
            field, state, influence, log_odds, judgement=judgement, gamma=gamma
        )
        last, state = state, fit.field.given(judgement, gamma).most_likely()
        if (last == state).all():
            return replace(fit, rounds=done)
    check.warn(f"the state still changed in round {rounds}")
    return replace(fit, rounds=rounds)
