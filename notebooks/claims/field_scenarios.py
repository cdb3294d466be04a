"""Section 7.1. The paper shows one random draw, so we give the share of ours that agree."""

import pandas as pd

from finnet.notebook.claims import (
    Finding,
    Run,
    claim,
    in_draws,
    qualitative,
)

SOURCE = "benth-dahl-mannino"

_ONE_DRAW = "The paper shows one draw, with a γ that it does not give. This does not contradict it."


def _draws(run: Run) -> pd.DataFrame:
    """A row for each draw. The record holds each distinct row once, with its count."""
    distinct = run.table("draws")
    return distinct.loc[distinct.index.repeat(distinct["count"])]


def _threshold(found: pd.Series, reason: str) -> Finding:
    """Whether any of our thresholds rounds to the printed 0.15."""
    ours = (
        f"From {found.min():.3f} to {found.max():.3f} over {len(found)} draws, on the prior alone."
    )
    return qualitative(ours, found.min() <= 0.155 and found.max() >= 0.145, reason)


@claim("Figure 1", "One agent defaults, then four until k is about 3, then all.")
def path_falls_in_two_steps(run: Run) -> Finding:
    table = run.table("thresholds")
    last = table["path: all"]
    more = f"The last step is at k = {last.min():.1f} to {last.max():.1f}."
    return in_draws(table["path: 1, 4, 10"] & (last.round() == 3), more)


@claim("Figure 2", "Past a threshold, all bad clients and the bank default.")
def clients_and_bank_fall(run: Run) -> Finding:
    return in_draws(run.table("thresholds")["one bank"].notna())


@claim("Figure 2", "That threshold is 0.15.")
def threshold_of_one_bank(run: Run) -> Finding:
    reason = "It is close: a search in steps of 0.05 would report each of ours as 0.15."
    return _threshold(run.table("thresholds")["one bank"], reason)


@claim("Figure 4", "With three banks, the bad one falls from an influence of 0.15.")
def threshold_of_three_banks(run: Run) -> Finding:
    reason = "The paper's figure may include a judgement, which we have not seen."
    return _threshold(run.table("thresholds")["bad bank"], reason)


@claim("Figure 4", "The bad bank falls first, and stronger ties then take all banks.")
def ties_take_all(run: Run) -> Finding:
    draws = _draws(run)
    first = draws["loose banks"].between(1, 2)
    more = f"In {(first & (draws['tied banks'] == 0)).mean():.0%}, stronger ties save it instead."
    return in_draws(first & (draws["tied banks"] == 3), more, _ONE_DRAW)


@claim("Figure 5", "In the calm posterior's likeliest state, no bank defaults.")
def calm_banks_stand(run: Run) -> Finding:
    return in_draws(_draws(run)["calm banks"] == 0)


@claim("Figure 6", "The calm prior is flatter than its posterior.")
def calm_posterior_is_peaked(run: Run) -> Finding:
    return in_draws(_draws(run)["calm peaked"])


@claim("Figure 7", "The likeliest number of defaults is four.")
def four_defaults(run: Run) -> Finding:
    modes = _draws(run)["calm mode"]
    return in_draws(modes == 4, f"Our median is {modes.median():g}.", _ONE_DRAW)


@claim("Figure 8", "In the tense posterior all banks are likely to default.")
def tense_banks_fall(run: Run) -> Finding:
    return in_draws(_draws(run)["tense banks"] == 3, reason=_ONE_DRAW)


@claim("Figure 9", "The tense prior, like the calm one, is flatter than its posterior.")
def tense_posterior_is_peaked(run: Run) -> Finding:
    return in_draws(_draws(run)["tense peaked"])


@claim("Figure 10", "From calm to tense, the losses change dramatically.")
def losses_jump(run: Run) -> Finding:
    draws = _draws(run)
    more = "We count a rise of three or more in the likeliest number of defaults."
    return in_draws(draws["tense mode"] >= draws["calm mode"] + 3, more, _ONE_DRAW)


@claim("Section 7.1", "All three banks fall, and a budget of 20 saves them through their clients.")
def small_budget_saves_the_banks(run: Run) -> Finding:
    draws = _draws(run)
    more = f"All three fall to begin with in {(draws['tense banks'] == 3).sum()} of them."
    return in_draws(draws["rescued"], more, _ONE_DRAW)
