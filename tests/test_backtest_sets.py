"""The suggested scenarios on real regions, as a user would make them, from what was known at the launch."""

import numpy as np
import pandas as pd
import pytest

import pps
from tests.benchmarks.accuracy import CHOSEN_ON, imported, ten_years

MOST = {
    "china-provinces": 7.5,
    "china-prefectures": 11.6,
    "china-counties": 17.0,
    "japan": 3.3,
    "sweden": 5.2,
    "taiwan": 7.5,
}


def test_the_median_age_errors_and_the_bands(reference, tmp_path):
    held = {}
    for name, most in MOST.items():
        table = ten_years(imported(tmp_path, name, reference), CHOSEN_ON[name][1], draws=100)
        assert table.age_error.median() <= most, name
        held[name] = table.inside_80.mean()
    assert min(held.values()) >= 0.6 and np.mean(list(held.values())) <= 0.9, held


@pytest.fixture(scope="module")
def counties(reference, tmp_path_factory):
    """Launched in 2010, and their people by region and five-year group."""
    folder, files = tmp_path_factory.mktemp("counties"), reference / "backtests/china-counties"
    people = pd.read_csv(files / "population.csv")
    people.query("year == 2010").to_csv(folder / "population.csv", index=False)
    db = pps.open(folder / "launched.db", create=True)
    others = (files / f"{name}.csv" for name in ("regions", "rates", "totals"))
    db.import_files(*others, folder / "population.csv", estimate_migration="auto", year=2010)
    db.run(*db.suggest_scenarios(2020))
    people["age"] = people.age.str.extract(r"(\d+)")[0].astype(int) // 5 * 5
    return db, people.groupby(["year", "region", "age"]).population.sum().unstack()


def test_a_backtest_is_the_run_that_could_have_been_made(reference, tmp_path, counties):
    tested = ten_years(imported(tmp_path, "china-counties", reference), [2010]).set_index("region").projected
    run = counties[0].totals("medium", region="all", year=2020).set_index("region").total
    assert tested.to_numpy() == pytest.approx(run[tested.index].to_numpy(), rel=1e-9)


def test_districts_with_students_keep_them(counties):
    db, real = counties
    bulging = real.loc[2010].index[real.loc[2010][20] > 0.14 * real.loc[2010].sum(axis=1)]
    young = db.ages("medium", region="all", year=2020).query("15 <= age <= 24").groupby("region").population
    errors = young.sum()[bulging] / real.loc[2020].loc[bulging, [15, 20]].sum(axis=1) - 1
    assert len(errors) > 30 and errors.abs().median() <= 0.35


def test_low_medium_and_high_are_in_order_everywhere(counties):
    low, medium, high = (counties[0].totals(name, region="all").total for name in ("low", "medium", "high"))
    assert (low <= medium).all() and (medium <= high).all()


def test_no_county_of_china_is_emptied_by_2050(reference, db):
    files = (
        reference / "china" / f"{name}.csv" for name in ("regions", "counties-2020", "national-rates-2020")
    )
    db.import_files(*files, estimate_migration="auto")
    db.run(db.suggest_scenarios(2050)[0])
    first, last = (
        db.groups("medium", region="all", year=year).groupby("region").sum().loc[:, "G01":"G12"]
        for year in (2020, 2050)
    )
    assert len(first) > 2941 and (last >= first / 25).all(axis=None)
    assert db.totals("medium").net_migration.abs().max() < 1
