"""Find a table's header, and tell which column is which."""

import re
from collections.abc import Callable, Mapping, Sequence

from finnet._inputs import listing
from finnet.tables.sheet import Sheet
from finnet.tables.units import split_unit


def gist(header: str) -> str:
    """What a header names, without its unit, year and brackets. A ratio's ends in a percent sign.

    >>> gist("Total Assets 2019 (EUR m)"), gist("CET1 ratio")
    ('totalassets', 'cet1ratio%')
    """
    words, _ = split_unit(re.sub(r"[(\[].*?[)\]]", " ", header))
    every, unit = split_unit(header)
    name = "".join(word for word in words if not re.fullmatch(r"(19|20)\d\d", word))
    return f"{name}%" if unit.percent or "ratio" in every else name


def find_header(sheets: Sequence[Sheet], score: Callable[[list[str]], int]) -> tuple[Sheet, int]:
    """The row, among each sheet's first 50, that looks most like the header."""
    best = []
    for sheet in sheets:
        rows = list(sheet.rows)[:50]
        row = max(rows, key=lambda row: (score(sheet.texts(row)), len(sheet.rows[row]) > 1))
        best.append((score(sheet.texts(row)), sheet, row))
    top = max(points for points, _, _ in best)
    winners = [(sheet, row) for points, sheet, row in best if points == top]
    if len(winners) > 1 and top > 0:
        names = "; ".join(sheet.name for sheet, _ in winners)
        raise ValueError(f"several sheets fit ({names}): name one (--sheet), or keep only one")
    return winners[0]


class Columns:
    """The fields that a table should have, each with its usual headings, the plainest first."""

    def __init__(self, synonyms: Mapping[str, str], chosen: Mapping[str, str] | None) -> None:
        self.chosen = dict(chosen or {})
        if unknown := set(self.chosen) - set(synonyms):
            fields = listing(synonyms)
            raise ValueError(f"columns: {listing(unknown)} unknown; the fields are {fields}")
        self.synonyms = {x: list(map(gist, names.split(", "))) for x, names in synonyms.items()}

    def matches(self, texts: list[str]) -> dict[str, list[int]]:
        """For each field, the columns that could be it, the plainest heading first."""
        taken = {" ".join(text.casefold().split()): field for field, text in self.chosen.items()}
        names = {k: gist(text) for k, text in enumerate(texts) if text.casefold() not in taken}
        found = {}
        for field, synonyms in self.synonyms.items():
            if field in self.chosen:
                columns = [k for k, text in enumerate(texts) if taken.get(text.casefold()) == field]
            else:
                usual = [k for k, name in names.items() if name in synonyms]
                columns = sorted(usual, key=lambda k: synonyms.index(names[k]))
            if columns:
                found[field] = columns
        return found

    def score(self, texts: list[str]) -> int:
        """How many fields a row names."""
        return len(self.matches(texts))

    def locate(
        self, sheet: Sheet, row: int, required: Sequence[str], any_of: str = ""
    ) -> dict[str, list[int]]:
        """Each field's column, then its rivals.

        Rivals are refused unless the first has the field's own name, or the field is `any_of`.
        """
        texts = sheet.texts(row)
        found = self.matches(texts)
        for field, synonyms in self.synonyms.items():
            way_out = f"name the right one (--column {field}=HEADER)"
            columns = [texts[k] for k in found.get(field, [])]
            if not columns and (field in required or field in self.chosen):
                wanted = repr(self.chosen[field]) if field in self.chosen else f"for {field}"
                problem = f"there is no column {wanted} among {listing(texts, 20)}."
                as_ratios = [name + end for name in synonyms for end in ("%", "ratio%")]
                if ratios := [text for text in texts if gist(text) in as_ratios]:
                    problem += f" {ratios[0]!r} is a ratio, and amounts of money are needed."
                raise sheet.error(f"{problem} Add one, or {way_out}.", row)
            tied = [text for text in columns if gist(text) == synonyms[0]] or columns
            if len(tied) > 1 and (field != any_of or len(set(tied)) < len(tied)):
                problem = f"the columns {listing(tied)} all mean {field}."
                raise sheet.error(f"{problem} Remove the repeated one, or {way_out}.", row)
        return found


def warn_of_rivals(sheet: Sheet, row: int, field: str, columns: Sequence[int]) -> None:
    """Say that the first of several columns was taken for a field."""
    taken, *rivals = (sheet.text(row, column) for column in columns)
    if rivals:
        sheet.warn(
            f"{taken!r} was taken for {field}, and {listing(rivals)} was left out. If that is "
            f"wrong, use --column {field}=HEADER."
        )
