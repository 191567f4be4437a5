import numpy as np
from numpy.testing import assert_allclose

from pps.model import life_table
from pps.model.base_rates import Evidence, Exposure, Young, fertility_of, mortality_of
from tests.invented import measure, tree_of

TREE, AGES = tree_of(1), 101
PEOPLE = np.full((1, 1, 2, AGES), 1000.0)
NONE, UNKNOWN = measure(PEOPLE * np.nan), np.full((1, 1), np.nan)


def exposure(deaths=PEOPLE * np.nan):
    return Exposure(TREE, PEOPLE, PEOPLE * np.nan, deaths, PEOPLE * 0)


def test_deaths_are_set_against_the_cohort_that_began_the_year():
    deaths = PEOPLE / 4
    given = Evidence(measure(deaths), NONE, NONE, UNKNOWN, np.full((1, 1, 2), np.nan))
    found = mortality_of(exposure(deaths), given, smooth=False)
    assert_allclose(found.probability, 250 / 1250)
    assert_allclose(found.events, 250)


def test_a_life_expectancy_alone_sets_the_standard_patterns_level():
    found = mortality_of(exposure(), Evidence(NONE, NONE, NONE, UNKNOWN, np.array([[[70.0, 76]]])), False)
    assert_allclose(life_table.life_expectancy(found.probability), [[70, 76]])
    assert found.sources == ["standard*"]


def test_a_count_of_births_alone_sets_fertility():
    given = Evidence(NONE, NONE, NONE, np.array([[1500.0]]), UNKNOWN)
    # A thousand women at every age bear a thousand times the total fertility.
    assert_allclose(
        fertility_of(exposure(), given, PEOPLE[0] * 0, Young(np.ones(1, int)), False).probability.sum(), 1.5
    )
