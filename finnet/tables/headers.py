"""Find a table's header, and tell which column is which."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from finnet._inputs import listing
from finnet.tables.sheet import Sheet

_SCALES = {
    word: scale
    for scale, words in {
        1e3: "k th thousand thousands 000 000s tsd teur keur",
        1e6: "m mm mn mio mln mil mill million millions meur eurm usdm",
        1e9: "b bn bln mrd billion billions eurbn usdbn",
        1e12: "tn trn trillion trillions",
    }.items()
    for word in words.split()
}
_CURRENCIES = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "£": "gbp", "¥": "jpy"} | {
    code: code for code in ("eur", "usd", "gbp", "jpy", "chf", "sek", "nok", "dkk", "pln", "cad")
}


@dataclass(frozen=True)
class Header:
    """A column's heading, parted into what it names and the unit that it states."""

    text: str
    name: str
    scale: float | None
    currency: str | None

    @classmethod
    def read(cls, text: str) -> "Header":
        def words(part: str) -> list[str]:
            part = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])", " ", part)
            return re.findall(r"[^\W\d_]+|\d+|[€$£¥%]", part.casefold())

        every, named = words(text), words(re.sub(r"[(\[].*?[)\]]", " ", text))
        filler = {*_SCALES, *_CURRENCIES, "in", "of", "%"}
        name = "".join(w for w in named if w not in filler and not re.fullmatch(r"(19|20)\d\d", w))
        scale = next((_SCALES[word] for word in every if word in _SCALES), None)
        currency = next((_CURRENCIES[word] for word in every if word in _CURRENCIES), None)
        ratio = bool({"%", "percent", "pct", "ratio"} & set(every))
        return cls(text, f"{name}%" if ratio else name, scale, currency)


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
            raise ValueError(
                f"columns: {listing(unknown)} unknown; the fields are {listing(synonyms)}"
            )
        self.synonyms = {
            field: [Header.read(name).name for name in names.split(", ")]
            for field, names in synonyms.items()
        }

    def matches(self, texts: list[str]) -> dict[str, list[int]]:
        """For each field, the columns that could be it."""
        folded, names = [text.casefold() for text in texts], [Header.read(t).name for t in texts]
        taken = {" ".join(text.casefold().split()): field for field, text in self.chosen.items()}
        found = {}
        for field, synonyms in self.synonyms.items():
            if field in self.chosen:
                columns = [k for k, text in enumerate(folded) if taken.get(text) == field]
            else:
                columns = [
                    k for k, name in enumerate(names) if name in synonyms and folded[k] not in taken
                ]
                columns = [k for k in columns if names[k] == synonyms[0]] or columns
            if columns:
                found[field] = columns
        return found

    def score(self, texts: list[str]) -> int:
        """How many fields a row names."""
        return len(self.matches(texts))

    def locate(
        self, sheet: Sheet, row: int, required: Sequence[str], any_of: str = ""
    ) -> dict[str, int]:
        """Each field's column. For the field `any_of`, the first of several will do."""
        texts = sheet.texts(row)
        found = self.matches(texts)
        for field in self.synonyms:
            way_out = f"name the right one (--column {field}=HEADER)"
            columns = [texts[k] for k in found.get(field, [])]
            if not columns and (field in required or field in self.chosen):
                wanted = repr(self.chosen[field]) if field in self.chosen else f"for {field}"
                raise sheet.error(
                    f"there is no column {wanted} among {listing(texts, 20)}. "
                    f"Add one, or {way_out}.",
                    row,
                )
            if len(columns) > 1 and (field != any_of or len(set(columns)) < len(columns)):
                raise sheet.error(
                    f"the columns {listing(columns)} all mean {field}. Remove the repeated one, "
                    f"or {way_out}.",
                    row,
                )
        return {field: columns[0] for field, columns in found.items()}
