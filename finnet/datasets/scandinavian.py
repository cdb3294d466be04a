"""Tables 1 to 5 of Benth, Dahl and Mannino (2010): five Scandinavian banks in 2009."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet.datasets.printed import read_table
from finnet.field import DefaultField, Fit, fit_conditionals

_BALANCE_SHEET = ["total assets", "public loans", "credit to institutions", "central deposit"]
_COLUMNS = {
    1: ["rating", "judgement"],
    2: ["currency", *_BALANCE_SHEET, "per euro"],
    3: ["given public loans", "given another bank"],
    4: ["pessimistic judgement"],
    5: ["benefit", "cost"],
}


def scandinavian_table(number: int) -> pd.DataFrame:
    """One of the five tables as printed, a row an agent.

    1 has ratings, 2 balance sheets in millions (with the text's exchange rates), 3 conditional
    default probabilities, 4 a pessimistic judgement, and 5 benefits and costs in millions of euros.

    >>> int(scandinavian_table(5).loc["Swedbank", "cost"])
    8740
    """
    if number not in _COLUMNS:
        raise ValueError(f"there is no table {number!r}; they run from 1 to 5")
    return read_table("scandinavian_banks")[_COLUMNS[number]].dropna().rename_axis(None)


def scandinavian_field(
    judgement: ArrayLike, gamma: float = 4.0, conditionals: pd.DataFrame | None = None
) -> Fit:
    """The posterior field under a judgement, with its 25 influences fitted to Table 3.

    The paper does not give `gamma`. `conditionals` replaces the printed Table 3.
    """
    table = scandinavian_table(3) if conditionals is None else conditionals
    agents = scandinavian_table(1).index
    wanted = pd.DataFrame(np.nan, agents, agents)
    for agent in agents:
        column = "given another bank" if agent in table.index else "given public loans"
        wanted.loc[agent] = table[column].drop(agent, errors="ignore")
    flat = DefaultField(np.zeros(len(agents)), np.zeros(wanted.shape), agents)
    return fit_conditionals(flat.given(judgement, gamma), wanted)
