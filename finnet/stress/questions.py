"""Two questions of a supervisor: whose books would help most, and what would it take?"""

import numpy as np
import pandas as pd

from finnet._halving import least_multiples
from finnet._inputs import Floats, Mask
from finnet.bracket.bounds import Bracket
from finnet.robust.supervision import with_books
from finnet.stress.cleared import Side
from finnet.stress.study import Study

REPORTERS = 5, 150  # the fewest and the most that are tried; each needs a new set of networks
_HALVINGS = 20  # they give a loss rate to within a millionth


def reporting(study: Study) -> pd.DataFrame:
    """How far the bracket would narrow if one more bank reported all that it owes and is owed.

    The width is the sum over banks of the most less the least loss, in the named scenarios or in
    some of a sample's worst. The bank is assumed to report the estimated network. In a large
    system, only the targets and the most promising other banks are tried.
    """
    # Each is cleared twice for each of up to 150 banks. A few dozen give a steady order.
    rows = study.probes(int(np.clip(study.affords() / 300, 4, 40)))
    shocks, (least, _, most) = study.shocks[rows], study.outcome.each[:, rows]
    width = (most - least).sum()
    has_width = study.differ(least, most).any()
    passed_on = study.bracket.model.lost_share(shocks, most) * study.banks.interbank_liabilities
    promise = np.where(study.is_real, (most - least + passed_on).sum(axis=0), -1)
    afforded = int(np.clip(2e7 / len(study.banks) ** 2, *REPORTERS))
    number = min(len(study.real_banks), afforded)
    candidates = np.union1d(np.argsort(-promise)[:number], study.chosen[: max(3, number)])

    # Whatever a bank reports, the estimate still fits, so its failures stay possible.
    estimated, before, doubtful = study.events[Side.ESTIMATE], np.nan, shocks[:0]
    if study.is_sample:
        possible = study.probability.possible
        before, doubtful = possible.value, study.shocks[possible.events & ~estimated]

    def answer(bank: int) -> tuple[float, float, float]:
        if study.is_known:
            return before, 0 * before, 0.0
        known = study.bracket.plausible.information
        bracket = study.bracket_given(with_books(known, study.estimate, bank))
        left = (bracket.most(shocks) - bracket.least(shocks)).sum()
        narrows = round(float(np.clip(1 - left / width, 0, 1)), 9) if has_width else 0.0
        still = study.target_fails(doubtful, bracket.most(doubtful)).sum()
        after = (estimated.sum() + still) / study.size if study.is_sample else np.nan
        return after, before - after, narrows

    answers = {study.banks.names[bank]: answer(bank) for bank in candidates}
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
    number = min(100 if study.is_large else len(banks), study.affords() // (2 * _HALVINGS))
    alone = sorted({*study.chosen, *borrowers[:number]})
    is_hit = np.arange(len(banks)) == np.array(alone)[:, np.newaxis]
    patterns = np.vstack([assets, assets * is_hit])

    def least_rate(bracket: Bracket) -> Floats:
        def fails(shocks: Floats) -> Mask:
            return study.target_fails(shocks, bracket.most(shocks))

        rates, possible = np.full(len(patterns), np.nan), fails(patterns)
        rates[possible] = least_multiples(fails, patterns[possible], 1.0, steps=_HALVINGS)
        return rates

    estimate = least_rate(study.bracket.of_network(study.estimate.liabilities))
    worst = estimate if study.is_known else least_rate(study.bracket)
    worst = np.maximum(worst - 2.0**-_HALVINGS, 0)  # the lower end of the last halving
    index = ["all banks at once", *(f"only {banks.names[k]}" for k in alone)]
    table = pd.DataFrame({"worst case": worst, "maximum entropy": estimate}, index)
    return table.sort_values("worst case", kind="stable")
