"""The analyses of ``finnet report``, as functions from a :class:`Study` to tables."""

from finnet.stress.failures import by_rule, overview, ranking, scenarios
from finnet.stress.needs import Capital, capital
from finnet.stress.questions import reporting, reverse_stress
from finnet.stress.study import RandomShocks, Study
from finnet.stress.summaries import sampled_networks, summary
from finnet.stress.worst import WorstCase, worst_case

__all__ = [
    "Capital",
    "RandomShocks",
    "Study",
    "WorstCase",
    "by_rule",
    "capital",
    "overview",
    "ranking",
    "reporting",
    "reverse_stress",
    "sampled_networks",
    "scenarios",
    "summary",
    "worst_case",
]
