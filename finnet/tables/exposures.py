"""Read known debts between banks, as a list of links or as a matrix."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from finnet import _inputs as check
from finnet.information import Information
from finnet.network import Banks
from finnet.tables.headers import Columns, find_header
from finnet.tables.numbers import read_numbers
from finnet.tables.sheet import Sheet, read_sheets

FIELDS = {
    "debtor": "debtor, borrower, obligor, debtor bank, borrowing bank, owed by",
    "creditor": "creditor, lender, creditor bank, lending bank, owed to",
    "amount": "amount, exposure, exact, exact amount, value, liability, debt, claim, loan",
    "at_least": "at least, lower bound, minimum, min, floor",
    "kind": "kind, bound, type",
}
_BOUND = re.compile(r">=|≥|>|at[ _-]?least|lower([ _-]?bound)?|min(imum)?|floor", re.IGNORECASE)
_UNKNOWN = {"", "?", "na", "n/a", "nan", "unknown"}
Link = tuple[int, int, int, int, bool]  # row, column, debtor, creditor, and whether a lower bound


class Register:
    """Finds banks by name, in any letter case."""

    def __init__(self, banks: Banks) -> None:
        check.require(banks, Banks, "banks")
        self.names = banks.names
        self._places = {name.casefold(): k for k, name in enumerate(banks.names)}
        self._places |= {name: k for k, name in enumerate(banks.names)}

    def get(self, name: str) -> int | None:
        return self._places.get(name, self._places.get(name.casefold()))

    def score(self, texts: list[str]) -> int:
        return sum(self.get(text) is not None for text in texts)

    def find(self, sheet: Sheet, row: int, column: int, header: str) -> int:
        name = sheet.text(row, column)
        if (position := self.get(name)) is None:
            close = get_close_matches(name, self.names, 1)
            advice = (
                f"Did you mean {close[0]!r}?" if close else "Use the names in the table of banks."
            )
            raise sheet.error(f"{name!r} is not one of the banks. {advice}", row, header)
        return position


def read_exposures(
    path: str | Path,
    banks: Banks,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Information:
    """What a file tells of the debts between these banks, in the same unit as their totals.

    A list has the columns ``debtor``, ``creditor`` and ``amount``. In a matrix the row owes the
    column. A debt that is left out or blank is unknown, and 0 means that there is none. An
    amount written ``>= 5`` is a lower bound. The options are those of :func:`read_banks`.

    Examples
    --------
    >>> from finnet.datasets import example_file
    >>> from finnet.tables import read_banks
    >>> read_exposures(example_file("exposures"), read_banks(example_file("banks")))
    Information(8 banks: of 56 possible debts, 7 known exactly and 2 bounded below)
    """
    fields, register = Columns(FIELDS, columns), Register(banks)

    def is_list(texts: list[str]) -> bool:
        return fields.score(texts) >= 2

    sheets = read_sheets(path, encoding, sheet)
    table, top = find_header(sheets, lambda row: 10**6 if is_list(row) else register.score(row))
    headers = dict(enumerate(table.texts(top)))
    if is_list(table.texts(top)) or not _is_matrix(table, top, register):
        top = top if is_list(table.texts(top)) else find_header([table], fields.score)[1]
        headers, links = (
            dict(enumerate(table.texts(top))),
            list(_list(table, top, fields, register)),
        )
    else:
        links = list(_matrix(table, top, register))

    def bare(row: int, column: int) -> str | float:
        cell = table.cell(row, column)
        return _BOUND.sub("", cell, count=1).strip() if isinstance(cell, str) else cell

    cells = ((row, column, bare(row, column)) for row, column, *_ in links)
    known = np.full((2, len(banks), len(banks)), np.nan)
    seen: dict[tuple[int, int, bool], int] = {}
    for link, amount in zip(links, read_numbers(table, cells, headers, decimal), strict=True):
        row, column, i, j, is_bound = link
        is_bound |= bool(_BOUND.match(table.text(row, column)))
        debt = f"the debt of {banks.names[i]!r} to {banks.names[j]!r}"
        if amount < 0 or (i == j and amount > 0):
            problem = (
                f"{debt} is {amount:g}, but no debt is negative or owed to oneself. Correct it."
            )
            raise table.error(problem, row, headers[column])
        if (i, j, is_bound) in seen:
            problem = f"{debt} is repeated from row {seen[i, j, is_bound]}. Give it once, in total."
            raise table.error(problem, row, headers[column])
        known[int(is_bound), i, j], seen[i, j, is_bound] = amount, row
    try:
        return Information(banks, known[0], known[1])
    except ValueError as error:
        advice = "Check the amounts, their unit, and which bank is the debtor."
        raise table.error(f"{error}. {advice}") from None


def _is_matrix(table: Sheet, top: int, register: Register) -> bool:
    """Whether banks head the columns, and amounts, not more names, stand below them."""
    named = [k for k, text in enumerate(table.texts(top)) if register.get(text) is not None]
    below = [table.text(row, named[-1]) for row in table.rows if row > top] if named else []
    return len(named) > 2 or (bool(below) and not register.score(below))


def _list(table: Sheet, top: int, fields: Columns, register: Register) -> Iterator[Link]:
    needed = "at_least" if "at_least" in fields.matches(table.texts(top)) else "amount"
    where = fields.locate(table, top, ["debtor", "creditor", needed])
    title = {field: table.text(top, column) for field, column in where.items()}
    for row in table.body(top):
        i, j = (register.find(table, row, where[f], title[f]) for f in ("debtor", "creditor"))
        kind = table.text(row, where["kind"]) if "kind" in where else ""
        if kind.casefold() not in ("", "exact", "=") and not _BOUND.fullmatch(kind):
            problem = (
                f"{kind!r} is neither 'exact' nor 'at least'. Use those, or remove the column."
            )
            raise table.error(problem, row, title["kind"])
        given: list[str] = [
            f for f in ("amount", "at_least") if f in where and table.cell(row, where[f]) != ""
        ]
        for field in given or [needed]:
            yield row, where[field], i, j, field == "at_least" or bool(_BOUND.fullmatch(kind))


def _matrix(table: Sheet, top: int, register: Register) -> Iterator[Link]:
    texts, rows = table.texts(top), table.body(top)
    filled = {k: [table.text(row, k) for row in rows] for k in range(len(texts))}
    others = [k for k in filled if register.get(texts[k]) is None]
    side = max(others, key=lambda k: register.score(filled[k]), default=None)
    if side is None:
        raise table.error("a matrix needs the debtors' names in its first column. Add them.", top)
    lenders_down = re.match("lend|creditor", texts[side], re.IGNORECASE)
    remarks = [k for k in others if not any(re.match(r"\W*\d", text) for text in filled[k])]
    across = {
        k: register.find(table, top, k, texts[k]) for k in filled if k not in (side, *remarks)
    }
    for row in rows:
        down = register.find(table, row, side, texts[side])
        for column, other in across.items():
            text = table.text(row, column).casefold()
            if text not in _UNKNOWN and not (down == other and text in ("-", "–", "x")):
                yield (
                    (row, column, other, down, False)
                    if lenders_down
                    else (row, column, down, other, False)
                )
