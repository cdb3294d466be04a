"""Read known debts between banks, as a list of links or as a matrix."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from finnet._inputs import listing, set_fields
from finnet.information import Information
from finnet.network import Banks
from finnet.tables.files import read_sheets
from finnet.tables.headers import Columns, find_header, warn_of_rivals
from finnet.tables.names import Register
from finnet.tables.numbers import DASHES
from finnet.tables.reading import Reading
from finnet.tables.rounding import spread_rounding
from finnet.tables.sheet import Cell, Sheet
from finnet.tables.table import UNKNOWN, Table

FIELDS = {
    "debtor": "debtor, borrower, obligor, debtor bank, borrowing bank, owed by",
    "creditor": "creditor, lender, creditor bank, lending bank, owed to",
    "amount": "amount, exposure, exact, exact amount, value, liability, debt, claim, loan",
    "at_least": "at least, lower bound, minimum, min, floor",
    "kind": "kind, bound, type",
}
_BOUND = re.compile(r">=|≥|>|at[ _-]?least|lower([ _-]?bound)?|min(imum)?|floor", re.IGNORECASE)
_ROLE = re.compile(
    r"(?P<lenders>\b(?:lend(?:er|ing)|creditor|owed to|gläubiger))"
    r"|(?P<debtors>\b(?:borrow(?:er|ing)|debtor|obligor|owed by|owes|schuldner))",
    re.IGNORECASE,
)
_AXIS = re.compile(r"\b(?P<side>rows?\b|down\b)|\b(?P<top>col(umn)?s?\b|across\b)", re.IGNORECASE)
Link = tuple[int, int, int, int, bool]  # row, column, debtor, creditor, and whether a lower bound


@dataclass(frozen=True, eq=False, init=False, repr=False)
class InformationFromFile(Information):
    """Known debts that remember how they were read."""

    reading: Reading


def read_exposures(
    path: str | Path,
    banks: Banks,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> InformationFromFile:
    """What a file tells of the debts between these banks, in the unit of their totals.

    A list has the columns ``debtor``, ``creditor`` and ``amount``. In a matrix the row owes the
    column, unless its axis titles say otherwise. A debt that is left out or blank is unknown, and
    0 means that there is none. An amount written ``>= 5`` is a lower bound. The options, and the
    result's ``reading``, are as for :func:`read_banks`.

    Examples
    --------
    >>> from finnet.datasets import example_file
    >>> from finnet.tables import read_banks
    >>> read_exposures(example_file("exposures"), read_banks(example_file("banks")))
    Information(8 banks: of 56 possible debts, 7 known exactly and 2 bounded below)
    """
    fields, register = Columns(FIELDS, columns), Register(banks)

    def is_list(texts: list[str]) -> bool:
        found = fields.matches(texts)
        return len(found) >= 2 and bool({"amount", "at_least"} & set(found))

    sheets = read_sheets(path, encoding, sheet)
    page, top = find_header(sheets, lambda row: 10**6 if is_list(row) else register.score(row))
    where: dict[str, int] = {}
    if is_list(page.texts(top)) or not _is_matrix(page, top, register):
        top = top if is_list(page.texts(top)) else find_header([page], fields.score)[1]
        table = Table(page, top, lambda header: bool(fields.score([header])))
        where, headings = _list_columns(table, fields, register), None
        links = list(_list(table, where, register))
    else:
        table = Table(page, top, lambda header: bool(register.score([header])))
        headings = register.units_after_names(table.headers)
        links = list(_matrix(table, register))

    def bare(row: int, column: int) -> Cell:
        cell = page.cell(row, column)
        return _BOUND.sub("", cell, count=1).strip() if type(cell) is str else cell

    down, across = [link[0] for link in links], [link[1] for link in links]
    amounts = table.amounts(
        down, across, decimal, headings=headings, into=register.unit, content=bare
    )
    known = np.full((2, len(banks), len(banks)), np.nan)
    for (row, column, i, j, is_bound), amount in zip(links, amounts, strict=True):
        is_bound |= bool(_BOUND.match(page.text(row, column)))
        problem = ""
        if amount < 0 or (i == j and amount > 0):
            problem = f"is {amount:g}, but no debt is negative or owed to oneself. Correct it."
        elif not np.isnan(known[int(is_bound), i, j]):
            first = next(link[0] for link in links if link[2:4] == (i, j))
            problem = f"is repeated from row {first}. Give it once, in total."
        if problem:
            debt = f"the debt of {banks.names[i]!r} to {banks.names[j]!r}"
            raise page.error(f"{debt} {problem}", row, table.headers[column])
        known[int(is_bound), i, j] = amount

    printed, at_least = known
    exact = spread_rounding(banks, printed, at_least, table.step)
    try:
        information = InformationFromFile(banks, exact, at_least)
    except ValueError as error:
        advice = "Check the amounts, their unit, and which bank is the debtor."
        raise page.error(f"{error}. {advice}") from None
    if exact is not printed:
        page.warn(
            "The debts miss the banks' totals by no more than rounding explains, so the gap was "
            f"spread over them. None moved by more than {np.nanmax(np.abs(exact - printed)):.2g}."
        )
    set_fields(information, reading=table.reading(where))
    return information


def _is_matrix(sheet: Sheet, top: int, register: Register) -> bool:
    """Whether banks head the columns, and amounts, not more names, stand below them."""
    named = [k for k, text in enumerate(sheet.texts(top)) if register.score([text])]
    below = [sheet.text(row, named[-1]) for row in sheet.rows if row > top] if named else []
    return len(named) > 2 or (bool(below) and 2 * register.score(below) <= len(below))


def _list_columns(table: Table, fields: Columns, register: Register) -> dict[str, int]:
    needed = "at_least" if "at_least" in fields.matches(table.headers) else "amount"
    found = fields.locate(table.sheet, table.top, ["debtor", "creditor", needed])
    for field, columns in found.items():
        warn_of_rivals(table.sheet, table.top, field, columns)
    where = {field: columns[0] for field, columns in found.items()}
    if not register.score(table.sheet.texts(table.rows[0])):  # a row with a bank in it is a debt
        table.skip_descriptions([where[k] for k in ("amount", "at_least") if k in where])
    return where


def _list(table: Table, where: Mapping[str, int], register: Register) -> Iterator[Link]:
    amounts = [field for field in ("amount", "at_least") if field in where]
    for row in table.rows:
        i, j = (register.find(table, row, where[field]) for field in ("debtor", "creditor"))
        kind = table.label(row, where["kind"]) if "kind" in where else ""
        if kind.casefold() not in ("", "exact", "=") and not _BOUND.fullmatch(kind):
            problem = (
                f"{kind!r} is neither 'exact' nor 'at least'. Use those, or remove the column."
            )
            raise table.sheet.error(problem, row, table.headers[where["kind"]])
        given = [field for field in amounts if table.sheet.cell(row, where[field]) != ""]
        for field in given or amounts[-1:]:
            yield row, where[field], i, j, field == "at_least" or bool(_BOUND.fullmatch(kind))


def _matrix(table: Table, register: Register) -> Iterator[Link]:
    others = [k for k, header in enumerate(table.headers) if not register.score([header])]
    side = max(others, key=lambda k: register.score(table.column(k)), default=None)
    if side is None:
        problem = "a matrix needs the debtors' names in its first column. Add them."
        raise table.sheet.error(problem, table.top)
    remarks = [k for k in others if not any(re.match(r"\W*\d", text) for text in table.column(k))]
    remarks += [k for k in others if k < side and table.is_numbering(k)]
    columns = [k for k in range(len(table.headers)) if k not in (side, *remarks)]
    across = {k: register.find(table, table.top, k) for k in columns}
    if not table.sheet.text(table.rows[0], side) or not register.score(table.column(side)[:1]):
        table.skip_descriptions(across)
        if len(table.rows) > 1 and len(table.sheet.rows[table.rows[0]]) <= side + 1:
            table.rows = table.rows[bool(_ROLE.search(table.column(side)[0])) :]  # as pandas writes
    lenders_down = _lenders_are_down_the_side(table, side, register)
    for row in table.rows:
        down = register.find(table, row, side)
        for column, other in across.items():
            text = table.sheet.text(row, column).casefold()
            if text not in UNKNOWN and not (down == other and text in (*DASHES, "x")):
                debtor, creditor = (other, down) if lenders_down else (down, other)
                yield row, column, debtor, creditor, False


def _lenders_are_down_the_side(table: Table, side: int, register: Register) -> bool:
    """What the titles in the corner, above the names, beside them, or in a note say."""
    sheet = table.sheet
    titles: list[str] = []
    votes = set()
    titles_side = any(
        _ROLE.search(sheet.text(r, side)) for r in table.other_rows() if r > table.top
    )
    for row in sheet.rows:
        for column, text in enumerate(sheet.texts(row)[: side if row in table.rows else None]):
            roles = [match.lastgroup for match in _ROLE.finditer(text)]
            if not roles or register.get(text) is not None:
                continue
            axes = [match.lastgroup for match in _AXIS.finditer(text)]
            if axes:  # as in "Rows: lenders"
                axis = axes[0]
            elif len(roles) == 1 and len(text.split()) > 3:
                continue  # prose, such as "Interbank lending at the year's end"
            elif len(roles) == 1 and (column > side or (titles_side and row == table.top)):
                axis = "top"
            elif row >= table.top or len(roles) == 2 or len(sheet.rows[row]) > side + 1:
                axis = "side"
            else:
                continue
            titles += [text] * (text not in titles)
            votes.add((roles[0] == "lenders") == (axis == "side"))
            table.used |= {column} if column < side else set()
    if len(votes) > 1:
        problem = f"the titles {listing(titles)} disagree on who owes whom. Correct them."
        raise sheet.error(problem, table.top)
    lenders_down = any(votes)
    why = f"by the titles {listing(titles)}" if votes else "since no title says otherwise"
    who = "column owes each row" if lenders_down else "row owes each column"
    sheet.notes.append(f"Each {who}, {why}.")
    return lenders_down
