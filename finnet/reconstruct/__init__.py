"""Networks that fit the banks' totals."""

from finnet.reconstruct.entropy import core_periphery, max_entropy, ring

__all__ = ["core_periphery", "max_entropy", "ring"]
