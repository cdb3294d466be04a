"""The identities that balance sheets must obey, each alone and all together."""

from collections.abc import Mapping

import numpy as np

from finnet._inputs import AGREEMENT, Floats
from finnet.network import OUTSIDE
from finnet.tables.table import Table

_AMOUNTS = ("total_assets", "equity", "interbank_assets", "interbank_liabilities")


def balance(
    table: Table,
    names: list[str],
    amounts: dict[str, Floats],
    titles: Mapping[str, str],
    outside: bool,
) -> None:
    """Make all debts equal all loans, in place: by an outside node, or within the rounding."""
    lent, owed = amounts["interbank_assets"].sum(), amounts["interbank_liabilities"].sum()
    gap = abs(lent - owed)
    if gap <= AGREEMENT * owed:
        return
    sums = (
        f"{titles['interbank_assets']!r} adds up to {lent:,.12g} and "
        f"{titles['interbank_liabilities']!r} to {owed:,.12g}"
    )
    if outside:
        sheet = [100 * gap, 90 * gap, max(owed - lent, 0), max(lent - owed, 0)]
        node = dict(zip(_AMOUNTS, sheet, strict=True))
        for field in amounts:
            amounts[field] = np.append(amounts[field], node.get(field, 0))
        names.append(OUTSIDE)
        table.sheet.note(f"{sums}. The difference went to a node called {OUTSIDE}.")
    elif gap < min(table.step * len(names), 0.005 * owed):
        larger = "interbank_assets" if lent > owed else "interbank_liabilities"
        amounts[larger] = amounts[larger] * min(lent, owed) / max(lent, owed)
        table.sheet.warn(f"{sums}. Rounding explains the gap, so it was spread over the larger.")
    else:
        raise table.sheet.error(
            f"the interbank totals don't balance: {sums}. Correct them, or put the difference on "
            "an outside node (--outside)."
        )


def check_rows(
    table: Table, names: list[str], amounts: Mapping[str, Floats], titles: Mapping[str, str]
) -> None:
    assets, equity, lent, owed = (amounts[field] for field in _AMOUNTS)
    same = " (It is taken to owe banks what it has lent them.)" if owed is lent else ""
    rules = [
        ("total_assets", assets <= 0, "must have positive total assets"),
        ("interbank_assets", lent < 0, "cannot have lent a negative amount"),
        ("interbank_liabilities", owed < 0, "cannot owe a negative amount"),
        ("equity", equity > assets, "has more equity than total assets"),
        ("interbank_assets", lent > assets, "has lent more than it owns in total assets"),
        (
            "interbank_liabilities",
            owed > (assets - equity) * (1 + AGREEMENT),
            f"owes banks more than its total assets less equity{same}",
        ),
    ]
    for field, broken, problem in rules:
        for k in np.flatnonzero(broken):
            raise table.sheet.error(
                f"{names[k]!r} {problem}; the cell holds {amounts[field][k]:,.12g}. Check the "
                "amounts and their units, or remove the row.",
                table.rows[k],
                titles[field],
            )
