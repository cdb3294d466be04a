"""Read scenarios of losses."""

from pathlib import Path

import numpy as np

from finnet._inputs import Floats, listing
from finnet.network import Banks
from finnet.tables.banks import OUTSIDE
from finnet.tables.exposures import Register
from finnet.tables.headers import find_header
from finnet.tables.numbers import read_numbers
from finnet.tables.sheet import read_sheets


def read_shocks(
    path: str | Path,
    banks: Banks,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Floats:
    """(scenarios, banks) losses from a file with a row a scenario and a column a bank.

    Losses are amounts of money, and a gain is negative. Columns are matched by name, and others
    are ignored. The options are those of :func:`read_banks`.
    """
    register = Register(banks)
    table, top = find_header(read_sheets(path, encoding, sheet), register.score)
    headers = dict(enumerate(table.texts(top)))
    columns: dict[int, int] = {}
    for column, header in headers.items():
        if (bank := register.get(header)) is not None and columns.setdefault(
            bank, column
        ) != column:
            raise table.error("this bank is repeated. Keep one column for each bank.", top, header)
    if missing := [n for k, n in enumerate(banks.names) if k not in columns and n != OUTSIDE]:
        problem = f"there is no column for {listing(missing)}. Add one, of zeros if need be."
        raise table.error(problem, top)
    rows = table.body(top)
    for column in set(headers) - set(columns.values()):
        for row in rows:
            table.refuse_total(row, column, headers[column])
    cells = ((row, column, table.cell(row, column)) for row in rows for column in columns.values())
    shocks = np.zeros((len(rows), len(banks)))
    shocks[:, list(columns)] = np.reshape(
        read_numbers(table, cells, headers, decimal), (len(rows), -1)
    )
    return shocks
