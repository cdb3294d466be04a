"""Read scenarios of losses."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from finnet._inputs import Floats, Names, listing
from finnet.network import OUTSIDE, Banks
from finnet.tables.amounts import read_amounts
from finnet.tables.dates import holds_dates
from finnet.tables.files import read_sheets
from finnet.tables.headers import find_header, gist
from finnet.tables.labels import is_summary, is_total
from finnet.tables.names import Register
from finnet.tables.reading import Reading
from finnet.tables.sense import check_losses
from finnet.tables.table import Table
from finnet.tables.unread import warn_of_numbers_left_out, warn_of_unread

#: What shares can be shares of.
BASES = ("total_assets", "external_assets", "equity")
_NAMING = ("scenario", "scenarios", "scenarioname", "name", "case", "label", "stress", "year")


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Losses from a file."""

    losses: Floats
    """(scenarios, banks) amounts of money."""
    names: Names
    """Each scenario's name; empty if the file gives none, or only counts its rows."""
    reading: Reading


def read_scenarios(
    path: str | Path,
    banks: Banks,
    *,
    shares_of: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Scenarios:
    """Losses from a file with a row a scenario and a column a bank, matched by name.

    Losses are positive amounts of money. With `shares_of`, which is ``"total_assets"``,
    ``"external_assets"`` or ``"equity"``, they are shares of that, such as 0.05 or 5%. The other
    options are those of :func:`read_banks`.
    """
    register = Register(banks)
    if shares_of is not None and (shares_of := shares_of.replace("-", "_")) not in BASES:
        raise ValueError(f"shares_of must be one of {listing(BASES)}, not {shares_of!r}")
    page, top = find_header(read_sheets(path, encoding, sheet), register.score)
    table = Table(page, top, lambda header: register.score([header]), decimal)
    columns = _bank_columns(table, register)
    table.skip_descriptions(columns.values())
    advice = "Say what it is a share of: --shares-of total-assets, or shares_of= in Python."
    losses = np.zeros((len(table.rows), len(banks)))
    losses[:, list(columns)] = read_amounts(
        table,
        list(columns.values()),
        headings=register.units_after_names(table.headers),
        into=None if shares_of else register.unit,
        percent="" if shares_of else advice,
    )
    where, names = _names(table, losses)
    if shares_of:
        _refuse_other_than_shares(table, losses, shares_of)
        losses *= getattr(banks, shares_of)
        page.note(f"Losses were read as shares of {shares_of.replace('_', ' ')}.")
    spare = [k for k in table.unused() if not holds_dates(table, k)]
    warn_of_numbers_left_out(table, spare, ": these are not among the banks.")
    warn_of_unread(table, follows_banks=True)
    check_losses(table, losses, names, banks)
    return Scenarios(losses, names, table.reading(where))


def read_shocks(
    path: str | Path,
    banks: Banks,
    *,
    shares_of: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Floats:
    """Only the (scenarios, banks) losses of :func:`read_scenarios`."""
    return read_scenarios(
        path, banks, shares_of=shares_of, decimal=decimal, encoding=encoding, sheet=sheet
    ).losses


def _bank_columns(table: Table, register: Register) -> dict[int, int]:
    """Each bank's column."""
    columns: dict[int, int] = {}
    for column, header in enumerate(table.headers):
        if not register.score([header]):
            continue
        if columns.setdefault(register.find(table, table.top, column), column) != column:
            problem = "this bank is repeated. Keep one column for each bank."
            raise table.sheet.error(problem, table.top, header)
    if missing := [n for k, n in enumerate(register.names) if k not in columns and n != OUTSIDE]:
        advice = "Add one, of zeros if need be."
        spare = table.titles(table.unused())
        if close := get_close_matches(missing[0], spare, 1):
            advice = f"Did you mean {close[0]!r}? Spell it as the banks' table does."
        problem = f"there is no column for {listing(missing)}. {advice}"
        has_names_below = any(register.score(table.column(k)) for k in columns.values())
        if len(columns) < 2 and has_names_below:
            problem = "the banks stand in rows. Turn the table: a row a scenario, a column a bank."
        raise table.sheet.error(problem, table.top)
    return columns


def _names(table: Table, losses: Floats) -> tuple[dict[str, int], Names]:
    """The column that names the scenarios, and their names. Rows that sum up others are refused."""
    labels = [k for k in table.unused() if any(table.column(k)) and not table.is_numbering(k)]
    labels = [k for k in labels if not table.is_numeric(k) or gist(table.headers[k]) in _NAMING]
    for column in labels:
        for k, label in enumerate(table.column(column)):
            # "Average" can be a scenario's own name, so it counts only if the numbers bear it out.
            if is_total(label) or (is_summary(label) and _sums_up(losses, k, table.step)):
                kind = "a totals row" if is_total(label) else "a summary of the other rows"
                problem = f"{label!r} is {kind}. Remove it."
                raise table.sheet.error(problem, table.rows[k], table.headers[column])
    if not labels:
        return {}, ()
    labels.sort(key=lambda k: gist(table.headers[k]) not in _NAMING)
    names = [table.label(row, labels[0]) for row in table.rows]
    if len(set(names)) < len(names) and labels[1:]:  # as with a column each for scenario and year
        rows = zip(names, table.rows, strict=True)
        names = [f"{name} {table.label(row, labels[1])}".strip() for name, row in rows]
    if len(set(names) - {""}) < len(names):
        names = [f"{name} (row {row})".strip() for name, row in zip(names, table.rows, strict=True)]
        table.sheet.note("Some scenarios' names are missing or alike, so rows were added.")
    return {"scenario": labels[0]}, tuple(names)


def _sums_up(losses: Floats, row: int, step: float) -> bool:
    others = np.delete(losses, row, axis=0)
    summaries = (np.mean, np.median, np.max, np.min) if len(others) > 1 else ()
    return any(np.allclose(losses[row], of(others, axis=0), atol=step) for of in summaries)


def _refuse_other_than_shares(table: Table, shares: Floats, base: str) -> None:
    if table.unit and not table.unit.percent:
        raise table.sheet.error(f"it is in {table.unit}, not in shares. Leave out --shares-of.")
    most = 1.0
    if base == "equity":  # a bank can lose its equity many times, but a bare 6 is likelier 6%
        most = np.inf if table.unit.percent and table.unit.whole > 1 else 5
    for k, _ in np.argwhere(np.abs(shares) > most):
        problem = f"it holds a share of {np.abs(shares[k]).max():g}. Write 5 percent as 5% or 0.05."
        raise table.sheet.error(problem, table.rows[k])
