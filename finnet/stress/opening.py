"""The report's first screen: the questions that a supervisor asks first, answered in words."""

import numpy as np
import pandas as pd

from finnet.bracket import Plausible
from finnet.stress import layout, words
from finnet.stress.cleared import Side
from finnet.stress.phrases import amount, between, chance, count, some, stop
from finnet.stress.study import Study
from finnet.stress.worst import WorstCase

#: Banks below the minimum that are named. More would fill the screen.
MOST_NAMED = 8


def scope(study: Study) -> str:
    """Which banks, how many scenarios, and in what unit."""
    reading = study.readings[0]
    unit = reading.unit or "the unit of that file"
    return (
        f"This report covers {count(len(study.real_banks), 'bank')} from {reading.file}, in "
        f"{count(study.size, 'scenario')}. Amounts are in {unit}."
    )


def warnings(study: Study) -> list[str]:
    """All that should be checked before the numbers are used."""
    illustrative = (
        "The losses behind these figures are illustrative. They are no forecast: supply your own "
        "scenarios (--shocks) before you rely on any number here."
    )
    return [*study.notices, illustrative] if study.random else [*study.notices]


def failure(study: Study) -> list[str]:
    """What it means to fail, and who does so before any shock."""
    header = study.readings[0].columns["equity"]
    equity = "equity" if header.lower() == "equity" else f"equity (“{header}” in the file)"
    said = f"A bank fails when its {equity} falls below {study.minimum_is}."
    if not study.starts_below.any():
        return [f"{said} No bank is below that before any shock."]
    shortest_first = np.argsort(study.margin, kind="stable")[: study.starts_below.sum()]
    short = [
        f"{study.banks.names[k]} (by {amount(study, -study.margin[k])})" for k in shortest_first
    ]
    named = some(short, MOST_NAMED)
    if short[-1] not in named:
        named += ", which banks.csv has"
    is_lifted = (study.starts_below & ~study.fails_alone).any()
    return [
        said,
        f"{count(len(short), 'bank', 'is', 'are')} already below that before any shock: {named}.",
        "Such a bank is treated as failed from the start, and is left out of the counts below"
        + (", unless a gain in the scenario lifts it." if is_lifted else ".")
        + _without_a_shock(study),
    ]


def _without_a_shock(study: Study) -> str:
    """The harm that every scenario inherits from the banks that start below the minimum."""
    each, in_all = study.outcome_of(np.zeros((1, len(study.banks))))
    if not in_all.any():
        return ""
    lost = between(*(amount(study, loss) for loss in in_all[:, 0]))
    said = f" Even with no shock, banks then lose {lost} through others"
    following = study.following(each[:, 0]).sum(axis=1)
    if following.any():
        said += f", and the number that follow is {between(*map('{:,}'.format, following))}"
    return f"{said}."


def who_fails(study: Study) -> list[str]:
    """The banks that fail, in few enough lines to fit one screen."""
    said = _who_fails_most_often(study) if study.is_sample else _who_fails(study)
    return said or [f"No {'other ' if study.starts_below.any() else ''}bank fails in any scenario."]


def _who_fails(study: Study) -> list[str]:
    """A line for each of the three worst scenarios, with its largest banks."""
    largest_first = np.argsort(-study.banks.total_assets, kind="stable")
    names = np.array(study.banks.names, object)[largest_first]
    directly, (certain, _, possible) = study.fails_alone, study.fails
    whatever = "" if study.is_known else ", whatever the network"
    groups = {
        ("fails directly", "fail directly"): directly & ~study.starts_below,
        (f"follows{whatever}", f"follow{whatever}"): certain & ~directly,
        ("is at risk", "are at risk"): possible & ~certain,
    }
    harmful = np.any(list(groups.values()), axis=(0, 2))
    worst_first = map(study.names.index, layout.scenarios_in_full(study))
    said = []
    for row in [row for row in worst_first if harmful[row]][:3]:
        parts = []
        for verbs, fails in groups.items():
            if banks := list(names[fails[row, largest_first]]):
                how_many = count(len(banks), "bank", *verbs)
                parts.append(stop(f"{how_many}: {some(banks, 3)}"))
        said.append(f"In “{study.names[row]}”, {' '.join(parts)}")
    if rest := harmful.sum() - len(said):
        said.append(f"Banks fail, or may fail, in {count(rest, 'other scenario')} too.")
    return said


def _who_fails_most_often(study: Study) -> list[str]:
    """Of a sample, in the estimate, with the share of the scenarios in which each fails."""
    often = study.fails[Side.ESTIMATE].mean(axis=0) * ~study.starts_below
    likeliest_first = np.argsort(-often, kind="stable")[: np.count_nonzero(often)]
    banks = [f"{study.banks.names[k]} ({chance(often[k])})" for k in likeliest_first]
    where = "" if study.is_known else ", in the estimate"
    if banks:
        return [f"These banks fail most often{where}: {some(banks)}."]
    if (study.fails[Side.MOST] & ~study.starts_below).any():
        return ["Banks may fail in some networks, but none does in the estimate."]
    return []


def how_to_read(study: Study) -> str:
    """What stands under the table of results."""
    said = [
        "A direct loss is the scenario's own. The total adds what banks lose through each other."
    ]
    if not study.is_known:
        said.append(
            "“At least” and “at most” hold for every network of debts that fits what is known. The "
            "estimate spreads the unknown debts evenly."
        )
    if study.is_named and study.together.searched:
        gaps = study.together.bound - study.together.fails.sum(axis=1)
        if widest := int(gaps[study.in_full].max()):
            said.append(
                "In the worst networks that we found, the failures stay below “at most” by up to "
                f"{count(widest, 'bank')}."
            )
        else:
            said.append("We found networks in which as many banks fail as “at most” says.")
    if len(study.in_full) < len(study.names):
        said.append(f"These are the {len(study.in_full)} worst scenarios; overview.csv has all.")
    return " ".join(said)


def narrowing(
    study: Study, reporting: pd.DataFrame, worst: WorstCase | None, case: WorstCase
) -> list[str]:
    """What would narrow the answer; nothing if the network is known."""
    if study.is_known:
        return []
    least, _, most = study.outcome.each
    if not study.differ(least, most).any():
        return ["Nothing: in these scenarios, every network that fits gives the same losses."]
    network = "The worst network that we found" + ("" if worst else f" for {case.target}")
    loans = _oversized(study, worst or case, network)
    return [words.of_reporting(study, reporting), *loans]


def _oversized(study: Study, worst: WorstCase, network: str) -> list[str]:
    """Say so if a network rests on a loan that is larger than its lender's equity."""
    loans = worst.loans[worst.loans["oversized"]]
    if loans.empty:
        return []
    loan = loans.loc[(loans["amount"] / loans["equity"]).idxmax()]
    such = "a loan larger than its lender's equity:"
    if len(loans) > 1:
        such = f"{len(loans):,} loans larger than their lenders' equity. At the extreme,"
    advice = "lower --limit, or apply it to this lender"
    if study.limit is None:
        advice = _first_limit(study)
    if loan["reported"]:
        advice = "ask for the amount, since --limit spares a loan with a reported lower bound"
    equity, lent = amount(study, loan["equity"]), amount(study, loan["amount"])
    example = f"{loan['lender']}, with equity of {equity}, has lent {lent} to {loan['debtor']}"
    return [f"{network} rests on {such} {stop(example)} If such loans cannot exist, {advice}."]


def _first_limit(study: Study) -> str:
    """Advise a limit of 100% only if the banks can then place all that they have lent."""
    try:
        Plausible.with_limit(study.bracket.plausible.information, 1.0, study.real_banks)
    except ValueError:
        return "cap them with --limit. The totals force some, so it must be above 100%"
    return "rule them out with --limit, as in --limit 100%"
