import numpy as np
import pytest
from numpy.testing import assert_allclose

from pps.model import paths
from pps.model.solver import level, optimum
from pps.model.solver.levers import turning_points


def test_of_two_levels_the_one_nearer_the_scenario_is_chosen():
    found = level.find(lambda x: (x - 1.03) * (x - 3.07), 0, 8, preferred=2.5)
    assert found.level == pytest.approx(3.07)
    assert found.others == pytest.approx([1.03])


def test_two_levels_between_neighbours_of_the_scan_are_found():
    assert level.find(lambda x: (x - 2.05) * (x - 2.07), 0, 8, 0).level == pytest.approx(2.05)


def test_the_nearest_may_lie_between_the_bounds():
    assert level.find(lambda x: (x - np.pi) ** 2 + 1, 0, 8, 0).level == pytest.approx(np.pi, abs=1e-4)


def test_a_jump_over_the_target_is_not_a_root():
    found = level.find(lambda x: np.where(x < 1.1, -1, x - 3.3), 0, 8, 1)
    assert (found.level, found.others) == (pytest.approx(3.3), ())


def test_a_level_that_changes_nothing_is_no_answer():
    assert level.find(np.ones_like, 0, 8, 1).level is None


def problem(gaps=None, excess=None, years=6, **changes):
    def outcomes(x):
        return gaps(x) if gaps else x[:, :0], np.stack(excess(x), 1) if excess else np.zeros(
            (len(x), 0, years)
        )

    given = {"start": 1.0, "own": np.ones(years), "low": 0, "high": 8, "pace": np.inf, "free": years}
    return optimum.Problem(outcomes, **given | changes)


def test_the_least_departure_that_meets_a_sum_is_lagranges():
    change = np.eye(6) - np.eye(6, k=-1)
    direction = np.linalg.solve(np.eye(6) + 25 * change.T @ change, np.ones(6))
    found = optimum.best(problem(lambda x: x.sum(-1, keepdims=True) - 9))
    assert_allclose(found, 1 + 3 * direction / direction.sum(), atol=1e-5)


def test_a_curved_limit_in_the_last_year_gives_the_hyperbolic_sine():
    # Where nothing binds, d = 25 (d[t+1] - 2 d + d[t-1]), with d = 0 in the base year.
    found = optimum.best(problem(excess=lambda x: [np.where(np.arange(6) == 5, 4 - x**2, -1)]))
    rise = np.sinh(np.arccosh(1 + 1 / 50) * np.arange(1, 7))
    assert_allclose(found, 1 + rise / rise[-1], atol=1e-5)


def test_a_target_out_of_reach_is_chased_at_full_pace():
    found = optimum.best(problem(lambda x: x.sum(-1, keepdims=True) / 20 - 1, pace=0.1, high=1.35))
    assert_allclose(found, [1.1, 1.2, 1.3, 1.35, 1.35, 1.35], atol=1e-7)


def test_a_limit_outranks_the_target():
    found = optimum.best(problem(lambda x: x - 3, lambda x: [x - 2]))
    assert_allclose(found, 2, atol=1e-6)


def test_a_descent_on_the_wrong_side_of_a_hump_is_tried_again():
    found = optimum.best(problem(lambda x: np.minimum((x - 1) ** 2 + 1, 2 * (6 - x)), years=1))
    assert_allclose(found, 6)


@pytest.mark.parametrize("step", [False, True])
@pytest.mark.parametrize("start", [1.0, np.nan])
@pytest.mark.parametrize("path", [[1, 1, 1], [1.5, 2, 2, 2], [1, 1, 3, 2, 2, 5], [2, 3, 4]])
def test_turning_points_give_the_path_again(path, start, step):
    points = {2001 + at: path[at] for at in turning_points(np.array(path, float), start, step)}
    assert_allclose(paths.along(points, np.array(start), 2000, len(path), step), path)
