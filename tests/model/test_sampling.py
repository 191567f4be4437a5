import numpy as np
import pytest
from scipy import stats

from pps.model import sampling

MEANS = (1e-3, 0.3, 1, 3.99, 4, 6, 30, 1000)
CHANCES = (1e-20, 0.01, 0.2, 0.5)
"""The first is Poisson's."""


def exact(mean, chance):
    return stats.poisson(mean) if chance < 1e-10 else stats.binom(round(mean / chance), chance)


@pytest.mark.parametrize("chance", CHANCES)
@pytest.mark.parametrize("mean", MEANS)
def test_every_quantile_is_that_of_the_distribution(mean, chance):
    if chance > 1e-10:
        people = max(round(mean / chance), 1)
        chance = min(mean / people, 0.5)
        mean = people * chance
    true, normal = exact(mean, chance), sampling.normal_quantiles()
    means, odds = np.full(len(normal), mean, np.float32), np.float32(chance)
    if mean < sampling.EXPANDED_FROM:
        counts = sampling.inverted(
            ((np.arange(len(normal)) + 0.5) / len(normal)).astype(np.float32), means, odds
        )
        # Only the spacing of the quantiles tried.
        most = 1 / len(normal)
    else:
        counts = np.floor(mean + sampling.departure(normal, means, odds).astype(float)).clip(
            0, true.support()[1]
        )
        # What docs/uncertainty.md states.
        most = 0.0011
        assert counts.mean() == pytest.approx(mean, rel=3e-4)
        assert counts.var() == pytest.approx(true.var(), rel=3e-3)
    reached = np.cumsum(np.bincount(counts.astype(int))) / len(counts)
    assert np.abs(reached - true.cdf(np.arange(len(reached)))).max() <= most


def test_mixed_cells_have_their_means_and_variances():
    people = np.array([0, 1, 1, 3, 50, 50, 50, 2000, 2000, 1e7, 1e9, 7, 7])
    chance = np.array([0.5, 1e-3, 0.9, 0.5, 0.02, 0.5, 0.97, 1e-3, 0.1, 1e-4, 0.3, 0, 1])
    draws, random = 200_000, np.random.default_rng(0)
    mean = people * chance
    for counts, variance in (
        (sampling.binomial(random, np.tile(people, (draws, 1)), chance), mean * (1 - chance)),
        (sampling.poisson(random, np.tile(mean, (draws, 1))), mean),
    ):
        assert not (counts % 1).any() and counts.min() == 0
        # Four standard errors.
        assert (np.abs(counts.mean(0) - mean) <= 4 * np.sqrt(variance / draws)).all()
        assert (np.abs(counts.var(0) - variance) <= 4 * np.sqrt((2 * variance**2 + variance) / draws)).all()
        apart = np.corrcoef(counts[:, variance > 0].T)
        assert np.abs(apart - np.eye(len(apart))).max() < 4 / np.sqrt(draws)
    assert (sampling.binomial(random, np.tile(people, (draws, 1)), chance) <= people).all()
