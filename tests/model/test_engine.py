from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pps.model import results
from pps.model.arrays import persons, shares
from pps.model.carrying import COUNTS, RATES
from pps.model.controls import Control, Transfer
from pps.model.engine import Rates, project
from pps.model.migration import Moves, matrix_moves, pooled_moves
from pps.model.plan import Plan
from pps.model.tree import Groups
from tests.invented import closed, random_base, tree_of

seeds = st.integers(0, 2**32)


def person_by_person(base, years):
    """The design's equations with plain loops, for one region."""
    people, dying = base.population[0].tolist(), base.death_probability[0].tolist()
    for _ in range(years):
        cohort = [[0.0, *row[:-2], row[-2] + row[-1]] for row in people]
        births = sum(f * women for f, women in zip(base.birth_probability[0], cohort[1], strict=True))
        cohort[0][0] = births * base.sex_ratio[0] / (100 + base.sex_ratio[0])
        cohort[1][0] = births - cohort[0][0]
        for sex, age in np.ndindex(2, base.ages):
            dying[sex][age] *= 1 - base.mortality_decay[0, sex, age]
            rate, count = base.migration_rate[0, sex, age], base.migrants[0, sex, age]
            moved = cohort[sex][age] * rate if base.as_rates[0] else count
            people[sex][age] = max(cohort[sex][age] * (1 - dying[sex][age]) + moved, 0)
    return people


def with_moves(base, seed, pooled):
    random, regions = np.random.default_rng(seed), base.tree.leaves
    shape = (regions, 2, base.ages) if pooled else (2, base.ages, regions, regions)
    return replace(
        base,
        moves=Moves(random.random(base.population.shape), shares(random.random(shape), 0 if pooled else -1)),
    )


@given(seeds)
def test_the_engine_follows_the_equations(seed):
    base = random_base(seed, ages=55)
    plan = Plan(base, 8, migration=np.where(base.as_rates, RATES, COUNTS))
    assert_allclose(results.run(plan).population[0, -1], person_by_person(base, 8), rtol=1e-10, atol=1e-9)


@given(seeds, st.sampled_from([None, False, True]), st.booleans())
def test_every_year_balances_and_nothing_is_negative(seed, pooled, held):
    base = random_base(seed, regions=4, ages=60)
    plan = Plan(base if pooled is None else with_moves(base, seed, pooled), 12)
    if held:
        plan.controls["total"] = Control(
            Groups(np.array([0, 0, 1, 1])), np.tile([9e3, 9e3, np.nan, np.nan], (12, 1))
        )
        plan.transfer = Transfer(
            Control(Groups(np.array([0, 0, 1, 1])), np.full((12, 4), 0.9)), np.array([True, False] * 2)
        )
    run = results.run(plan)
    t = run.totals
    change = t["births"] - t["deaths"] + t["net_migration"] + t["adjustment"]
    assert_allclose(t["total"][:, 1:], t["total"][:, :-1] + change[:, 1:], rtol=1e-10)
    assert run.population.min() >= 0
    assert_allclose(persons(run.population), t["total"], rtol=1e-12)


@given(seeds)
def test_a_batch_equals_its_members_run_alone(seed):
    base, random = random_base(seed, regions=3, ages=60), np.random.default_rng(seed)
    tfr, net = random.uniform(0.5, 4, (10, 4, 3)), random.normal(0, 500, (10, 4, 3))

    def plan(member):
        lever = Control(Groups(np.arange(3)), net[:, member])
        return Plan(base, 10, tfr=tfr[:, member], net=lever)

    together = results.run(plan(slice(None)))
    for member in range(4):
        alone = results.run(plan(member))
        assert_allclose(together.population[member], alone.population, rtol=1e-11, atol=1e-9)
        for name, values in alone.totals.items():
            assert_allclose(together.totals[name][member], values, rtol=1e-9, atol=1e-8)


def test_regions_in_several_blocks_equal_each_alone_and_parents_are_sums():
    base = random_base(1, regions=300)
    run = results.run(Plan(base, 6))
    for leaf in (0, 127, 128, 299):
        arrays = {name: value[[leaf]] for name, value in vars(base).items() if isinstance(value, np.ndarray)}
        alone = results.run(Plan(replace(base, tree=tree_of(1), **arrays), 6))
        assert_allclose(run.population[leaf], alone.population[0], rtol=1e-12, atol=1e-10)
    for node in range(300, len(base.tree)):
        assert_allclose(run.population[node], run.population[base.tree.spans[node]].sum(axis=0), rtol=1e-12)


def test_a_parents_fertility_comes_from_summed_births_and_women():
    base = closed(random_base(2, regions=2))
    base.population[:] = np.array([900.0, 100.0])[:, None, None]
    run = results.run(Plan(base, 1, tfr=np.array([[1.0, 3.0]])))
    assert run.totals["tfr"][-1, 1] == pytest.approx(0.9 * 1 + 0.1 * 3)


def test_the_open_age_gathers_and_integers_are_not_truncated():
    people = np.array([[[10, 20, 31], [1, 2, 3]]])
    rates = Rates(np.full((1, 2, 3), 0.5), np.array([[0, 0, 1.0]]), np.array([0.6]))
    assert_allclose(next(project(people, [rates])).population, [[[1.5, 5, 25.5], [1, 0.5, 2.5]]])


def test_an_outflow_is_cut_to_the_people_there():
    rates = Rates(np.zeros((1, 2, 3)), np.zeros((1, 3)), np.array([0.5]), migrants=np.full((1, 2, 3), -15.0))
    year = next(project(np.full((1, 2, 3), 10.0), [rates]))
    assert_allclose(year.population[0, 0], [0, 0, 5])
    assert_allclose(year.net_migration[0, 0], [0, -10, -15])
    assert year.extras["cut"][0] == 40


def test_fixed_moves_give_the_powers_of_the_transition_matrix():
    step = np.array([[0.9, 0.07, 0.03], [0.2, 0.8, 0.0], [0.05, 0.15, 0.8]])
    leaving = step * (1 - np.eye(3))
    base = closed(random_base(3, regions=3, ages=60))
    moves = Moves(
        np.ones((3, 2, 60)) * leaving.sum(1)[:, None, None], np.broadcast_to(shares(leaving), (2, 60, 3, 3))
    )
    base = replace(
        base, moves=moves, death_probability=0 * base.population, birth_probability=0 * base.births
    )
    total = results.run(Plan(base, 25)).totals["total"][:3]
    for year in (1, 7, 25):
        assert_allclose(total[:, year], total[:, 0] @ np.linalg.matrix_power(step, year), rtol=1e-12)


@given(seeds, st.booleans())
def test_moves_sum_to_zero_at_every_age(seed, pooled):
    plan = Plan(with_moves(closed(random_base(seed, regions=5, ages=55)), seed, pooled), 3)
    for year in results.steps(plan, slice(0, 5)):
        assert np.abs(year.net_migration).max() > 1
        assert_allclose(year.net_migration.sum(axis=0), 0, atol=1e-9)


@given(seeds, st.booleans())
def test_the_rates_of_moves_give_back_the_movers(seed, pooled):
    random = np.random.default_rng(seed)
    flows, people = (
        10 * random.random((4, 4, 2, 9)) * (1 - np.eye(4))[..., None, None],
        100 + 900 * random.random((4, 2, 9)),
    )
    moves = pooled_moves(flows.sum(1), flows.sum(0), people) if pooled else matrix_moves(flows, people)
    leavers = moves.leavers_before(people)
    assert_allclose(leavers, flows.sum(1), rtol=1e-9)
    assert_allclose(moves.arrivals(leavers), flows.sum(0), rtol=1e-9)


@pytest.mark.parametrize("own", [-800.0, 0.0, 800.0])
def test_more_net_migration_never_lowers_any_age(own):
    base = closed(random_base(4))
    profile = np.random.default_rng(0).normal(0, 20, base.population.shape)
    base = replace(base, population=base.population + 5000, migrants=profile + (own - profile.sum()) / 202)
    targets = np.linspace(-2000, 2000, 21)
    lever = Control(Groups(np.zeros(1, int)), targets.reshape(1, -1, 1))
    run = results.run(Plan(base, 1, net=lever))
    assert_allclose(run.totals["net_migration"][:, 0, 1], targets, atol=1e-6)
    assert np.diff(run.population[:, 0, 1], axis=0).min() >= -1e-9
