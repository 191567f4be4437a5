"""Inputs that once gave a wrong number without a word, from ../shared/cases/numbers."""

import pandas as pd
import pytest

import pps
from tests.invented import by_single_age, said


@pytest.fixture
def case(reference, tmp_path):
    """A new database of one case's files. With it, their folder."""

    def imported(name, *files, **options):
        folder = reference.parent / "cases/numbers" / name
        db = pps.open(tmp_path / f"{len(list(tmp_path.glob('*.db')))}.db", create=True)
        db.import_files(*(folder / file for file in files), **options)
        return db, folder

    return imported


def ran(db, definition=None, **options):
    db.add_scenario("s", definition or {"to": 2050}, replace="s" in set(db.scenarios().name))
    db.run("s", **options)
    return db.totals("s").set_index("year")


DECAY = {"to": 2050, "mortality": {"decay": 0.015}}


@pytest.mark.parametrize("estimate", [None, "auto"])
def test_a_shrinking_county_keeps_young_adults(case, estimate):
    db, folder = case("shrinking-county", "census.csv", date="2020-11-01", estimate_migration=estimate)
    db.roll(folder / "bulletins.csv")
    ran(db, DECAY)
    assert by_single_age(db, 2050).loc[20:39].sum() >= 0.05 * by_single_age(db, 2050).sum()


@pytest.mark.parametrize("estimate", [None, "auto"])
def test_an_old_county_has_few_centenarians_and_one_bulletin_moves_it_little(case, estimate):
    db, folder = case("old-county", "census.csv", date="2020-11-01", estimate_migration=estimate)
    db.roll(folder / "bulletins.csv")
    total = ran(db, DECAY).total[2050]
    assert by_single_age(db, 2050).loc[100] <= 0.01 * total
    db.roll(year=2024, total=855_000, birth_rate=3.4, death_rate=11.8)
    assert 1 < ran(db, DECAY).total[2050] / total <= 1.08


def test_a_university_district_keeps_its_students(case):
    db, folder = case("student-district", "census.csv", date="2020-11-01", estimate_migration="auto")
    db.roll(folder / "bulletins.csv")
    db.run(db.suggest_scenarios(2050)[0])
    assert 0.7 <= by_single_age(db, 2029, "medium").loc[18:22].sum() / 370_934 <= 1.2


def test_a_gap_is_closed_once(case):
    db, _folder = case("gap-in-roll", "ages.csv", "totals.csv")
    db.roll(births=4340, deaths=4910, total=505_430)
    assert ran(db).total[2050] == pytest.approx(424_000, rel=0.02)


def test_stated_levels_are_met(case):
    assert ran(case("stated-level", "counts.csv", "e0.csv")[0]).e0_male[2021] == pytest.approx(75.26)
    assert ran(case("stated-level", "ages.csv", "pattern.csv", "e0.csv")[0]).tfr[2021] == pytest.approx(1.3)
    for file in ("deaths.csv", "crude.csv"):
        assert ran(case("stated-level", "rates.csv", file)[0]).deaths[2021] == pytest.approx(4914, rel=0.03)


@pytest.mark.parametrize("file", ["abridged.csv", "complete.csv"])
def test_a_life_table_gives_its_life_expectancy(case, file):
    assert ran(case("life-table", file, "tfr.csv")[0]).e0_male[2021] == pytest.approx(75.26, abs=0.15)


def test_births_are_near_the_infants(case):
    db, _folder = case("infants", "regions.csv", "county.csv", "nation.csv")
    assert ran(db).births[2021] == pytest.approx(2176, rel=0.1)


@pytest.mark.parametrize("file", ["counts.toml", "rates.toml", None])
def test_a_closed_system_stays_closed(case, file):
    db, folder = case("closed-system", "censuses.csv", "levels.csv", estimate_migration="census-survival")
    assert ran(db, file and folder / file).net_migration.abs().max() < 0.01


def test_five_years_of_migrants(case):
    db, _folder = case("period", "ages.csv", "levels.csv", period=5)
    assert ran(db).net_migration[2021] == pytest.approx(-2000, rel=0.05)


@pytest.mark.parametrize(
    ("file", "cause"),
    [("wan.toml", "万"), ("hukou.toml", "户籍"), ("deaths.toml", "control.deaths"), (None, "0.015 is 1.5%")],
)
def test_an_implausible_run_names_the_slip(case, file, cause):
    db, folder = case("implausible-run", "ages.csv", "levels.csv")
    ran(db, folder / file if file else {"to": 2050, "mortality": {"decay": 0.15}})
    assert cause in said(db.totals("s"))


def test_bands_do_not_depend_on_the_subdivision(case):
    def width(file):
        db, _folder = case("subdivided", file, "levels.csv")
        ran(db, {"to": 2040}, draws=400, seed=1)
        last = db.indicators("s", "total", year=2040).iloc[0]
        return last.total_hi80 - last.total_lo80

    assert width("sixty.csv") == pytest.approx(width("one.csv"), rel=0.2)


def test_broad_groups_are_doubted(case):
    for file in ("broad.csv", "single.csv"):
        db, _folder = case("broad-groups", file, "levels.csv")
        ran(db)
        assert ("too broad" in said(db.totals("s"))) == (file == "broad.csv")


def test_a_trend_is_not_fitted_across_a_revision(reference):
    found = pps.trend(reference.parent / "cases/numbers/trend-break/totals.csv", 2035)
    assert "break in 2020" in said(found)
    assert found.iloc[-1].linear == pytest.approx(415_000, rel=0.01)


def test_swedens_oldest_after_35_years(reference, db, csv):
    table = pd.read_csv(reference / "sweden/counties.csv").drop(columns="region")
    table = table.groupby(["year", "sex", "age"], as_index=False).sum(numeric_only=True)
    db.import_files(csv(table.query("1978 <= year <= 1980")), ages="year-end", pool=3)
    ran(db, reference.parent / "cases/numbers/oldest/sweden.toml")
    real, found = table.query("year == 2015").groupby("age").population.sum(), by_single_age(db, 2015)
    assert found.loc[90:].sum() == pytest.approx(real.loc[90:].sum(), rel=0.15)
    assert 0.55 <= found.loc[100:].sum() / real.loc[100:].sum() <= 1.8
