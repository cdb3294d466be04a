"""The record of one run: plain JSON, carried in the executed notebook's last output."""

import math
from collections.abc import Mapping
from typing import Any

FORMAT = 1
MEDIA_TYPE = "application/vnd.finnet.record+json"
Record = dict[str, Any]


def plain(value: Any) -> Any:
    """A value with only what JSON holds. NaN and infinity become None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, int | float | str) else str(value)


def find(notebook: Mapping[str, Any]) -> Record | None:
    """The record in an executed notebook, if it made one."""
    for cell in reversed(notebook["cells"]):
        for output in cell.get("outputs", []):
            if MEDIA_TYPE in output.get("data", {}):
                return checked(plain(output["data"][MEDIA_TYPE]))
    return None


def checked(record: Record) -> Record:
    """The record, if this version of finnet knows its format."""
    if record.get("format") != FORMAT:
        raise ValueError(
            f"the record has format {record.get('format')!r}, but this finnet reads format "
            f"{FORMAT}: upgrade finnet"
        )
    return record


def surprises(record: Record) -> list[str]:
    """What the page's prose says that this run does not bear out."""
    claims = [claim for claim in record["claims"] if not claim["as_expected"]]
    found = [f"{c['item']}: paper: {c['paper']}; ours: {c['ours']}" for c in claims]
    return found + [check["statement"] for check in record["checks"] if not check["holds"]]
