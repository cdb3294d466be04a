"""Every analysis of a study, run once: the step from a study to the report's tables."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from finnet import _inputs as check
from finnet.estimate import Estimate
from finnet.notebook.recorder import Recorder
from finnet.stress import failures, needs, questions, summaries, worst
from finnet.stress.cleared import Side
from finnet.stress.layout import FOLDED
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

    def record(self, page: Recorder) -> None:
        """Keep the tables, and the numbers that a sweep compares, in a page's record."""
        study, capital = self.study, self.capital
        for name, table in (self.tables() | {"rules": self.counts}).items():
            page.table(name, table)
        if len(study.banks) <= FOLDED:
            page.table("worst_network", (self.worst or self.case).network.to_frame())
        worst, estimate = self.summary.loc[capital.by_bank.columns[-2:]].to_dict("records")
        page.note(worst_case=worst["default probability"], estimate=estimate["default probability"])
        page.note(worst_capital=worst["risk capital"], estimate_capital=estimate["risk capital"])
        page.note(common_loss_rate=self.rates.loc["all banks at once", "worst case"])

        answers = summaries.answers(study, self.overview, self.summary)
        directly = (study.fails_alone & ~study.starts_below).sum(axis=1)
        more = study.fails.sum(axis=2) - study.fails_alone.sum(axis=1)
        in_all = np.maximum(study.shocks, 0).sum(axis=1) + study.outcome.in_all[Side.ESTIMATE]
        errors = [Estimate.mean(sample).error for sample in (directly, *more, in_all)]
        chance = answers[-2][1] or 0
        errors.append((chance * (1 - chance) / study.size) ** 0.5)
        errors.append(capital.error.iloc[:, -2].sum())  # as if all targets' errors pointed one way
        sides = "at least", "estimate", "at most"
        labels = {f"more_fail_{side.replace(' ', '_')}": side for side in sides}
        page.group("banks that fail through others", **labels)
        for (name, value, meaning), error in zip(answers, errors, strict=True):
            page.answer(name, value, meaning, error=error if study.is_sample else 0)
