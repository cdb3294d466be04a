"""Open a CSV, TSV or xlsx file."""

import codecs
import csv
import math
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from finnet.tables import sheet as limits
from finnet.tables.sheet import Sheet, refuse_size, tidy
from finnet.tables.workbook import read_workbook


def read_sheets(
    path: str | Path, encoding: str | None, sheet: str | None, most_rows: float = math.inf
) -> list[Sheet]:
    """A text file's one table, or a workbook's visible sheets (or only the one named)."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise ValueError(f"{path} is not a file: check the path")
    if path.stat().st_size > limits.MOST_BYTES:
        raise ValueError(f"{path.name} is larger than the limit of {limits.MOST_BYTES // 10**6} MB")
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        found = read_workbook(content, path.name, sheet, most_rows)
    elif content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise ValueError(
            f"{path.name} is an old or locked workbook, or no table: save it as xlsx or CSV"
        )
    else:
        text, doubt = _decode(content, path.name, encoding)
        found = [_delimited(text.rstrip("\x1a"), path.name, most_rows)]
        if doubt:
            found[0].warn(doubt)
    if not any(table.rows for table in found):
        raise ValueError(f"{path.name} is empty")
    return [table for table in found if table.rows]


def _decode(content: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """The text, and a warning if its encoding had to be guessed."""
    head = content[:400]
    if encoding is None and content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif encoding is None and content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif encoding is None and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), ""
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
    return text, (
        f"It is not UTF-8, so it was read as {encoding}, with words such as {example!r}. "
        "If that is wrong, name the encoding (--encoding)."
    )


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


def _delimited(text: str, name: str, most_rows: float) -> Sheet:
    def split(delimiter: str) -> Iterator[list[str]]:
        lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n|[\r\n])|[^\r\n]+", text))
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)

    def width(row: list[str]) -> int:
        return sum(bool(cell.strip()) for cell in row)

    try:
        # Commas also occur in numbers and names, so any other delimiter that fits comes first.
        fits = {
            d: sum(width(row) > 1 for row in islice(split(d), 200)) for d in "\t;|," if d in text
        }
        delimiter = next((d for d in fits if fits[d] > 0.6 * max(fits.values())), ",")
        refuse_size(name, text.count(delimiter) + 2 * max(map(text.count, "\r\n")))
        sheet = tidy(name, split(delimiter), most_rows)
    except csv.Error as error:
        raise ValueError(f"{name} is not a table ({error}): look for an unclosed quote") from None
    sheet.delimiter = delimiter
    return sheet
