"""Who fails, in which scenario, and under which rule."""

from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd

from finnet._inputs import Mask
from finnet.bracket.bounds import Bracket
from finnet.bracket.witnesses import Search
from finnet.contagion import Rule
from finnet.stress.study import SIDES, Study
from finnet.stress.worst import worst_case


def scenarios(study: Study) -> pd.DataFrame:
    """A row for each named scenario and bank.

    ``direct`` is the loss given, and ``least``, ``estimate`` and ``most`` the loss through other
    banks. The bank ``fails`` ``always``, in a network that was found (``shown``), or ``never``; or
    that stays ``open``. The capital left is given at the estimate, and at both ends.
    """
    named = slice(len(study.names))
    direct, (least, estimate, most) = study.shocks[named], study.outcome.each[:, named]
    always, _, possible = study.fails[:, named]
    left = study.banks.equity - direct
    columns = {
        "direct": direct,
        "least": least,
        "estimate": estimate,
        "most": most,
        "fails": np.select([always, _shown(study), possible], ["always", "shown", "open"], "never"),
        "capital_left": left - estimate,
        "capital_left_at_best": left - least,
        "capital_left_at_worst": left - most,
    }
    banks = study.banks.names_of(study.is_real)
    index = pd.MultiIndex.from_product([study.names, banks], names=["scenario", "bank"])
    return pd.DataFrame({k: v[:, study.is_real].ravel() for k, v in columns.items()}, index)


def _shown(study: Study) -> Mask:
    """Search for witnesses. Each counts for all the banks that fail in it, in every scenario."""
    named, threshold = slice(len(study.names)), study.bracket.model.threshold
    shocks, shown, possible = (
        study.shocks[named],
        study.fails[1, named].copy(),
        study.fails[2, named],
    )
    networks = int(np.clip(min(4e8 / len(study.banks) ** 2, study.affords() / 80), 24, 1_500))
    if (possible & ~shown)[:, study.chosen].any():  # so that the verdicts agree with this witness
        case = worst_case(study)
        shown[study.names.index(case.scenario)] |= case.banks["fails"].to_numpy()
    ease = study.outcome.each[2, named] / np.maximum(threshold - shocks, 1e-300)
    for attempts in (3, 12, 60):  # a quick look at every case before a long one at any
        rows, banks = np.nonzero(possible & ~shown)
        for row, bank in np.column_stack([rows, banks])[np.argsort(-ease[rows, banks])]:
            if shown[row, bank] or networks <= 0:
                continue
            for debts, losses in islice(Search(study.bracket, bank, shocks[row]), attempts):
                shown[row] |= shocks[row] + losses > threshold
                networks -= 1
                if shown[row, bank]:
                    rest = np.flatnonzero((possible & ~shown).any(axis=1))[:50]
                    shown[rest] |= shocks[rest] + study.losses_in(debts, shocks[rest]) > threshold
                    break
    return shown


def overview(study: Study) -> pd.DataFrame:
    """For each named scenario, or for a sample's mean: the failures, and the losses in all.

    The share of contagion is the loss through other banks, over that plus all direct losses.
    """
    direct, through = np.maximum(study.shocks, 0).sum(axis=1), study.outcome.in_all
    table = pd.DataFrame({"direct": direct})
    table[[f"contagion, {side}" for side in SIDES]] = through.T
    table[[f"failures, {side}" for side in SIDES]] = study.fails.sum(axis=2).T
    table = table.set_axis(study.names) if study.names else table.mean().to_frame("mean").T
    for side in SIDES:
        contagion = table[f"contagion, {side}"]
        table[f"share, {side}"] = (contagion / (table["direct"] + contagion)).fillna(0.0)
    return table


def by_rule(study: Study, rules: Mapping[str, Rule]) -> pd.DataFrame:
    """The least and the most banks that fail under each rule.

    The rows are named scenarios, at most eight. Of a sample, the one row is the mean over its
    first scenarios.
    """
    number = min(study.size, max(8, min(study.affords(rule) for rule in rules.values()) // 30))
    rows = study.probes(8) if study.names else np.arange(number)
    shocks, counts = study.shocks[rows], {}
    for name, rule in rules.items():
        bracket = Bracket(study.bracket.plausible, rule, study.fire_sales, study.minimum)
        for side, losses in ("least", bracket.least(shocks)), ("most", bracket.most(shocks)):
            counts[name, side] = (shocks + losses > bracket.model.threshold)[:, study.is_real].sum(
                1
            )
    if study.names:
        return pd.DataFrame(counts, [study.names[row] for row in rows])
    return pd.DataFrame(counts).mean().to_frame(f"mean of {number:,} scenarios").T


def ranking(study: Study) -> pd.DataFrame:
    """Every bank, most vulnerable first, with each measure at its least, estimate and most.

    *Vulnerability* is its mean loss over the scenarios, direct and through others, as a share of
    the capital that it has above the minimum. It is infinite if there is none. *Harm* is what all
    banks lose through each other when it alone loses all its external assets. Where that is too
    much work, it is found for the largest borrowers only, and the others have NaN.
    """
    banks = study.banks
    cushion, loss = banks.equity - study.minimum, study.shocks.mean(0) + study.outcome.each.mean(1)
    vulnerability = np.divide(loss, cushion, out=np.full(loss.shape, np.inf), where=cushion > 0)
    ruin = np.maximum(banks.external_assets, np.abs(banks.equity) * 1.001)
    harm = np.full(loss.shape, np.nan)
    tried = np.argsort(-banks.interbank_liabilities, kind="stable")[: study.affords()]
    for some in np.array_split(tried, 1 + len(tried) // 200):
        shocks = np.zeros((len(some), len(banks)))
        shocks[np.arange(len(some)), some] = ruin[some]
        harm[:, some] = study.outcome_of(shocks).in_all

    table = pd.DataFrame(index=pd.Index(banks.names, name="bank"))
    for name, (least, estimate, most) in ("vulnerability", vulnerability), ("harm", harm):
        table[name], table[f"{name}_least"], table[f"{name}_most"] = estimate, least, most
        table[f"{name}_rank"] = table[name][study.is_real].rank(method="min", ascending=False)
    return table[study.is_real].sort_values("vulnerability", ascending=False, kind="stable")
