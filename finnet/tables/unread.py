"""The first guard: say what a reader saw and did not understand, if it could change the amounts.

No vocabulary is ever complete. So wherever a unit would stand, an unknown word draws a warning.
"""

import re
from collections.abc import Iterable, Iterator

from finnet._inputs import listing
from finnet.tables import units
from finnet.tables.labels import is_credit, is_foreign, other_measures
from finnet.tables.stated import is_unit_heading
from finnet.tables.table import Table
from finnet.tables.units import is_unit, split_unit, unit_in_prose, units_in_prose

_COUNT = re.compile("(?i)month|tenor|matur|term|laufzeit|days|rank|grade|stage|branches|count")
#: A number, however it is written, with at most a sign or a short unit beside it.
_AMOUNT = re.compile(r"(\W*|[A-Z]{3} )\d[\d.,'’ ]*(e[-+]?\d+|\D{0,4})", re.IGNORECASE)
_ADVICE = "If that changes what the amounts mean, convert them, or state a unit such as 'EUR m'."
#: Texts of one kind that are looked at, which keeps a long file quick.
_MOST_TEXTS = 5_000


def warn_of_unread(table: Table, follows_banks: bool) -> None:
    """Warn of the titles, headers and columns that may state a unit which was not applied.

    A title that we cannot read at all matters only in a file that `follows_banks` in its unit:
    the banks' own amounts may be in any.
    """
    doubts = [*_titles(table, follows_banks), *_headers(table), *_columns(table, follows_banks)]
    for doubt in list(dict.fromkeys(doubts))[:5]:
        table.sheet.warn(f"{doubt} {_ADVICE}")
    headings = " ".join(table.amount_headings.values())
    if len(years := sorted(set(re.findall(r"(?<!\d)20[0-3]\d(?!\d)", headings)))) > 1:
        table.sheet.warn(f"The headers name the years {listing(years)}. All were read as one date.")


def warn_of_numbers_left_out(table: Table, columns: Iterable[int], advice: str) -> None:
    """Warn of those columns that hold any number, unless they count the rows from the front."""
    columns = [k for k in columns if k > min(table.used) or not table.is_numbering(k)]
    if titles := table.titles(k for k in columns if any(map(_AMOUNT.fullmatch, table.column(k)))):
        table.sheet.warn(f"The numbers under {listing(titles)} were left out{advice}")


def is_like_scales(header: str, cells: list[str]) -> bool:
    """Whether a column holds only multipliers, their powers, or letters such as K and M."""
    says_nothing = not header or is_foreign(header) or header.isupper()
    is_a_count = _COUNT.search(header)
    are_powers = all(re.fullmatch("-?[0369]", text) for text in cells) and cells != ["0"]
    are_factors = all(re.fullmatch(r"1([,. ]?000)*", text) for text in cells) and cells != ["1"]
    letters = {text if text in ("m", "mn") else text.upper() for text in cells}
    are_letters = letters <= {"K", "M", "B", "BN", "m", "mn"} and bool(letters - {"M", "B"})
    return are_letters or (says_nothing and not is_a_count and (are_powers or are_factors))


def _not_known(words: list[str], where: str) -> Iterator[str]:
    if words:
        yield f"We do not know {listing(words)} in {where}, and ignored it."


def _titles(table: Table, follows_banks: bool) -> Iterator[str]:
    """Doubts about the rows that are neither header nor data, and about the sheet's name."""
    sheet = table.sheet
    columns_have_scales = all(split_unit(text)[1].scale for text in table.amount_headings.values())
    for row in table.other_rows()[:_MOST_TEXTS]:
        texts = table.remarks(row)
        is_heading = len(texts) > 2 and row < table.rows[0]
        opening = next(iter(texts.values()), "")
        if is_credit(opening) or opening.startswith("```"):
            continue
        for column, text in texts.items():
            where = f"{text[:120]!r} (row {row})"
            if text in table.understood:
                continue
            if is_heading and column in table.amount_headings:
                yield from _not_known(units.unknown_in_qualifier(text), where)
            elif not (is_heading or columns_have_scales or table.unit.percent):
                yield from _prose(table, " ".join(texts.values()), row, follows_banks)
    named = unit_in_prose(sheet.title)
    if len(sheet.title) > 2 and named.scale not in (None, table.own_unit.scale, table.unit.scale):
        yield f"The sheet's name speaks of {named}, which was not applied."


def _prose(table: Table, text: str, row: int, follows_banks: bool) -> Iterator[str]:
    stated, may_state_more = units_in_prose(text)
    unit, where = unit_in_prose(text), f"{text[:120]!r} (row {row})"
    lacks_scale = follows_banks and table.own_unit.scale in (None, 1)
    measures = other_measures(text)
    if unknown := units.unknown_in_unit(text):
        yield from _not_known(unknown, where)
    elif len({found.scale for found in stated} - {None}) > 1:
        yield f"{where} names several scales, and all amounts were taken as {table.own_unit}."
    elif unit.percent and not table.has_column_of_shares():
        yield f"{where} speaks of {unit}, which was not applied."
    elif follows_banks and measures and not (unit.scale or table.has_column_of_shares()):
        yield f"{where} speaks of {measures[0]!r}. The numbers were read as money."
    elif may_state_more and not table.own_unit.scale:
        yield f"The amount in {where} was not taken for a unit."
    elif lacks_scale and is_foreign(text) and not is_unit(text):
        yield f"We did not understand {where}, and ignored it."


def _headers(table: Table) -> Iterator[str]:
    for heading in dict.fromkeys(table.amount_headings.values()):
        for qualifier in re.findall(r"[(\[\uff08]([^)\]\uff09]*)", heading):
            yield from _not_known(units.unknown_in_qualifier(qualifier), f"the header {heading!r}")
    for column, header in enumerate(table.headers):  # as in: Bank (EUR myriads)
        is_over_names = column not in table.amount_headings and not table.is_numeric(column)
        if is_over_names and unit_in_prose(header).currency:
            yield from _not_known(units.unknown_in_unit(header), f"the header {header!r}")


def _columns(table: Table, follows_banks: bool) -> Iterator[str]:
    """Doubts about the columns that hold no amounts."""
    unused = set(table.unused())
    lacks_scale = follows_banks and not table.own_unit.scale
    for column, header in enumerate(table.headers):
        if column in table.amount_headings:
            continue
        where = f"the column {table.titles([column])[0]!r}"
        cells = [text for text in dict.fromkeys(table.column(column)) if text][:_MOST_TEXTS]
        if column in table.unit_columns:
            for text in cells:
                yield from _not_known(units.unknown_in_qualifier(text), where)
        elif column in unused and cells and _may_give_units(header, cells):
            yield f"We ignored {where}, with {listing(cells, 3)}, which may give a scale."
        elif column in unused and cells and lacks_scale and _is_foreign_label(header, cells):
            yield f"We did not understand {where}, with {listing(cells)}, and ignored it."
        elif not table.is_numeric(column):
            for text in cells:
                yield from _remark(table, text, where, column in unused)


def _may_give_units(header: str, cells: list[str]) -> bool:
    is_unread = is_foreign(cells[0]) or cells[0][0].isdigit() or cells[0].isupper()
    return (is_unit_heading(header) and is_unread) or is_like_scales(header, cells)


def _is_foreign_label(header: str, cells: list[str]) -> bool:
    """Whether a column repeats a few words of another language, as one of units would."""
    are_words = all(text.islower() and text.replace(" ", "", 1).isalpha() for text in cells)
    texts = [header, *cells]
    is_unread = all(map(is_foreign, texts)) and not "".join(texts).isascii()
    return len(cells) <= 3 and are_words and is_unread


def _remark(table: Table, text: str, where: str, is_unused: bool) -> Iterator[str]:
    """A unit for one row, in a remark or in brackets after its name."""
    bracket = re.search(r"[(\[]([^)\]]*)[)\]]$", text)
    remark = text if is_unused else bracket[1] if bracket else ""
    is_code = len(remark) < 3 and remark not in ("%", "bn", "mn", "bp")  # as B and TH are
    if is_code or not (re.search(r"(?i)\bin\b|^%", remark) or is_unit(remark)):
        return
    unit = unit_in_prose(remark)
    if unit.scale not in (None, table.own_unit.scale) or (unit.percent and not table.unit.percent):
        yield f"{text[:120]!r} in {where} speaks of {unit}, which was not applied."
