"""Who fails, in which scenario, under which rule, and after whom."""

from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd

from finnet._inputs import Floats, Mask
from finnet.bracket.bounds import Bracket
from finnet.bracket.witnesses import Search
from finnet.contagion import Rule
from finnet.network import shares
from finnet.stress.cleared import SIDES, Side
from finnet.stress.phrases import count
from finnet.stress.study import Study
from finnet.stress.worst import largest_first, worst_case

WITNESSES = 24, 1_500  # the fewest and the most networks to try, in all scenarios together
#: What can become of a bank, in the words of the page, from the worst to the best.
OUTCOMES = (
    "already below",
    "fails directly",
    "fails through others",
    "fails in some network",
    "not ruled out",
    "survives",
)


def scenarios(study: Study) -> pd.DataFrame:
    """A row for each named scenario and bank.

    ``direct`` is the loss given, and ``least``, ``estimate`` and ``most`` the loss through other
    banks. The bank ``fails`` ``always``, in a network that was found (``shown``), or ``never``; or
    that stays ``open``. Its ``outcome`` is the same in plain words, with the cause. The capital
    left, its margin over the minimum and any capital ratio are given at the estimate, and at both
    ends.
    """
    named = slice(len(study.names))
    direct, through = study.shocks[named], study.outcome.each[:, named]
    (always, _, possible), shown = study.fails[:, named], _shown(study)
    alone = study.fails_alone[named]
    causes = [alone & study.starts_below, alone, always, shown, possible]
    columns = {
        "direct": direct,
        **dict(zip(SIDES, through, strict=True)),
        "fails": np.select([always, shown, possible], ["always", "shown", "open"], "never"),
        **_capital_after(study, direct, through),
        "outcome": np.select(causes, OUTCOMES[:-1], OUTCOMES[-1]),
    }
    banks = study.banks.names_of(study.is_real)
    index = pd.MultiIndex.from_product([study.names, banks], names=["scenario", "bank"])
    return pd.DataFrame({name: x[:, study.is_real].ravel() for name, x in columns.items()}, index)


def chances(study: Study) -> pd.DataFrame:
    """A row for each bank, if the scenarios are a sample, and otherwise none.

    ``chance_least``, ``chance_estimate`` and ``chance_most`` are the shares of the scenarios in
    which it fails. Its capital, as in :func:`scenarios`, is the mean over them.
    """
    often = study.fails.mean(axis=1)
    columns = {f"chance_{side}": share for side, share in zip(SIDES, often, strict=True)}
    columns |= _capital_after(study, study.shocks.mean(axis=0), study.outcome.each.mean(axis=1))
    table = pd.DataFrame(columns, pd.Index(study.banks.names, name="bank"))
    return table.iloc[:0] if study.is_named else table[study.is_real]


def _capital_after(study: Study, direct: Floats, through: Floats) -> dict[str, Floats]:
    """Columns in the shape of `direct`. `through` holds the least, the estimate and the most."""
    before = np.broadcast_to(study.banks.equity, direct.shape)
    at_best, estimate, at_worst = before - direct - through
    left = {"": estimate, "_at_best": at_best, "_at_worst": at_worst}
    columns = {f"capital_left{end}": capital for end, capital in left.items()}
    columns["margin_before"] = before - study.minimum
    columns |= {f"margin{end}": capital - study.minimum for end, capital in left.items()}
    if (weighted := study.risk_weighted_assets) is not None:
        columns["ratio_before"] = before / weighted
        columns |= {f"ratio_after{end}": capital / weighted for end, capital in left.items()}
    return columns


def _witnesses_afforded(study: Study) -> int:
    """Building one costs as much as clearing eighty scenarios."""
    return int(np.clip(min(4e8 / len(study.banks) ** 2, study.affords() / 80), *WITNESSES))


def _shown(study: Study) -> Mask:
    """Search for witnesses. Each counts for all the banks that fail in it, in every scenario."""
    if study.is_sample:
        return study.fails[Side.ESTIMATE, :0]
    shocks, threshold = study.shocks, study.bracket.model.threshold
    shown, possible = study.fails[Side.ESTIMATE] | study.together.fails, study.fails[Side.MOST]
    if (possible & ~shown)[:, study.chosen].any():  # so that the verdicts agree with this witness
        case = worst_case(study)
        shown[study.names.index(case.scenario)] |= case.banks["fails"].to_numpy()

    networks_left = _witnesses_afforded(study)
    ease = shares(study.outcome.each[Side.MOST], threshold - shocks)
    for attempts in 3, 12, 60:  # a quick look at every case, before a long one at any
        in_doubt = possible & ~shown
        for row, bank in np.argwhere(in_doubt)[np.argsort(-ease[in_doubt])]:
            if shown[row, bank] or networks_left <= 0:
                continue
            for debts, losses in islice(Search(study.bracket, bank, shocks[row]), attempts):
                shown[row] |= shocks[row] + losses > threshold
                networks_left -= 1
                if shown[row, bank]:
                    unsettled = (possible & ~shown).any(axis=1)
                    rest = np.flatnonzero(unsettled)[:50]
                    shown[rest] |= shocks[rest] + study.losses_in(debts, shocks[rest]) > threshold
                    break
    return shown


def overview(study: Study) -> pd.DataFrame:
    """For each named scenario, or for a sample's mean: the failures, and the losses in all.

    ``failures`` counts every failed bank, and at the most each that is not ruled out. They divide
    into those ``already below`` their minimum, those that ``fail directly``, and the ``more`` that
    fail through others. For named scenarios, ``more, most`` bounds what one network can do, and
    ``more, found`` is what the worst one that was found does. The ``share`` of contagion is the
    loss through other banks, over the ``total`` of that and all direct losses.
    """
    table = pd.DataFrame({"direct": np.maximum(study.shocks, 0).sum(axis=1)})
    table[[f"contagion, {side}" for side in SIDES]] = study.outcome.in_all.T
    failures = study.fails.sum(axis=2)
    table[[f"failures, {side}" for side in SIDES]] = failures.T
    table["already below"] = (study.fails_alone & study.starts_below).sum(axis=1)
    table["fail directly"] = (study.fails_alone & ~study.starts_below).sum(axis=1)
    in_one_network = dict(zip(SIDES, failures, strict=True))
    if study.is_named:
        in_one_network["most"] = study.together.bound
        in_one_network["found"] = study.together.fails.sum(axis=1)
    for side, number in in_one_network.items():
        table[f"more, {side}"] = number - study.fails_alone.sum(axis=1)

    table = table.mean().to_frame("mean").T if study.is_sample else table.set_axis(study.names)
    for side in SIDES:
        contagion = table[f"contagion, {side}"]
        table[f"total, {side}"] = table["direct"] + contagion
        table[f"share, {side}"] = (contagion / table[f"total, {side}"]).fillna(0.0)
    return table


def by_rule(study: Study, rules: Mapping[str, Rule]) -> pd.DataFrame:
    """The least and the most banks that fail under each rule.

    The rows are named scenarios, at most eight. Of a sample, the one row is the mean over its
    first scenarios.
    """
    if study.is_named:
        rows = study.probes(8)  # two of the rules are slow
    else:
        afforded = min(study.affords(rule) for rule in rules.values())
        # Each is cleared twice under each of five rules, with a third of what is afforded.
        rows = np.arange(min(study.size, max(8, afforded // 30)))
    shocks, counts = study.shocks[rows], {}
    for name, rule in rules.items():
        bracket = Bracket(study.bracket.plausible, rule, study.fire_sales, study.minimum)
        if study.is_known:
            least = most = bracket.of_network(study.estimate.liabilities).most(shocks)
        else:
            least, most = bracket.least(shocks), bracket.most(shocks)
        for side, losses in ("least", least), ("most", most):
            fails = shocks + losses > bracket.model.threshold
            counts[name, side] = fails[:, study.is_real].sum(axis=1)
    if study.is_named:
        return pd.DataFrame(counts, [study.names[row] for row in rows])
    return pd.DataFrame(counts).mean().to_frame(f"mean of {count(len(rows), 'scenario')}").T


def triggers(study: Study) -> pd.DataFrame:
    """For each bank: if it alone fails, how many others fail, and what the others lose.

    It fails by losing all its external assets, and no other bank has a direct loss. Banks that
    start below their minimum are not counted among the ``failures``, but what they pass on is part
    of the ``loss``. Each is given at its least, estimate and most, and the worst trigger in the
    estimate comes first. Where that is too much work, only the largest borrowers are tried, and the
    rest have NaN.

    Examples
    --------
    >>> from finnet import Banks
    >>> from finnet.contagion import Furfine
    >>> banks = Banks([50, 50, 50], [5, 2.5, 5], [10, 6, 6], names=["A", "B", "C"])
    >>> triggers(Study(banks, [0, 0, 0], Furfine(0.5))).loc["A"].round(6).tolist()
    [0.0, 0.0, 1.0, 5.0, 5.0, 6.0]
    """
    table = pd.DataFrame(index=pd.Index(study.banks.names, name="bank"))
    table[[f"failures_{side}" for side in SIDES]] = study.alone.failures.T
    if table.notna().all(axis=None):
        table = table.astype(int)
    table[[f"loss_{side}" for side in SIDES]] = study.alone.losses.T
    order = ["failures_estimate", "loss_estimate", "failures_most"]
    return largest_first(table[study.is_real], order)


def ranking(study: Study) -> pd.DataFrame:
    """Every bank, most vulnerable first, with each measure at its least, estimate and most.

    *Vulnerability* is its mean loss over the scenarios, direct and through others, as a share of
    the capital that it has above the minimum. It is infinite if there is none. *Harm* is what all
    banks lose through each other when it alone loses all its external assets. Where that is too
    much work, it is found for the largest borrowers only, and the others have NaN.
    """
    loss = study.shocks.mean(axis=0) + study.outcome.each.mean(axis=1)
    vulnerability = np.full(loss.shape, np.inf)
    np.divide(loss, study.margin, out=vulnerability, where=study.margin > 0)

    table = pd.DataFrame(index=pd.Index(study.banks.names, name="bank"))
    measures = {"vulnerability": vulnerability, "harm": study.alone.harm}
    for name, (least, estimate, most) in measures.items():
        table[name], table[f"{name}_least"], table[f"{name}_most"] = estimate, least, most
        table[f"{name}_rank"] = table[name][study.is_real].rank(method="min", ascending=False)
    return table[study.is_real].sort_values("vulnerability", ascending=False, kind="stable")
