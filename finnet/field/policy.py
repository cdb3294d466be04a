"""A rescue policy, and what it is chosen for."""

import math
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd

from finnet import _inputs as check
from finnet._inputs import Floats, Mask, Names
from finnet.field.model import DefaultField


@dataclass(frozen=True, eq=False)
class Recovery:
    """A rescue policy and its outcome, confirmed by a minimum cut."""

    saved: Mask
    """Who is rescued."""
    defaults: Mask
    """Who most likely defaults all the same."""
    benefit: float
    """The benefit of all survivors, rescued or not."""
    cost: float
    names: Names
    gap: float = 0.0
    """The share of the best possible benefit that this may miss; 0 when proven best."""
    cheapest: bool = True
    """Whether no policy with this benefit can cost less."""

    def to_frame(self) -> pd.DataFrame:
        """The policy and its outcome, as one row."""
        saved, lost = (check.listing(np.array(self.names)[m]) for m in (self.saved, self.defaults))
        rows = {"saved": saved or "nobody", "defaults": lost or "nobody"}
        amounts = {"benefit": self.benefit, "cost": self.cost, "gap": self.gap}
        return pd.DataFrame(rows | amounts, ["the rescue"])

    def _repr_html_(self) -> str:
        return self.to_frame().T.to_html(header=False)


@dataclass(frozen=True, eq=False)
class Stakes:
    """What a rescue is chosen for, and the time by which it must be."""

    field: DefaultField
    benefit: Floats
    cost: Floats
    budget: float
    deadline: float

    @property
    def seconds_left(self) -> float:
        """Negative once the time is up."""
        return self.deadline - time.perf_counter()

    def outcome(self, saved: Mask) -> Recovery:
        """The exact result of rescuing these agents."""
        defaults = self.field.most_likely(saved)
        amounts = math.fsum(self.benefit[~defaults]), math.fsum(self.cost[saved])
        return Recovery(saved, defaults, *amounts, self.field.names)
