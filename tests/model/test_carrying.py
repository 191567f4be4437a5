from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pps.files.scenario_keys import KEYS
from pps.model import carrying, results, standards
from pps.model.arrays import persons
from pps.model.migration import Profile
from pps.model.plan import Plan
from tests.invented import closed, random_base

seeds = st.integers(0, 2**32)
AGE = np.arange(101)


def level(migrants):
    """A thousand in each cohort of the base year, who neither die nor give birth."""
    base = closed(random_base())
    none, migrants = 0 * base.population, np.broadcast_to(migrants, base.population.shape) * 1.0
    return replace(
        base,
        population=1000 + migrants,
        deaths=none,
        death_probability=none,
        birth_probability=none[:, 0],
        net_migration=migrants,
        migrants=migrants,
        as_rates=np.zeros(1, bool),
    )


@pytest.mark.parametrize(("migrants", "rate"), [(-50, -0.05), (-900, -0.3), (20, 0.02)])
def test_a_loss_or_a_small_gain_is_a_ratio_that_halves_in_15_years(migrants, rate):
    people = results.run(Plan(level(migrants), 30)).population[0, :, 0]
    expected = (1000 + migrants) * np.prod(1 + rate * 0.5 ** (np.arange(30) / 15))
    assert people[30, 50] == pytest.approx(expected)


def test_a_large_gain_does_not_compound():
    fade, expected = 0.5 ** (np.arange(30) / 15), 1500
    for left in fade:
        expected += left * (0.03 * expected + 470)
    assert results.run(Plan(level(500), 30)).population[0, 30, 0, 50] == pytest.approx(expected)
    assert expected < 1500 * np.prod(1 + 0.5 * fade) / 50


@given(seeds)
def test_fading_empties_no_cohort_and_cuts_no_outflow(seed):
    base = random_base(seed, regions=2, ages=60)
    base = replace(base, migrants=10 * base.migrants, population=base.population + 1)
    run = results.run(Plan(base, 40, migration=np.full(2, carrying.FADING)))
    assert run.population.min() > 0 and not run.totals["cut"].any()


@given(seeds, st.sampled_from([carrying.FADING, carrying.COUNTS, carrying.RATES]))
def test_a_closed_system_moves_nobody_in_or_out(seed, way):
    base = random_base(seed, regions=3, ages=60)
    migrants = base.migrants - base.migrants.mean(axis=0)
    base = replace(base, migrants=migrants, population=base.population + 100)
    net = results.run(Plan(base, 30, migration=np.full(3, way))).totals["net_migration"][:, 1:]
    assert np.abs(net[:3]).max() > 1
    assert_allclose(net[-1], 0, atol=1e-6)


def test_those_who_turn_over_keep_their_age():
    base = closed(random_base(size=0))
    students = np.broadcast_to(500.0 * ((AGE >= 18) & (AGE <= 22)), (1, 2, 101))
    base = replace(base, population=students, birth_probability=0 * base.birth_probability)
    run = results.run(Plan(base, 25, migration=np.full(1, carrying.FADING), turnover=students))
    assert_allclose(run.population[0, -1], students[0], atol=1e-6)


@given(seeds, st.sampled_from(list(KEYS["migration.profile"].choices)), st.floats(-0.99, 3))
def test_a_profile_moves_exactly_the_number_and_nobody_who_is_not_there(seed, name, share):
    people = random_base(seed, regions=2).population
    moved = Profile.of(standards.newcomers(name, 101)).spread(people, share * persons(people))
    assert_allclose(persons(moved), share * persons(people), rtol=1e-7, atol=1e-6)
    assert (people + moved).min() >= -1e-9
