"""The report's first screen: the questions that a supervisor asks first, answered in words."""

import numpy as np

from finnet.bracket import Plausible
from finnet.notebook.recorder import Recorder
from finnet.stress import layout, words
from finnet.stress.analysis import Analysis
from finnet.stress.cleared import Side
from finnet.stress.phrases import amount, between, chance, count, money, some, stop
from finnet.stress.study import Study
from finnet.stress.worst import WorstCase

#: Banks below the minimum that are named. More would fill the screen.
MOST_NAMED = 8


def scope(page: Recorder, found: Analysis) -> None:
    """Which banks, how many scenarios, and in what unit."""
    study, reading = found.study, found.study.readings[0]
    unit = reading.unit or "the unit of that file"
    page.say(
        f"This report covers {count(len(study.real_banks), 'bank')} from {reading.file}, in "
        f"{count(study.size, 'scenario')}. Amounts are in {unit}."
    )


def warnings(page: Recorder, found: Analysis) -> None:
    """All that should be checked before the numbers are used."""
    illustrative = (
        "The losses behind these figures are illustrative. They are no forecast: supply your own "
        "scenarios (--shocks) before you rely on any number here."
    )
    study = found.study
    page.say(*study.notices, illustrative if study.random else "", title="Check this first")


def first_screen(page: Recorder, found: Analysis) -> None:
    """Who fails, what is lost, and what that rests on."""
    study = found.study
    page.say(*failure(study), title="What “fails” means")
    page.say(*words.of_main_assumptions(study), title="What is known, and what is assumed")
    said = _who_fails_most_often(study) if study.is_sample else _who_fails(study)
    nobody = f"No {'other ' if study.starts_below.any() else ''}bank fails in any scenario."
    page.say(*(said or [nobody]), title="Who fails")

    form, table = "{:,.2f}", found.overview.rename({"mean": "mean of the scenarios"})
    if study.is_named:
        form, table = "{:,.0f}", found.overview.loc[layout.scenarios_in_full(study)]
    columns = {("banks that fail directly", ""): layout.text(table["fail directly"], form)}
    columns |= layout.sides(study, "more that fail through others", table, "more, ", form)
    columns["direct loss", ""] = layout.text(table["direct"], money(study))
    columns |= layout.sides(study, "total loss", table, "total, ", money(study))
    page.show(layout.frame(columns), title="What happens")
    page.say(_how_to_read(study))
    if study.is_sample:
        page.say(" ".join(words.of_sample(study, found.overview.iloc[0])))
    if not study.is_known:
        page.say(*_narrowing(study, found), title="What would narrow the answer")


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


def _how_to_read(study: Study) -> str:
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


def _narrowing(study: Study, found: Analysis) -> list[str]:
    least, _, most = study.outcome.each
    if not study.differ(least, most).any():
        return ["Nothing: in these scenarios, every network that fits gives the same losses."]
    whose = "" if found.worst else f" for {found.case.target}"
    loans = _oversized(study, found.worst or found.case, f"The worst network that we found{whose}")
    return [words.of_reporting(study, found.reporting), loans]


def _oversized(study: Study, worst: WorstCase, network: str) -> str:
    """Say so if a network rests on a loan that is larger than its lender's equity."""
    loans = worst.loans[worst.loans["oversized"]]
    if loans.empty:
        return ""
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
    return f"{network} rests on {such} {stop(example)} If such loans cannot exist, {advice}."


def _first_limit(study: Study) -> str:
    """Advise a limit of 100% only if the banks can then place all that they have lent."""
    try:
        Plausible.with_limit(study.bracket.plausible.information, 1.0, study.real_banks)
    except ValueError:
        return "cap them with --limit. The totals force some, so it must be above 100%"
    return "rule them out with --limit, as in --limit 100%"
