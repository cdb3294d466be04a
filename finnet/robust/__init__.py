"""Worst-case risk when the network is partly known (Ahn, Chen and Kim, 2023).

The paper's own CVXPY programs are in :mod:`finnet.robust.programs`.
"""

from finnet.robust._bounds import Limits
from finnet.robust.capital import RiskCapital, risk_capital
from finnet.robust.worst_case import default_probability, total_shock, worst_network

__all__ = [
    "Limits",
    "RiskCapital",
    "default_probability",
    "risk_capital",
    "total_shock",
    "worst_network",
]
