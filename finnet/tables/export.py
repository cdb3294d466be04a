"""Write CSV in which text stays text."""

from typing import Any

import pandas as pd


def csv_text(table: pd.DataFrame, index: bool = True) -> str:
    r"""A table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> csv_text(pd.DataFrame({"loss": [-1]}, ["=1+1"]))
    ",loss\n'=1+1,-1\n"
    """

    def inert(value: Any) -> Any:
        risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if risky else value

    safe = table.astype(object).map(inert).rename(index=inert, columns=inert)
    return safe.to_csv(index=index, lineterminator="\n")
