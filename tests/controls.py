"""For every claim of the book, a change to its page's record that must turn the verdict.

A claim that holds gets a record in which the statement is false. An erratum, or a claim that
differs, gets one in which the source is right. Run this file after ``make book`` to renew the
stored records in ``tests/claims/records``.
"""

import copy
import json
from dataclasses import dataclass, field
from pathlib import Path

from finnet.notebook import claims, record

RECORDS = Path(__file__).parent / "claims" / "records"


def results(**values):
    """Replace some results."""
    return lambda changed: changed["results"].update(values)


def table(name, change):
    """Replace a table by a function of it."""

    def apply(changed):
        new = change(claims.Run(changed).table(name))
        changed["tables"][name] = record.plain(new.to_dict("tight"))

    return apply


def cell(name, row, column, value):
    """Replace one entry of a table."""

    def change(frame):
        frame = frame.astype(object)
        frame.at[row, column] = value
        return frame.infer_objects()

    return table(name, change)


def column(name, label, value):
    """Replace a column by a value, or by a function of the table."""

    def change(frame):
        frame[label] = value(frame) if callable(value) else value
        return frame

    return table(name, change)


def upside_down(name):
    """Reverse the order of a table's rows, and leave their labels in place."""
    return table(name, lambda frame: frame.iloc[::-1].set_axis(frame.index))


def scale(name, label, factor):
    """Multiply the columns that have `label` at their last level."""
    return table(name, lambda t: t * [factor if key[-1] == label else 1 for key in t.columns])


CONTROLS = {
    "clearing": {
        "total_shock_decides": results(disagreements=1),
        "linear_program": results(by_program=1.6694),
    },
    "information": {
        "one_set_covers_all": cell("contains", "links", "truth", False),
        "slack_follows_impact": cell("routes", "second", "bank 3", 1),
        "general_program": cell("programs", "Theorem 1", "largest difference", 1e-4),
        "unreported_targets": cell("programs", "Equation (14)", "largest difference", 1e-4),
        "reporting_targets": cell("programs", "Section 4.2.2", "largest difference", 1e-4),
        "lower_bound_is_dropped": results(attained=1.86),
    },
    "example1": {
        "same_connectivity": cell("connectivity", 2, "star", 0.79),
        "guesses_mislead": table("errors_of_guesses", lambda t: t / 10),
        "star_and_semicomplete_are_swapped": table(
            "guesses", lambda t: t.rename(columns={"star": "semicomplete", "semicomplete": "star"})
        ),
        "targets_come_closest": column("worst_case_at_last_sigma", "links", lambda t: t["full"]),
        "largest_excess": column("worst_case_at_last_sigma", "aggregate", lambda t: t.full * 1.35),
        "all_debts_are_large": results(unknown_debts=1),
        "capital_program": cell("capital_both_ways", "sorting", "links", 0.0),
        "capital_ranks_alike": scale("capital", "links", 0.8),
        "small_samples_fall_short": table("capital_by_sample_size", lambda t: 0 * t + t.iloc[-1]),
        "capital_converges": upside_down("capital_scatter"),
    },
    "german-banks": {
        "table_adds_up": results(table_error=1),
        "networks_fit": results(misfit=1e-3),
        "bounds_lie_above": scale("probabilities", "targets", 0.99),
        "targets_suffice": cell("gap_left", "targets", "ring-like", 0.2),
        "large_exposures_suffice": cell("gap_left", "large exposures", "complete", 0.2),
        "links_need_sparseness": column("rings", "gap left", 1.0),
        "one_target_is_not_enough": cell("gap_left", "DE018", "complete", 0.2),
        "de018_tells_more": cell("gap_left", "DE018", "complete", 0.95),
        "connectivity_is_the_cause": results(as_is=0.0025, de018_lowered=0.0025),
        "floor_is_too_high": results(forced=4_000),
        "capital_is_mostly_close": scale("capital", "full", 0.8),
        "capital_is_closer_at_a_higher_level": table(
            "capital", lambda t: t.rename(columns={0.95: 0.99, 0.99: 0.95})
        ),
        "large_shocks_are_direct": results(direct_among_small=0.9),
    },
    "european-banks": {
        "targets_are_best": cell("kinds", "targets", "gap left", 0.5),
        "capital_is_mostly_close": scale("capital", "full", 0.8),
        "large_exposures_stay_useful": cell("kinds", "large exposures", "gap left", 0.6),
    },
    "rival-methods": {
        "small_level": cell("precise", ("small", "targets"), "worst case", 0.08),
        "small_step_to_totals": cell("precise", ("small", "aggregate"), "worst case", 0.066),
        "small_step_to_robust_lp": cell("precise", ("small", "targets"), "robust LP", 0.061),
        "robust_lp_is_useless_on_totals": cell(
            "precise", ("small", "aggregate"), "robust LP", 0.99
        ),
        "large_step_to_totals": cell("precise", ("large", "aggregate"), "worst case", 0.14),
        "large_step_to_robust_lp": cell("precise", ("large", "targets"), "robust LP", 0.138),
        "bilevel_figure_is_no_maximum": cell("precise", ("small", "aggregate"), "bilevel", 0.058),
        "robust_lp_is_more_cautious": results(above_robust_lp=1),
    },
    "random-networks": {"quantiles_near_the_bound": results(reach=0.9)},
    "other-questions": {
        "closed_form": results(formula_error=1e-4),
        "rolling_over_helps": upside_down("rollover"),
        "copula_falls_short": table("copula_shortfall", lambda t: -t),
        "systemic_program": cell("collapses", "disagreements", "links", 1),
        "tail_loss_program": results(tail_by_program=6.0),
    },
    "rare-defaults": {  # each gets the rate of another bank's tail
        "heaviest_power_tail": cell("rates", ("power", "H reaches T"), "full", -2.5),
        "reaching_power_tails": cell("rates", ("power", "it does not"), "links", -1.5),
        "widest_lognormal": cell("rates", ("lognormal", "H reaches T"), "full", -1.02),
        "reaching_lognormals": cell("rates", ("lognormal", "it does not"), "links", -0.5),
        "rate_in_any_network": results(bounded_rate=-1.5),
    },
    "default-field": {
        "two_agents": upside_down("two_agents"),
        "one_way_limit": results(one_way_limit=0.25),
        "two_way_limit": results(two_way_limit=0.1),
        "star": cell("star", "formula", "pull 1", 0.5),
        "sure_fates": upside_down("fates"),
        "cut_is_likeliest": results(by_cut=0.2),
        "largest_holds_all": results(outside_the_largest=1),
        "epsilon_breaks_ties": column("tie_breaking", "ε = 0.15", lambda t: t["ε = 1.15"]),
        "rescues_do_no_harm": results(harmful_rescues=1),
    },
    "field-scenarios": {
        "path_falls_in_two_steps": column("thresholds", "path: all", 5.0),
        "clients_and_bank_fall": column("thresholds", "one bank", float("nan")),
        "threshold_of_one_bank": cell("thresholds", 0, "one bank", 0.15),
        "threshold_of_three_banks": cell("thresholds", 0, "bad bank", 0.15),
        "ties_take_all": column("draws", "tied banks", 1),
        "calm_banks_stand": column("draws", "calm banks", 1),
        "calm_posterior_is_peaked": column("draws", "calm peaked", False),
        "four_defaults": column("draws", "calm mode", 6),
        "tense_banks_fall": column("draws", "tense banks", 3),
        "tense_posterior_is_peaked": column("draws", "tense peaked", False),
        "losses_jump": column("draws", "tense mode", lambda t: t["calm mode"] + 5),
        "small_budget_saves_the_banks": column("draws", "rescued", True),
    },
    "field-estimation": {
        "one_step": column("draws", "rounds", 2),
        "small_estimates": column("draws", "larger", 0.5),
        "known_values_are_recovered": results(last_error=0.08),
        "splitting_works": column("split", "crossing 0", 0.05),
    },
    "scandinavian-banks": {
        "calm": cell("outcomes", "γ = 4", "calm: none default", False),
        "exposure": cell("balance_sheets", "Swedbank", "credit to institutions", 92_132),
        "conditionals": cell("conditionals", "Nordea", ("rebuilt", "given another bank"), 0.9),
        "danske_bank": cell("conditionals", "Danske Bank", ("rebuilt", "given another bank"), 0.75),
        "gloomy": cell("outcomes", "γ = 4", "gloomy: all default", False),
        "stakes": column("stakes", ("rebuilt", "cost"), lambda t: t["printed", "cost"] + 2),
        "too_many_arcs": results(agents=7),
        "one_rescue_saves_all": cell("outcomes", "γ = 4", "any of four saves all", False),
        "nordea": cell("outcomes", "γ = 4", "Nordea saves only itself", False),
        "rescue_program": cell("programs", "9,000", "paper", 1.0),
        "knapsack": cell("knapsacks", "bag 3", "as a rescue", 1.0),
    },
    "derivatives": {
        "first_derivative": cell("orders", 1, "misfit", 1e-3),
        "higher_derivatives": cell("orders", 3, "misfit", 1e-2),
        "exact_series": results(error=1e-6),
    },
    "sampled-networks": {"draws_fit": results(misfit=1e-4)},
    "worst-error": {
        "shortfall_grows": upside_down("extra_shortfall"),
        "distribution_shifts": column("cases", 0.0015, 0.0),
        "headline": column("cases", 0.0015, 2.0),
        "weak_debts_are_understated": table("among_failed", lambda t: -t),
        "only_clustered_errors_matter": cell(
            "random_errors", "independent", "its 95% upper limit", 0.2
        ),
    },
    "leverage": {
        "root": results(root_error=1e-3),
        "closed_form": results(by_formula=0.48),
        "good_up_and_bad_down": column("outlook", "default probability", [0.23, 0.001, 0.48, 0.3]),
        "later_in_an_uptrend": upside_down("outlook"),
        "sooner_in_a_downtrend": upside_down("outlook"),
    },
    "diversification": {
        "curves_fan_out": upside_down("downturn"),
        "limit": results(limit_if_independent=0.99),
        "banks_have_a_best_size": table("best_size", lambda t: 0 * t + 1),
        "regulator_has_a_best_size": table("best_size", lambda t: 0 * t + 1),
        "each_size_has_its_p": cell("condition", 10, "best size at p*", 11),
        "printed_condition": column("condition", "as in our text", lambda t: t["p*"]),
        "banks_diversify_more": results(banks_narrower=0.01),
        "p_is_a_downturn": results(profit_at_0=-0.32, profit_at_1=0.78),
    },
    "unequal-banks": {
        "mean_field_is_a_special_case": results(largest_error=5),
        "feedback_turns_caution_into_risk": table("managed", lambda t: 0 * t + t.iloc[0]),
    },
}


def turns(page, name, original):
    """Whether a claim gives the page's verdict on a record, and another under its control."""
    judge, changed = claims.load(page)[1][name].judge, copy.deepcopy(original)
    CONTROLS[page][name](changed)
    before, after = judge(claims.Run(original)), judge(claims.Run(changed))
    return bool(before.holds or before.reason) and after.verdict != before.verdict


@dataclass
class Watched:
    """A dictionary that notes which of its entries are read."""

    whole: dict
    read: dict = field(default_factory=dict)

    def __getitem__(self, key):
        return self.read.setdefault(key, self.whole[key])


def store(page, whole):
    """Keep the part of a page's record that its claims read."""
    parts = {part: Watched(whole[part]) for part in ("parameters", "results", "tables")}
    for claim in claims.load(page)[1].values():
        claim.judge(claims.Run(parts))
    text = json.dumps({part: watched.read for part, watched in parts.items()}, ensure_ascii=False)
    (RECORDS / f"{page}.json").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    for page in CONTROLS:
        (built,) = (Path(__file__).parents[1] / "_build" / "runs").glob(f"*/{page}.json")
        store(page, json.loads(built.read_text("utf-8")))
