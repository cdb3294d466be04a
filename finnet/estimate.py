"""A simulated number with its standard error, which arithmetic carries along."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from finnet._inputs import Floats

Z95 = 1.959963984540054  # the normal quantile of a two-sided 95% interval
BATCHES = 50  # enough to know a derived error to a tenth of itself


@dataclass(frozen=True, eq=False)
class Estimate:
    """A number from a sample. It prints with its standard error, to the digits that this supports.

    The sample is cut into 50 batches, and an estimate remembers how far each batch moves it. So a
    difference or a ratio of estimates from the same draws gets its own error, in which the noise
    that they share cancels. Comparisons look at the value alone.

    >>> x = np.random.default_rng(0).random(100_000)
    >>> more, fewer = Estimate.mean(x < 0.51), Estimate.mean(x < 0.5)
    >>> f"{more:%}", f"{more - fewer:%}"
    ('51.13% ± 0.16', '1.03% ± 0.03')
    """

    value: float
    error: float = 0.0
    moves: Floats | None = field(default=None, repr=False)
    """What each batch adds to the value. Without them, the error has a source of its own."""

    @classmethod
    def mean(cls, sample: ArrayLike) -> "Estimate":
        """The mean of independent draws. Of events it is their frequency, and never has error 0."""
        x = np.asarray(sample)
        value, size = float(x.mean()), len(x)
        if x.dtype == bool:
            spread = math.sqrt(max(value * (1 - value), 1 / size))
        else:
            unit = np.abs(x).max() or 1  # so that tiny squares do not underflow
            spread = unit * np.std(x / unit, ddof=1) if size > 1 else math.inf
        moves = [(batch.sum() - len(batch) * value) / size for batch in np.array_split(x, BATCHES)]
        return cls(value, spread / math.sqrt(size), np.array(moves))

    @classmethod
    def quantile(cls, sample: ArrayLike, level: float) -> "Estimate":
        """A quantile of independent draws. Its error comes from the spacing of its neighbours."""
        x = np.asarray(sample, dtype=float)
        noise = max(math.sqrt(level * (1 - level) / len(x)), 1 / len(x))  # of the share above it
        below, above = max(level - 2 * noise, 0), min(level + 2 * noise, 1)
        low, value, high = np.quantile(x, [below, level, above])
        slope = (high - low) / (above - below)
        return cls(float(value), slope * noise, slope * cls.mean(x > value)._moves)

    @property
    def low(self) -> float:
        """The lower end of a normal 95% interval."""
        return self.value - Z95 * self.error

    @property
    def high(self) -> float:
        """Its upper end."""
        return self.value + Z95 * self.error

    @property
    def _moves(self) -> Floats:
        return np.full(BATCHES, self.error / BATCHES**0.5) if self.moves is None else self.moves

    def through(self, value: float, slope: float) -> "Estimate":
        """A smooth function of this estimate, given the function's value and its slope here."""
        return Estimate(value, abs(slope) * self.error, slope * self._moves)

    def __add__(self, other: Any) -> "Estimate":
        if not isinstance(other, Estimate):
            return self.through(self.value + other, 1)
        moves = self._moves + other._moves
        return Estimate(self.value + other.value, math.hypot(*moves), moves)

    def __mul__(self, other: Any) -> "Estimate":
        if not isinstance(other, Estimate):
            return self.through(self.value * other, other)
        return self * other.value + other.through(0, self.value)

    def __rtruediv__(self, other: float) -> "Estimate":
        inverse = 1 / self.value if self.value else math.nan
        return self.through(other * inverse, -other * inverse * inverse)

    def __truediv__(self, other: Any) -> "Estimate":
        return self * (1 / other if float(other) else math.nan)

    def __neg__(self) -> "Estimate":
        return -1 * self

    def __sub__(self, other: Any) -> "Estimate":
        return self + -1 * other

    def __rsub__(self, other: float) -> "Estimate":
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def __float__(self) -> float:
        return float(self.value)

    def __lt__(self, other: Any) -> bool:
        return self.value < float(other)

    def __gt__(self, other: Any) -> bool:
        return self.value > float(other)

    def __le__(self, other: Any) -> bool:
        return self.value <= float(other)

    def __ge__(self, other: Any) -> bool:
        return self.value >= float(other)

    def __format__(self, style: str) -> str:
        """The error sets the digits. Of `style` only a ``%`` counts, unless there is no error."""
        if not math.isfinite(self.value):
            return "–"
        rounding = 1e-12 * abs(self.value) + 1e-15 * style.endswith("%")  # a share may be 0 exactly
        if not rounding < self.error < math.inf:
            return format(self.value, style or "g") + (" ± ?" if self.error == math.inf else "")
        scale, sign = (100, "%") if style.endswith("%") else (1, "")
        value, error = scale * self.value, scale * self.error
        places = -math.floor(math.log10(error / 1.95))  # 0.07 keeps one digit, and 0.16 two
        if places > 7:
            digits = max(math.floor(math.log10(abs(value) or error)) + places, 0)
            return f"{value:.{digits}e}{sign} ± {error:.0e}"
        shown, margin = (f"{round(x, places):z,.{max(places, 0)}f}" for x in (value, error))
        return f"{shown}{sign} ± {margin}"

    def __str__(self) -> str:
        return format(self)
