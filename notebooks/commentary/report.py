"""Commentary on “Systemic risk report”. It is the report's own, from the library."""

from finnet.notebook import Page
from finnet.stress import Analysis, opening, sections


def scope(page: Page, found: Analysis) -> None:
    opening.scope(page, found)


def warnings(page: Page, found: Analysis) -> None:
    opening.warnings(page, found)


def first_screen(page: Page, found: Analysis) -> None:
    opening.first_screen(page, found)


def bank_by_bank(page: Page, found: Analysis, bank_by_bank_key: str) -> None:
    page.say(bank_by_bank_key)
    sections.bank_by_bank(page, found)


def triggers(page: Page, found: Analysis, triggers_key: str) -> None:
    page.say(triggers_key)
    sections.triggers(page, found)


def worst_network(page: Page, found: Analysis) -> None:
    sections.worst_network(page, found)


def reporting(page: Page, found: Analysis) -> None:
    sections.reporting(page, found)


def rules(page: Page, found: Analysis) -> None:
    sections.rules(page, found)


def ranking(page: Page, found: Analysis, ranking_key: str) -> None:
    page.say(ranking_key)
    sections.ranking(page, found)


def targets(page: Page, found: Analysis) -> None:
    sections.targets(page, found)


def chain(page: Page, found: Analysis, chain_key: str) -> None:
    page.say(chain_key)
    sections.chain(page, found)


def capital(page: Page, found: Analysis) -> None:
    sections.capital(page, found)


def reverse_stress(page: Page, found: Analysis) -> None:
    sections.reverse_stress(page, found)


def assumptions(page: Page, found: Analysis) -> None:
    sections.assumptions(page, found)


def answers(page: Page, found: Analysis) -> None:
    found.record(page)
