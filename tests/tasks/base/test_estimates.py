"""`--estimate-migration auto`, on invented regions and invented counties of China."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pps
from pps.model import standards
from pps.tasks.base.nation import china
from tests.invented import by_age, by_single_age, cells, grouped, ran

AGE = np.arange(101)
YOUNG, STUDENTS = (AGE >= 20) & (AGE < 40), (AGE >= 18) & (AGE <= 22)


def county(factor=1.0, year=2020, region=""):
    """A two-thousandth of China, times a factor by age, in groups."""
    people = china().people(year, 101) / 2000 * factor
    return grouped(by_age(region, year, population=people, death_probability=None, birth_probability=None))


@pytest.fixture
def imported(db, csv):
    def run(*tables, totals="", **options):
        levels = csv(totals or "year,e0_male,e0_female\n2020,75,81\n")
        return " ".join(db.import_files(csv(*tables), levels, **{"estimate_migration": "auto"} | options))

    return run


def test_without_asking_nothing_is_estimated_and_there_is_a_hint(db, imported):
    assert "--estimate-migration auto" in imported(county(1 - 0.4 * YOUNG), estimate_migration=None)
    assert not db.base().net_migration.any()


def test_recorded_migration_is_left_alone(db, imported):
    assert "none was estimated" in imported(by_age(net_migration=-3), smooth="off")
    assert_allclose(db.base().net_migration, -3)


def test_a_county_like_the_nation_has_next_to_no_migration(db, imported):
    assert "comparing its ages with China's" in imported(county())
    assert db.base().net_migration.abs().sum() < 1e-3 * db.base().population.sum()


def test_a_county_whose_young_have_left_goes_on_losing_them(db, imported):
    imported(county(1 - 0.4 * YOUNG))
    ran(db, 2030)
    fading = by_single_age(db, 2030).loc[20:29].sum()
    assert ran(db, 2030).net_migration[2021] < 0
    ran(db, 2030, migration={"method": "none"})
    assert 0.55 < fading / by_single_age(db, 2030).loc[20:29].sum() < 0.85


def test_yearly_totals_set_the_net_and_a_break_in_them_does_not(db, imported):
    table = county(1 - 0.4 * YOUNG)
    size = table.population.sum()
    rows = (
        f"{2020 - back},{size + 3000 * back + 90_000 * (back > 0)},5000,5000,75,81\n" for back in range(8)
    )
    report = imported(table, totals="year,total,births,deaths,e0_male,e0_female\n" + "".join(rows))
    assert "what births and deaths leave" in report and "break in 2020" in report
    assert ran(db, 2021, migration={"method": "counts"}).net_migration[2021] == pytest.approx(-3000 * 4 / 5)


def test_a_lone_county_with_two_censuses_loses_what_it_lost_against_the_nation(db, imported):
    assert "populations of 2010 and 2020" in imported(county(year=2010), county(1 - 0.2 * YOUNG))
    lost = 0.2 * (china().people(2020, 101) / 2000 * YOUNG).sum()
    assert db.base().net_migration.sum() == pytest.approx(-lost / 10, rel=0.25)


def test_two_censuses_give_back_the_rates_between_them(tmp_path, db, csv, imported):
    world, rate = pps.open(tmp_path / "world.db", create=True), 0.4 * standards.mobility(101) * (AGE < 70)
    first = [by_age(code, 2010, migration_rate=sign * rate) for code, sign in (("a", 1), ("b", -1))]
    world.import_files(csv(*first))
    ran(world, 2020)
    second = [by_age(code, population=cells(world.ages("s", region=code, year=2020))) for code in "ab"]
    imported(
        *(table.drop(columns="migration_rate") for table in first), *second, totals="year,tfr\n2020,1.8\n"
    )
    for code, sign in (("a", 1), ("b", -1)):
        assert sign * cells(db.base(region=code), "migration_rate")[:, 15:60].sum() == pytest.approx(
            2 * rate[15:60].sum(), rel=0.15
        )


def test_one_census_of_a_region_outside_china_tells_nothing(imported):
    assert "Nothing tells of the migration" in imported(by_age())


def test_regions_that_make_up_china_are_closed(db, imported):
    report = imported(county(1000 + 200 * YOUNG, region="east"), county(1000 - 200 * YOUNG, region="west"))
    assert "sums to zero" in report and ran(db, region="east").net_migration[2021] > 1e5
    assert_allclose(db.totals("s").net_migration, 0, atol=0.01)


@pytest.mark.parametrize("estimate", [None, "auto"])
def test_students_are_found_and_stay_their_age(db, imported, estimate):
    assert "taken for students" in imported(county(1 + 2 * STUDENTS), estimate_migration=estimate)
    ran(db, 2030)
    now, later = by_single_age(db, 2020), by_single_age(db, 2030)
    assert later.loc[15:24].sum() == pytest.approx(now.loc[15:24].sum(), rel=0.2)
    assert later.loc[25:34].sum() < 0.7 * now.loc[15:24].sum()


def test_a_base_with_students_is_exported_and_comes_back(tmp_path, db, imported):
    imported(county(1 + 2 * STUDENTS))
    db.export_base(tmp_path / "base.csv")
    again = pps.open(tmp_path / "again.db", create=True)
    again.import_files(*tmp_path.glob("base*.csv"))
    assert_allclose(ran(again).total, ran(db).total, rtol=1e-12)


def test_children_whom_the_first_census_missed_are_no_migrants(db, imported):
    imported(county(1 - 0.35 * (AGE < 5), year=2010), county())
    ran(db, 2030)
    assert by_single_age(db, 2030).loc[10:14].sum() < 1.12 * by_single_age(db, 2020).loc[:4].sum()


@pytest.mark.parametrize(
    ("table", "options", "chinese"),
    [
        (county(), {}, True),
        (county(), {"country": "other"}, False),
        (by_age(), {"country": "china"}, True),
        (by_age("虚构县"), {}, True),
    ],
)
def test_whether_a_region_is_in_china_is_told_or_stated_and_kept(db, csv, table, options, chinese):
    table = table.drop(columns="death_probability", errors="ignore")
    report = " ".join(db.import_files(csv(table), estimate_migration="auto", **options))
    assert ("One census tells little" in report) == chinese
    db.suggest_scenarios(2030)
    assert ("China's published level" in db.scenario("medium")["note"]) == chinese
