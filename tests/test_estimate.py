"""The intervals cover: against a closed form, or against a far larger sample."""

import math

import numpy as np
import pytest

import finnet as fn
from finnet import Estimate

TRIES = 300


def coverage(estimates, truth):
    return np.mean([each.low <= truth <= each.high for each in estimates])


def samples(size):
    return np.random.default_rng(0).random((TRIES, size))


@pytest.mark.parametrize(
    ("statistic", "truth"),
    [
        (lambda u: Estimate.mean(u < 0.05), 0.05),
        (lambda u: Estimate.mean(u**-0.3), 1 / 0.7),
        (lambda u: Estimate.mean(u < 0.06) - Estimate.mean(u < 0.05), 0.01),
        (lambda u: Estimate.mean(u < 0.06) / Estimate.mean(u < 0.05), 1.2),
        (lambda u: (1 - Estimate.mean(u < 0.5)) * Estimate.mean(u), 0.25),
        (lambda u: Estimate.quantile(u**-2.0, 0.9), 100),  # this law has no mean
        (lambda u: Estimate.quantile(u**-2.0, 0.9) / Estimate.quantile(u**-2.0, 0.8), 4),
    ],
)
def test_an_interval_covers_the_truth_about_19_times_in_20(statistic, truth):
    assert 0.91 <= coverage(map(statistic, samples(10_000)), truth) <= 0.985


GERMAN = fn.Information.aggregate(fn.datasets.german_banks())
FIVE = fn.Information.full(fn.datasets.example1())


def heavy(size, seed):
    return fn.shocks.pareto(GERMAN.banks, 4, size, seed)


def light(size, seed):
    return fn.shocks.lognormal(FIVE.banks, 0.5, size, seed)


@pytest.mark.parametrize(
    ("known", "draw", "targets", "level"),
    [
        (GERMAN, heavy, [0, 1], 0.95),
        (GERMAN, heavy, [0, 1], 0.99),
        (GERMAN, heavy, [1], 0.99),
        (FIVE, light, [0, 1], 0.95),
        (FIVE, light, [0, 1, 2], 0.995),
    ],
)
@pytest.mark.filterwarnings("ignore:outside the paper's model")
def test_the_capitals_interval_covers_that_of_a_far_larger_sample(known, draw, targets, level):
    large = 1_000_000 if len(targets) < 3 else 40_000
    size = large // 200 if len(targets) < 3 else 2_000
    truth = fn.robust.risk_capital(known, targets, draw(large, 10**6), level).total
    found = [
        fn.robust.risk_capital(known, targets, draw(size, seed), level, interval=True)
        for seed in range(150)
    ]
    assert all(each.low <= each.total <= each.high for each in found)
    assert coverage(found, truth) >= 0.92
    scatter = np.std([each.total for each in found])
    most = 1.4 if len(targets) < 3 else 2  # with ten scenarios given up, it errs on the safe side
    assert 0.7 < np.mean([each.estimate.error for each in found]) / scatter < most


def test_a_sample_too_small_for_its_level_gives_no_upper_limit():
    found = fn.robust.risk_capital(FIVE, [0, 1], light(100, 0), 0.99, interval=True)
    assert found.low <= found.total < found.high == math.inf
    assert fn.robust.risk_capital(FIVE, [0, 1], light(100, 0), 0.99).low is None


@pytest.mark.parametrize(
    ("value", "error", "style", "text"),
    [
        (0.05879, 0.00074, ".4%", "5.88% ± 0.07"),
        (0.738, 0.31, ".1%", "70% ± 30"),
        (24283.7, 540, ",.1f", "24,300 ± 500"),
        (1.2345, 0.0163, "", "1.234 ± 0.016"),
        (-0.0001, 0.03, "", "0.00 ± 0.03"),
        (1.2345e-9, 4e-11, ".3g", "1.23e-09 ± 4e-11"),
        (0.5, 0, ".0%", "50%"),
        (0.5, math.inf, "", "0.5 ± ?"),
        (math.nan, 1, "", "–"),
    ],
)
def test_only_the_digits_that_the_error_supports_are_printed(value, error, style, text):
    assert format(Estimate(value, error), style) == text


def test_an_event_that_was_never_seen_still_has_an_error():
    assert Estimate.mean(np.zeros(100, bool)).error == pytest.approx(0.01)


def test_an_error_from_elsewhere_adds_as_an_independent_one():
    both = Estimate.mean(samples(10_000)[0]) + Estimate(0, 0.004)
    assert both.error == pytest.approx(math.hypot(0.004, 12**-0.5 / 100), rel=0.1)


def test_a_weighted_probability_keeps_its_error_however_tiny():
    weights = 1e-200 * samples(1_000)[0]
    found = fn.Probability(weights.mean(), 0, 1, 1_000, weights=weights).estimate
    assert found.error / 1e-200 == pytest.approx(12**-0.5 / 1_000**0.5, rel=0.1)


def test_a_share_that_is_zero_but_for_rounding_prints_as_zero():
    assert f"{fn.Estimate(0.0, 8e-18):.0%}" == "0%"


def test_an_estimate_compares_by_its_value_and_changes_its_sign():
    half = Estimate.mean(np.arange(100) % 2 == 0)
    assert (half <= 0.5, half >= 0.5, half < 0.5, half > 0.5) == (True, True, False, False)
    assert (half <= 0.49, half >= 0.51, -half <= half) == (False, False, True)
    assert ((-half).value, (-half).error, (-half + half).error) == (-0.5, half.error, 0)
