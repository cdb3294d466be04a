"""Worst-case risk when the network is partly known (Ahn, Chen and Kim, 2023).

The paper's own CVXPY programs are in :mod:`finnet.robust.programs`, and the methods that it
compares with in :mod:`finnet.robust.rivals`.
"""

from finnet.robust._bounds import Limits
from finnet.robust.capital import RiskCapital, risk_capital
from finnet.robust.creditors import (
    conditional_value_at_risk,
    counterparty_default_probability,
    creditor_loss,
    value_at_risk,
)
from finnet.robust.ensemble import default_frequencies, random_networks
from finnet.robust.rare import rare_default_probability
from finnet.robust.supervision import ReverseStress, if_reported, reverse_stress
from finnet.robust.systemic import systemic_default_probability
from finnet.robust.worst_case import default_probability, total_shock, worst_network

__all__ = [
    "Limits",
    "ReverseStress",
    "RiskCapital",
    "conditional_value_at_risk",
    "counterparty_default_probability",
    "creditor_loss",
    "default_frequencies",
    "default_probability",
    "if_reported",
    "random_networks",
    "rare_default_probability",
    "reverse_stress",
    "risk_capital",
    "systemic_default_probability",
    "total_shock",
    "value_at_risk",
    "worst_network",
]
