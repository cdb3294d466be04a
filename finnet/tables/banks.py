"""Read a table of balance sheets."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from finnet._inputs import AGREEMENT, FinnetWarning, Floats
from finnet.network import Banks
from finnet.tables.headers import Columns, Header, find_header
from finnet.tables.numbers import read_numbers
from finnet.tables.sheet import Sheet, read_sheets

MOST_BANKS = 5_000
#: The name of the node that takes up an imbalance.
OUTSIDE = "(outside)"
FIELDS = {
    "name": (
        "name, bank, bank name, banks, institution, institution name, entity, code, bank code, "
        "id, bank id, lei, lei code, ticker"
    ),
    "total_assets": (
        "total assets, assets, total asset, assets total, balance sheet total, total balance "
        "sheet, ta, bilanzsumme"
    ),
    "equity": (
        "equity, total equity, capital, total capital, equity capital, book equity, net worth, "
        "own funds, shareholders equity, cet1, cet1 capital, common equity tier 1, common "
        "equity tier 1 capital, tier 1, tier 1 capital, eigenkapital"
    ),
    "interbank_assets": (
        "interbank assets, total interbank assets, interbank lending, interbank loans, "
        "interbank claims, interbank exposure, interbank exposures, loans to banks, claims on "
        "banks, loans and advances to banks, due from banks, exposure to institutions, "
        "exposures to institutions, ead, ib assets"
    ),
    "interbank_liabilities": (
        "interbank liabilities, total interbank liabilities, interbank borrowing, interbank "
        "debt, interbank debts, interbank deposits, deposits from banks, deposits by banks, due"
        " to banks, liabilities to banks, ib liabilities"
    ),
}


def read_banks(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    outside: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Banks:
    """Balance sheets from a CSV, TSV or xlsx file, a row a bank.

    Parameters
    ----------
    columns : dict, optional
        The header of any of ``name``, ``total_assets``, ``equity``, ``interbank_assets`` and
        ``interbank_liabilities`` that is not recognised. The last column may be absent.
    outside : bool
        If interbank assets and liabilities add up differently, give the difference to a safe
        node named ``"(outside)"``.
    decimal, encoding, sheet : str, optional
        For files in which these are in doubt.

    Examples
    --------
    >>> from finnet.datasets import example_file
    >>> read_banks(example_file("banks")).largest(2)
    ('Alder Bank', 'Birch Bank')
    """
    fields = Columns(FIELDS, columns)
    table, top = find_header(read_sheets(path, encoding, sheet), fields.score)
    where = fields.locate(table, top, ["total_assets", "equity", "interbank_assets"], any_of="name")
    rows, headers = table.body(top), dict(enumerate(table.texts(top)))
    if len(rows) > MOST_BANKS:
        raise table.error(f"it has {len(rows):,} banks, more than the limit of {MOST_BANKS:,}")
    for column, header in headers.items():
        if "interbank_liabilities" not in where and column not in where.values():
            _refuse_lookalike(table, top, header)
    name_column = where.pop("name") if "name" in where else _unnamed(table, top, rows, where)
    names = _names(table, rows, name_column, headers[name_column] or "name")

    cells = ((row, column, table.cell(row, column)) for row in rows for column in where.values())
    values = np.reshape(read_numbers(table, cells, headers, decimal), (len(rows), -1))
    titles = {field: headers[column] for field, column in where.items()}
    values = values * _common_unit(table, top, list(titles.values()))
    amounts = dict(zip(where, values.T, strict=True))
    amounts.setdefault("interbank_liabilities", amounts["interbank_assets"])
    titles.setdefault("interbank_liabilities", titles["interbank_assets"])
    _check_rows(table, rows, names, amounts, titles)

    lent, owed = amounts["interbank_assets"].sum(), amounts["interbank_liabilities"].sum()
    if abs(lent - owed) > AGREEMENT * owed:
        if not outside:
            raise table.error(
                f"the interbank totals don't balance: {titles['interbank_assets']!r} adds up to "
                f"{lent:,.12g} and {titles['interbank_liabilities']!r} to {owed:,.12g}. Correct "
                "them, or put the difference on an outside node (--outside)."
            )
        gap = abs(lent - owed)
        node = [100 * gap, 10 * gap, max(owed - lent, 0), max(lent - owed, 0)]
        amounts = {f: np.append(amounts[f], x) for f, x in zip(list(FIELDS)[1:], node, strict=True)}
        names.append(OUTSIDE)
    return Banks(**amounts, names=names)


def _refuse_lookalike(table: Sheet, top: int, header: str) -> None:
    """Interbank liabilities are optional, so a misspelt header would be ignored in silence."""
    if re.search("(interbank|^ib).*(liab|borrow|debt|fund)|liab.*bank", Header.read(header).name):
        problem = (
            "this looks like interbank liabilities. If so, say so (--column "
            "interbank_liabilities=HEADER); if not, remove the column."
        )
        raise table.error(problem, top, header)


def _unnamed(table: Sheet, top: int, rows: list[int], where: Mapping[str, int]) -> int:
    """The first column, if it holds text or has the blank header of a data frame's index."""
    filled = [k for k in range(len(table.rows[top])) if any(table.cell(r, k) != "" for r in rows)]
    if filled and filled[0] not in where.values():
        header, first = table.text(top, filled[0]), table.text(rows[0], filled[0])
        if not header:
            return filled[0]
        if re.search(r"[^\W\d]", first):
            said = "it was taken for the names. If that is wrong, use --column name=HEADER."
            warnings.warn(str(table.error(said, column=header)), FinnetWarning, stacklevel=3)
            return filled[0]
    raise table.error(
        "there is no column of names. Add one, or name it (--column name=HEADER).", top
    )


def _names(table: Sheet, rows: list[int], column: int, header: str) -> list[str]:
    seen: dict[str, int] = {}
    for row in rows:
        name = table.text(row, column)
        table.refuse_total(row, column, header)
        if not name:
            raise table.error("the name is empty. Add it, or remove the row.", row, header)
        if name.casefold() in seen:
            problem = f"{name!r} is repeated from row {seen[name.casefold()]}. Keep only one."
            raise table.error(problem, row, header)
        seen[name.casefold()] = row
    return [table.text(row, column) for row in rows]


def _common_unit(table: Sheet, top: int, titles: list[str]) -> Floats:
    """Factors that bring the columns to the first one's unit."""
    headers = [Header.read(title) for title in titles]
    if len({header.currency for header in headers} - {None}) > 1:
        raise table.error("the columns are in different currencies. Convert them to one.", top)
    # A currency with no scale means single units; a bare header means the unit of the others.
    scales = [header.scale or (1.0 if header.currency else None) for header in headers]
    if len(set(scales) - {None}) <= 1:
        return np.ones(len(titles))
    if None in scales:
        problem = "the other columns are in different units. State this one's unit too."
        raise table.error(problem, top, titles[scales.index(None)])
    warnings.warn(
        f"{table.name}: all amounts were converted to the unit of {titles[0]!r}",
        FinnetWarning,
        stacklevel=3,
    )
    return np.array(scales) / scales[0]


def _check_rows(
    table: Sheet,
    rows: list[int],
    names: list[str],
    amounts: Mapping[str, Floats],
    titles: Mapping[str, str],
) -> None:
    assets, equity, lent, owed = (amounts[field] for field in list(FIELDS)[1:])
    is_sum = np.all(
        [np.isclose(2 * x, x.sum(), rtol=1e-4, atol=0) for x in amounts.values()], axis=0
    )
    same = " (It is taken to owe banks what it has lent them.)" if owed is lent else ""
    rules = [
        ("total_assets", is_sum & (len(rows) > 3), "is the sum of the others: a totals row"),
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
            raise table.error(
                f"{names[k]!r} {problem}; the cell holds {amounts[field][k]:,.12g}. Check the "
                "amounts and their units, or remove the row.",
                rows[k],
                titles[field],
            )
