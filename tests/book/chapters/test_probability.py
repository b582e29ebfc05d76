"""The probability appendix: its chains agree with a posterior worked out on a grid."""

import numpy as np
import pytest
from scipy import stats

from tools import trial


def after(text):
    return trial.as_printed("probability").after(text)


def test_the_chains_and_the_predictive_check_match_a_grid():
    names = after("as_low = ")
    betas, gammas = np.geomspace(1.4, 2.2, 91), np.geomspace(0.33, 0.85, 91)
    beta, gamma = np.meshgrid(betas, gammas, indexing="ij")
    s, i, ill = 762.0, 1.0, []
    for _ in range(14):
        for _ in range(50):  # the midpoint method
            half_s, half_i = s - beta * s * i / 76300, i + (beta * s / 763 - gamma) * i / 100
            new = beta * half_s * half_i / 763
            s, i = s - new / 50, i + (new - gamma * half_i) / 50
        ill.append(i)
    k = np.geomspace(1, 1000, 20)[:, None, None, None]
    law = stats.nbinom(k, k / (k + np.dstack(ill)))
    weights = np.exp(law.logpmf(names.in_bed).sum(axis=-1))
    weights /= weights.sum()

    exact = [
        np.interp([0.025, 0.975], mass.cumsum() - mass / 2, values)
        for mass, values in [(weights.sum((0, 2)), betas), (weights.sum((0, 1)), gammas)]
    ]
    # An end from one chain has a standard error of up to 0.02.
    walked = [np.quantile(np.exp(chain[:, :2]), [0.025, 0.975], axis=0).T for chain in names.kept]
    assert walked[-1] == pytest.approx(np.array([names.beta_ends, names.gamma_ends]))
    for ends in [*walked, names.fitted.intervals()[["low", "high"]].to_numpy()]:
        assert ends == pytest.approx(np.array(exact), abs=0.07)
    as_low = (weights * stats.nbinom.cdf(4, k[..., 0], k[..., 0] / (k[..., 0] + i))).sum()
    assert as_low < 0.05 and names.as_low == pytest.approx(as_low, abs=0.04)
    assert ((names.low <= names.in_bed) & (names.in_bed <= names.high)).sum() >= 12
