"""Find the debts in a table, which is a list of links or a matrix."""

import re

import numpy as np

from finnet._inputs import listing
from finnet.network import OUTSIDE
from finnet.tables.dates import Dates, is_date_heading, several_dates
from finnet.tables.debts import AT_LEAST, BOUND, EXACT, WITHHELD, Links, kind_of, note_withheld
from finnet.tables.direction import ROLE, Direction, read_direction
from finnet.tables.headers import Columns, warn_of_rivals
from finnet.tables.labels import is_instrument
from finnet.tables.names import Register
from finnet.tables.numbers import DASHES
from finnet.tables.sheet import Sheet
from finnet.tables.stated import is_scale_heading, is_unit_heading
from finnet.tables.table import Table

#: Numbers that describe a debt, and are no further amount owed.
_ABOUT_A_DEBT = re.compile(r"(?i)collateral|limit|\brate|rating|spread|matur|tenor|days|month")
_IF_OUTSIDE = (
    "If it is a bank outside that table, remove the row. Where the interbank totals differ, "
    "--outside adds a node to which such debts are booked."
)


def is_matrix(sheet: Sheet, top: int, register: Register) -> bool:
    """Whether banks head the columns, and amounts, not more names, stand below them."""
    named = [k for k, text in enumerate(sheet.texts(top)) if register.score([text])]
    below = [sheet.text(row, named[-1]) for row in sheet.rows if row > top] if named else []
    return len(named) > 2 or (bool(below) and 2 * register.score(below) <= len(below))


def read_list(table: Table, fields: Columns, register: Register) -> tuple[Links, dict[str, int]]:
    """A list's links, and the column of each field."""
    needed = "at_least" if "at_least" in fields.matches(table.headers) else "amount"
    found = fields.locate(table.sheet, table.top, ["debtor", "creditor", needed], "instrument")
    parts = found.pop("instrument", [])
    for field, columns in found.items():
        warn_of_rivals(table.sheet, table.top, field, columns)
    where = {field: columns[0] for field, columns in found.items()}
    if not register.score(table.sheet.texts(table.rows[0])):  # a row with a bank in it is a debt
        table.skip_descriptions([where[k] for k in ("amount", "at_least") if k in where])
    for column in set(table.unused()) - set(parts):
        if all(map(is_instrument, table.column(column))):  # whatever its header
            parts.append(column)
    where = {field: k for field, k in where.items() if field != "kind" or k not in parts}
    table.used.update(where.values())
    if dates := several_dates(table):
        if dates.is_certain:
            problem = f"{dates}, and a network has one. Keep the rows of one date."
            raise table.sheet.error(problem, table.top)
        if dates.column not in parts:
            table.sheet.warn(f"{dates}. All rows were read as one network, of a single date.")
    table.used.update(parts)
    if others := table.titles(k for k in table.unused() if _may_hold_debts(table, k, dates)):
        table.sheet.warn(
            f"The amounts under {listing(others)} were left out. If they are debts too, give each "
            "a row of its own, and name its kind in a column 'Instrument'."
        )
    return _list_links(table, where, parts, register), where


def _may_hold_debts(table: Table, column: int, dates: Dates | None) -> bool:
    """Whether a list's column has amounts that vary, or that are headed as a kind of debt."""
    header, is_fixed = table.headers[column], len(set(table.column(column))) == 1
    is_date = dates and column == dates.column
    describes = is_fixed or is_date or is_scale_heading(header) or _ABOUT_A_DEBT.search(header)
    return table.holds_amounts(column) and (is_instrument(header) or not describes)


def _list_links(table: Table, where: dict[str, int], parts: list[int], register: Register) -> Links:
    sheet = table.sheet
    fields = [field for field in ("amount", "at_least") if field in where]
    strangers = _strangers(table, [where["debtor"], where["creditor"]], register)
    labels: dict[tuple[str, ...], int] = {}
    links, withheld = [], set()
    for row in table.rows:
        ends: list[int] = []
        outsiders: list[str] = []
        for column in where["debtor"], where["creditor"]:
            if (name := table.label(row, column)) in strangers and not outsiders:
                ends.append(register.names.index(OUTSIDE))
                outsiders.append(name)
            else:
                ends.append(register.find(table, row, column, _IF_OUTSIDE))
        is_bound = _is_bound_by_kind(table, row, where.get("kind")) or bool(outsiders)
        part = (*(sheet.text(row, column) for column in parts), *outsiders)
        given = [field for field in fields if sheet.cell(row, where[field]) != ""]
        for field in given or fields[-1:]:
            kind = kind_of(sheet.cell(row, where[field]))
            if given and kind == WITHHELD:
                withheld.add(sheet.text(row, where[field]))
                if not part:  # a withheld part stays, since it makes its debt a lower bound
                    continue
            kind = AT_LEAST if is_bound or field == "at_least" or kind != EXACT else EXACT
            links.append((row, where[field], *ends, kind, labels.setdefault(part, len(labels))))
    note_withheld(table, withheld)
    if strangers:
        sheet.warn(
            f"{listing(strangers)}: not among the banks, so booked to the node {OUTSIDE}. Its "
            "debts and loans are taken to be at least these amounts."
        )
    rows, columns, debtors, creditors, kinds, positions = np.array(links, int).reshape(-1, 6).T
    return Links(rows, columns, debtors, creditors, kinds, positions, list(labels) or [()])


def _strangers(table: Table, columns: list[int], register: Register) -> dict[str, None]:
    """The names in these columns for which the outside node stands, if there is one."""
    if OUTSIDE not in register.names:
        return {}
    names = dict.fromkeys(name for column in columns for name in table.column(column))
    return dict.fromkeys(filter(register.is_stranger, names))


def _is_bound_by_kind(table: Table, row: int, column: int | None) -> bool:
    kind = "" if column is None else table.label(row, column)
    if column is None or kind.casefold() in ("", "exact", "="):
        return False
    if not BOUND.fullmatch(kind):
        header = table.headers[column]
        problem = (
            f"{kind!r} is neither 'exact' nor 'at least'. Use those, or remove the column. If it "
            f"names the parts of a debt, use --column instrument={header!r}."
        )
        raise table.sheet.error(problem, row, header)
    return True


def read_matrix(table: Table, register: Register) -> tuple[Links, Direction]:
    """A matrix's links, and which way its titles say that it stands."""
    sheet = table.sheet
    others = [k for k, header in enumerate(table.headers) if not register.score([header])]
    side = max(others, key=lambda k: register.score(table.column(k)), default=None)
    if side is None:
        problem = "a matrix needs the debtors' names in its first column. Add them."
        raise sheet.error(problem, table.top)
    dates = several_dates(table, set(range(len(table.headers))) - set(others))
    if dates and dates.column != side:
        raise sheet.error(f"{dates}, and a network has one. Keep the rows of one date.", table.top)
    remarks = [k for k in others if _holds_remarks(table, k, side)]
    of_debts = [k for k in range(len(table.headers)) if k not in (side, *remarks)]
    across = {k: register.find(table, table.top, k) for k in of_debts}  # each column's bank
    if not register.score(table.column(side)[:1]):
        table.skip_descriptions(across)
        is_lone = len(table.rows) > 1 and len(sheet.rows[table.rows[0]]) <= side + 1
        if is_lone and ROLE.search(table.column(side)[0]):  # as pandas writes the side's title
            table.rows = table.rows[1:]
    direction = read_direction(table, side, register)

    rows, columns = np.array(table.rows), np.array(list(across), int)
    side_banks = np.array([register.find(table, row, side) for row in table.rows])
    top_banks = np.array(list(across.values()), int)
    kinds = np.array([[kind_of(sheet.cell(row, k)) for k in across] for row in table.rows], int)
    is_own = side_banks[:, np.newaxis] == top_banks
    withheld = np.argwhere((kinds == WITHHELD) & ~is_own).T
    marks = map(sheet.text, rows[withheld[0]].tolist(), columns[withheld[1]].tolist())
    note_withheld(table, set(marks))
    for i, j in np.argwhere(is_own):
        if sheet.cell(rows[i], columns[j]) in DASHES:
            kinds[i, j] = WITHHELD
    i, j = np.nonzero(kinds != WITHHELD)
    debtors, creditors = side_banks[i], top_banks[j]
    if direction.lenders_down:
        debtors, creditors = creditors, debtors
    links = Links(rows[i], columns[j], debtors, creditors, kinds[i, j], np.zeros_like(i), [()])
    return links, direction


def _holds_remarks(table: Table, column: int, side: int) -> bool:
    """Whether a column of a matrix, which no bank heads, holds something other than debts."""
    if not any(re.match(r"\W*\d", text) for text in table.column(column)):
        return True
    header = table.headers[column]
    is_about_row = is_date_heading(header) or is_unit_heading(header)
    return is_about_row or (column < side and table.is_numbering(column))
