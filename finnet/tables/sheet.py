"""A CSV, TSV or xlsx file as rows of cells that remember where they stood."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from finnet._inputs import FinnetWarning, listing

MOST_BYTES = 100_000_000
MOST_CELLS = 10_000_000
Cell = str | float
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|insgesamt|totale|all banks)"
    r"(:| ?\(.*\)| all.*| banks)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, by their number in the file."""

    name: str
    rows: dict[int, list[Cell]]
    delimiter: str = ""

    def cell(self, row: int, column: int) -> Cell:
        """A cell's content; empty text beyond the end of its row."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        """A cell as text, with a whole number written without decimals."""
        cell = self.cell(row, column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def texts(self, row: int) -> list[str]:
        """A whole row as text."""
        return [self.text(row, column) for column in range(len(self.rows[row]))]

    def error(self, problem: str, row: int | None = None, column: str = "") -> ValueError:
        """An error that says where in the file its cause is."""
        place = [self.name, f"row {row}" if row else "", f"column {column!r}" if column else ""]
        return ValueError(f"{', '.join(filter(None, place))}: {problem}")

    def refuse_total(self, row: int, column: int, header: str) -> None:
        """Raise if a cell labels its row as a sum of the others."""
        if _TOTAL.fullmatch(label := self.text(row, column)):
            raise self.error(f"{label!r} is a totals row. Remove it.", row, header)

    def body(self, header: int) -> list[int]:
        """The rows under a header, without comments and the notes that follow a table."""
        rows = [row for row in self.rows if row > header and not self._is_note(row, "#")]
        end = len(rows)  # of the table proper; lone cells after a gap or a "Source" are notes
        while end and sum(cell != "" for cell in self.rows[rows[end - 1]]) == 1:
            end -= 1
        for k in range(end, len(rows)):
            if rows[k] - 1 not in self.rows or self._is_note(rows[k], r"source|notes?\b|[*(]|\d\)"):
                rows = rows[:k]
                break
        for row in rows:
            if len(self.rows[row]) > len(self.rows[header]) and self.delimiter:
                raise self.error(
                    f"it has {len(self.rows[row])} cells, but the header has "
                    f"{len(self.rows[header])}. Give every column a header, and put quotes around "
                    f"a name or number that holds {self.delimiter!r}.",
                    row,
                )
        if not rows:
            raise self.error("nothing follows the header. Add the data below it.", header)
        return rows

    def _is_note(self, row: int, start: str) -> bool:
        filled = [cell for cell in self.rows[row] if cell != ""]
        wordy = not any(isinstance(c, float) or re.fullmatch(r"[-+\d.,' ]+", c) for c in filled[1:])
        return wordy and bool(re.match(start, str(filled[0]), re.IGNORECASE))


def read_sheets(path: str | Path, encoding: str | None, sheet: str | None) -> list[Sheet]:
    """A text file's one table, or a workbook's visible sheets (or only the one named)."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise ValueError(f"{path} is not a file: check the path")
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"{path.name} is larger than the limit of {MOST_BYTES // 10**6} MB")
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        found = _workbook(content, path.name, sheet)
    elif content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise ValueError(
            f"{path.name} is an old or locked workbook, or no table: save it as xlsx or CSV"
        )
    else:
        found = [_delimited(_decode(content, path.name, encoding), path.name)]
    if not any(table.rows for table in found):
        raise ValueError(f"{path.name} is empty")
    return [table for table in found if table.rows]


def _decode(content: bytes, name: str, encoding: str | None) -> str:
    head = content[:400]
    if encoding is None and content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif encoding is None and content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif encoding is None and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff")
    except (LookupError, UnicodeError) as error:
        if encoding or content.startswith(codecs.BOM_UTF8):
            raise ValueError(f"{name} cannot be read ({error}): save it as UTF-8") from None
    lenient = content.decode("utf-8", errors="replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise ValueError(f"{name}, row {line}: a character is not UTF-8 like the rest. Retype it.")
    encoding = _code_page(content)
    text = content.decode(encoding, errors="replace")
    example = re.findall(r"[^\W\d]*[^\x00-\x7f]+[^\W\d]*", text)[0]
    warnings.warn(
        f"{name} is not UTF-8, so it was read as {encoding}, with words such as {example!r}. "
        "If that is wrong, name the encoding (--encoding).",
        FinnetWarning,
        stacklevel=5,
    )
    return text


def _code_page(content: bytes) -> str:
    """The Western code page, unless that leaves symbols inside words, or runs of accents."""
    from charset_normalizer import from_bytes

    western = content.decode("cp1252", errors="replace")
    symbol = "[\ufffd¡-©«¬®-³µ¶¸¹»-¿×÷‚„†‡ˆ‰‹›˜™]"
    if not re.search(rf"[A-Za-z]{symbol}[A-Za-z]|{symbol}[a-z]{{2}}|[À-ÿ]{{3}}|\ufffd", western):
        return "cp1252"
    # Numbers say nothing of a code page, so show the detector only the words.
    words = b" ".join(re.findall(rb"[A-Za-z\x40-\x7e\x80-\xff]+", content[:100_000]))
    pages = [f"cp{number}" for number in (*range(1250, 1258), 932, 936, 949, 950)]
    best = from_bytes(words, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def _delimited(text: str, name: str) -> Sheet:
    def split(delimiter: str) -> Iterator[list[str]]:
        return csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        )

    def width(row: list[str]) -> int:
        return sum(bool(cell.strip()) for cell in row)

    try:
        # Commas also occur in numbers and names, so any other delimiter that fits comes first.
        text = text.rstrip("\x1a")
        fits = {d: sum(width(row) > 1 for row in islice(split(d), 200)) for d in "\t;|,"}
        delimiter = next((d for d in fits if fits[d] > 0.6 * max(fits.values())), ",")
        if text.count(delimiter) > MOST_CELLS:
            raise _too_many_cells(name)
        return Sheet(name, _tidy(split(delimiter), name), delimiter)
    except csv.Error as error:
        raise ValueError(f"{name} is not a table ({error}): look for an unclosed quote") from None


def _workbook(content: bytes, name: str, wanted: str | None) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(item.file_size for item in archive.infolist())
        if unpacked <= 4 * MOST_BYTES:
            with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise ValueError(
            f"{name} is not an xlsx workbook ({error}): save it as xlsx or CSV"
        ) from None
    if unpacked > 4 * MOST_BYTES:
        raise ValueError(f"{name} unpacks to more than the limit of {4 * MOST_BYTES // 10**6} MB")
    if wanted is not None and wanted not in book.sheetnames:
        raise ValueError(f"{name} has no sheet {wanted!r}; it has {listing(book.sheetnames)}")
    found = []
    for page in book.worksheets:
        if page.title == wanted or (wanted is None and page.sheet_state == "visible"):
            page.reset_dimensions()  # some programs store wrong ones
            label = f"{name}, sheet {page.title!r}"
            try:
                found.append(Sheet(label, _tidy(page.iter_rows(values_only=True), label)))
            except (SyntaxError, LookupError, zipfile.BadZipFile, zlib.error) as error:
                raise ValueError(f"{label} is damaged ({error}): save it again") from None
    return found


def _too_many_cells(name: str) -> ValueError:
    return ValueError(f"{name} has more than the limit of {MOST_CELLS:,} cells")


def _tidy(rows: Iterable[Iterable[Any]], name: str) -> dict[int, list[Cell]]:
    kept, seen = {}, 0
    for number, row in enumerate(rows, 1):
        cells = [_clean(value) for value in row]
        if (seen := seen + len(cells) + 1) > MOST_CELLS:
            raise _too_many_cells(name)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept[number] = cells
    return kept


def _clean(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", re.sub("[\x00-\x08\x0e-\x1f\u200b\ufeff]", "", text))
    return " ".join(text.split())
