"""Gather the claims of all pages."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from finnet.notebook.record import Record
from finnet.runner import folder

COLUMNS = ["source", "item", "paper", "ours", "verdict", "page", "note"]


def write_ledger(records: Iterable[Record], path: Path) -> None:
    """Write every claim as a row of a CSV file."""
    claims = [claim for record in records for claim in record["claims"]]
    folder.write(path, pd.DataFrame(claims, columns=COLUMNS).to_csv(index=False))
