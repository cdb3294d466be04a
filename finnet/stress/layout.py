"""The report's tables as its reader sees them: text, under plain headings.

Where the network is known, a range shrinks to one column. The CSV files keep every column.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from finnet.stress import phrases
from finnet.stress.needs import ESTIMATE, INFORMED, TOTALS_ONLY, Capital
from finnet.stress.study import Study
from finnet.stress.worst import WorstCase

#: The rows of a table that is in view, and of one that the reader unfolds.
IN_VIEW, FOLDED = 12, 300
Columns = dict[tuple[str, str], pd.Series]
Form = str | Callable[[float], str]
_MEANINGS = {
    "fails through others": "“Fails through others” holds in every network that fits.",
    "fails in some network": "“Fails in some network” means that we found such a network.",
    "not ruled out": "“Not ruled out” means that we could neither find nor exclude a failure.",
}


class Table(NamedTuple):
    """One of several tables, with its title."""

    text: pd.DataFrame
    title: str
    is_folded: bool = False


def _text(numbers: pd.Series, form: Form) -> pd.Series:
    write = form.format if isinstance(form, str) else form
    return numbers.map(write, na_action="ignore").astype(object).where(numbers.notna(), "–")


def _frame(columns: Columns) -> pd.DataFrame:
    """A table under two rows of headings, or under one if the second would be empty."""
    table = pd.DataFrame(columns).rename_axis(None)
    return table if any(lower for _, lower in columns) else table.droplevel(1, axis=1)


def _range(study: Study, heading: str, table: pd.DataFrame, prefix: str, form: Form) -> Columns:
    """The columns whose names are a prefix and a side."""
    sides = {"at least": "least", "estimate": "estimate", "at most": "most"}
    sides = {"": "estimate"} if study.is_known else sides
    return {(heading, label): _text(table[prefix + side], form) for label, side in sides.items()}


def _capital(study: Study, table: pd.DataFrame) -> Columns:
    """Any capital ratio, and the margin over the minimum, before and after."""
    heading = "margin over the minimum" if study.minimum.any() else "capital"
    groups = [(heading, "margin_before", "margin", phrases.money(study))]
    if study.risk_weighted_assets is not None:
        groups.insert(0, ("capital ratio", "ratio_before", "ratio_after", "{:z.1%}"))
    columns = {}
    for heading, before, after, form in groups:
        columns[heading, "before"] = _text(table[before], form)
        columns[heading, "after"] = _text(table[after], form)
        if not study.is_known:
            columns[heading, "at worst"] = _text(table[f"{after}_at_worst"], form)
    return columns


def scenarios_in_full(study: Study) -> list[str]:
    """The named scenarios that the page gives in full, the worst first."""

    def harm(row: int) -> tuple[float, ...]:
        least, estimate, most = study.fails[:, row].sum(axis=1)
        return estimate, most, least, study.shocks[row].clip(0).sum()

    return [study.names[row] for row in sorted(study.in_full, key=harm, reverse=True)]


def results(study: Study, overview: pd.DataFrame) -> pd.DataFrame:
    """The first screen's table: how many banks fail, and what is lost."""
    money, number = phrases.money(study), "{:,.0f}" if study.is_named else "{:,.2f}"
    table = overview if study.is_sample else overview.loc[scenarios_in_full(study)]
    columns = {("banks that fail directly", ""): _text(table["fail directly"], number)}
    columns |= _range(study, "more that fail through others", table, "more, ", number)
    columns["direct loss", ""] = _text(table["direct"], money)
    columns |= _range(study, "total loss", table, "total, ", money)
    return (
        _frame(columns) if study.is_named else _frame(columns).set_axis(["mean of the scenarios"])
    )


def _some_and_all(text: pd.DataFrame, at_risk: pd.Series, order: str) -> Iterator[Table]:
    """A short table whole. Of a long one, the banks at risk, and then all under a fold."""
    if len(text) <= IN_VIEW:
        yield Table(text, "")
        return
    if number := at_risk.sum():
        cut = f"The {IN_VIEW} {order} of the {number:,}" if number > IN_VIEW else "The"
        yield Table(text[at_risk].iloc[:IN_VIEW], f"{cut} banks that fail or may fail")
    if len(text) <= FOLDED:
        yield Table(text, f"All {len(text)} banks", is_folded=True)


def banks_in_scenario(study: Study, verdicts: pd.DataFrame) -> Iterator[Table]:
    """From one scenario's rows of :func:`finnet.stress.scenarios`."""
    table, money = verdicts.loc[list(study.real_banks)], phrases.money(study)
    columns = {("outcome", ""): table["outcome"]} | _capital(study, table)
    columns["direct loss", ""] = _text(table["direct"], money)
    columns |= _range(study, "loss through others", table, "", money)
    return _some_and_all(_frame(columns), table["fails"] != "never", "largest")


def banks_in_sample(study: Study, chances: pd.DataFrame) -> Iterator[Table]:
    """From :func:`finnet.stress.chances`."""
    table = chances.sort_values(["chance_estimate", "chance_most"], ascending=False, kind="stable")
    columns = _range(study, "chance of failing", table, "chance_", phrases.chance)
    columns |= _capital(study, table)
    return _some_and_all(_frame(columns), table["chance_most"] > 0, "likeliest")


def key_to_banks(study: Study, verdicts: pd.DataFrame) -> str:
    """What stands above the tables of banks."""
    said = []
    if study.minimum.any():
        said.append("A bank's margin is its equity less its minimum. Below zero, it has failed.")
    if study.risk_weighted_assets is not None:
        said.append("A bank's capital ratio is its equity over its risk-weighted assets.")
    if not study.is_known:
        said.append("“After” is for the estimate, and no network leaves less than “at worst”.")
        outcomes = set(verdicts["outcome"])
        said += [meaning for outcome, meaning in _MEANINGS.items() if outcome in outcomes]
    if study.is_named:
        return " ".join([*said, "scenarios.csv has every bank in every scenario."])
    said.append("The capital left is a mean over the scenarios. chances.csv has every bank.")
    return " ".join(said)


def triggers(study: Study, table: pd.DataFrame) -> Table:
    """From :func:`finnet.stress.triggers`."""
    rows = table.dropna().iloc[:FOLDED]
    columns = _range(study, "others that fail", rows, "failures_", "{:,.0f}")
    columns |= _range(study, "what the others lose", rows, "loss_", phrases.money(study))
    whom = "each bank" if len(rows) == len(table) else f"{len(rows):,} of the {len(table):,} banks"
    return Table(_frame(columns), f"The figures for {whom}", is_folded=len(rows) > IN_VIEW)


def worst_networks(study: Study, overview: pd.DataFrame, worst: WorstCase | None) -> list[Table]:
    """How near the worst networks come to their bounds, and the loans that do the harm."""
    tables = []
    table = overview.loc[scenarios_in_full(study)]
    if len(table) > 1 and (table["more, least"] < table["more, most"]).any():
        sides = {"least": "at least", "found": "in the worst network found", "most": "at most"}
        columns = {(label, ""): _text(table[f"more, {x}"], "{:,}") for x, label in sides.items()}
        tables.append(Table(_frame(columns), "Banks that fail through others, in one network"))
    if worst is not None and len(worst.loans):
        loans, money = worst.loans.iloc[:IN_VIEW], phrases.money(study)
        amounts = {"equity": "its equity", "amount": "the loan", "loss": "lost on it"}
        text = loans[list(amounts)].map(money.format).rename(columns=amounts)
        text.insert(0, "has lent to", loans["debtor"])
        text.index = [f"{k}. {name}" for k, name in enumerate(loans["lender"], 1)]
        title = f"The costliest loans of the banks brought down in “{worst.scenario}”"
        tables.append(Table(text, title))
    return tables


def reporting(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """From :func:`finnet.stress.reporting`."""
    narrows = table["bracket narrows by"].iloc[:8]
    return _frame({("the range narrows by", ""): narrows.map(phrases.percent)})


def rules(study: Study, counts: pd.DataFrame) -> pd.DataFrame:
    """From :func:`finnet.stress.by_rule`."""
    text = counts.map("{:,}".format if study.is_named else "{:,.2f}".format)
    least, most = (text.xs(side, axis=1, level=1) for side in ("least", "most"))
    return least.where(least == most, least + " to " + most)


def capital(study: Study, found: Capital) -> pd.DataFrame:
    """From :func:`finnet.stress.capital`."""
    headings = {ESTIMATE: "in the estimate", TOTALS_ONLY: "whatever the network"}
    if study.is_known:
        headings = {ESTIMATE: "more capital"}
    elif study.knows_more_than_totals:
        headings |= {INFORMED: "whatever the network", TOTALS_ONLY: "if only totals were known"}
    money = phrases.money(study).format
    text = found.by_bank.map(lambda needed: money(phrases.rounded_up(study, needed)))
    if study.is_sample:
        text += " ± " + found.error.map(money)
    order = [view for view in (ESTIMATE, INFORMED, TOTALS_ONLY) if view in headings]
    return text[order].rename(columns=headings)


def reverse_stress(study: Study, rates: pd.DataFrame) -> pd.DataFrame:
    """From :func:`finnet.stress.reverse_stress`."""
    views = {"worst case": "at least, in any network", "maximum entropy": "in the estimate"}
    views = {"maximum entropy": "smallest loss"} if study.is_known else views
    return _frame({(label, ""): _text(rates[x].iloc[:8], "{:.2%}") for x, label in views.items()})


def balance_sheets(study: Study, books: pd.DataFrame) -> Table:
    """From :attr:`finnet.stress.Study.books`."""
    books = books[study.is_real]
    rows, columns = books.iloc[:FOLDED], {}
    for name in books:
        form = "{:z.1%}" if name == "capital_ratio" else phrases.money(study)
        columns[name.replace("_", " ").replace("risk ", "risk-"), ""] = _text(rows[name], form)
    title = "The balance sheets"
    if len(books) > FOLDED:
        title += f": the first {FOLDED} of {len(books):,}; banks.csv has all"
    return Table(_frame(columns), title, is_folded=len(books) > IN_VIEW)
