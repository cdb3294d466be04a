"""The table within a sheet: its header, its rows of data, and what has been made of them."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping

from finnet._inputs import listing
from finnet.tables.numbers import DASHES, is_number
from finnet.tables.reading import Reading
from finnet.tables.sheet import Formatted, Sheet, Unreadable
from finnet.tables.units import Unit, is_unit, split_unit
from finnet.tables.vocabulary import WORDS

#: The marks of an amount that is unknown or withheld.
UNKNOWN = set(WORDS["unknown"])
#: These head codes, if the numbers are whole or stand before the names. "10 year" is a bond's term.
_NO_AMOUNT = re.compile(r"\b(id|code|lei|no|number|rank|(?<!\d )year|date|period)\b")


class Table:
    """Keeps count of what is used and what is left out, for the :class:`Reading` at the end.

    `heads_data` tells whether a header belongs over amounts, and so cannot stand over row names.
    `decimal` is the mark that the user named.
    """

    def __init__(
        self,
        sheet: Sheet,
        top: int,
        heads_data: Callable[[str], object],
        decimal: str | None = None,
    ) -> None:
        self.sheet, self.top, self.decimal = sheet, top, decimal
        self.rows = _body(sheet, top)
        if self._has_row_names(heads_data):
            sheet.rows[top].insert(0, "")
            sheet.note("The header is one cell short, so the first column is row names.")
        self.headers = sheet.texts(top)
        self.used: set[int] = set()
        self.amount_headings: dict[int, str] = {}  # the text in which each one's unit was sought
        self.unit_columns: set[int] = set()
        self.understood: set[str] = set()  # titles that a reader has made use of
        self.respelled: dict[str, str] = {}  # names, and the banks that they were taken for
        self.own_unit = Unit()  # as the file states it
        self.unit = Unit()  # of the amounts once they are converted
        self.step = 0.0  # the value of the last printed digit
        for row in self.rows if sheet.delimiter else []:
            if len(cells := sheet.rows[row]) > len(self.headers):
                raise sheet.error(
                    f"it has {len(cells)} cells, but the header has {len(self.headers)}. Give "
                    "every column a header, and put quotes around a name or number that holds "
                    f"{sheet.delimiter!r}.",
                    row,
                )
        self.headers += [""] * (max(len(sheet.rows[row]) for row in self.rows) - len(self.headers))

    def _has_row_names(self, heads_data: Callable[[str], object]) -> bool:
        """R writes no header over its row names."""
        sheet, width = self.sheet, len(self.sheet.rows[self.top])
        if not sheet.delimiter or any(len(sheet.rows[row]) != width + 1 for row in self.rows):
            return False
        if heads_data(sheet.text(self.top, 0)):
            return self.is_numbering(0) or not self.is_numeric(0)
        return self.is_numbering(0) and not self.is_numeric(1)

    def column(self, column: int) -> list[str]:
        """A column's cells, as text."""
        return [self.sheet.text(row, column) for row in self.rows]

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds mostly amounts, to judge by its first rows."""
        filled = [cell for row in self.rows[:200] if (cell := self.sheet.cell(row, column)) != ""]
        return 2 * sum(map(is_number, filled)) > len(filled)

    def is_numbering(self, column: int) -> bool:
        """Whether a column only counts the rows."""
        cells = self.column(column)
        return any(cells == [str(k + first) for k in range(len(cells))] for first in (0, 1))

    def holds_amounts(self, column: int) -> bool:
        """Whether a column holds numbers that are no count of the rows, code, date or ratio."""
        words, unit = split_unit(self.headers[column])
        has_decimals = any(re.search(r"\d[.,'’ ]\d", text) for text in self.column(column))
        may_be_code = not (unit or has_decimals) or column < min(self.used, default=0)
        is_code = may_be_code and _NO_AMOUNT.search(" ".join(words))
        is_label = is_code or unit.percent or "ratio" in words or self.is_numbering(column)
        return self.is_numeric(column) and not is_label

    def has_column_of_shares(self) -> bool:
        """Whether a column that was not read holds ratios, which explains a title's percent."""
        for column in self.unused():
            words, unit = split_unit(self.headers[column])
            cell = self.sheet.cell(self.rows[0], column)
            is_share = cell.marks.unit.percent if isinstance(cell, Formatted) else "%" in str(cell)
            if unit.percent or is_share or {"ratio", "rate", "share", "roe", "roa"} & set(words):
                return True
        return False

    def label(self, row: int, column: int) -> str:
        """A cell that names something."""
        self.used.add(column)
        if isinstance(cell := self.sheet.cell(row, column), Unreadable):
            raise self.sheet.error(cell, row, self.headers[column])
        return self.sheet.text(row, column)

    def skip_descriptions(self, columns: Collection[int]) -> None:
        """Pass over rows of units or descriptions under the header of these columns of amounts."""
        while len(self.rows) > 1:
            cells = [cell for k in columns if (cell := self.sheet.cell(self.rows[0], k)) != ""]
            others = set(self.sheet.texts(self.rows[0])) - {"", *DASHES}
            if not others and self.sheet.cell(self.rows[0], 0) == "" and any(self.column(0)):
                self.rows = self.rows[1:]  # dashes under no name stand for "no unit"
                continue
            words = [cell for cell in cells if type(cell) is str and _describes(cell)]
            describes = len(set(words)) == len(columns) or all(map(is_unit, words))
            if not words or len(words) < len(cells) or not describes:
                return
            self.rows = self.rows[1:]

    def other_rows(self) -> list[int]:
        """The rows that hold neither the header nor data."""
        data = {self.top, *self.rows}
        return [row for row in self.sheet.rows if row not in data]

    def remarks(self, row: int) -> dict[int, str]:
        """The texts in one of the other rows, by column. A title cut at its commas is rejoined."""
        cells = self.sheet.texts(row)
        is_short = self.sheet.delimiter == "," and len(cells) < len(self.headers) and all(cells)
        reads_on = any(text.startswith("in ") or not is_unit(text) for text in cells[1:])
        if is_short and reads_on and not self.top < row < self.rows[0]:
            return {0: ", ".join(cells)}
        return {column: text for column, text in enumerate(cells) if text}

    def unused(self) -> list[int]:
        """The columns that hold something, and were not read."""
        left = [k for k in range(len(self.headers)) if k not in self.used]
        return [k for k in left if self.headers[k] or any(self.column(k))]

    def spare(self) -> list[str]:
        """The titles of the columns that hold amounts, and were not read."""
        return self.titles(filter(self.holds_amounts, self.unused()))

    def titles(self, columns: Iterable[int]) -> list[str]:
        """Some columns' headers; for one without, its number."""
        return [self.headers[k] or f"column {k + 1}" for k in columns]

    def reading(self, where: Mapping[str, int]) -> Reading:
        """The account of this table, in which each field came from the column `where` says."""
        sheet, kept = self.sheet, "read like the others. Delete what does not belong."
        if hidden := sorted(sheet.hidden_rows & set(self.rows)):
            numbers = listing(hidden).replace("'", "")
            subject = f"Row {numbers} is" if len(hidden) == 1 else f"Rows {numbers} are"
            sheet.warn(f"{subject} hidden, and {kept}")
        if hidden := sorted(sheet.hidden_columns & self.used):
            titles = listing(self.titles(hidden))
            sheet.warn(f"These columns are hidden: {titles}. They were {kept}")
        if self.respelled:
            written, meant = listing(self.respelled), listing(self.respelled.values())
            sheet.note(f"The names {written} were taken for {meant}.")
        return Reading(
            sheet.name,
            len(self.rows),
            dict(zip(where, self.titles(where.values()), strict=True)),
            self.unit,
            tuple(self.titles(self.unused())),
            {row: ", ".join(filter(None, sheet.texts(row))) for row in self.other_rows()},
            tuple(sheet.notes),
        )


def _describes(text: str) -> bool:
    """Whether a cell among amounts holds words, and no number, bound or mark of a gap."""
    is_amount = re.match(r"\W*\d|(at ?least|min)\W*\d|\W*$", text, re.IGNORECASE)
    return text.casefold() not in UNKNOWN and (is_unit(text) or not is_amount)


def _body(sheet: Sheet, top: int) -> list[int]:
    """The rows under a header, without comments and the notes that follow a table."""

    def is_note(row: int, start: str) -> bool:
        first, *rest = (cell for cell in sheet.rows[row] if cell != "")
        return bool(re.match(start, str(first), re.IGNORECASE)) and not any(map(is_number, rest))

    def is_lone(row: int) -> bool:
        return sum(cell != "" for cell in sheet.rows[row]) == 1

    rows = [row for row in sheet.rows if row > top and not is_note(row, "#|```")]
    end = len(rows)  # of the table proper; lone cells after a gap or a "Source" are notes
    while end and (is_lone(rows[end - 1]) or is_note(rows[end - 1], "(source|note)s?:")):
        end -= 1
    for k in range(end, len(rows)):
        opening = r"source|notes?\b|(all )?(amounts|figures)\b|[*(]|\d\)"
        if rows[k] - 1 not in sheet.rows or is_note(rows[k], opening):
            rows = rows[:k]
            break
    if not rows:
        raise sheet.error("nothing follows the header. Add the data below it.", top)
    return rows
