"""Read what marketable assets the banks hold, for fire sales."""

import re
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

import numpy as np

from finnet._inputs import Floats, Names, listing
from finnet.network import OUTSIDE, Banks, shares
from finnet.tables.amounts import read_amounts
from finnet.tables.dates import holds_dates, several_dates
from finnet.tables.files import read_sheets
from finnet.tables.labels import is_foreign, is_part, is_total
from finnet.tables.names import Register
from finnet.tables.numbers import is_number
from finnet.tables.reading import Reading
from finnet.tables.sense import check_parts_of_totals
from finnet.tables.sheet import Sheet
from finnet.tables.stated import is_scale_heading
from finnet.tables.sums import STRONG, find_sums
from finnet.tables.table import Table
from finnet.tables.units import phrase, split_unit, without_codes
from finnet.tables.unread import is_like_scales, warn_of_numbers_left_out, warn_of_unread

#: Assets whose names are compared, each with each.
_MOST_ASSETS = 100
#: A word of two letters, as a country's code is.
_COUNTRY = re.compile(r"(?<![^\W_])[A-Za-z]{2}(?![^\W_])")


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

    Totals, and columns such as "of which" that are counted in another, are left out. The options
    are those of :func:`read_banks`.
    """
    register = Register(banks)
    page, top = _header(read_sheets(path, encoding, sheet), register)
    table = Table(page, top, lambda header: False, decimal)
    naming = max(range(len(table.headers)), key=lambda k: register.score(table.column(k)))
    table.used.add(naming)
    dates = several_dates(table)
    columns = _asset_columns(table, dates.column if dates else None)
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
            advice = f"{dates}. Keep the rows of one date." if dates else "Keep one row for each."
            raise page.error(f"this bank is repeated. {advice}", row)
    if missing := [n for k, n in enumerate(banks.names) if k not in rows and n != OUTSIDE]:
        raise page.error(f"there is no row for {listing(missing)}. Add one, of zeros if need be.")
    compared = [phrase(table.headers[k]) for k in columns[:_MOST_ASSETS]]
    amounts = np.zeros((len(banks), len(columns)))
    headings = {k: without_codes(table.headers[k], compared) for k in columns}
    amounts[list(rows)] = read_amounts(table, columns, headings=headings, into=register.unit)
    for bank, asset in np.argwhere(amounts < 0):
        raise page.error("a holding cannot be negative.", rows[bank], assets[asset])
    if dates:
        page.warn(f"{dates}. All rows were read as holdings of a single date.")
    warn_of_unread(table, follows_banks=True)
    kept = _counted_once(table, amounts, assets, banks)
    table.used -= {column for k, column in enumerate(columns) if k not in kept}
    amounts, assets = amounts[:, kept], [assets[k] for k in kept]
    check_parts_of_totals(table, [(amounts, banks.total_assets)], "total assets")
    page.note(f"The assets are {listing(assets, 30)}.")
    return Holdings(amounts, tuple(assets), table.reading({"name": naming}))


def _asset_columns(table: Table, dates: int | None) -> list[int]:
    """The columns of amounts, but for totals and for the parts of a column that is kept."""
    unused = [k for k in table.unused() if k != dates and not holds_dates(table, k)]
    unused = [k for k in unused if not is_scale_heading(table.headers[k])]
    numeric = [k for k in unused if table.holds_amounts(k) or _is_a_country(table, k, unused)]
    columns, parts, parent_is_kept = [], [], False
    for column in numeric:
        header = table.headers[column]
        if not table.holds_amounts(column):
            table.sheet.warn(f"The column {header!r} may give a code, and was read as an asset.")
        if is_like_scales(header, list(set(table.column(column)))) and len(header) > 3:
            table.sheet.warn(f"The column {header!r} may give a scale, and was read as an asset.")
        if not is_part(header):
            parent_is_kept = not is_total(header)
        if is_total(header) or (is_part(header) and parent_is_kept):
            parts.append(header)
        else:  # the parts of a total are the assets themselves
            columns.append(column)
    if parts:
        table.sheet.note(f"{listing(parts)}: counted in another column already, so left out.")
    advice = ", as codes, ratios or text. If one is an asset, rename it, and give plain amounts."
    warn_of_numbers_left_out(table, [k for k in unused if k not in numeric], advice)
    return columns


def _is_a_country(table: Table, column: int, others: list[int]) -> bool:
    """Whether numbers are headed like another asset's, as "Bonds NO" is like "Bonds DE"."""
    is_id = column < min(table.used) and "".join(table.column(column)).isdigit()  # before the names
    if is_id or table.is_numbering(column) or not table.is_numeric(column):
        return False
    pattern = _COUNTRY.sub("#", table.headers[column])
    alike = [k for k in others if _COUNTRY.sub("#", table.headers[k]) == pattern]
    return "#" in pattern and any(map(table.holds_amounts, alike))


def _counted_once(table: Table, amounts: Floats, assets: list[str], banks: Banks) -> list[int]:
    """The assets that are left without those which the numbers show to be totals."""
    sheet, totals = table.sheet, set()
    is_listed = np.array(banks.names) != OUTSIDE
    for k, asset in enumerate(assets):
        held = amounts[is_listed, k]
        # A few round numbers may agree by chance.
        is_telling = len(set(held)) > 3 or re.search("(?i)assets|equity|capital|cet1", asset)
        for name, total in ("total assets", banks.total_assets), ("equity", banks.equity):
            if is_telling and len(assets) > 1 and np.allclose(held, total[is_listed]):
                sheet.warn(f"{asset!r} repeats the banks' {name}, so it was left out.")
                totals.add(k)
    for part, whole in permutations(range(min(len(assets), _MOST_ASSETS)), 2):
        is_within = (amounts[:, part] <= amounts[:, whole]).all()
        if is_within and _may_be_part(assets[part], assets[whole], part == whole + 1):
            sheet.warn(
                f"{assets[part]!r} may be a part of {assets[whole]!r}, and was read as an asset of "
                "its own. If it is a part, remove the column."
            )
    # Where every bank holds the same mix, shares of 10, 20 and 30% add up and mean nothing.
    mixes = shares(amounts, amounts.sum(axis=1, keepdims=True))[amounts.any(axis=1)]
    is_one_mix = len(mixes) == 0 or np.ptp(mixes, axis=0).max() < 0.02
    for found in find_sums(amounts.T, assets, table.step):
        label = assets[found.rows[0]]
        is_called_total = any(map(is_total, label.split()))
        if is_one_mix and not is_called_total:
            continue
        if found.evidence == STRONG and (is_called_total or is_foreign(label)):
            sheet.warn(f"{found.describe(assets)}, so it was left out.")
            totals.update(found.rows)
        else:
            sheet.warn(f"{found.describe(assets)}. If it is their total, remove the column.")
    return [k for k in range(len(assets)) if k not in totals] or list(range(len(assets)))


def _may_be_part(asset: str, whole: str, is_next: bool) -> bool:
    """As "State bonds" may of "Bonds", or a column that a dash or a small letter sets off."""
    own, general = (set(split_unit(name)[0]) - {"total", "all"} for name in (asset, whole))
    is_set_off = whole[0].isupper() and (asset[0].islower() or asset[0] in "-–•")
    return (is_next and is_set_off) or (bool(general) and general < own and "other" not in own)


def _header(sheets: list[Sheet], register: Register) -> tuple[Sheet, int]:
    """The first of the fullest rows above the first bank."""
    for page in sheets:
        for first in list(page.rows)[:50]:
            words = [text for text in page.texts(first) if not is_number(text)]
            if register.score(words) > max(2, len(page.rows[first]) / 2):
                advice = "Turn the table: a row a bank, a column an asset."
                raise page.error(f"the banks stand in columns. {advice}", first)
            above = [row for row in page.rows if row < first]
            if register.score(page.texts(first)) and above:
                return page, max(above, key=lambda row: sum(map(bool, page.texts(row)[1:])))
    raise sheets[0].error("it needs a header of assets, and below that a row for each bank.")
