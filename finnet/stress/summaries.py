"""The targets' default probability and capital, under each view of the network."""

from functools import partial

import numpy as np
import pandas as pd

from finnet import _inputs as check
from finnet.bracket.verdicts import excess
from finnet.probability import Probability
from finnet.reconstruct import Chain
from finnet.stress import needs
from finnet.stress.study import Study

COLUMNS = ["default probability", "95% from", "to", "risk capital"]
_LEAST_SWEEPS = 2  # steps for each possible debt, below which a draw is not worth showing


def sampled_networks(
    study: Study,
    capital: needs.Capital,
    networks: int = 30,
    density: float = 0.5,
    seed: int = 1,
    most_steps: int = 60_000_000,
) -> pd.DataFrame:
    """The default probability and the capital in random networks that fit all that is known.

    Draws are 60 steps for each possible debt apart, which makes them nearly independent, unless
    that passes `most_steps` in all. ``attrs["sweeps"]`` holds the number. A system for which even
    that is too much work gets fewer networks, or none.
    """
    cells, most_steps = len(study.banks) ** 2, check.count(most_steps, "sampler_steps")
    wanted = check.count(networks, "networks")
    number = min(wanted, most_steps // (_LEAST_SWEEPS * cells), 2 * study.affords() // study.size)
    table = pd.DataFrame(np.nan, range(number * (number >= min(wanted, 3))), COLUMNS[::3])
    if table.empty:
        return table
    steps = min(max(60 * cells, 50_000), most_steps // number)
    table.attrs["sweeps"] = steps / cells

    # Only scenarios that the bracket leaves in doubt can depend on the network.
    certain, _, possible = study.events
    doubtful, tail = study.shocks[possible & ~certain], capital.costly
    allowed = needs.uncovered(study, capital.scenarios, capital.level)

    chain = Chain(study.bracket.plausible, density, seed)
    chain.advance(3 * steps)
    for row in table.index:
        debts = chain.advance(steps)
        more = study.target_fails(doubtful, study.losses_in(debts, doubtful)).sum()
        lacking = needs.needs(study, partial(study.losses_in, debts), tail)
        probability = np.nan if study.names else (certain.sum() + more) / study.size
        table.loc[row] = probability, needs.split(study, lacking, allowed).sum()
    return table


def summary(study: Study, capital: needs.Capital, sampled: pd.DataFrame) -> pd.DataFrame:
    """A row for each view of the network. Named scenarios leave the probabilities empty."""
    table = pd.DataFrame({COLUMNS[-1]: capital.by_bank.sum()}, columns=COLUMNS, dtype=float)
    for word, pick in {"lowest": "min", "median": "median", "highest": "max"}.items():
        table.loc[f"sampled networks, {word}", sampled.columns] = sampled.agg(pick)
    if study.names:
        return table
    found = study.probability
    views = {
        needs.TOTALS_ONLY: found.possible,
        needs.ESTIMATE: Probability.from_events(study.events[1]),
        "in a network that was found": found.shown,
        "in every network": found.certain,
    }
    if study.knows_more_than_totals:
        looser = (excess(needs.totals_only(study), study.chosen, study.shocks) > 0).any(axis=1)
        views[needs.INFORMED] = found.possible
        views[needs.TOTALS_ONLY] = Probability.from_events(
            looser | np.asarray(found.possible.events)
        )
    for name, p in views.items():
        table.loc[name, COLUMNS[:3]] = p.value, p.low, p.high
    return table
