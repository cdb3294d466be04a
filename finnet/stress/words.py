"""A study's results in plain sentences. Those of the first screen are in :mod:`.opening`."""

import numpy as np
import pandas as pd

from finnet import _inputs as check
from finnet._inputs import AGREEMENT
from finnet.contagion import DebtRank, EisenbergNoe, ExAnte, Furfine, RogersVeraart, Rule
from finnet.stress.cleared import SIDES, Side
from finnet.stress.needs import ESTIMATE, Capital
from finnet.stress.phrases import (
    amount,
    between,
    chance,
    count,
    money as money,
    percent,
    rounded_up,
    some,
    stop,
)
from finnet.stress.study import Study
from finnet.stress.worst import WorstCase

NETWORK_FILES = (
    "This network is in worst_network.csv, where each row owes each column, and as a list in "
    "worst_debts.csv. To run it again, give the list as --exposures and worst_shock.csv as "
    "--shocks."
)
TOO_MANY_DEBTS = "That network has too many debts to write out."


def of_rule(rule: Rule) -> str:
    """What a rule says."""
    match rule:
        case EisenbergNoe(cost):
            more = f", plus a bankruptcy cost of {100 * cost:g}% of that" if cost else ""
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
    if row["contagion, most"] == 0:
        return "No loss passes between banks."
    shares = between(*(percent(row[f"share, {side}"]) for side in SIDES))
    return f"Losses through other banks are {shares} of all losses."


def of_scenario(study: Study, verdicts: pd.Series, row: pd.Series) -> list[str]:
    """Who fails in one named scenario, largest first."""
    fails_alone = study.fails_alone[study.names.index(str(row.name))]
    already = study.banks.names_of(study.starts_below & fails_alone)
    verdicts = verdicts.mask(verdicts.index.isin(already), "already")[list(study.real_banks)]
    whatever = "" if study.is_known else " whatever the network"
    unproven = "may fail, though we found no such network"
    verbs = {
        "already": ("was already below the minimum", "were already below the minimum"),
        "always": (f"fails{whatever}", f"fail{whatever}"),
        "shown": ("fails in some network that fits", "fail in some network that fits"),
        "open": (unproven, unproven),
        "never": (f"survives{whatever}", f"survive{whatever}"),
    }
    said = []
    for verdict, (one, several) in verbs.items():
        names = list(verdicts.index[verdicts == verdict])
        if len(names) == len(verdicts) > 1:
            everyone = "Both" if len(names) == 2 else f"All {len(names):,}"
            return [f"{everyone} banks {several}. {of_contagion(row)}"]
        if names:
            is_old_news = verdict in ("already", "never") and len(names) > 5
            listed = "" if is_old_news else f": {some(names)}"
            said.append(stop(count(len(names), "bank", one, several) + listed))
    return [*said, of_contagion(row)]


def of_sample(study: Study, row: pd.Series) -> list[str]:
    """How likely the targets are to fail, and how much of the loss is contagion."""
    certain, (_, found, bound) = study.probability.certain, study.riskiest
    event = f"that one of the target banks fails ({some(study.targets)})"
    if len(study.targets) == 1:
        event = f"that {study.targets[0]} fails"
    interval = (
        f"95% interval, from {count(study.size, 'scenario')}, is "
        f"{chance(found.low)} to {chance(found.high)}"
    )
    if certain.value == bound:
        whatever = "" if study.is_known else ", whatever the network"
        said = f"The chance {event} is {chance(bound)}{whatever}. Its {interval}."
    else:
        estimated = study.events[Side.ESTIMATE].mean()
        said = (
            f"The chance {event} is at least {chance(certain.value)}, "
            f"{chance(estimated)} in the estimate, and at most {chance(bound)}. The "
            f"worst network that we found gives {chance(found.value)}, and its {interval}."
        )
    return [said, of_contagion(row)]


def of_triggers(study: Study, table: pd.DataFrame) -> list[str]:
    """The worst trigger, and what the table leaves out."""
    tried, worst = table.dropna(), table.iloc[0]
    loss = between(*(amount(study, worst[f"loss_{side}"]) for side in SIDES))
    if tried["failures_most"].any():
        failures = between(*(f"{worst[f'failures_{side}']:,.0f}" for side in SIDES))
        dangerous = between(*(f"{(tried[f'failures_{side}'] > 0).sum():,}" for side in SIDES))
        said = [
            f"If {worst.name} alone fails, the number of banks that follow is "
            f"{failures}, and the others lose {loss}.",
            f"The number of banks whose failure brings down another is {dangerous}, out of "
            f"{len(tried):,}.",
        ]
    elif tried["loss_most"].any():
        said = [
            f"No bank's failure brings down another. That of {worst.name} costs the others most: "
            f"{loss}."
        ]
    else:
        said = ["No bank's failure costs another bank anything."]
    if study.starts_below.any():
        said.append(
            "Banks that start below the minimum are not counted as following. Any harm that they "
            "do with no shock at all is part of every row."
        )
    if len(tried) < len(table):
        said.append(
            f"Only the {len(tried):,} largest borrowers were tried, since all would take too long. "
            "The other rows of triggers.csv are blank."
        )
    return said


def of_worst_network(study: Study, overview: pd.DataFrame, worst: WorstCase | None) -> list[str]:
    """What the one worst network does, and how much worse another could be."""
    if study.is_known:
        return []
    if study.is_sample:
        return _of_riskiest(study, worst)
    if (overview["more, least"] == overview["more, most"]).all():
        return ["No network is worse than another for failures: the same number fail in all."]
    if study.together.row is None:
        said = ["We found no network in which more banks fail than must."]
    else:
        row = overview.iloc[study.together.row]
        found, most = int(row["more, found"]), int(row["more, most"])
        said = [
            f"In the worst network that we found for “{row.name}”, "
            f"{count(found, 'bank', 'fails', 'fail')} through others. "
            f"No network brings down more{f' than {most:,}' if found < most else ''}."
        ]
        if len(study.together.searched) > 1:
            said[0] += " That is where we found the network to make the most difference."
        if worst is None:
            said.append(TOO_MANY_DEBTS)
    if (overview["more, found"] < overview["more, most"]).any():
        said.append("A larger --effort may find a worse network, or lower the “at most”.")
    searched = len(study.together.searched)
    if searched < (overview["failures, least"] < overview["failures, most"]).sum():
        said.append(
            f"To save time, we searched in {count(searched, 'scenario')} only. In the others, the "
            "worst network found is the estimate."
        )
    return said


def _of_riskiest(study: Study, worst: WorstCase | None) -> list[str]:
    _, found, bound = study.riskiest
    if study.probability.certain.value == bound:
        return ["A target fails in the same scenarios in every network that fits."]
    gap = "No network gives more."
    if found.value < bound:
        gap = (
            f"No network gives more than {chance(bound)}. That leaves a gap of "
            f"{count(round((bound - found.value) * study.size), 'scenario')}, which a larger "
            "--effort may narrow."
        )
    said = [
        "The debts are the same whichever scenario comes about. In the worst network that we "
        f"found, a target fails in {chance(found.value)} of the scenarios. {gap}"
    ]
    if worst:
        said.append(f"A typical case is {worst.scenario}, in which {worst.target} is brought down.")
    elif found.value > study.probability.certain.value:
        said.append(TOO_MANY_DEBTS)
    return said


def of_files(study: Study, worst: WorstCase | None) -> str:
    """Where to find the network that is worst for a target."""
    if study.is_known:
        return "worst_network.csv holds the network, in which each row owes each column."
    if not study.outcome.each[Side.MOST][:, study.chosen].any():
        return "" if worst else "worst_network.csv holds one of the networks that fit."
    if worst:
        return "This network is in target_debts.csv, and its scenario in target_shock.csv."
    return NETWORK_FILES


def of_worst_case(study: Study, case: WorstCase) -> str:
    """What happens to a target in the network that is worst for it."""
    if not study.outcome.each[Side.MOST][:, study.chosen].any():
        anywhere = "" if study.is_known else ", in any network that fits"
        return f"No loss reaches a target through other banks{anywhere}."
    bank = case.banks.loc[case.target]
    margin = study.margin[study.banks.names.index(case.target)]
    start = f"can afford to lose {amount(study, margin)}"
    if margin <= 0:
        start = "has no capital to spare"
    fate = "fails" if bank["fails"] else "survives"
    if bank["alone"]:
        fate = "would fail even without that"
    where = "It" if study.is_known else "In the network that we found worst for this bank, it"
    direct, through = amount(study, bank["direct"]), amount(study, bank["through"])
    said = (
        f"Take {case.target}, in “{case.scenario}”. It {start}, and its direct loss is {direct}. "
        f"{where} loses {through} through other banks, and it {fate}."
    )
    if study.is_known:
        return said
    if bank["through"] >= (1 - 1e-6) * case.most:
        return f"{said} No network is worse for it."
    return f"{said} No network can cost it more than {amount(study, case.most)}."


def of_reporting(study: Study, reporting: pd.DataFrame) -> str:
    """Whose books would help most."""
    best, narrows = reporting.index[0], reporting["bracket narrows by"].iloc[0]
    tried = ""
    if len(reporting) < len(study.real_banks):
        tried = f", among the {count(len(reporting), 'bank')} that we tried"
    if narrows <= 1e-6:
        return f"No single bank's list of loans and debts would narrow the range of losses{tried}."
    return (
        f"Ask {best} what it has lent to each bank, and what it owes each. No other bank's answer "
        f"would help more{tried}. If it confirms the estimate, the banks' ranges of loss, added "
        f"up, narrow by {percent(narrows)}."
    )


def of_rules(study: Study, counts: pd.DataFrame) -> list[str]:
    """What explains the table of rules."""
    meanings = (of_rule(rule) for rule in study.rules.values())
    said = [f"{meaning[0].upper()}{meaning[1:]}." for meaning in meanings]
    if not study.is_known:
        said.append(
            "A range runs from the banks that fail whatever the network to all that are not ruled "
            "out one by one. No single network need bring all of those down, so a range can reach "
            "beyond the first table's “at most”, which is for banks that fail together."
        )
    if study.starts_below.any():
        said.append("The banks that start below the minimum are counted here.")
    if len(counts) < len(study.names):
        said.append(f"These {len(counts)} scenarios are spread from the mildest to the worst.")
    return said


def of_ranking(ranking: pd.DataFrame) -> list[str]:
    """Whom the figure of vulnerability leaves out."""
    bare = list(ranking.index[np.isinf(ranking["vulnerability"])])
    return [stop(f"Not drawn, having no capital to spare: {some(bare)}")] if bare else []


def of_capital(study: Study, capital: Capital) -> list[str]:
    """What the capital covers, and how it is split."""
    estimate = capital.by_bank[ESTIMATE]
    worst = estimate if study.is_known else capital.by_bank.iloc[:, -2]
    scope = (
        f"in {100 * capital.level:g}% of the scenarios" if study.is_sample else "in every scenario"
    )
    scope += "" if study.is_known else ", whatever the network"
    if not worst.any():
        return [f"The targets need no more capital: they all survive {scope}."]
    in_all = amount(study, sum(rounded_up(study, each) for each in worst))
    said = [f"With {in_all} more capital, the targets all survive {scope}."]
    if not study.is_known:
        in_all = amount(study, sum(rounded_up(study, each) for each in estimate))
        said[0] += f" In the estimate they need {in_all if estimate.any() else 'none'}."
    saving = 1 - capital.cheapest / worst.sum()
    if study.is_sample and saving > AGREEMENT:
        said.append(
            "Many ways of splitting it are nearly as cheap. Our rule is that the targets share the "
            "uncovered scenarios in proportion to their mean loss in the tail. The cheapest split "
            f"that we know for these scenarios costs {percent(saving)} less, but would change more "
            "with others."
        )
    if study.is_sample:
        said.append(f"Each ± is a standard error, from {count(capital.scenarios, 'scenario')}.")
    if lower := list(worst.index[worst < estimate * (1 - 1e-9)]):
        said.append(
            f"The share is lower in the worst case than in the estimate for {stop(some(lower))} "
            "That is no sign of safety. The promise is for the targets together. In the worst "
            "case other scenarios are left uncovered, and they include more of that bank's worst."
        )
    return said


def of_random_networks(study: Study, sampled: pd.DataFrame) -> list[str]:
    """The capital that random networks call for."""
    needed = sampled["risk capital"]
    if study.is_known or not needed.any():
        return []
    ends = dict.fromkeys([amount(study, needed.min()), amount(study, needed.max())])
    networks = count(len(sampled), "random network", "that fits", "that fit")
    return [f"For comparison, they need {' to '.join(ends)} in {networks}."]


def of_reverse_stress(study: Study, rates: pd.DataFrame) -> list[str]:
    """What the table of least losses leaves out."""
    if below := [study.banks.names[k] for k in study.chosen if study.starts_below[k]]:
        return [stop(f"It takes no loss, as a target starts below the minimum: {some(below)}")]
    said = []
    if (rates["worst case"] == 0).all():
        said.append("Other banks may bring a target down with no shock at all.")
    if len(rates) <= len(study.real_banks):
        tried = count(len(rates) - 1, "bank")
        said.append(f"We tried {tried} alone: the targets and the largest borrowers.")
    return said


def of_main_assumptions(study: Study) -> list[str]:
    """The assumptions that shape the answer most."""
    rule = f"The rule of contagion is {of_rule(study.rule)}."
    if study.minimum.any() and isinstance(study.rule, EisenbergNoe | ExAnte):
        rule += " Under it, falling below the minimum does not in itself cost creditors."
    said = [_of_knowledge(study), rule]
    if study.readings and "interbank_liabilities" not in study.readings[0].columns:
        said.append(
            "The file gives no interbank debts, so we assumed that each bank owes other banks, in "
            "all, as much as it has lent them."
        )
    if not study.is_real.all():
        said.append(
            "The interbank totals did not balance. An outside node, which never fails, holds the "
            "difference."
        )
    if study.limit is not None:
        said.append(_of_limit(study, study.limit))
    if study.fire_sales:
        said.append(
            "Banks sell assets in fire sales. What that costs counts as lost through others."
        )
    if study.risk_weighted_assets is not None:
        said.append("Risk weights are held fixed: no loss changes a bank's risk-weighted assets.")
    return said


def _of_limit(study: Study, limit: float) -> str:
    said = f"No unreported loan exceeds {100 * limit:,g}% of its lender's equity."
    if _share_reported(study) > 1 - AGREEMENT:
        return f"{said} All loans are reported, so that changes nothing."
    chosen = check.positions(study.lenders, study.banks.names, "lenders", empty=True)
    limited = [study.banks.names[k] for k in chosen]
    spared = [name for name in study.real_banks if name not in limited]
    if not spared:
        return said
    if 0 < len(limited) < len(spared):
        return stop(f"{said} That holds only for {some(limited)}")
    return stop(f"{said} That does not hold for {some(spared)}")


def _share_reported(study: Study) -> float:
    """Of all the money that banks owe each other."""
    owed = study.banks.interbank_liabilities.sum()
    return float(study.bracket.plausible.information.amounts().sum() / owed) if owed else 1.0


def _of_knowledge(study: Study) -> str:
    if study.is_known:
        return "The network is known: the files settle every debt between the banks."
    if not (share := _share_reported(study)):
        return "Who has lent to whom is unknown. We have only each bank's totals."
    return (
        f"Who has lent to whom is known for {percent(share)} of the money that banks owe each "
        "other. For the rest, we have each bank's totals."
    )


def of_assumptions(study: Study, sampled: pd.DataFrame, density: float) -> list[str]:
    """All that the results rest on."""
    said = [
        _of_scenarios(study),
        f"A bank fails when its equity falls below {study.minimum_is}. There are no runs, "
        "collateral or rescues.",
        *of_main_assumptions(study),
    ]
    if not study.is_known:
        given = ", and it has the exposures that were given" if study.exposures else ""
        said += [
            f"A network fits if every bank owes and has lent just what its books say{given}. The "
            "least and the most are proven for all such networks, though no one network need reach "
            "them. Banks that fail in some network need not fail in the same one.",
            "The estimate spreads the unknown debts as evenly as it can (by maximum entropy).",
            _of_sampling(sampled, density),
        ]
    if sales := study.fire_sales:
        if_all_sold = np.sort(sales.impact * np.sqrt(sales.holdings.sum(axis=0)))
        falls = " or ".join(dict.fromkeys(map(percent, if_all_sold)))
        said.append(
            f"A bank sells holdings when its assets exceed {sales.max_leverage:g} times its "
            f"equity. If all of an asset were sold, its price would fall by {falls}; for less, by "
            "the square root of the share sold."
        )
    else:
        said.append("There are no fire sales. Give --holdings to add them.")
    return said


def _of_scenarios(study: Study) -> str:
    if law := study.random:
        return (
            f"The {count(study.size, 'scenario', 'is', 'are')} illustrative. Each bank loses a "
            f"lognormal share of its external assets, with median {100 * law.median:g}%, σ = "
            f"{law.sigma:g} and correlation {law.correlation:g} through one common factor. The "
            f"seed is {law.seed}."
        )
    if study.is_named:
        return "The scenarios are named cases, and get no probabilities. --treat-as changes that."
    return (
        "The scenarios are taken to be independent and equally likely, as they are in any file of "
        "100 rows or more, or of 1,000 if its rows have names. --treat-as changes that."
    )


def _of_sampling(sampled: pd.DataFrame, density: float) -> str:
    if sampled.empty:
        return "No random networks were drawn: for this system that is too much work."
    said = (
        f"For comparison we drew {count(len(sampled), 'random network')}, from a law that gives "
        f"each possible debt a chance of {100 * density:g}% to exist."
    )
    is_too_close = sampled.attrs["sweeps"] < 30  # half of what makes them nearly independent
    return f"{said} They lie too close together to be independent." if is_too_close else said
