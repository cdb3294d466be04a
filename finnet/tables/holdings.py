"""Read what marketable assets the banks hold, for fire sales."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from finnet._inputs import Floats, Names, listing
from finnet.network import Banks
from finnet.tables.banks import OUTSIDE
from finnet.tables.files import read_sheets
from finnet.tables.names import Register, is_total
from finnet.tables.reading import Reading
from finnet.tables.sheet import Sheet
from finnet.tables.table import Table


@dataclass(frozen=True, eq=False)
class Holdings:
    """Holdings from a file."""

    amounts: Floats
    """(banks, assets)"""
    assets: Names
    reading: Reading


def read_holdings(
    path: str | Path,
    banks: Banks,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Holdings:
    """From a file with a row for each bank and a column for each asset, in the banks' unit.

    A column of totals is left out. The options are those of :func:`read_banks`.
    """
    register = Register(banks)
    page, top = _header(read_sheets(path, encoding, sheet), register)
    table = Table(page, top, lambda header: False)
    naming = max(range(len(table.headers)), key=lambda k: register.score(table.column(k)))
    table.used.add(naming)
    columns = [
        k for k in table.unused() if table.holds_amounts(k) and not is_total(table.headers[k])
    ]
    if not columns:
        raise page.error("there is no column of amounts. Add one for each asset.", top)
    assets = table.titles(columns)
    if repeated := {name for name in assets if assets.count(name) > 1}:
        raise page.error(f"{listing(repeated)} repeated. Keep one column for each asset.", top)
    if not register.score(page.texts(table.rows[0])):
        table.skip_descriptions(columns)

    rows: dict[int, int] = {}
    for row in table.rows:
        if rows.setdefault(register.find(table, row, naming), row) != row:
            raise page.error("this bank is repeated. Keep one row for each.", row)
    if missing := [n for k, n in enumerate(banks.names) if k not in rows and n != OUTSIDE]:
        raise page.error(f"there is no row for {listing(missing)}. Add one, of zeros if need be.")
    amounts = np.zeros((len(banks), len(columns)))
    amounts[list(rows)] = table.amounts(np.c_[table.rows], columns, decimal, into=register.unit)
    for bank, asset in np.argwhere(amounts < 0):
        raise page.error("a holding cannot be negative.", rows[bank], assets[asset])
    page.notes.append(f"The assets are {listing(assets, 30)}.")
    return Holdings(amounts, tuple(assets), table.reading({"name": naming}))


def _header(sheets: list[Sheet], register: Register) -> tuple[Sheet, int]:
    """The first of the fullest rows above the first bank."""
    for page in sheets:
        for first in list(page.rows)[:50]:
            above = [row for row in page.rows if row < first]
            if register.score(page.texts(first)) and above:
                return page, max(above, key=lambda row: sum(map(bool, page.texts(row)[1:])))
    raise sheets[0].error("it needs a header of assets, and below that a row for each bank.")
