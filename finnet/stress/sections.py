"""The parts of a report's page. ``finnet report`` and the report's notebook both show these.

A page is anything with the methods of :class:`finnet.notebook.Page` that they call.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from finnet.estimate import Estimate
from finnet.stress import figures, layout, opening, phrases, summaries, words
from finnet.stress.analysis import Analysis
from finnet.stress.cleared import Side

PARTS = (
    "scope", "warnings", "first_screen", "bank_by_bank", "triggers", "worst_network", "reporting",
    "rules", "ranking", "targets", "chain", "capital", "chance", "reverse_stress", "assumptions",
)  # fmt: skip


def draw(name: str, found: Analysis, new: Callable[[], Figure]) -> str:
    """Draw a part's figure, if it has one, on a `new` one. Returns the key to numbered banks."""
    study = found.study
    if name == "bank_by_bank" and study.is_named:
        return figures.verdicts(new(), found.verdicts.loc[layout.scenarios_in_full(study)])
    if name == "triggers":
        return figures.triggers(new(), found.triggers)
    if name == "ranking" and (study.margin > 0).any():
        return figures.ranking(new(), found.ranking, harm=False)
    if name == "chain" and len(found.case.chain):
        return figures.chain(new(), found.case)
    if name == "chance" and study.is_sample and not study.is_known:
        figures.probabilities(new(), found.summary, found.sampled)
    return ""


def tell(name: str, found: Analysis, page: Any, key: str = "") -> None:
    """Show a part's sentences and tables, under the `key` of its figure."""
    study = found.study

    def paragraphs(*texts: str) -> None:
        for text in filter(None, texts):
            page.say(text)

    def show(*tables: layout.Table) -> None:
        for table in tables:
            page.show(table.text, "{}", title=table.title, fold=table.is_folded)

    match name:
        case "scope":
            page.say(opening.scope(study))
        case "warnings":
            page.say(*opening.warnings(study), title="Check this first")
        case "first_screen":
            page.say(*opening.failure(study), title="What “fails” means")
            page.say(*words.of_main_assumptions(study), title="What is known, and what is assumed")
            page.say(*opening.who_fails(study), title="Who fails")
            page.show(layout.results(study, found.overview), "{}", title="What happens")
            page.say(opening.how_to_read(study))
            if study.is_sample:
                page.say(" ".join(words.of_sample(study, found.overview.iloc[0])))
            advice = opening.narrowing(study, found.reporting, found.worst, found.case)
            page.say(*advice, title="What would narrow the answer")
        case "bank_by_bank":
            paragraphs(key, layout.key_to_banks(study, found.verdicts))
            for scenario in layout.scenarios_in_full(study):
                fates, totals = found.verdicts.loc[scenario], found.overview.loc[scenario]
                page.say(*words.of_scenario(study, fates["fails"], totals), title=scenario)
                show(*layout.banks_in_scenario(study, fates))
            if study.is_sample:
                show(*layout.banks_in_sample(study, found.chances))
        case "triggers":
            page.say(*filter(None, [key, *words.of_triggers(study, found.triggers)]))
            show(layout.triggers(study, found.triggers))
        case "worst_network":
            paragraphs(*words.of_worst_network(study, found.overview, found.worst))
            show(*layout.worst_networks(study, found.overview, found.worst))
            paragraphs(words.NETWORK_FILES if found.worst else "")
        case "reporting" if found.reporting["bracket narrows by"].iloc[0] > 1e-6:
            page.show(layout.reporting(study, found.reporting), "{}")
        case "reporting" if not study.is_known:
            page.say(words.of_reporting(study, found.reporting))
        case "rules":
            page.say(*words.of_rules(study, found.counts))
            page.show(layout.rules(study, found.counts), "{}")
        case "ranking":
            page.say(*filter(None, [key, *words.of_ranking(found.ranking)]))
        case "targets":
            page.say(phrases.stop(f"The targets: {phrases.some(study.targets)}"))
            page.say(words.of_worst_case(study, found.case))
        case "chain":
            paragraphs(key, words.of_files(study, found.worst))
        case "capital":
            paragraphs(*words.of_capital(study, found.capital))
            if found.capital.by_bank.any(axis=None):
                page.show(layout.capital(study, found.capital), "{}")
            page.say(*words.of_random_networks(study, found.sampled))
        case "reverse_stress":
            page.say(*words.of_reverse_stress(study, found.rates))
            if not study.starts_below[study.chosen].any():
                page.show(layout.reverse_stress(study, found.rates), "{}")
        case "assumptions":
            for reading in study.readings:
                page.say(*reading.sentences(), title=reading.file)
            assumed = words.of_assumptions(study, found.sampled, found.options.density)
            page.say(*assumed, title="Assumptions")
            page.say(*phrases.one_of_each(found.cautions), title="Cautions")
            show(layout.balance_sheets(study, study.books))


def record(found: Analysis, page: Any) -> None:
    """Keep the tables, and the numbers that a sweep compares, in the page's record."""
    study, capital = found.study, found.capital
    for name, table in (found.tables() | {"rules": found.counts}).items():
        page.table(name, table)
    if len(study.banks) <= layout.FOLDED:
        page.table("worst_network", (found.worst or found.case).network.to_frame())
    worst, estimate = found.summary.loc[capital.by_bank.columns[-2:]].to_dict("records")
    page.note(worst_case=worst["default probability"], estimate=estimate["default probability"])
    page.note(worst_capital=worst["risk capital"], estimate_capital=estimate["risk capital"])
    page.note(common_loss_rate=found.rates.loc["all banks at once", "worst case"])

    answers = summaries.answers(study, found.overview, found.summary)
    directly = (study.fails_alone & ~study.starts_below).sum(axis=1)
    more = study.fails.sum(axis=2) - study.fails_alone.sum(axis=1)
    in_all = np.maximum(study.shocks, 0).sum(axis=1) + study.outcome.in_all[Side.ESTIMATE]
    errors = [Estimate.mean(sample).error for sample in (directly, *more, in_all)]
    chance = answers[-2][1] or 0
    errors.append((chance * (1 - chance) / study.size) ** 0.5)
    errors.append(capital.error.iloc[:, -2].sum())  # as if all targets' errors pointed one way
    labels = {f"more_fail_{x.replace(' ', '_')}": x for x in ("at least", "estimate", "at most")}
    page.group("banks that fail through others", **labels)
    for (name, value, meaning), error in zip(answers, errors, strict=True):
        page.answer(name, value, meaning, error=error if study.is_sample else 0)
