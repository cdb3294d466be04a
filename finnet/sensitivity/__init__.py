"""What an error in the network costs (Feinstein and co-authors). There is no bankruptcy cost."""

from finnet.sensitivity.random_errors import random_error_costs
from finnet.sensitivity.taylor import derivative, expansion, perturbed, radius
from finnet.sensitivity.worst import WorstError, error_toward, society_shortfall, worst_error

__all__ = [
    "WorstError",
    "derivative",
    "error_toward",
    "expansion",
    "perturbed",
    "radius",
    "random_error_costs",
    "society_shortfall",
    "worst_error",
]
