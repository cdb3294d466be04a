"""A study's results in plain sentences."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from finnet.contagion import DebtRank, EisenbergNoe, ExAnte, Furfine, RogersVeraart, Rule
from finnet.plots import amount
from finnet.stress.needs import ESTIMATE, Capital
from finnet.stress.study import Study
from finnet.stress.worst import WorstCase


def count(number: int, noun: str) -> str:
    """A number with its noun.

    >>> count(1, "scenario"), count(1200, "bank")
    ('1 scenario', '1,200 banks')
    """
    return f"{number:,} {noun}{'s' * (number != 1)}"


def some(names: Sequence[str], most: int = 4) -> str:
    """A few names, and how many more there are. Names can hold commas, so semicolons part them."""
    shown = names if len(names) <= most + 1 else names[:most]
    return "; ".join(shown) + (
        f"; and {len(names) - most:,} more" if len(shown) < len(names) else ""
    )


def percent(share: float) -> str:
    """A share to about two digits."""
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.{int(0 < share < 0.0995)}%}"


def money(study: Study) -> str:
    """A format for tables, in which most banks' equity has three digits or more."""
    small = np.quantile(np.abs(study.banks.equity), 0.1) or study.banks.total_assets.max()
    return f"{{:z,.{max(0, 2 - int(np.floor(np.log10(small))))}f}}"


def _stop(text: str) -> str:
    """End a sentence whose last word may be a name such as "S.A."."""
    return text.removesuffix(".") + "."


def of_rule(rule: Rule) -> str:
    """What a rule says."""
    match rule:
        case EisenbergNoe(cost):
            more = f", plus a bankruptcy cost of {cost:g} times that" if cost else ""
            return f"Eisenberg-Noe: a failed bank's creditors share what it lacks{more}"
        case Furfine(recovery):
            return f"Furfine: a failed bank's creditors get back {100 * recovery:g}%"
        case RogersVeraart(alpha, beta):
            return (
                f"Rogers-Veraart: a failed bank's external assets fetch {100 * alpha:g}% of their "
                f"value, and its loans to banks {100 * beta:g}%"
            )
        case DebtRank(recovery):
            return (
                "DebtRank: a bank's debt loses value in step with its equity, down to "
                f"{100 * recovery:g}%"
            )
        case ExAnte(sigma, recovery):
            return (
                f"ex ante: debt is worth what it is expected to pay, if assets can still move by "
                f"{100 * sigma:g}% and recovery is {100 * recovery:g}%"
            )
    return type(rule).__name__


def of_contagion(row: pd.Series) -> str:
    """How much of the loss is contagion, from a row of the overview."""
    low, middle, high = (percent(row[f"share, {side}"]) for side in ("least", "estimate", "most"))
    if row["contagion, most"] == 0:
        return "No loss passes between banks."
    if low == high:
        return f"Contagion is {low} of all losses."
    return f"Contagion is between {low} and {high} of all losses; the estimate is {middle}."


def of_scenario(study: Study, verdicts: pd.Series, row: pd.Series) -> list[str]:
    """Who fails in one named scenario, largest first."""
    verdicts, said = verdicts[list(study.real_banks)], []
    for verdict, one, several in [
        ("always", "fails whatever the network", "fail whatever the network"),
        ("shown", "fails in some network that fits", "fail in some network that fits"),
        (
            "open",
            "may fail, though we found no such network",
            "may fail, though we found no such network",
        ),
        ("never", "is safe in every network", "are safe in every network"),
    ]:
        names = list(verdicts.index[verdicts == verdict])
        if len(names) == len(verdicts):
            said.append(f"{'Both' if len(names) == 2 else f'All {len(names):,}'} banks {several}.")
        elif names:
            verb = one if len(names) == 1 else several
            listed = f": {some(names)}" if verdict != "never" or len(names) <= 5 else ""
            said.append(_stop(f"{count(len(names), 'bank')} {verb}{listed}"))
    contagion = of_contagion(row)
    return [f"{said[0]} {contagion}"] if len(said) == 1 else [*said, contagion]


def of_sample(study: Study, row: pd.Series) -> list[str]:
    """How likely the targets are to fail, and who else fails often."""
    found, often = study.probability, study.fails.mean(axis=1)
    estimate = study.events[1].mean()
    frequent = [
        f"{study.banks.names[k]} ({often[0, k]:.1%} to {often[2, k]:.1%})"
        for k in np.argsort(-often[1], kind="stable")[:3]
        if often[2, k]
    ]
    return [
        f"The chance that a target fails is at least {found.certain.value:.2%} and no more than "
        f"{found.possible.value:.2%}, whatever the network. Networks that we found reach "
        f"{found.shown.value:.2%}, and the estimate is {estimate:.2%}. Sampling leaves the upper "
        f"figure between {found.possible.low:.2%} and {found.possible.high:.2%}.",
        f"In the mean scenario, {row['failures, least']:,.1f} banks fail whatever the network, and "
        f"{row['failures, most'] - row['failures, least']:,.1f} more are not ruled out. The other "
        f"{len(study.real_banks) - row['failures, most']:,.1f} are safe in every network.",
        *([f"The banks that fail most often are {some(frequent)}."] if frequent else []),
        f"{of_contagion(row)}",
    ]


def of_worst_case(study: Study, case: WorstCase) -> str:
    """What happens to the target in its witness."""
    bank, place = case.banks.loc[case.target], study.banks.names.index(case.target)
    if case.most == 0:
        return (
            "No loss reaches a target through other banks, in any network that fits. So one "
            "network is as bad for them as another."
        )
    fate = "fails by its own loss" if bank["alone"] else "fails" if bank["fails"] else "stands"
    reached = bank["through"] >= 0.999 * case.most
    return (
        f"The network matters most to {case.target}, in “{case.scenario}”. That bank can afford to "
        f"lose {amount(study.banks.equity[place] - study.minimum[place])}, and it loses "
        f"{amount(bank['direct'])} directly. In the worst network that we found, it loses "
        f"{amount(bank['through'])} more through other banks, and it {fate}. "
        + (
            "No network is worse for it. "
            if reached
            else f"No network can cost it more than {amount(case.most)}. "
        )
        + f"In all, {count(int(case.banks['fails'].sum()), 'bank')} "
        + ("fails there." if case.banks["fails"].sum() == 1 else "fail there.")
    )


def of_capital(study: Study, capital: Capital) -> list[str]:
    """What the capital covers, and how it is split."""
    worst, estimate = capital.by_bank.iloc[:, -2], capital.by_bank[ESTIMATE]
    scope = "in any scenario" if study.names else f"in {100 * capital.level:g}% of the scenarios"
    if not worst.any():
        return [f"The targets need no more capital: none of them fails {scope}, in any network."]
    said = [
        f"With {amount(worst.sum())} more capital, no target fails {scope}, whatever the network. "
        f"In the estimated network it takes {amount(estimate.sum())}."
    ]
    if not study.names:
        said.append(
            "Many ways of splitting it are nearly as cheap. Our rule is that the targets share the "
            "uncovered scenarios in proportion to their mean loss in the tail. The cheapest split "
            f"of this one sample costs {percent(1 - capital.cheapest / worst.sum())} less, but "
            f"changes more with the seed. Each ± is a standard error, from "
            f"{count(capital.scenarios, 'scenario')}."
        )
    if lower := list(worst.index[worst < estimate * (1 - 1e-9)]):
        said.append(
            f"The share is lower in the worst case than in the estimate for {_stop(some(lower))} "
            "That is no sign of safety. The promise is for the targets together. In the worst "
            "case other scenarios are left uncovered, and they include more of that bank's worst."
        )
    return said


def of_assumptions(study: Study, sampled: pd.DataFrame, density: float) -> list[str]:
    """What the results rest on."""
    if law := study.random:
        losses = (
            f"The {count(study.size, 'scenario')} are illustrative. Each bank loses a lognormal "
            f"share of its external assets, with median {law.median:.2%}, σ = {law.sigma:g} and "
            f"correlation {law.correlation:g} through one common factor. The seed is {law.seed}."
        )
    else:
        losses = "The scenarios are taken as " + (
            "named cases, and get no probabilities. "
            if study.names
            else "a sample of independent and equally likely ones. "
        )
        losses += (
            "A file counts as a sample from 100 rows, or from 1,000 if its rows have names. "
            "--treat-as overrides that."
        )
    failure = "falls below its minimum capital" if study.minimum.any() else "falls below zero"
    said = [
        losses,
        f"A bank fails when its equity {failure}. There are no runs, collateral or rescues.",
        "A network fits if every bank owes and has lent just what its books say"
        + (", and it has the exposures that were given" if study.exposures else "")
        + ". The least and the most are proven for all such networks, but for each bank on its "
        "own. Banks that fail in some network need not fail in the same one.",
        "The estimate is the network of maximum entropy, which spreads unknown debts most evenly.",
    ]
    if study.minimum.any() and isinstance(study.rule, EisenbergNoe | ExAnte):
        said.append("Under this rule, breaching the minimum does not in itself cost creditors.")
    if study.limit is not None:
        whose = "" if study.lenders is None else " This holds for the chosen lenders only."
        said.append(
            f"No unreported loan exceeds {100 * study.limit:g}% of its lender's equity.{whose}"
        )
    if sales := study.fire_sales:
        falls = sorted({percent(f) for f in sales.impact * np.sqrt(sales.holdings.sum(axis=0))})
        said.append(
            f"A bank sells holdings when its assets exceed {sales.max_leverage:g} times its "
            "equity. If all of an asset were sold, its price would fall by "
            f"{' or '.join(falls)}; for less, by the square root of the share sold. Such losses "
            "count as contagion."
        )
    else:
        said.append("There are no fire sales. Give --holdings to add them.")
    if sampled.empty:
        said.append("No random networks were sampled: for this system that is too much work.")
    else:
        related = " They lie too close together to be independent." * (sampled.attrs["sweeps"] < 30)
        said.append(
            f"We sampled {count(len(sampled), 'network')} at a density of {density:g}.{related}"
        )
    if not study.is_real.all():
        said.append(
            "The interbank totals did not balance. An outside node, which never fails, holds the "
            "difference."
        )
    return said
