"""Networks that fit the banks' totals."""

from finnet.reconstruct.entropy import complete, core_periphery, max_entropy, ring
from finnet.reconstruct.gibbs import Chain, sample

__all__ = ["Chain", "complete", "core_periphery", "max_entropy", "ring", "sample"]
