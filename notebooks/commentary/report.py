"""Commentary on “Systemic risk report”. It is the report's own, from the library."""

from finnet.notebook import Page
from finnet.stress import Analysis, opening, sections

scope, warnings, first_screen = opening.scope, opening.warnings, opening.first_screen
worst_network, reporting, rules = sections.worst_network, sections.reporting, sections.rules
targets, capital = sections.targets, sections.capital
reverse_stress, assumptions = sections.reverse_stress, sections.assumptions


def bank_by_bank(page: Page, found: Analysis, bank_by_bank_key: str) -> None:
    page.say(bank_by_bank_key)
    sections.bank_by_bank(page, found)


def triggers(page: Page, found: Analysis, triggers_key: str) -> None:
    page.say(triggers_key)
    sections.triggers(page, found)


def ranking(page: Page, found: Analysis, ranking_key: str) -> None:
    page.say(ranking_key)
    sections.ranking(page, found)


def chain(page: Page, found: Analysis, chain_key: str) -> None:
    page.say(chain_key)
    sections.chain(page, found)


def answers(page: Page, found: Analysis) -> None:
    found.record(page)
