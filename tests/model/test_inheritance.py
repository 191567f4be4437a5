import numpy as np
import pytest
from numpy.testing import assert_allclose

from pps.model.inheritance import Shortfall, as_counted, counts_for, inherit
from pps.model.tree import Tree

NAN = np.nan
# The nodes are a, b, s, north, top.
TREE = Tree.of({"a": "north", "b": "north", "s": "top", "north": "top", "top": None}, "abs")
NOBODY = np.zeros(5, bool)


def inherited(own, knows=NOBODY):
    def doubled(rates, nodes):
        rates[nodes] *= 2
        return rates

    people = np.array([[100.0], [300], [100], [400], [500]])
    rates, sources = inherit(TREE, np.array(own)[:, None], people, np.array([7.0]), knows, doubled)
    return rates[:, 0], sources


def test_the_nearest_ancestor_is_inherited_from():
    rates, sources = inherited([1, NAN, NAN, 2, 3])
    assert_allclose(rates, [1, 2, 3])
    assert sources == ["own", "from:north", "from:top"]


def test_without_an_ancestor_the_relatives_are_weighted_by_their_people():
    assert_allclose(inherited([1, 5, NAN, NAN, NAN])[0], [1, 5, 4])


def test_the_standard_serves_only_under_a_level():
    rates, sources = inherited([NAN] * 5, np.array([False, False, False, True, False]))
    assert_allclose(rates, [14, 14, NAN])
    assert sources == ["standard*", "standard*", "none"]


def test_a_parents_count_less_its_regions_own_goes_to_the_rest():
    known, events = np.array([200, NAN, NAN, NAN, 1000]), np.array([50.0, 30, 10])
    assert_allclose(counts_for(TREE, known, events, NOBODY), [200, 600, 200])
    known[0] = 1001
    with pytest.raises(Shortfall):
        counts_for(TREE, known, events, NOBODY)


def test_events_counted_by_age_are_kept_and_the_others_fill_the_total():
    events, by_age = np.array([[10.0, 30], [10, 10], [5, 5]]), np.array([True, False, False, False, False])
    found = as_counted(TREE, np.array([NAN, NAN, NAN, NAN, 100]), events, by_age)
    assert_allclose(found, [[10, 30], [20, 20], [10, 10]])
