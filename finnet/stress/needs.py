"""How much more capital the targets need, split by a rule that a new sample does not upset."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from finnet._inputs import Floats
from finnet.bracket import Plausible
from finnet.bracket.bounds import Bracket
from finnet.information import Information
from finnet.robust._cover import cover, failures_allowed
from finnet.stress.study import Study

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
    """
    views: dict[str, Losses] = {TOTALS_ONLY: study.bracket.most}
    if study.knows_more_than_totals:
        views = {TOTALS_ONLY: totals_only(study).most, INFORMED: study.bracket.most}
    views[ESTIMATE] = partial(study.losses_in, study.estimate.liabilities)
    costly, size = [], 0
    for part in study.tail_sample():
        costly.append(part[needs(study, views[TOTALS_ONLY], part).any(axis=1)])
        size += len(part)
    allowed = uncovered(study, size, level)

    by_bank, error, rng = {}, {}, np.random.default_rng(0)
    for name, view in views.items():
        groups = [needs(study, view, part) for part in costly]
        whole = np.vstack(groups)
        by_bank[name], error[name] = split(study, whole, allowed), np.nan
        if not study.names:  # a bootstrap over the independent groups
            picks = rng.integers(len(groups), size=(100, len(groups)))
            again = (np.vstack([groups[k] for k in pick]) for pick in picks)
            error[name] = np.std([split(study, sample, allowed) for sample in again], axis=0)
        if name == list(views)[-2]:
            cheapest = min(cover(whole, allowed, time_limit=2)[0].sum(), by_bank[name].sum())
    tables = (pd.DataFrame(columns, list(study.targets)) for columns in (by_bank, error))
    return Capital(next(tables), next(tables), float(cheapest), size, level, np.vstack(costly))


def totals_only(study: Study) -> Bracket:
    """The study's bracket, without its exposures or limit."""
    return Bracket(Plausible(Information(study.banks)), study.rule, study.fire_sales, study.minimum)


def uncovered(study: Study, scenarios: int, level: float) -> int:
    """In how many scenarios a target may still fail."""
    return 0 if study.names else failures_allowed(scenarios, level)


def needs(study: Study, losses: Losses, shocks: Floats) -> Floats:
    """What each target lacks in each scenario, when every target is kept just short of failing."""
    chosen, cushion = study.chosen, (study.banks.equity - study.minimum)[study.chosen]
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
        size = tail + np.maximum(study.banks.equity - study.minimum, 0)[study.chosen]
        # A target with twice the losses gives up two of its worst scenarios for another's one.
        turn = np.full(lacking.shape, np.inf)
        np.divide(1 + np.argsort(worst_first, axis=0), size, out=turn, where=lacking > 0)
        lacking = lacking[np.argsort(turn.min(axis=1))]
    return lacking[allowed:].max(axis=0, initial=0.0)
