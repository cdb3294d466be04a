"""Every analysis of a study, run once: the step from a study to the report's tables."""

from collections.abc import Callable

import pandas as pd

from finnet import _inputs as check
from finnet.stress import failures, needs, questions, summaries, worst
from finnet.stress.options import Options
from finnet.stress.study import Study

STEPS = 6


class Analysis:
    """All that a report shows. It calls each analysis of :mod:`finnet.stress` once.

    Of the `options`, it takes those for the capital and the random networks. `done` is told of each
    step as it ends. Whatever the analyses warn of is kept in `cautions`.
    """

    def __init__(
        self, study: Study, options: Options, done: Callable[[str], None] = lambda step: None
    ) -> None:
        self.study, self.options = study, options
        with check.kept_warnings() as self.cautions:
            self.overview = failures.overview(study)
            self.worst, self.case = worst.worst_network(study), worst.worst_case(study)
            done("the losses and the worst network")
            self.reporting = questions.reporting(study)
            done("which bank to ask")
            self.verdicts, self.chances = failures.scenarios(study), failures.chances(study)
            self.counts = failures.by_rule(study, study.rules)
            done("who fails, under each rule")
            self.triggers, self.ranking = failures.triggers(study), failures.ranking(study)
            done("each bank's own failure")
            self.capital = needs.capital(study, options.level)
            law = options.networks, options.density, options.seed, options.sampler_steps
            self.sampled = summaries.sampled_networks(study, self.capital, *law)
            self.summary = summaries.summary(study, self.capital, self.sampled)
            done("capital")
            self.rates = questions.reverse_stress(study)
            done("the reverse stress test")

    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that a report writes as CSV, by their files' names."""
        shown, rows = self.worst or self.case, None if self.worst else 0
        return {
            "overview": self.overview,
            "scenarios": self.verdicts,
            "chances": self.chances,
            "triggers": self.triggers,
            "ranking": self.ranking,
            "reporting": self.reporting,
            "summary": self.summary,
            "capital": self.capital.by_bank.join(self.capital.error.add_suffix(", sampling error")),
            "reverse_stress": self.rates,
            "worst_debts": shown.debts,
            "worst_shock": shown.shock,
            "target_debts": self.case.debts.iloc[:rows],
            "target_shock": self.case.shock.iloc[:rows],
            "banks": self.study.books,
        }
