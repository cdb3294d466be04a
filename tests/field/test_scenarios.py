import numpy as np
import pytest
from scipy import stats

from finnet.field import scenarios


def test_the_bad_path_breaks_where_the_odds_say():
    found = scenarios.regimes(lambda k: scenarios.bad_path(k, 0, middle=0.45), 0, 4)
    odds = np.log(0.55 / 0.45)
    assert [r.defaults.sum() for r in found] == [1, 4, 10]
    assert [r.start for r in found] == pytest.approx([0, 3 * odds, 5 * odds + np.log(4)], abs=2e-4)


def test_the_effect_vertex_takes_the_bank_near_0_139():
    found = scenarios.regimes(lambda bad: scenarios.effect_vertex(bad, 0), 0, 1)
    good_clients = np.maximum(scenarios.effect_vertex(0, 0).log_odds[11:17] + 0.1, 0).sum()
    assert found[1].start + good_clients / 10 == pytest.approx(0.139, abs=5e-4)
    assert found[1].defaults[-1]


def test_about_two_thirds_of_the_stressed_family_default():
    assert scenarios.stressed(500, 0).most_likely().mean() == pytest.approx(2 / 3, abs=0.07)


def test_judgements_have_the_papers_density():
    z = scenarios.judgement_of(np.ones(5000), 4, 0)
    assert stats.kstest(1 - z, stats.truncexpon(4, scale=1 / 4).cdf).pvalue > 0.01
