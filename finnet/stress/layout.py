"""Columns of the report's tables as its reader sees them: text, under plain headings.

Where the network is known, a range shrinks to one column. The CSV files keep every column.
"""

from collections.abc import Callable

import pandas as pd

from finnet.notebook.recorder import Recorder
from finnet.stress import phrases
from finnet.stress.study import Study

#: The rows of a table that is in view, and of one that the reader unfolds.
IN_VIEW, FOLDED = 12, 300
#: Each by its upper heading and its lower one.
Columns = dict[tuple[str, str], pd.Series]
Form = str | Callable[[float], str]


def text(numbers: pd.Series, form: Form) -> pd.Series:
    """Numbers in a format, with a dash for each that is missing."""
    write = form.format if isinstance(form, str) else form
    return numbers.map(write, na_action="ignore").astype(object).where(numbers.notna(), "–")


def frame(columns: Columns) -> pd.DataFrame:
    """A table under two rows of headings, or under one if the second would be empty."""
    table = pd.DataFrame(columns).rename_axis(None)
    return table if any(lower for _, lower in columns) else table.droplevel(1, axis=1)


def sides(study: Study, heading: str, table: pd.DataFrame, prefix: str, form: Form) -> Columns:
    """The columns whose names are a prefix and a side."""
    labels = {"at least": "least", "estimate": "estimate", "at most": "most"}
    labels = {"": "estimate"} if study.is_known else labels
    return {(heading, label): text(table[prefix + side], form) for label, side in labels.items()}


def capital(study: Study, table: pd.DataFrame) -> Columns:
    """Any capital ratio, and the margin over the minimum, before and after."""
    heading = "margin over the minimum" if study.minimum.any() else "capital"
    groups = [(heading, "margin_before", "margin", phrases.money(study))]
    if study.risk_weighted_assets is not None:
        groups.insert(0, ("capital ratio", "ratio_before", "ratio_after", "{:z.1%}"))
    columns = {}
    for heading, before, after, form in groups:
        columns[heading, "before"] = text(table[before], form)
        columns[heading, "after"] = text(table[after], form)
        if not study.is_known:
            columns[heading, "at worst"] = text(table[f"{after}_at_worst"], form)
    return columns


def scenarios_in_full(study: Study) -> list[str]:
    """The named scenarios that the page gives in full, the worst first."""

    def harm(row: int) -> tuple[float, ...]:
        least, estimate, most = study.fails[:, row].sum(axis=1)
        return estimate, most, least, study.shocks[row].clip(0).sum()

    return [study.names[row] for row in sorted(study.in_full, key=harm, reverse=True)]


def show_banks(page: Recorder, table: pd.DataFrame, at_risk: pd.Series, order: str) -> None:
    """A short table whole. Of a long one, the banks at risk, and then all under a fold."""
    if len(table) <= IN_VIEW:
        page.show(table)
    elif number := at_risk.sum():
        cut = f"The {IN_VIEW} {order} of the {number:,}" if number > IN_VIEW else "The"
        page.show(table[at_risk].iloc[:IN_VIEW], title=f"{cut} banks that fail or may fail")
    if IN_VIEW < len(table) <= FOLDED:
        page.show(table, title=f"All {len(table)} banks", fold=True)
