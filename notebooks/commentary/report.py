"""Commentary on “Systemic risk report”. It is the report's own, from the library."""

from finnet.notebook import Page
from finnet.stress import Analysis, sections


def scope(page: Page, found: Analysis) -> None:
    sections.tell("scope", found, page)


def warnings(page: Page, found: Analysis) -> None:
    sections.tell("warnings", found, page)


def first_screen(page: Page, found: Analysis) -> None:
    sections.tell("first_screen", found, page)


def bank_by_bank(page: Page, found: Analysis, bank_by_bank_key: str) -> None:
    sections.tell("bank_by_bank", found, page, bank_by_bank_key)


def triggers(page: Page, found: Analysis, triggers_key: str) -> None:
    sections.tell("triggers", found, page, triggers_key)


def worst_network(page: Page, found: Analysis) -> None:
    sections.tell("worst_network", found, page)


def reporting(page: Page, found: Analysis) -> None:
    sections.tell("reporting", found, page)


def rules(page: Page, found: Analysis) -> None:
    sections.tell("rules", found, page)


def ranking(page: Page, found: Analysis, ranking_key: str) -> None:
    sections.tell("ranking", found, page, ranking_key)


def targets(page: Page, found: Analysis) -> None:
    sections.tell("targets", found, page)


def chain(page: Page, found: Analysis, chain_key: str) -> None:
    sections.tell("chain", found, page, chain_key)


def capital(page: Page, found: Analysis) -> None:
    sections.tell("capital", found, page)


def reverse_stress(page: Page, found: Analysis) -> None:
    sections.tell("reverse_stress", found, page)


def assumptions(page: Page, found: Analysis) -> None:
    sections.tell("assumptions", found, page)


def answers(page: Page, found: Analysis) -> None:
    sections.record(found, page)
