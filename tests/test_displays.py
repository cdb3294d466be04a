"""What a result shows when it ends a notebook's cell."""

import re

import numpy as np

import finnet as fn


def words(result):
    return " ".join(re.sub(r"<[^>]+>", " ", result._repr_html_()).split())


def test_the_brackets_probability_has_a_row_for_each_side():
    sides = (fn.Probability(value, value / 2, 2 * value, 100) for value in (0.1, 0.2, 0.4))
    assert words(fn.bracket.DefaultProbability(*sides)) == (
        "probability 95% from to certain 0.1 0.05 0.2 shown 0.2 0.10 0.4 possible 0.4 0.20 0.8"
    )


def test_a_rescue_names_who_is_saved_and_who_defaults():
    field = fn.field.DefaultField([2, -1], [[0, 1.5], [0, 0]], names=["client", "bank"])
    policy = fn.field.optimal_recovery(field, benefit=[20, 100], cost=[5, 80], budget=100)
    assert words(policy) == "saved 'client' defaults nobody benefit 120.0 cost 5.0 gap 0.0"


def test_capital_shows_its_interval_and_its_gap():
    sampling = 2.0, 5.0, fn.Estimate(3, 0.7)
    capital = fn.robust.RiskCapital(3.0, np.array([1.0, 2.0]), 0.015, ("Oak", "Elm"), *sampling)
    assert words(capital) == (
        "capital Oak 1.0 Elm 2.0 total 3.0 95% from 2.0 to 5.0 Proven gap: 1.50%"
    )
