"""Read a table of balance sheets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from finnet._inputs import Floats, listing, set_fields
from finnet.network import OUTSIDE as OUTSIDE, Banks
from finnet.tables.accounts import balance, check_rows
from finnet.tables.amounts import read_amounts, trial_amounts
from finnet.tables.files import read_sheets
from finnet.tables.headers import Columns, find_header, gist, warn_of_rivals
from finnet.tables.names import read_names
from finnet.tables.numbers import is_number
from finnet.tables.reading import Reading
from finnet.tables.sense import check_balance_sheets, check_subtotals
from finnet.tables.sheet import Sheet
from finnet.tables.table import Table
from finnet.tables.unread import warn_of_unread
from finnet.tables.vocabulary import usual_headings

MOST_BANKS = 5_000
FIELDS = usual_headings("banks")
_NEEDED = {"total_assets", "equity", "interbank_assets"}
RISK_WEIGHTED = "risk_weighted_assets"
#: Those of risk-weighted assets, a column that must be sound only if it is asked for.
HEADINGS = usual_headings("risk_weights")
#: Looser headings. They serve for a field that has no usual one, and are its rivals otherwise.
_BANKS = "(other)?(banks|creditinstitutions)"
_LOOSE = {
    "equity": "(total)?(cet1|commonequity|(common|core)?tier1|ownfunds).*(?<!%)",
    "interbank_assets": f"(amounts?)?(duefrom|claimson|loans(andadvances)?to){_BANKS}",
    "interbank_liabilities": f"(amounts?)?(dueto|owedto|deposits(from|by)|borrowings?from){_BANKS}",
}


@dataclass(frozen=True, eq=False, init=False, repr=False)
class BanksFromFile(Banks):
    """Balance sheets that remember how they were read, so that other files can match them."""

    reading: Reading
    aliases: Mapping[str, str]
    """From each code in the file's other identifying columns to its bank's name."""
    minimum: Floats | None
    """The least capital that each bank must hold, if a column was named for it."""
    risk_weighted_assets: Floats | None
    """None if no column gives them for every bank."""


class _Fields(Columns):
    def matches(self, texts: list[str]) -> dict[str, list[int]]:
        found = super().matches(texts)
        for field in _LOOSE:
            if field not in found and (loose := self.loose(field, texts, found)):
                found[field] = loose
        return found

    def loose(self, field: str, texts: list[str], found: Mapping[str, list[int]]) -> list[int]:
        """The columns with a looser heading for a field, but for those that are already `found`."""
        if field not in _LOOSE or field in self.chosen:
            return []
        taken = {k for columns in found.values() for k in columns}
        alike = [k for k, text in enumerate(texts) if re.fullmatch(_LOOSE[field], gist(text))]
        return [k for k in alike if k not in taken]


def read_banks(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    outside: bool = False,
    risk_weighted: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> BanksFromFile:
    """Balance sheets from a CSV, TSV or xlsx file, a row a bank.

    The result's ``reading`` tells which columns were used, in what unit, and what was left out.

    Parameters
    ----------
    columns : dict, optional
        The header of any of ``name``, ``total_assets``, ``equity``, ``interbank_assets``,
        ``interbank_liabilities`` and ``risk_weighted_assets`` that is not recognised. The last two
        may be absent. A column of ``minimum`` capital is read only if it is named here.
    outside : bool
        If interbank assets and liabilities add up differently, give the difference to a safe
        node named ``"(outside)"``.
    risk_weighted : bool
        Refuse a file without usable ``risk_weighted_assets``, as naming their column also does.
        Otherwise they are read if they can be.
    decimal, encoding, sheet : str, optional
        For files in which these are in doubt.

    Examples
    --------
    >>> from finnet.datasets import example_file
    >>> read_banks(example_file("banks")).largest(2)
    ('Alder Bank', 'Birch Bank')
    """
    columns, needed = columns or {}, list(_NEEDED)
    synonyms = FIELDS | ({"minimum": ""} if "minimum" in columns else {})
    if risk_weighted or RISK_WEIGHTED in columns:
        needed.append(RISK_WEIGHTED)
        synonyms |= HEADINGS
        if Columns(HEADINGS, None).matches([columns.get("minimum", "")]):
            raise ValueError(
                f"{columns['minimum']!r} holds the risk-weighted assets, so it cannot be the "
                "minimum capital too. A minimum ratio alone takes a share of them."
            )
    fields = _Fields(synonyms, columns)
    page, top = find_header(read_sheets(path, encoding, sheet, MOST_BANKS + 200), fields.score)
    _refuse_items_in_rows(page, top, fields)
    table = Table(page, top, lambda header: set(fields.matches([header])) - {"name"}, decimal)
    found = fields.locate(page, top, needed, "name")
    naming = found.pop("name", [])
    table.skip_descriptions([candidates[0] for candidates in found.values()])
    if page.cut_short or len(table.rows) > MOST_BANKS:
        raise page.error(f"it has more banks than the limit of {MOST_BANKS:,}")
    where = {field: _choose(table, fields, field, found) for field in found}
    name_column, names, aliases = read_names(table, naming, where.values())

    values = read_amounts(table, list(where.values()))
    amounts = dict(zip(where, values.T, strict=True))
    if RISK_WEIGHTED not in where and (offered := _offered(table, where, values)):
        where[RISK_WEIGHTED], amounts[RISK_WEIGHTED] = offered
    titles = dict(zip(where, table.titles(where.values()), strict=True))
    if "interbank_liabilities" not in where:
        _account_for_no_debts(table)
        amounts["interbank_liabilities"] = amounts["interbank_assets"]
        titles["interbank_liabilities"] = titles["interbank_assets"]
    if RISK_WEIGHTED in where:
        check_weights(table, where[RISK_WEIGHTED], amounts[RISK_WEIGHTED], amounts["total_assets"])
    warn_of_unread(table, follows_banks=False)
    check_subtotals(table, names, np.column_stack([amounts[k] for k in amounts if k in FIELDS]))
    check_rows(table, names, amounts, titles)
    check_balance_sheets(table, amounts, titles)
    balance(table, names, amounts, titles, outside)
    minimum, weighted = amounts.pop("minimum", None), amounts.pop(RISK_WEIGHTED, None)
    banks = BanksFromFile(**amounts, names=names)
    if minimum is not None and minimum.any() and (abs(minimum) < 0.01 * abs(banks.equity)).all():
        problem = "every minimum is under 1% of its bank's equity. Give amounts, not ratios."
        raise page.error(problem, top, titles["minimum"])
    set_fields(banks, minimum=minimum, risk_weighted_assets=weighted)
    set_fields(banks, reading=table.reading({"name": name_column} | where), aliases=aliases)
    return banks


def _refuse_items_in_rows(sheet: Sheet, top: int, fields: Columns) -> None:
    """Published tables often have a row for each item of the balance sheet."""
    if set(fields.matches(sheet.texts(top))) >= _NEEDED:
        return
    rows = list(sheet.rows)[:200]
    for column in range(10):
        if len(_NEEDED & set(fields.matches([sheet.text(row, column) for row in rows]))) > 1:
            raise sheet.error(
                f"the items of the balance sheet run down column {column + 1}: the banks stand in "
                "columns, or each has several rows. Turn the table: a row a bank, a column an item."
            )


def _is_mostly_smaller(table: Table, column: int, other: int) -> bool:
    """Whether one column's amounts are typically under half of another's."""
    cell = table.sheet.cell
    rows = [r for r in table.rows if is_number(cell(r, column)) and is_number(cell(r, other))]
    both = trial_amounts(table, [column, other], np.c_[rows])
    return both is not None and bool(2 * np.sum(both[:, 0] < both[:, 1] / 2) > len(rows))


def _choose(table: Table, fields: _Fields, field: str, found: Mapping[str, list[int]]) -> int:
    """A field's column. Where several could be it, the user is told which it was."""
    columns = found[field] + fields.loose(field, table.headers, found)
    core = [k for k in columns[1:] if re.match("cet1|common|core", gist(table.headers[k]))]
    if field == "equity" and core and _is_mostly_smaller(table, columns[0], core[0]):
        # Core capital is part of equity, so a smaller "Equity" is shares that the bank holds.
        columns = [core[0], *(k for k in columns if k != core[0])]
    warn_of_rivals(table.sheet, table.top, field, columns)
    return columns[0]


def _account_for_no_debts(table: Table) -> None:
    """Interbank liabilities are optional, so a column of them could be missed in silence."""
    for header in table.titles(table.unused()):
        if re.search("(interbank|^ib).*(liab|borrow|debt|fund)|liab.*bank", gist(header)):
            problem = (
                "this looks like interbank liabilities. If so, say so (--column "
                "interbank_liabilities=HEADER); if not, remove the column."
            )
            raise table.sheet.error(problem, table.top, header)
    said = "No column gives interbank liabilities, so each bank owes banks what it has lent them."
    if spare := table.spare():
        table.sheet.warn(
            f"{said} The numbers under {listing(spare)} were left out. If one of these is the "
            "missing column, use --column interbank_liabilities=HEADER."
        )
    else:
        table.sheet.note(said)


def _offered(table: Table, where: dict[str, int], values: Floats) -> tuple[int, Floats] | None:
    """The column of risk-weighted assets that nobody asked for, and its amounts, if it is sound."""
    found = Columns(HEADINGS, None).matches(table.headers).get(RISK_WEIGHTED, [])
    if len(found) != 1 or found[0] in table.used:
        return None
    trial = trial_amounts(table, [*where.values(), *found])
    if trial is None or not np.array_equal(trial[:, :-1], values):
        return None
    try:
        check_weights(table, found[0], trial[:, -1], values[:, 0])
    except ValueError:
        return None
    table.used.add(found[0])
    return found[0], trial[:, -1]


def check_weights(table: Table, column: int, weighted: Floats, assets: Floats) -> None:
    header = table.titles([column])[0]
    for k in np.flatnonzero(weighted <= 0):
        problem = f"risk-weighted assets must be positive, and the cell holds {weighted[k]:g}."
        raise table.sheet.error(problem, table.rows[k], header)
    if not 0.02 * assets.sum() <= weighted.sum() <= 12.5 * assets.sum():
        problem = (
            f"these add up to {weighted.sum():,.12g}, and total assets to {assets.sum():,.12g}. "
            "Give risk-weighted assets as amounts, in the unit of the other columns."
        )
        raise table.sheet.error(problem, table.top, header)
