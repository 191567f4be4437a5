import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import pps
from pps.tasks import base
from tests.invented import by_age


def read_back(db, folder, kind, year=None):
    folder = folder / "out"
    folder.mkdir()
    base.export(db.path, folder / f"base.{kind}", year)
    files = sorted(folder.iterdir())
    again = pps.open(folder / "again.db", create=True)
    again.import_files(*files)
    return again


def assert_same(db, again, year=None, tolerance=0.0, **assumptions):
    """The same regions, base and run."""
    closely = (
        {"check_exact": False, "rtol": tolerance, "atol": tolerance} if tolerance else {"check_exact": True}
    )
    base = db.base(year=year, region="all")
    assert_frame_equal(again.base(region="all"), base, **closely)
    assert_frame_equal(again.regions().iloc[:, :3], db.regions(year=year).iloc[:, :3])
    first = int(base.year[0])
    for one in (db, again):
        one.add_scenario("same", {"base_year": first, "to": first + 5} | assumptions)
        one.run("same")
    assert_frame_equal(again.ages("same", region="all"), db.ages("same", region="all"), **closely)
    assert_frame_equal(again.totals("same", region="all"), db.totals("same", region="all"), **closely)


@pytest.mark.parametrize(("kind", "year"), [("csv", 2020), ("xlsx", None)], ids=["built", "rolled"])
def test_china(china, tmp_path, kind, year):
    assert_same(china, read_back(china, tmp_path, kind, year), year)


def test_regions_with_moves(prefecture, tmp_path):
    # The file holds movers, and their rates are worked out again.
    assert_same(prefecture, read_back(prefecture, tmp_path, "xlsx"), tolerance=1e-9)


def test_a_rolled_system_with_a_pool(prefecture, tmp_path):
    prefecture.build_base(2024, moves="pool")
    prefecture.roll(births=15000, deaths=12000, total=1752000, male=888000)
    assert_same(prefecture, read_back(prefecture, tmp_path, "csv"), tolerance=1e-9)


def test_the_papers_layout_with_migration_rates(db, csv, tmp_path):
    age = np.arange(105)
    people = 1000 - 9.0 * age
    table = {
        "age": age,
        "population": people,
        "male": 0.51 * people,
        "deaths": 1 + age / 10,
        "births": 25.0 * ((age > 19) & (age < 40)),
        "migration_rate": 0.02 * np.sin(age / 7),
        "mortality_decay": 0.01,
    }
    db.import_files(csv(pd.DataFrame(table)), year=1990)
    assert_same(db, read_back(db, tmp_path, "csv"))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_population_alone_in_regions_with_odd_names_and_no_parent(db, csv, tmp_path, kind):
    people = [by_age(code, ages=86, death_probability=None, birth_probability=None) for code in ("01", "02")]
    db.import_files(csv(*people), csv('region,name,parent\n01,=cmd(),\n02,"东城,""区""",\n'))
    mortality = {"life_expectancy": {"male": 75, "female": 80}}
    assert_same(db, read_back(db, tmp_path, kind), fertility={"tfr": 1.5}, mortality=mortality)


def test_files_beside_a_csv_are_written_all_or_none(samples, cli, tmp_path):
    (tmp_path / "a-moves.csv").write_text("mine")
    assert "a-moves.csv" in cli("base", "export", samples("prefecture"), tmp_path / "a.csv", code=1).stderr
    assert [one.read_text() for one in tmp_path.iterdir()] == ["mine"]
    assert "a-moves.csv is not part" in cli("base", "export", samples("china"), tmp_path / "a.csv").stderr
