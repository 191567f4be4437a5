import numpy as np
import pytest
from numpy.testing import assert_allclose

import pps
from pps.model import yardsticks
from tests.invented import by_age, cells


@pytest.fixture
def years(tmp_path, csv):
    """Fifteen invented years that follow constant rates."""
    world = pps.open(tmp_path / "world.db", create=True)
    world.import_files(csv(by_age(year=2000)))
    world.add_scenario("s", {"to": 2015, "fertility": {"sex_ratio": 105}})
    world.run("s")
    tables = {
        year: by_age(year=year, population=cells(rows), sex_ratio_at_birth=105)
        for year, rows in world.ages("s").groupby("year")
    }
    return tables, world.totals("s")[["year", "births", "deaths", "total", "male"]]


@pytest.mark.parametrize("method", ["project", "balanced"])
def test_a_world_that_follows_the_model_is_foreseen_exactly(db, csv, years, method):
    db.import_files(csv(*years[0].values()), csv(years[1]))
    before = db.path.read_bytes()
    table = db.backtest(2005, 10, method=method).set_index("horizon")
    assert_allclose(table[["total_error", "age_error"]], 0, atol=1e-8)
    total = years[1].set_index("year").total
    assert table.linear_total_error[10] == pytest.approx(
        100 * ((3 * total[2005] - 2 * total[2000]) / total[2015] - 1)
    )
    assert db.path.read_bytes() == before


def test_nothing_later_is_in_sight(db, csv, years):
    db.import_files(
        csv(
            *(
                table if year <= 2005 else table.assign(population=2 * table.population, birth_probability=0)
                for year, table in years[0].items()
            )
        )
    )
    table = db.backtest(2005, 10, pool=3)
    assert_allclose(table[["total_error", "age_error"]], [[-50, 50]] * 10)


def test_hamilton_perry_carries_on_a_stable_population():
    earlier = np.tile(0.9 ** np.arange(18), (1, 2, 1))
    assert_allclose(yardsticks.hamilton_perry(earlier, 1.1 * earlier, 10)[:, 9], 1.1**3 * earlier)


def test_a_future_that_was_not_observed_is_refused(db, csv):
    db.import_files(csv(by_age()))
    with pytest.raises(pps.PpsError, match="Nothing was observed"):
        db.backtest(2020, 5)
