"""How much more capital the targets need, split by a rule that a new sample does not upset."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from finnet._inputs import Floats, Mask
from finnet.bracket import Plausible
from finnet.bracket.bounds import Bracket
from finnet.information import Information
from finnet.robust.cover import cover, failures_allowed
from finnet.stress.setting import SPREAD_BY_FAILURE
from finnet.stress.study import Study

CAPITAL_RESAMPLES = 100  # behind a standard error, which is then known to about 7%
TOTALS_ONLY, INFORMED = "worst case, totals only", "worst case, with your exposures"
ESTIMATE = "maximum entropy"
Losses = Callable[..., Floats]


@dataclass(frozen=True)
class Capital:
    """Extra capital, with a row for each target and a column for each view of the network."""

    by_bank: pd.DataFrame
    error: pd.DataFrame
    """Standard errors from sampling; NaN for named scenarios."""
    cheapest: float
    """The least total that was found for the worst case, by any split."""
    scenarios: int
    """The size of the sample."""
    level: float
    costly: Floats
    """The scenarios of that sample in which a target can lack anything."""


def capital(study: Study, level: float = 0.99) -> Capital:
    """The capital with which no target fails, in a share `level` of a sample, or in any named one.

    Many splits are nearly as cheap as the cheapest, which jumps from sample to sample. So we let
    the targets share the uncovered scenarios in proportion to their mean loss in the tail.

    Capital is new equity, held as external assets. Each column has been verified, by running its
    view of the network with that capital added.
    """
    views = {TOTALS_ONLY: study.bracket}
    if study.knows_more_than_totals:
        views = {TOTALS_ONLY: totals_only(study), INFORMED: study.bracket}
    worst_view = list(views)[-1]
    views[ESTIMATE] = study.bracket.of_network(study.estimate.liabilities)

    parts, size = [], 0
    for part in study.tail_sample():
        size += len(part)
        # Capital never harms a bank under the built-in rules. Of others, we assume nothing.
        if study.bracket.model.is_built_in:
            part = part[_fails(study, views[TOTALS_ONLY], part).any(axis=1)]
        parts.append(part)
    allowed, costly = uncovered(study, size, level), np.vstack(parts)

    index = list(study.targets)
    by_bank, error = pd.DataFrame(index=index), pd.DataFrame(index=index)
    rng = np.random.default_rng(0)
    for name, view in views.items():
        groups = [needs(study, view.most, part) for part in parts]
        lacking = np.vstack(groups)
        by_bank[name] = verified(study, view, costly, allowed, split(study, lacking, allowed))
        error[name] = _standard_error(study, groups, allowed, rng) if study.is_sample else np.nan
        if name == worst_view:
            # Only four or more targets can take so long.
            thrifty = cover(lacking, allowed, time_limit=2)[0]
            cheapest = verified(study, view, costly, allowed, thrifty).sum()
    cheapest = min(cheapest, by_bank[worst_view].sum())
    return Capital(by_bank, error, float(cheapest), size, level, costly)


def capital_in(study: Study, debts: Floats, shocks: Floats, allowed: int) -> Floats:
    """Each target's capital in one network, if `allowed` scenarios may be uncovered."""
    view = study.bracket.of_network(debts)
    extra = split(study, needs(study, view.most, shocks), allowed)
    # Where only a failure passes losses on, what a target lacks is exactly what it needs.
    is_exact = type(study.rule) in SPREAD_BY_FAILURE and not study.fire_sales
    return extra if is_exact else verified(study, view, shocks, allowed, extra)


def verified(study: Study, view: Bracket, shocks: Floats, allowed: int, extra: Floats) -> Floats:
    """Raise the targets' `extra` capital until, with it, they fail in at most `allowed` scenarios.

    Under some rules a bank passes on losses before it fails, and its capital changes how much. So
    what it lacks today is only a first guess at what it needs.
    """
    least_raise, doubtful = study.banks.rounding[study.chosen] / 2, shocks
    for _ in range(100):  # the least raise doubles, so few are ever needed
        added = np.zeros(len(study.banks))
        added[study.chosen] = extra
        richer = view.with_capital(added)
        fails = _fails(study, richer, doubtful)
        if fails.any(axis=1).sum() <= allowed:
            if doubtful is shocks:
                return extra
            doubtful = shocks  # the last word is a run on every scenario
            continue
        doubtful, fails = doubtful[fails.any(axis=1)], fails[fails.any(axis=1)]
        lacking = needs(study, richer.most, doubtful, extra)
        # A target that fails only by another's failure needs nothing. If none lacks anything that
        # we can measure, all that fail get the least raise.
        blamed = np.where(lacking.any(axis=1, keepdims=True), lacking > 0, fails)
        extra = extra + split(study, lacking + blamed * least_raise, allowed)
        least_raise = 2 * least_raise
    raise ValueError(f"no capital was found that protects the targets under {study.rule!r}")


def _fails(study: Study, view: Bracket, shocks: Floats) -> Mask:
    """Which targets fail, as (scenarios, targets)."""
    return (shocks + view.most(shocks) > view.model.threshold)[:, study.chosen]


def _standard_error(
    study: Study, groups: list[Floats], allowed: int, rng: np.random.Generator
) -> Floats:
    """Of each target's capital, by a bootstrap over the sample's independent groups."""
    resamples = rng.integers(len(groups), size=(CAPITAL_RESAMPLES, len(groups)))
    again = [split(study, np.vstack([groups[k] for k in picks]), allowed) for picks in resamples]
    return np.std(again, axis=0)


def totals_only(study: Study) -> Bracket:
    """The study's bracket, without its exposures or limit."""
    return Bracket(Plausible(Information(study.banks)), study.rule, study.fire_sales, study.minimum)


def uncovered(study: Study, scenarios: int, level: float) -> int:
    """In how many scenarios a target may still fail."""
    return 0 if study.is_named else failures_allowed(scenarios, level)


def needs(study: Study, losses: Losses, shocks: Floats, extra: Floats | float = 0.0) -> Floats:
    """What each target lacks in each scenario, when every target is kept just short of failing.

    `losses` must be those of banks that have `extra` capital already. See :func:`verified`.
    """
    chosen = study.chosen
    cushion = study.margin[chosen] + extra
    survived, held = shocks.copy(), np.full(shocks.shape, np.inf)
    survived[:, chosen] = np.minimum(shocks[:, chosen], cushion)
    held[:, chosen] = cushion - survived[:, chosen]
    lacking = shocks[:, chosen] + losses(survived, held=held)[:, chosen] - cushion
    return np.where(lacking > study.banks.rounding[chosen], lacking, 0.0)


def split(study: Study, lacking: Floats, allowed: int) -> Floats:
    """Each target's capital, when `allowed` scenarios may be left uncovered."""
    lacking = lacking[lacking.any(axis=1)]
    if 0 < allowed < len(lacking):
        worst_first = np.argsort(-lacking, axis=0)
        tail = np.take_along_axis(lacking, worst_first[:allowed], axis=0).mean(axis=0)
        size = tail + np.maximum(study.margin, 0)[study.chosen]
        # A target with twice the losses gives up two of its worst scenarios for another's one.
        turn = np.full(lacking.shape, np.inf)
        np.divide(1 + np.argsort(worst_first, axis=0), size, out=turn, where=lacking > 0)
        lacking = lacking[np.argsort(turn.min(axis=1))]
    return lacking[allowed:].max(axis=0, initial=0.0)
