"""A table's amounts, brought into one unit."""

import contextlib
import copy
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from finnet._inputs import Floats
from finnet.tables.numbers import read_numbers
from finnet.tables.sheet import Cell, Marks, Place, Sheet
from finnet.tables.stated import column_units, joined, refuse_other_currency, row_units
from finnet.tables.table import Table
from finnet.tables.units import Unit


class _Group(NamedTuple):
    """Cells that are converted alike, and where the first of them stands."""

    cells: np.ndarray
    place: Place
    unit: Unit
    divisor: float


def read_amounts(
    table: Table,
    columns: ArrayLike,
    rows: ArrayLike | None = None,
    *,
    headings: Mapping[int, str] | None = None,
    into: Unit | None = None,
    percent: str = "Give amounts of money.",
    clean: Callable[[Cell], Cell] | None = None,
    if_unknown: str = "",
) -> Floats:
    """The amounts in these columns, in all rows or at `rows` that broadcast, in one unit.

    That is the unit `into`, or else the first amount's. `headings` replaces the headers in which
    units are looked for. Shares are refused with the advice `percent`; if that is empty, they
    become fractions. `clean` is applied to each cell, and `if_unknown` is the advice for one that
    holds no number.
    """
    sheet, rows = table.sheet, np.c_[table.rows] if rows is None else rows
    down, across = np.broadcast_arrays(np.asarray(rows, int), np.asarray(columns, int))
    shape, down, across = down.shape, down.ravel(), across.ravel()

    def place_of(position: int) -> Place:
        return int(down[position]), table.headers[across[position]]

    cells = map(sheet.cell, down.tolist(), across.tolist())
    cells = map(clean, cells) if clean else cells
    numbers = read_numbers(sheet, cells, place_of, table.decimal, if_unknown)
    wanted = list(dict.fromkeys(np.ravel(columns).tolist()))
    table.used.update(wanted)
    table.amount_headings = {k: (headings or {}).get(k, table.headers[k]) for k in wanted}
    every_heading = dict(enumerate(table.headers)) | dict(headings or {})
    by_column = column_units(table, wanted, every_heading, wants_shares=not percent)
    by_row = row_units(table)

    sources = (numbers.marks, np.arange(len(down))), (by_row, down), (by_column, across)
    codes = [_numbered(statements, places) for statements, places in sources]
    code = np.ravel_multi_index(codes, [part.max(initial=0) + 1 for part in codes])
    groups = []
    for first in sorted(np.unique(code, return_index=True)[1].tolist()):
        place, members = place_of(first), code == code[first]
        stated = joined(sheet, [by_row.get(down[first], Unit()), by_column[across[first]]], place)
        unit, divisor = _as_marked(sheet, numbers.marks.get(first, Marks()), stated, into, place)
        if unit or numbers.values[members].any():
            groups.append(_Group(members, place, unit, divisor))

    factors = np.ones(len(down))
    for group, factor in zip(groups, _factors(table, groups, into, percent), strict=True):
        factors[group.cells] = factor / group.divisor
    table.step = numbers.step * max((factors[group.cells][0] for group in groups), default=1.0)
    return (numbers.values * factors).reshape(shape)


def trial_amounts(table: Table, columns: list[int], rows: ArrayLike | None = None) -> Floats | None:
    """Some columns' amounts, or None if they cannot be read. The table's account keeps no trace."""
    trial = copy.copy(table)
    trial.used, trial.unit_columns, trial.sheet = set(), set(), replace(table.sheet, notes=[])
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError):
        return read_amounts(trial, columns, rows)
    return None


def _numbered(statements: Mapping[int, object], places: np.ndarray) -> np.ndarray:
    """For each place a number, which is the same where the statements are."""
    numbers: dict[object, int] = {}
    lookup = np.zeros(max([*statements, places.max(initial=0)]) + 1, int)
    for place, statement in statements.items():
        lookup[place] = numbers.setdefault(statement, len(numbers) + 1)
    return lookup[places]


def _as_marked(
    sheet: Sheet, marks: Marks, stated: Unit, into: Unit | None, place: Place
) -> tuple[Unit, float]:
    """A cell's unit, and what to divide its number by.

    A workbook's format can show 9,000 where the cell holds 9,000,000,000. A title or header
    speaks of what is shown, unless the format's own suffix proves that it speaks of what is held.
    """
    own, divisor = marks.unit, marks.divisor
    if divisor == 1:
        is_default = own.scale and stated.scale == 1  # a currency's, which a suffix overrules
        return joined(sheet, [own, replace(stated, scale=None) if is_default else stated], place), 1
    held = own.scale / divisor if own.scale else None
    named = stated.scale if stated.scale != 1 else None
    said = f"The cells' format shows their numbers divided by {divisor:,.0f}"
    if held and named in (None, held):
        sheet.note(f"{said}. They were read as they are held.")
        return joined(sheet, [replace(own, scale=held), stated], place), 1
    unit = joined(sheet, [own, stated], place)
    if named and (own.scale or divisor == named):
        sheet.note(f"{said}. They were read as they are shown, in {unit}.")
        return unit, divisor
    if named or (not stated.scale and into and into.scale == divisor):
        sheet.warn(f"{said}. They were read as they are shown. If that is wrong, clear the format.")
        return unit, divisor
    sheet.warn(f"{said}. They were read as they are held. If that is wrong, state their unit.")
    return unit, 1


def _factors(table: Table, groups: list[_Group], into: Unit | None, percent: str) -> list[float]:
    """What brings each group of amounts into the table's one unit, which this sets."""
    sheet, whole = table.sheet, Unit()
    for group in groups:
        if group.unit.percent and percent:
            kind = "a percentage" if group.unit.whole == 100 else f"in {group.unit}, not money"
            raise sheet.error(f"this is {kind}. {percent}", *group.place)
        refuse_other_currency(sheet, group.unit, whole, "the rest", group.place)
        whole |= group.unit
    if whole.percent:
        for group in groups:
            if not group.unit.percent:
                raise sheet.error("the rest are percentages. Make this one too.", *group.place)
        table.unit = Unit(percent=True, whole=whole.whole)
        return [1 / group.unit.whole for group in groups]

    unscaled = [group for group in groups if not group.unit.scale]
    if unscaled and len({group.unit.scale for group in groups} - {None}) > 1:
        problem = "the other amounts are in different units. State this one's unit too."
        raise sheet.error(problem, *unscaled[0].place)
    refuse_other_currency(sheet, whole, into or Unit(), "the banks' table", (None, ""))
    table.own_unit, table.unit = whole, (into or Unit()) | whole
    scales = [group.unit.scale or whole.scale or table.unit.scale for group in groups]
    if others := {Unit(scale) for scale in scales if scale != table.unit.scale}:
        stated = " and ".join(sorted(str(unit | whole) for unit in others))
        sheet.warn(f"Amounts in {stated} were converted to {table.unit}.")
    elif into is not None and whole.scale and not into.scale:
        sheet.warn(f"It is in {whole}. The banks' table states no scale: we took the same.")
    elif into is not None and not whole.scale:
        sheet.note("It states no scale, so we took that of the banks' table.")
    elif whole.scale and unscaled:
        say = sheet.warn if whole.scale in (10, 100) else sheet.note  # seldom meant for all
        say(f"Amounts with no unit of their own were taken as {whole}.")
    return [(scale or 1.0) / (table.unit.scale or 1.0) for scale in scales]
