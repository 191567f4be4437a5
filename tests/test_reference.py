"""pps against reference data with known answers."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pps
from pps.resources import shipped
from pps.store import bases
from pps.store.database import reading
from pps.tasks.base.tables import moves_of

KEYS = ["year", "sex", "age"]


def assert_matches(found, expected, keys):
    found = found.set_index(keys).loc[expected.set_index(keys).index]
    for column in expected.columns.drop(keys):
        assert_allclose(found[column], expected[column], rtol=1e-6, atol=1e-12, err_msg=column)


@pytest.fixture
def paper_case(reference, tmp_path, cli):
    cli("import", tmp_path / "p.db", reference / "paper-case/base.csv", "--year", 1986, "--smooth", "off")
    return tmp_path / "p.db"


def shown(result):
    return pd.read_csv(io.StringIO(result.stdout))


def test_the_papers_projection(reference, paper_case, cli):
    cli("scenario", "add", paper_case, "s", "--file", reference / "paper-case/scenario.toml")
    cli("run", paper_case, "s")
    for view, keys in (("totals", ["year"]), ("ages", KEYS)):
        expected = pd.read_csv(reference / f"paper-case/expected-{view}.csv")
        assert_matches(shown(cli("show", paper_case, "s", view, "--format", "csv")), expected, keys)


def test_the_papers_roll(reference, paper_case, cli):
    cli("roll", paper_case, "--file", reference / "paper-case/actuals.csv", "--method", "paper")
    expected = pd.read_csv(reference / "paper-case/expected-roll.csv")
    assert_matches(shown(cli("base", "show", paper_case, "--format", "csv")), expected, KEYS)
    cli("check", paper_case)


def test_the_uns_projection_of_canada(reference, db):
    db.import_files(reference / "un-canada/base.csv")
    db.add_scenario("un", reference / "un-canada/scenario.toml")
    db.run("un")
    assert_matches(db.ages("un"), pd.read_csv(reference / "un-canada/expected-ages.csv"), KEYS)


def test_chinas_census_gives_its_published_rates(db):
    db.import_files(shipped("sample_db") / "china/china-2020.csv")
    db.add_scenario("s", {"to": 2021})
    db.run("s")
    first = db.totals("s").iloc[0]
    assert (round(first.e0_male, 1), round(first.e0_female, 1), round(first.tfr, 1)) == (79.2, 84.2, 1.3)
    assert first.total == 1_408_350_446


def test_the_rolled_sample_lands_on_broad_ages_that_it_never_saw(china):
    published = pd.read_csv(shipped("sample_db") / "china/china-broad-ages.csv", index_col="year")
    assert len(published) == 4
    for year, figures in published.iterrows():
        people = china.base(year=year).groupby("age").population.sum()
        assert_allclose(
            [people.loc[16:59].sum(), people.loc[60:].sum(), people.loc[65:].sum()], figures, rtol=0.015
        )


def test_iceland_reproduces_its_moves(reference, db):
    db.import_files(reference / "iceland/population.csv", reference / "iceland/moves.csv", period=1, sample=1)
    observed = pd.read_csv(reference / "iceland/moves.csv").query("year == 2017 and movers > 0")
    with reading(db.path) as opened:
        found = moves_of(bases.load(opened, bases.standing(opened)), by_age=True).whole().frame
    assert found.movers.sum() == pytest.approx(8904)
    assert_matches(found, observed, ["origin", "destination", *KEYS])


@pytest.fixture(scope="module")
def sweden(reference, tmp_path_factory):
    db = pps.open(tmp_path_factory.mktemp("sweden") / "sweden.db", create=True)
    db.import_files(reference / "sweden/counties.csv", reference / "sweden/totals.csv", ages="year-end")
    return db


def test_swedens_backtests(sweden):
    def ten_years(**options):
        table = sweden.backtest([1985, 1995, 2005], 10, pool=5, **options).query("horizon == 10")
        assert len(table) == 57
        return table

    balanced = ten_years(method="balanced")
    assert balanced.age_error.median() <= 1.8 and balanced.age_error.max() <= 4
    assert np.isfinite(ten_years(method="paper")[["projected", "age_error"]]).all(axis=None)
    steady = {"mortality": {"decay": 0.015, "oldest": "alike"}, "migration": {"method": "counts"}}
    projected = ten_years(assumptions=steady).filter(like="error").abs().median()
    assert projected.age_error <= 4.6 and projected.total_error <= 4.0
    fading = ten_years(assumptions={"mortality": {"decay": 0.015}}).age_error.median()
    assert max(fading, projected.age_error) < projected.hamilton_perry_age_error
    # As measured apart from pps.
    assert round(projected.linear_total_error, 1) == 4.3


def test_swedens_80_percent_band_holds_the_truth(sweden):
    # Every second year and few draws, to be quick; docs/accuracy.md has the full figure.
    table = sweden.backtest(
        range(1985, 2006, 2), 10, pool=5, assumptions={"mortality": {"decay": 0.015}}, draws=100, summary=True
    )
    assert table.set_index("horizon").inside_80[[5, 10]].between(0.7, 0.9).all()
