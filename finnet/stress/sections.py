"""The parts of a report's page, a function each. The command and the notebook both show these."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from finnet.notebook.recorder import Recorder
from finnet.stress import figures, layout, opening, phrases, words
from finnet.stress.analysis import Analysis
from finnet.stress.cleared import SIDES, Side
from finnet.stress.needs import ESTIMATE, INFORMED, TOTALS_ONLY
from finnet.stress.phrases import amount, between, chance, count, money, some, stop
from finnet.stress.study import Study

_NETWORK_FILES = (
    "This network is in worst_network.csv, where each row owes each column, and as a list in "
    "worst_debts.csv. To run it again, give the list as --exposures and worst_shock.csv as "
    "--shocks."
)
_TOO_MANY_DEBTS = "That network has too many debts to write out."
_MEANINGS = {
    "fails through others": "“Fails through others” holds in every network that fits.",
    "fails in some network": "“Fails in some network” means that we found such a network.",
    "not ruled out": "“Not ruled out” means that we could neither find nor exclude a failure.",
}


def draw(name: str, found: Analysis, new: Callable[[], Figure]) -> str:
    """Draw a part's figure, if it has one, on a `new` one. Returns the key to numbered banks."""
    study = found.study
    if name == "bank_by_bank" and study.is_named:
        return figures.verdicts(new(), found.verdicts.loc[layout.scenarios_in_full(study)])
    if name == "triggers":
        return figures.triggers(new(), found.triggers)
    if name == "ranking" and (study.margin > 0).any():
        return figures.ranking(new(), found.ranking, harm=False)
    if name == "chain" and len(found.case.chain):
        return figures.chain(new(), found.case)
    if name == "chance" and study.is_sample and not study.is_known:
        figures.probabilities(new(), found.summary, found.sampled)
    return ""


def bank_by_bank(page: Recorder, found: Analysis) -> None:
    """What becomes of each bank: in each named scenario, or over a sample."""
    study, said = found.study, []
    if study.minimum.any():
        said.append("A bank's margin is its equity less its minimum. Below zero, it has failed.")
    if study.risk_weighted_assets is not None:
        said.append("A bank's capital ratio is its equity over its risk-weighted assets.")
    if not study.is_known:
        said.append("“After” is for the estimate, and no network leaves less than “at worst”.")
        outcomes = set(found.verdicts["outcome"])
        said += [meaning for outcome, meaning in _MEANINGS.items() if outcome in outcomes]
    if study.is_sample:
        said.append("The capital left is a mean over the scenarios. chances.csv has every bank.")
        page.say(" ".join(said))
        order = ["chance_estimate", "chance_most"]
        table = found.chances.sort_values(order, ascending=False, kind="stable")
        columns = layout.sides(study, "chance of failing", table, "chance_", chance)
        columns |= layout.capital(study, table)
        layout.show_banks(page, layout.frame(columns), table["chance_most"] > 0, "likeliest")
        return
    page.say(" ".join([*said, "scenarios.csv has every bank in every scenario."]))
    for name in layout.scenarios_in_full(study):
        table = found.verdicts.loc[name].loc[list(study.real_banks)]
        page.say(*words.of_scenario(study, table["fails"], found.overview.loc[name]), title=name)
        columns = {("outcome", ""): table["outcome"]} | layout.capital(study, table)
        columns["direct loss", ""] = layout.text(table["direct"], money(study))
        columns |= layout.sides(study, "loss through others", table, "", money(study))
        layout.show_banks(page, layout.frame(columns), table["fails"] != "never", "largest")


def triggers(page: Recorder, found: Analysis) -> None:
    """What follows if one bank alone fails."""
    study, table = found.study, found.triggers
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
        costliest = f"That of {worst.name} costs the others most: {loss}."
        said = [f"No bank's failure brings down another. {costliest}"]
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
    page.say(*said)

    rows = tried.iloc[: layout.FOLDED]
    columns = layout.sides(study, "others that fail", rows, "failures_", "{:,.0f}")
    columns |= layout.sides(study, "what the others lose", rows, "loss_", money(study))
    whom = "each bank" if len(rows) == len(table) else f"{len(rows):,} of the {len(table):,} banks"
    is_long = len(rows) > layout.IN_VIEW
    page.show(layout.frame(columns), title=f"The figures for {whom}", fold=is_long)


def worst_network(page: Recorder, found: Analysis) -> None:
    """What the one worst network does, how much worse another could be, and its worst loans."""
    study, worst = found.study, found.worst
    if not study.is_known:
        (_riskiest if study.is_sample else _most_failures)(page, study, found)
    table = found.overview.loc[layout.scenarios_in_full(study)]
    if len(table) > 1 and (table["more, least"] < table["more, most"]).any():
        labels = {"least": "at least", "found": "in the worst network found", "most": "at most"}
        text = pd.DataFrame({label: table[f"more, {x}"] for x, label in labels.items()})
        page.show(text.map("{:,}".format), title="Banks that fail through others, in one network")
    if worst and len(loans := worst.loans.iloc[: layout.IN_VIEW]):
        amounts = {"equity": "its equity", "amount": "the loan", "loss": "lost on it"}
        text = loans[list(amounts)].map(money(study).format).rename(columns=amounts)
        text.insert(0, "has lent to", loans["debtor"])
        text.index = [f"{k}. {name}" for k, name in enumerate(loans["lender"], 1)]
        title = f"The costliest loans of the banks brought down in “{worst.scenario}”"
        page.show(text, title=title)
    page.say(_NETWORK_FILES if worst else "")


def _most_failures(page: Recorder, study: Study, found: Analysis) -> None:
    overview, searched = found.overview, len(study.together.searched)
    if (overview["more, least"] == overview["more, most"]).all():
        page.say("No network is worse than another for failures: the same number fail in all.")
        return
    if study.together.row is None:
        page.say("We found no network in which more banks fail than must.")
    else:
        row = overview.iloc[study.together.row]
        reached, most = int(row["more, found"]), int(row["more, most"])
        page.say(
            f"In the worst network that we found for “{row.name}”, "
            f"{count(reached, 'bank', 'fails', 'fail')} through others. "
            f"No network brings down more{f' than {most:,}' if reached < most else ''}."
            + " That is where we found the network to make the most difference."
            * (searched > 1)
        )
        page.say("" if found.worst else _TOO_MANY_DEBTS)
    if (overview["more, found"] < overview["more, most"]).any():
        page.say("A larger --effort may find a worse network, or lower the “at most”.")
    if searched < (overview["failures, least"] < overview["failures, most"]).sum():
        page.say(
            f"To save time, we searched in {count(searched, 'scenario')} only. In the others, the "
            "worst network found is the estimate."
        )


def _riskiest(page: Recorder, study: Study, found: Analysis) -> None:
    (_, reached, bound), worst = study.riskiest, found.worst
    if study.probability.certain.value == bound:
        page.say("A target fails in the same scenarios in every network that fits.")
        return
    gap = "No network gives more."
    if reached.value < bound:
        gap = (
            f"No network gives more than {chance(bound)}. That leaves a gap of "
            f"{count(round((bound - reached.value) * study.size), 'scenario')}, which a larger "
            "--effort may narrow."
        )
    page.say(
        "The debts are the same whichever scenario comes about. In the worst network that we "
        f"found, a target fails in {chance(reached.value)} of the scenarios. {gap}"
    )
    if worst:
        page.say(f"A typical case is {worst.scenario}, in which {worst.target} is brought down.")
    elif reached.value > study.probability.certain.value:
        page.say(_TOO_MANY_DEBTS)


def reporting(page: Recorder, found: Analysis) -> None:
    """Whose books would help most."""
    narrows = found.reporting["bracket narrows by"].iloc[:8]
    if narrows.iloc[0] > 1e-6:
        page.show(narrows.map(phrases.percent).to_frame("the range narrows by"))
    elif not found.study.is_known:
        page.say(words.of_reporting(found.study, found.reporting))


def rules(page: Recorder, found: Analysis) -> None:
    """How many banks fail under each rule."""
    study = found.study
    said = [f"{text[0].upper()}{text[1:]}." for text in map(words.of_rule, study.rules.values())]
    if not study.is_known:
        said.append(
            "A range runs from the banks that fail whatever the network to all that are not ruled "
            "out one by one. No single network need bring all of those down, so a range can reach "
            "beyond the first table's “at most”, which is for banks that fail together."
        )
    if study.starts_below.any():
        said.append("The banks that start below the minimum are counted here.")
    if (number := len(found.counts)) < len(study.names):
        said.append(f"These {number} scenarios are spread from the mildest to the worst.")
    page.say(*said)
    text = found.counts.map("{:,}".format if study.is_named else "{:,.2f}".format)
    least, most = (text.xs(side, axis=1, level=1) for side in ("least", "most"))
    page.show(least.where(least == most, least + " to " + most))


def ranking(page: Recorder, found: Analysis) -> None:
    """Whom the figure of vulnerability leaves out."""
    if bare := list(found.ranking.index[np.isinf(found.ranking["vulnerability"])]):
        page.say(stop(f"Not drawn, having no capital to spare: {some(bare)}"))


def targets(page: Recorder, found: Analysis) -> None:
    """What happens to one of them in the network that is worst for it."""
    page.say(stop(f"The targets: {some(found.study.targets)}"))
    page.say(words.of_worst_case(found.study, found.case))


def chain(page: Recorder, found: Analysis) -> None:
    """Where to find that network."""
    study = found.study
    if study.is_known:
        page.say("worst_network.csv holds the network, in which each row owes each column.")
    elif not study.outcome.each[Side.MOST][:, study.chosen].any():
        page.say("" if found.worst else "worst_network.csv holds one of the networks that fit.")
    elif found.worst:
        page.say("This network is in target_debts.csv, and its scenario in target_shock.csv.")
    else:
        page.say(_NETWORK_FILES)


def capital(page: Recorder, found: Analysis) -> None:
    """What the targets need under each view of the network, and in random networks."""
    study, needed, form = found.study, found.capital, money(found.study).format
    for paragraph in words.of_capital(study, needed):
        page.say(paragraph)
    headings = {ESTIMATE: "in the estimate", TOTALS_ONLY: "whatever the network"}
    if study.is_known:
        headings = {ESTIMATE: "more capital"}
    elif study.knows_more_than_totals:
        headings |= {INFORMED: "whatever the network", TOTALS_ONLY: "if only totals were known"}
    text = needed.by_bank.map(lambda each: form(phrases.rounded_up(study, each)))
    if study.is_sample:
        text += " ± " + needed.error.map(form)
    if needed.by_bank.any(axis=None):
        order = [view for view in (ESTIMATE, INFORMED, TOTALS_ONLY) if view in headings]
        page.show(text[order].rename(columns=headings))
    if not study.is_known and (drawn := found.sampled["risk capital"]).any():
        ends = dict.fromkeys([amount(study, drawn.min()), amount(study, drawn.max())])
        networks = count(len(drawn), "random network", "that fits", "that fit")
        page.say(f"For comparison, they need {' to '.join(ends)} in {networks}.")


def reverse_stress(page: Recorder, found: Analysis) -> None:
    """The least losses that bring a target down."""
    study, rates, said = found.study, found.rates, []
    if below := [study.banks.names[k] for k in study.chosen if study.starts_below[k]]:
        page.say(stop(f"It takes no loss, as a target starts below the minimum: {some(below)}"))
        return
    if (rates["worst case"] == 0).all():
        said.append("Other banks may bring a target down with no shock at all.")
    if len(rates) <= len(study.real_banks):
        tried = count(len(rates) - 1, "bank")
        said.append(f"We tried {tried} alone: the targets and the largest borrowers.")
    page.say(*said)
    views = {"worst case": "at least, in any network", "maximum entropy": "in the estimate"}
    views = {"maximum entropy": "smallest loss"} if study.is_known else views
    page.show(rates[list(views)].iloc[:8].apply(layout.text, form="{:.2%}").rename(columns=views))


def assumptions(page: Recorder, found: Analysis) -> None:
    """What was read, what is assumed, what the analyses warned of, and the balance sheets."""
    study, density = found.study, found.options.density
    for reading in study.readings:
        page.say(*reading.sentences(), title=reading.file)
    page.say(*words.of_assumptions(study, found.sampled, density), title="Assumptions")
    page.say(*phrases.one_of_each(found.cautions), title="Cautions")
    books, columns, title = study.books[study.is_real], {}, "The balance sheets"
    for name, amounts in books.iloc[: layout.FOLDED].items():
        form = "{:z.1%}" if name == "capital_ratio" else money(study)
        columns[name.replace("_", " ").replace("risk ", "risk-"), ""] = layout.text(amounts, form)
    if len(books) > layout.FOLDED:
        title += f": the first {layout.FOLDED} of {len(books):,}; banks.csv has all"
    page.show(layout.frame(columns), title=title, fold=len(books) > layout.IN_VIEW)


#: In the order of the page.
PARTS = (
    opening.scope, opening.warnings, opening.first_screen, bank_by_bank, triggers, worst_network,
    reporting, rules, ranking, targets, chain, capital, reverse_stress, assumptions,
)  # fmt: skip
