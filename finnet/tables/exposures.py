"""Read known debts between banks, as a list of links or as a matrix."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from finnet._inputs import AGREEMENT, Floats, NoNetworkFits, set_fields
from finnet.information import Information
from finnet.network import OUTSIDE, Banks
from finnet.tables.amounts import read_amounts
from finnet.tables.debts import add_up, least_amount
from finnet.tables.direction import advice_to_turn, settle_direction
from finnet.tables.files import read_sheets
from finnet.tables.headers import Columns, find_header
from finnet.tables.links import is_matrix, read_list, read_matrix
from finnet.tables.names import Register
from finnet.tables.reading import Reading
from finnet.tables.sense import check_parts_of_totals
from finnet.tables.table import Table
from finnet.tables.unread import warn_of_unread
from finnet.tables.vocabulary import usual_headings

FIELDS = usual_headings("exposures")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class InformationFromFile(Information):
    """Known debts that remember how they were read."""

    reading: Reading


def read_exposures(
    path: str | Path,
    banks: Banks,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> InformationFromFile:
    """What a file tells of the debts between these banks, in the unit of their totals.

    A list has the columns ``debtor``, ``creditor`` and ``amount``. In a matrix the row owes the
    column, unless its axis titles say otherwise. A debt that is left out or blank is unknown, and
    0 means that there is none. An amount written ``>= 5`` is a lower bound. The rows
    of one debt that differ in their ``instrument`` are added up. The options, and the result's
    ``reading``, are as for :func:`read_banks`.

    Examples
    --------
    >>> from finnet.datasets import example_file
    >>> from finnet.tables import read_banks
    >>> read_exposures(example_file("exposures"), read_banks(example_file("banks")))
    Information(8 banks: of 56 possible debts, 7 known exactly and 2 bounded below)
    """
    fields, register = Columns(FIELDS, columns), Register(banks)

    def is_list(texts: list[str]) -> bool:
        found = set(fields.matches(texts)) - {"instrument"}
        return len(found) >= 2 and bool({"amount", "at_least"} & found)

    sheets = read_sheets(path, encoding, sheet)
    page, top = find_header(sheets, lambda row: 10**6 if is_list(row) else register.score(row))
    if is_list(page.texts(top)) or not is_matrix(page, top, register):
        top = top if is_list(page.texts(top)) else find_header([page], fields.score)[1]
        table = Table(page, top, lambda header: fields.score([header]), decimal)
        links, where = read_list(table, fields, register)
        headings, direction, if_unknown = None, None, "If the debt is unknown, remove the row."
    else:
        table = Table(page, top, lambda header: register.score([header]), decimal)
        links, direction = read_matrix(table, register)
        headings, where = register.units_after_names(table.headers), {}
        if_unknown = "If the debt is unknown, leave the cell blank."

    amounts = read_amounts(
        table,
        links.columns,
        links.rows,
        headings=headings,
        into=register.unit,
        clean=least_amount,
        if_unknown=if_unknown,
    )
    warn_of_unread(table, follows_banks=True)
    known = add_up(table, links, amounts, banks.names)
    if direction:
        known = settle_direction(table, direction, known, banks)
    information = _reconcile(table, known, banks)
    set_fields(information, reading=table.reading(where))
    return information


def _reconcile(table: Table, known: Floats, banks: Banks) -> InformationFromFile:
    """The debts, checked against the banks' totals."""
    sheet, (printed, at_least) = table.sheet, known
    exact = spread_rounding(banks, printed, at_least, table.step)
    turn = advice_to_turn(known, banks, table.step)
    try:
        information = InformationFromFile(banks, exact, at_least)
    except ValueError as error:
        advice = turn or "Check the amounts, their unit, and which bank is the debtor."
        field, bank = (error.field, error.bank) if isinstance(error, NoNetworkFits) else ("", "")
        if bank == OUTSIDE:
            advice += f" {OUTSIDE} holds only the gap between the totals: add a row for such banks."
        raise NoNetworkFits(f"{sheet.name}: {error}. {advice}", field, bank) from None
    if turn:
        sheet.warn(turn)
    if exact is not printed:
        sheet.warn(
            "The debts miss the banks' totals by no more than rounding explains, so the gap was "
            f"spread over them. None moved by more than {np.nanmax(np.abs(exact - printed)):.2g}."
        )
    debts = information.amounts()
    sides = [(debts, banks.interbank_liabilities), (debts.T, banks.interbank_assets)]
    check_parts_of_totals(table, sides, "interbank total")
    return information


def spread_rounding(banks: Banks, exact: Floats, at_least: Floats, step: float) -> Floats:
    """The exact debts, each moved by less than `step`, so that no total is missed.

    A bank's known debts may not pass its total, and must reach it if none is unknown. The same
    holds for its loans. Where rounding cannot explain a gap, `exact` itself is returned.
    """
    size = len(banks)
    unknown = np.isnan(exact) & ~np.eye(size, dtype=bool)
    floors, ends = np.where(unknown, np.nan_to_num(at_least), 0.0), np.nonzero(exact > 0)
    printed = exact[ends]
    sides = [
        (ends[0], banks.interbank_liabilities, floors.sum(axis=1), unknown.any(axis=1)),
        (ends[1], banks.interbank_assets, floors.sum(axis=0), unknown.any(axis=0)),
    ]
    debts = printed
    for attempt in range(5_000):  # most gaps need a few dozen
        fits = True
        for bank, total, bounded, is_open in sides:
            gap = total - bounded - np.bincount(bank, debts, size)
            gap = np.where(is_open, np.minimum(gap, 0), gap)
            terms = np.bincount(bank, minlength=size)
            # Each of its debts, and the total itself, is off by at most half a step.
            if attempt == 0 and (np.abs(gap) >= step * (terms + 1) / 2 * (1 - AGREEMENT)).any():
                return exact
            if (np.abs(gap) > AGREEMENT / 100 * total).any():
                moved = debts + gap[bank] / terms[bank]
                debts, fits = moved.clip(printed - 0.99 * step, printed + 0.99 * step), False
        if fits and attempt == 0:
            break
        if fits:
            spread = exact.copy()
            spread[ends] = debts
            return spread
    return exact
