import numpy as np
import pytest
from numpy.testing import assert_allclose

from pps.model import series

LINE = 500_000 - 1234.0 * np.arange(14)


@pytest.mark.parametrize(
    ("totals", "step"),
    [([273_000, 265_000], 1000), ([2_570_000, 2_580_000], 10_000), ([273_000, 265_001], 0), ([np.nan], 0)],
)
def test_rounding_is_told_from_the_totals(totals, step):
    assert series.rounding(np.array(totals, float)) == step


def test_a_break_is_found_and_closed():
    broken = LINE - 60_000 * (np.arange(14) >= 10)
    jump = series.jumps(broken)
    assert_allclose(jump, -60_000 * (np.arange(14) == 10))
    assert_allclose(series.joined(broken, jump), LINE - 60_000)


@pytest.mark.parametrize(
    "totals",
    [
        LINE,
        1e5 * 1.08 ** np.arange(14),
        np.round(LINE / 2, -4),
        np.random.default_rng(0).normal(0, 8, 14).cumsum() + 200,
        np.where(np.arange(14) % 5, np.nan, LINE),
    ],
)
def test_fast_growth_rounding_chance_and_gaps_are_no_breaks(totals):
    assert not series.jumps(totals).any()
