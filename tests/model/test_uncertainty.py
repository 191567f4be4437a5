from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pps.model import results, uncertainty
from pps.model.plan import Plan
from pps.model.uncertainty import Drift, Uncertainty
from tests.invented import closed, random_base
from tests.model.test_engine import with_moves


def drift(shock=0.0, persistence=1.0, correlation=0.0, regions=1):
    return Drift(np.full(regions, shock), np.full(regions, persistence), correlation)


def strays(drift, random, years, draws):
    return drift.strays(drift.shocks(random, years + 1, draws), 1)


def chance_alone(regions=1):
    return Uncertainty(*[drift(regions=regions)] * 3)


def draw(plan, doubt, draws, random):
    """All the batches as one projection."""
    made = [work(lambda done: None) for work in uncertainty.batches(plan, doubt, draws, random)]
    totals = {name: np.concatenate([one.totals[name] for one in made]) for name in made[0].totals}
    return replace(made[0], population=np.concatenate([one.population for one in made]), totals=totals)


def exact_moments(base, years):
    """Pollard's recursion: the mean follows the Leslie matrix, and each person
    adds their offspring's covariance.
    """
    ages, survival = base.ages, 1 - base.death_probability[0]
    boys = base.sex_ratio[0] / (100 + base.sex_ratio[0])
    infant = np.zeros(2 * ages)
    infant[[0, ages]] = boys * survival[0, 0], (1 - boys) * survival[1, 0]
    leslie, own = np.zeros((2 * ages, 2 * ages)), np.zeros((2 * ages, 2 * ages, 2 * ages))
    for person, (sex, age) in enumerate(np.ndindex(2, ages)):
        older = min(age + 1, ages - 1)
        itself = np.eye(2 * ages)[sex * ages + older] * survival[sex, older]
        for outcome in (itself, infant * base.birth_probability[0, older] * sex):
            leslie[:, person] += outcome
            own[person] += np.diag(outcome) - np.outer(outcome, outcome)
    mean, covariance = base.population[0].ravel(), np.zeros_like(leslie)
    for _ in range(years):
        mean, covariance = leslie @ mean, leslie @ covariance @ leslie.T + np.tensordot(mean, own, 1)
    return mean, covariance


def test_chance_alone_has_the_exact_mean_and_variance():
    base = closed(random_base(0, ages=6))
    base = replace(
        base,
        population=np.round(base.population / 20),
        death_probability=np.linspace(0.05, 0.5, 12).reshape(1, 2, 6),
        birth_probability=np.array([[0, 0.3, 0.9, 0.8, 0.4, 0]]),
    )
    draws = 20_000
    drawn = draw(Plan(base, 10), chance_alone(), draws, np.random.default_rng(1))
    people = drawn.population[:, 0, -1].reshape(draws, -1).astype(float)
    mean, covariance = exact_moments(base, 10)
    # Four standard errors of a mean, and of a variance.
    assert (np.abs(people.mean(0) - mean) < 4 * np.sqrt(np.diag(covariance) / draws)).all()
    assert_allclose(people.var(0), np.diag(covariance), rtol=4 * np.sqrt(2.5 / draws))
    assert people.sum(1).var() == pytest.approx(covariance.sum(), rel=4 * np.sqrt(2.5 / draws))


@pytest.mark.parametrize("pooled", [False, True])
def test_drawn_moves_lose_nobody_and_are_right_on_average(pooled):
    plan = Plan(with_moves(closed(random_base(0, regions=3, ages=55, size=30)), 0, pooled), 3)
    drawn = draw(plan, chance_alone(3), 400, np.random.default_rng(0))
    assert_allclose(drawn.totals["net_migration"][:, -1, 1:], 0, atol=1e-9)
    assert not (drawn.population[:, :, 1:] % 1).any()
    total = drawn.totals["total"][..., -1]
    assert (np.abs(total.mean(0) - results.run(plan).totals["total"][:, -1]) < 4 * total.std(0) / 20).all()


def test_paths_stray_as_their_closed_forms_say():
    random = np.random.default_rng(0)
    walk = strays(drift(0.1, 1.0, 0.6, regions=2), random, 9, 20_000)[-1]
    assert_allclose(walk.std(0), 0.1 * 3, rtol=0.02)
    assert np.corrcoef(walk.T)[0, 1] == pytest.approx(0.6, abs=0.02)
    swing = strays(drift(0.1, 0.5), random, 2, 20_000)[-1]
    assert swing.var() == pytest.approx(2 * 0.01 / (1 - 0.25) * (1 - 0.5**2), rel=0.04)


def test_a_long_history_gives_back_the_spread_that_made_it():
    random = np.random.default_rng(0)
    history = strays(drift(0.004, 0.6, 0.3, regions=200), random, 1000, 1)[:, 0].T
    found = uncertainty.swing(history, np.zeros(200), np.full(200, 0.01), np.full(200, 0.6))
    assert found.mean() == pytest.approx(0.004 / np.sqrt(1 - 0.6**2), rel=0.05)
    births = random.poisson(1000 * np.exp(strays(drift(0.05, regions=200), random, 1000, 1)[:, 0].T))
    assert uncertainty.walk(births, np.full(births.shape, 1e5), 0.03, False).mean() == pytest.approx(
        0.05, rel=0.05
    )


def test_the_link_of_fertility_and_migration_is_found():
    random = np.random.default_rng(0)
    fertility, other = (strays(drift(0.02, regions=100), random, 400, 1)[:, 0].T for _ in range(2))
    size = np.full(fertility.shape, 1e9)
    assert uncertainty.link(1e7 * np.exp(fertility), size, 0.6 * fertility + 0.8 * other) == pytest.approx(
        0.6, abs=0.04
    )


def test_the_error_of_a_base_that_fades_fades_with_it():
    fading = replace(drift(0.1, 0.5), fade=0.8)
    found = strays(fading, np.random.default_rng(0), 3, 20_000)[-1]
    assert found.var() == pytest.approx(0.01 / 0.75 * (1 + 0.64**2 - 2 * 0.64 * 0.5**3), rel=0.04)
