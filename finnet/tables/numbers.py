"""Numbers as people type them. One decimal mark holds for a whole file."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping

from finnet._inputs import FinnetWarning
from finnet.tables.sheet import Cell, Sheet

_CURRENCY = r"[€$£¥]|\b(?:EUR|USD|GBP|CHF|JPY)\b"
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:([{group} '’])\d{{3}})(?:\1\d{{3}})*"
        rf"|[1-9]\d?(?:,\d\d)+,\d{{3}})"
        rf"(?:\{mark}\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")


def _parse(cell: Cell, mark: str) -> float | None:
    if isinstance(cell, float):
        return cell
    if not (mark == "." and _PLAIN.fullmatch(cell)):
        cell = re.sub(_CURRENCY, "", cell).strip().lstrip("'").replace("−", "-")
        cell = re.sub(r"^\((.*)\)$", r"-\1", cell).replace("- ", "-")
        if not _FORMS[mark].fullmatch(cell):
            return None
        cell = re.sub(f"[^-+eE\\d{mark}]", "", cell).replace(mark, ".")
    try:
        value = float(cell)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def read_numbers(
    sheet: Sheet,
    cells: Iterable[tuple[int, int, Cell]],
    headers: Mapping[int, str],
    decimal: str | None,
) -> list[float]:
    """The values of (row, column, content) cells, under the one decimal mark that fits them all."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    readings: dict[str, list[float]] = {mark: [] for mark in decimal or ".,"}
    doubt, currencies = None, set()
    for row, column, cell in cells:
        values = {mark: value for mark in readings if (value := _parse(cell, mark)) is not None}
        if not values:
            raise sheet.error(_fault(cell), row, headers[column])
        if isinstance(cell, str) and not _PLAIN.fullmatch(cell):
            currencies.update(re.findall(_CURRENCY, cell))
            if len(currencies) > 1:
                problem = f"{cell!r} is in another currency than the rest. Convert all to one."
                raise sheet.error(problem, row, headers[column])
        if doubt is None and len(set(values.values())) > 1:
            doubt = row, headers[column], cell, values
        if len(values) < len(readings):
            readings = {mark: readings[mark] for mark in values}
        for mark, value in values.items():
            readings[mark].append(value)

    if doubt and len(readings) > 1:
        row, header, cell, values = doubt
        problem = f"{cell!r} could be {values['.']:.15g} or {values[',']:.15g}"
        advice = "Name the decimal mark (--decimal . or --decimal ,)."
        if sheet.delimiter != ",":
            raise sheet.error(f"{problem}. {advice}", row, header)
        if "," in str(cell):  # files with commas between cells seldom have a decimal comma
            said = sheet.error(f"{problem}; it was read as the first. {advice}", row, header)
            warnings.warn(str(said), FinnetWarning, stacklevel=3)
    return next(iter(readings.values()))


def _fault(cell: Cell) -> str:
    if cell == "":
        return "the cell is empty. Enter a number, or 0 if there is none."
    if any(_parse(cell, mark) is not None for mark in ".,"):
        return f"{cell!r} has another decimal mark than the rest. Use the same one throughout."
    return f"{cell!r} is not a number. Enter a plain amount, such as 1234.5."
