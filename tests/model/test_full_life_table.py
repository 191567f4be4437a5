import numpy as np
import pytest

from pps.model import full_life_table as model
from pps.model import life_table, standards


def table_of(rates):
    return model.complete(life_table.probabilities_from_rates(rates))


@pytest.mark.parametrize("level", [0.5, 1, 5])
def test_rates_at_the_event_come_back(level):
    # No population's rates level off above 2 a year.
    rates = 2 * np.tanh(level * standards.death_rates(101) / 2)
    assert table_of(rates)["mx"] == pytest.approx(rates, rel=1e-4)


def test_a_constant_force_gives_the_exponential_table():
    table = table_of(np.full((2, 61), 0.02))
    assert table["ex"][:, 2:] == pytest.approx(50, rel=1e-8)
    assert table["force"][:, 4:] == pytest.approx(0.02, rel=1e-6)
    assert table["qx"][:, 2:-1] == pytest.approx(1 - np.exp(-0.02), rel=1e-8)


def test_one_wrong_age_leaves_no_zigzag_far_from_it():
    rates = standards.death_rates(101)
    dying = life_table.probabilities_from_rates(rates)
    dying[:, 1] *= 2
    dying[:, 10] *= 1.5
    assert model.complete(dying)["mx"][:, 35:] == pytest.approx(rates[:, 35:], rel=0.005)


def test_the_force_is_exact_where_survivors_are_a_quartic():
    age = np.arange(90.0)
    survivors = 1 - (age / 100) ** 4
    force = model.force_of_mortality(survivors, age / 1000)
    assert force[2:-2] == pytest.approx((4 * age**3 / 1e8 / survivors)[2:-2], rel=1e-8)
    assert force[[0, 1, -2, -1]] == pytest.approx([0, 0.001, 0.0875, 0.089])


@pytest.mark.parametrize("seed", range(8))
def test_ragged_mortality_still_gives_a_sound_table(seed):
    random = np.random.default_rng(seed)
    dying = np.minimum(standards.death_probabilities(101) * random.poisson(1, (2, 101)), 1)
    dying[:, -1] = [0.4, 1]
    dying[0, random.integers(101)] = seed % 2 or 0.3
    table = model.complete(dying)
    assert (table["dx"] >= 0).all() and not (table["force"] < 0).any()
    assert table["dx"].sum(-1) == pytest.approx(1)
    assert table["ex"][:, 0] == pytest.approx(life_table.life_expectancy(dying))
    assert (table["Lx"][:, :-1] <= table["lx"][:, :-1] + 1e-15).all()


def test_abridging_keeps_survivors_and_expectancy():
    table = table_of(standards.death_rates(105))
    starts, short = model.abridged(table)
    assert starts[:4] + starts[-1:] == [0, 1, 5, 10, 100]
    assert short["ex"] == pytest.approx(table["ex"][:, starts])
    assert short["qx"][:, 2] == pytest.approx(1 - (1 - table["qx"][:, 5:10]).prod(-1))


def test_song_and_lis_rates_of_a_cohort_of_100_that_loses_20():
    rates = {"forward": 20 / 100, "backward": 20 / 80, "mid_year": 20 / 90}
    for given in rates:
        for wanted in rates:
            assert model.convert(np.array(rates[given]), given, wanted) == pytest.approx(rates[wanted])
