"""What a roll carries on of its residuals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pps
from tests.invented import by_age, cells, ran, said

SIZE, EVENTS = 202_000, {"births": 1801, "deaths": 1801}


@pytest.fixture
def town(db, csv):
    db.import_files(csv(by_age(population=1000)))
    return db


def carried(db):
    return ran(db, migration={"method": "counts"}).net_migration.iloc[1]


def test_the_mean_of_the_last_five_years_is_carried_on(town):
    residuals = [-601, 302, -905, -150, -451, 1203]
    for count, total in enumerate(SIZE + np.cumsum(residuals), 1):
        town.roll(total=total, **EVENTS)
        assert town.base().net_migration.sum() == pytest.approx(residuals[count - 1])
        assert carried(town) == pytest.approx(np.mean([0, *residuals[:count]][-5:]))


def test_a_total_rounded_to_wan_is_trusted_less(town):
    town.roll(total=200_000, **EVENTS)
    rounded = carried(town)
    town.roll(year=2021, total=200_001)
    assert carried(town) == pytest.approx(-1999 / 2) and -250 < rounded < 0


def test_a_revision_corrects_every_age_and_is_not_carried_on(town):
    assert "--revision" in said(town.roll(total=0.9 * SIZE, **EVENTS))
    town.roll(year=2021, total=SIZE)
    unrevised = cells(town.base())
    town.roll(year=2021, total=0.9 * SIZE, revision=True)
    assert_allclose(cells(town.base()), 0.9 * unrevised)
    assert carried(town) == pytest.approx(0, abs=1e-6) and town.check() == []
    # It stays a revision when a later year is corrected.
    town.roll(total=0.9 * SIZE, **EVENTS)
    town.roll(year=2022, births=1802, deaths=1802)
    assert town.roll_history().query("state != 'undone'").method.tolist() == ["built", "revision", "balanced"]


def test_a_revision_is_suggested_in_a_census_year(db, csv):
    db.import_files(csv(by_age(year=2019, population=1000)))
    assert "census year" in said(db.roll(total=SIZE + 1, **EVENTS))
    with pytest.raises(pps.PpsError, match="Leave out --method paper"):
        db.roll(total=SIZE, **EVENTS, method="paper", revision=True)


def test_a_gap_between_the_ages_and_their_years_total_is_closed_once(db, csv):
    db.import_files(csv(by_age(population=1000)), csv("year,total\n2020,205001\n"))
    assert "closed once" in said(db.roll(total=205_001, **EVENTS))
    assert db.base().population.sum() == pytest.approx(205_001) and db.check() == []
    assert carried(db) == pytest.approx(0, abs=1e-6)


def test_a_registered_total_is_no_gap(db, csv):
    db.import_files(csv(by_age(population=1000)), csv("year,total\n2020,260001\n"))
    assert "closed once" not in said(db.roll(total=SIZE + 11, **EVENTS))
    assert carried(db) == pytest.approx(11 / 2)


def test_a_pooled_base_stays_pooled(db, csv):
    db.import_files(csv(*(by_age(year=year, population=1000) for year in range(2017, 2021))), pool=4)
    db.roll(births=2200, deaths=1801, total=SIZE + 399 + 1005)
    # 2,200 births are a fertility of 2.2, against the 1.8 of the years before.
    assert carried(db) == pytest.approx(1005 / 5) and ran(db).tfr[2022] == pytest.approx(1.8 + 0.4 / 4)


def test_a_level_stated_for_the_year_is_carried_on(town, csv):
    town.roll(csv(f"year,total,births,deaths,tfr,e0_male,e0_female\n2021,{SIZE},1801,1801,1.4,74,80\n"))
    assert ran(town).loc[2022, ["tfr", "e0_male", "e0_female"]].tolist() == pytest.approx([1.4, 74, 80])


def test_one_year_of_a_file_is_a_revision(town, csv):
    totals = zip(range(2021, 2024), (SIZE - 101, 180_001, 179_901), strict=True)
    file = csv("year,total,births,deaths\n" + "".join(f"{year},{one},1801,1801\n" for year, one in totals))
    with pytest.raises(pps.PpsError, match="--to stops before 2022"):
        town.roll(file, year=2022, revision=True, to=2021)
    town.roll(file, year=2022, revision=True)
    assert town.roll_history().method.tolist() == ["built", "balanced", "revision", "balanced"]
    assert carried(town) == pytest.approx(-201 / 3)


def test_a_roll_onto_the_registered_keeps_its_warning(db, csv):
    db.import_files(csv(by_age(population=1000)), csv("year,total\n2020,260001\n"))
    db.roll(total=259_001, **EVENTS)
    assert "(58,001): every age was scaled" in said(ran(db))
