import numpy as np
import pytest
from numpy.testing import assert_allclose

from pps.model.arrays import persons
from pps.model.base_migration import Migration, balance
from pps.model.movers import Flows, Group, Movers
from pps.model.tree import Tree
from tests.invented import measure

TREE = Tree.of({"a": "top", "b": "top", "top": None}, "ab")
PEOPLE = np.array([1000.0, 3000])[:, None, None] * np.ones((2, 50))
OUTSIDE = 2


def migration(*recorded):
    values = np.array(recorded)[None, :, None, None] * np.ones((2, 50))
    return Migration(TREE, PEOPLE, Movers.none(PEOPLE), measure(values), smooth=False)


def test_the_balance_is_what_births_and_deaths_leave_unexplained():
    assert_allclose(balance(np.array([100.0, 110, 105]), np.array([8.0, 8]), np.array([3.0, 4])), [5, -9])


def test_a_parents_migrants_are_shared_by_size():
    found = migration(np.nan, np.nan, 8)
    found.hand_down()
    assert_allclose(found.migrants[:, 0, 0], [2, 6])
    assert found.sources.tolist() == ["from:top"] * 2


def test_a_region_with_its_own_leaves_the_rest_to_the_other():
    found = migration(-3, np.nan, 8)
    found.hand_down()
    assert_allclose(found.migrants[:, 0, 0], [-3, 11])


def test_yearly_totals_are_projected_at_their_mean_and_the_base_keeps_its_own():
    found = migration(np.nan, np.nan, np.nan)
    found.take_totals(np.array([[100, -40, np.nan], [300, -20, np.nan]]), "totals")
    assert_allclose(persons(found.migrants), [200, -30])
    assert_allclose(persons(found.net), [300, -20])


@pytest.mark.parametrize("pooled", [False, True])
def test_movers_keep_their_number_and_their_ages(pooled):
    ends = np.array([0, 1, OUTSIDE]), np.array([1, 0, 0])
    flows = Flows(PEOPLE, [Group(slice(None), 20, 24, *ends, np.array([500.0, 200, 70]))], pooled)
    movers = flows.movers()
    assert_allclose(persons(flows.leavers), [500, 200])
    assert_allclose(movers.inside[..., 20:25].sum(axis=(1, 2)), [-300, 300])
    assert_allclose(movers.inside.sum(axis=0), 0, atol=1e-9)
    assert_allclose(persons(movers.outside), [70, 0])
