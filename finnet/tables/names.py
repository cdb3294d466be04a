"""Banks' names: which column holds them, and how other files find a bank by one."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from finnet import _inputs as check
from finnet.network import Banks
from finnet.tables.table import Table
from finnet.tables.units import Unit, split_unit

_TOTAL = "totals?|totale|totaal|totalt|sum|summe|summa|gesamt|insgesamt|aggregate"
_MIDDLE = "average|avg\\.?|mean|median|durchschnitt|mittelwert|moyenne|min(imum)?|max(imum)?"
_REST = "(all|all other|other|remaining) (banks|institutions)|(all )?others?|rest|all"
_BEFORE = r"((grand|sub-?|overall|weighted|simple|sample|system|sector|industry|peer|eu) ?)*"
_AFTER = r"(:| ?\(.*\)| (all|of|for|across) ?.*| (\d+ )?banks)?"


def is_total(label: str) -> bool:
    """Whether a label marks its row or column as a sum of the others."""
    return bool(re.fullmatch(f"{_BEFORE}({_TOTAL}|all banks){_AFTER}", label, re.IGNORECASE))


def is_summary(label: str) -> bool:
    """Whether a label stands for many banks, as "Median" and "All other banks" do."""
    pattern = f"{_BEFORE}({_MIDDLE}|{_REST}|rest of .*){_AFTER}"
    return is_total(label) or bool(re.fullmatch(pattern, label, re.IGNORECASE))


def read_names(
    table: Table, candidates: Sequence[int], amounts: Collection[int]
) -> tuple[int, list[str], dict[str, str]]:
    """The column of names, the names, and the codes by which other columns call the same banks."""

    def identifies(column: int) -> bool:
        return len({text.casefold() for text in table.column(column)} - {""}) == len(table.rows)

    ranked = sorted(candidates, key=lambda k: (not identifies(k), table.is_numeric(k)))
    column = ranked[0] if ranked else _unnamed(table, amounts)
    header, names = table.titles([column])[0], [table.label(row, column) for row in table.rows]
    seen: dict[str, int] = {}
    for row, name in zip(table.rows, names, strict=True):
        for label in [name, *(table.sheet.text(row, k) for k in ranked[1:] if not name)]:
            if is_summary(label):
                kind = "a totals row" if is_total(label) else "a summary of banks, not a bank"
                problem = f"{label!r} is {kind}. Remove the row, or give it a bank's name."
                raise table.sheet.error(problem, row, header)
        if not name:
            raise table.sheet.error("the name is empty. Add it, or remove the row.", row, header)
        if name.casefold() in seen:
            problem = f"{name!r} is repeated from row {seen[name.casefold()]}. Keep only one."
            raise table.sheet.error(problem, row, header)
        seen[name.casefold()] = row
    codes = [table.column(k) for k in ranked[1:] if identifies(k)]
    return column, names, {code: name for c in codes for code, name in zip(c, names, strict=True)}


def _unnamed(table: Table, amounts: Collection[int]) -> int:
    """The first column, if it holds text or has the blank header of a data frame's index."""
    filled = [k for k in range(len(table.headers)) if any(table.column(k))]
    if filled and filled[0] not in amounts:
        header = table.headers[filled[0]]
        if not header:
            return filled[0]
        if not table.is_numeric(filled[0]):
            table.sheet.warn(
                f"Column {header!r}: it was taken for the names. If that is wrong, use "
                "--column name=HEADER."
            )
            return filled[0]
    problem = "there is no column of names. Add one, or name it (--column name=HEADER)."
    raise table.sheet.error(problem, table.top)


class Register:
    """Finds banks by name or code, in any letter case, and knows the unit of their table."""

    def __init__(self, banks: Banks) -> None:
        check.require(banks, Banks, "banks")
        self.names = banks.names
        reading = getattr(banks, "reading", None)
        self.unit: Unit | None = reading.unit if reading else None
        exact = {name: k for k, name in enumerate(banks.names)}
        codes = {code: exact[name] for code, name in getattr(banks, "aliases", {}).items()}
        self._places = {name.casefold(): k for name, k in (codes | exact).items()} | exact

    def get(self, name: str) -> int | None:
        """A bank's position, or None."""
        return self._places.get(name, self._places.get(name.casefold()))

    def heading(self, header: str) -> tuple[int | None, str]:
        """The bank that a header such as "North (EUR m)" names, and the unit that follows."""
        parts = re.fullmatch(r"(.*?)[ ,]*([(\[][^(\[]*[)\]]|%|, [^,]*)", header)
        if self.get(header) is None and parts and split_unit(parts[2])[1]:
            return self.get(parts[1]), parts[2]
        return self.get(header), ""

    def units_after_names(self, headers: list[str]) -> dict[int, str]:
        """The headers that name a bank, without the name, in which no word is a unit."""
        parts = enumerate(map(self.heading, headers))
        return {column: unit for column, (bank, unit) in parts if bank is not None}

    def score(self, texts: list[str]) -> int:
        """How many of these texts name a bank."""
        return sum(self.heading(text)[0] is not None for text in texts)

    def find(self, table: Table, row: int, column: int) -> int:
        """The position of the bank that a cell must name."""
        name = table.label(row, column)
        if (position := self.heading(name)[0]) is None:
            close = get_close_matches(name, self.names, 1)
            advice = f"Did you mean {close[0]!r}?" if close else "Use the banks' table's names."
            advice = "Remove the totals." if is_total(name) else advice
            problem = f"{name!r} is not one of the banks. {advice}"
            raise table.sheet.error(problem, row, table.headers[column])
        return position
