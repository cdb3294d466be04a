"""Two questions of a supervisor: whose books would help most, and what would it take?"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from finnet._halving import least_multiples
from finnet._inputs import Floats, Mask
from finnet.robust.supervision import with_books
from finnet.stress.study import Study


def reporting(study: Study) -> pd.DataFrame:
    """How far the bracket would narrow if one more bank reported all that it owes and is owed.

    The width is the sum over banks of the most less the least loss, in the named scenarios or in
    some of a sample's worst. The bank is assumed to report the estimated network. In a large
    system, only the targets and the most promising other banks are tried.
    """
    rows = study.probes(min(40, max(4, study.affords() // 300)))
    shocks, (least, _, most) = study.shocks[rows], study.outcome.each[:, rows]
    width = (most - least).sum()
    passed_on = study.bracket.model.lost_share(shocks, most) * study.banks.interbank_liabilities
    promise = np.where(study.is_real, (most - least + passed_on).sum(axis=0), -1)
    size = len(study.banks)
    number = min(study.is_real.sum(), int(np.clip(2e7 / size**2, 5, 150)))
    candidates = dict.fromkeys([*np.argsort(-promise)[:number], *study.chosen[: max(3, number)]])

    estimated = study.events[1]
    before = np.nan if study.names else study.probability.possible.value
    doubtful = (
        shocks[:0] if study.names else study.shocks[study.probability.possible.events & ~estimated]
    )

    def answer(bank: int) -> tuple[float, float, float]:
        known = study.bracket.plausible.information
        bracket = study.bracket_given(with_books(known, study.estimate, bank))
        left = (bracket.most(shocks) - bracket.least(shocks)).sum()
        still = study.target_fails(doubtful, bracket.most(doubtful)).sum()
        after = np.nan if study.names else (estimated.sum() + still) / study.size
        return after, before - after, float(np.clip(1 - left / width, 0, 1)) if width else 0.0

    answers = {study.banks.names[k]: answer(k) for k in candidates}
    table = pd.DataFrame(answers, ["worst case if it reports", "fall", "bracket narrows by"]).T
    return table.sort_values(["bracket narrows by", "fall"], ascending=False, kind="stable")


def reverse_stress(study: Study) -> pd.DataFrame:
    """The least share of external assets whose loss brings a target down; NaN if none does.

    The loss falls on all banks at once, or on one alone. Above 300 banks, only the targets and the
    100 largest borrowers are tried alone.
    """
    banks = study.banks
    assets = np.maximum(banks.external_assets, 0) * study.is_real
    borrowers = [k for k in np.argsort(-banks.interbank_liabilities) if study.is_real[k]]
    number = min(300 if len(banks) <= 300 else 100, study.affords() // 40)
    alone = sorted({*study.chosen, *borrowers[:number]})
    patterns = np.vstack([assets, *(assets * (np.arange(len(banks)) == k) for k in alone)])

    def least_rate(losses: Callable[[Floats], Floats]) -> Floats:
        def fails(shocks: Floats) -> Mask:
            return study.target_fails(shocks, losses(shocks))

        rates, possible = np.full(len(patterns), np.nan), fails(patterns)
        rates[possible] = least_multiples(fails, patterns[possible], 1.0, steps=20)
        return rates

    rates = {
        "worst case": least_rate(study.bracket.most),
        "maximum entropy": least_rate(partial(study.losses_in, study.estimate.liabilities)),
    }
    index = ["all banks at once", *(f"only {banks.names[k]}" for k in alone)]
    return pd.DataFrame(rates, index).sort_values("worst case", kind="stable")
