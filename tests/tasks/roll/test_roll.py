import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pps
from pps.model import roll, standards
from pps.model.arrays import persons
from pps.tasks import roll as task
from tests.invented import by_age, cells, closed, random_base

FIGURES = {"births": 1700, "deaths": 2000, "total": 163_000, "male": 80_000}


@pytest.fixture
def one(db, csv):
    db.import_files(csv(by_age(migration_rate=0.001 * (np.arange(101) > 0))))
    return db


def totals_of(base):
    return {
        "births": base.births.sum(),
        "deaths": base.deaths.sum(),
        "total": base.population.sum(),
        "male": cells(base)[0].sum(),
    }


@given(
    st.integers(0, 2**32),
    st.sampled_from(["balanced", "paper"]),
    st.booleans(),
    st.sampled_from([2.0, 1000.0]),
)
def test_any_roll_ends_on_the_real_totals_and_balances(seed, method, migrates, size):
    base, random = random_base(seed, regions=3, size=size), np.random.default_rng(seed)
    base = base if migrates else closed(base)
    start = persons(base.population)
    total = start * random.uniform(0.7, 1.3, 3)
    real = roll.Totals(
        start * random.choice([0, 0.01, 0.03], 3),
        start * random.choice([0, 0.01, 0.2], 3),
        total,
        total * random.uniform(0.2, 0.8, 3),
    )
    rolled = roll.METHODS[method](base, real).base
    assert_allclose(
        list(vars(roll.Totals.of(rolled.as_year())).values()), list(vars(real).values()), rtol=1e-9, atol=1e-9
    )
    assert_allclose(persons(rolled.net_migration), total - start - real.births + real.deaths, atol=1e-6)
    assert (
        rolled.population.min() >= 0
        and 0 <= rolled.death_probability.min() <= rolled.death_probability.max() <= 1
    )
    assert np.isfinite([rolled.migrants, rolled.migration_rate]).all()


@pytest.mark.parametrize("method", ["balanced", "paper"])
def test_rolling_to_the_projections_own_totals_changes_nothing(one, method):
    one.add_scenario("s", {"to": 2025})
    one.run("s")
    before = one.ages("s").query("year > 2020")
    preview = one.roll(method=method, **one.totals("s", year=2021).iloc[0][list(FIGURES)])
    assert_allclose(preview.factor, 1)
    one.run()
    assert_allclose(one.ages("s").population, before.population, rtol=1e-9)


def test_balanced_places_what_is_missing_at_the_ages_that_move(one):
    one.add_scenario("s", {"to": 2021})
    one.run("s")
    expected = one.totals("s", year=2021).iloc[0]
    one.roll(
        births=expected.births, deaths=expected.deaths, total=expected.total + 1000, male=expected.male + 1000
    )
    added = cells(one.base()) - cells(one.ages("s", year=2021))
    assert_allclose(added[1], 0, atol=1e-8)
    assert added[0, 18:35].sum() > 5 * added[0, 65:].sum()


def test_the_paper_says_when_it_falls_back(db, csv):
    db.import_files(csv(by_age()))
    with pytest.warns(pps.PpsWarning, match="migration rates could not be used"):
        db.roll(method="paper", **FIGURES)
    assert totals_of(db.base()) == pytest.approx(FIGURES)


def test_crude_rates_wan_and_no_male_count(one):
    middle = (one.base().population.sum() + 163_000) / 2
    one.roll(birth_rate=10, death_rate=12, total=16.3, unit="wan")
    found = totals_of(one.base())
    assert [found["births"], found["deaths"], found["total"]] == pytest.approx(
        [0.010 * middle, 0.012 * middle, 163_000]
    )


def test_a_base_without_rates_gets_them_from_a_roll(db, csv):
    db.import_files(csv(by_age(death_probability=None, birth_probability=None)))
    women = np.roll(cells(db.base())[1], 1)
    # Its children told of its fertility, but nothing of its mortality.
    assert db.roll(**FIGURES).dropna(subset="projected").figure.tolist() == ["births", "net_migration", "tfr"]
    db.add_scenario("s", {"to": 2022})
    db.run("s")
    assert db.totals("s").tfr.tolist() == pytest.approx([1700 / (women @ standards.fertility(101))] * 2)


def test_a_preview_saves_nothing(one):
    before = one.path.read_bytes()
    assert one.roll(dry_run=True, **FIGURES).set_index("figure").real[
        list(FIGURES)
    ].to_dict() == pytest.approx(FIGURES)
    assert one.path.read_bytes() == before


@pytest.mark.parametrize(
    ("slip", "doubt"),
    [
        ({"births": 17_000}, "Births is far"),
        ({"deaths": 200}, "Deaths is far"),
        ({"total": 193_000}, "net migration"),
        ({"male": 8000}, "share of men"),
    ],
)
def test_a_slipped_digit_is_doubted(one, slip, doubt):
    with pytest.warns(pps.PpsWarning, match=doubt):
        one.roll(dry_run=True, **FIGURES | slip)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"male": 170_000}, "more males than people"),
        ({"births": -1}, "negative"),
        ({"deaths": 1e6}, "more deaths than people"),
        ({"deaths": None}, "deaths is missing"),
        ({"total": 1_630_000}, "--force"),
        ({"birth_rate": 10}, "Keep one"),
        ({"year": 2023}, "cannot be rolled"),
    ],
)
def test_impossible_totals_change_nothing(one, slip, message):
    with pytest.raises(pps.PpsError, match=message):
        one.roll(**FIGURES | slip)
    assert one.base().year[0] == 2020


def test_undo_and_a_revised_year(one, csv):
    file = csv(
        "year,births,deaths,total,male\n2020,1,1,1,1\n2021,1700,2000,163000,80000\n2022,1650,2050,162800,79900\n"
    )
    first = one.base()
    one.roll(file)
    one.roll(year=2021, **FIGURES | {"births": 1900})
    assert (totals_of(one.base(year=2021))["births"], totals_of(one.base())["total"]) == pytest.approx(
        (1900, 162_800)
    )
    assert task.history(one.path).frame.state.tolist() == ["kept", "undone", "undone", "kept", "current"]
    one.undo_roll()
    one.undo_roll()
    assert one.base().equals(first) and one.check() == []
    with pytest.raises(pps.PpsError, match="no roll to undo"):
        one.undo_roll()


def test_a_gap_in_the_years_saves_none_of_them(one, csv):
    with pytest.raises(pps.PpsError, match="no totals for 2022"):
        one.roll(csv("year,births,deaths,total\n2021,1700,2000,163000\n2023,1650,2050,162800\n"))
    assert one.base().year[0] == 2020


def test_a_system_takes_totals_at_any_level(prefecture, csv):
    prefecture.roll(
        csv(
            "region,year,births,deaths,total,male\n990100,2025,13000,15000,1748000,880000\n990102,2025,2100,,246000,\n"
        )
    )
    assert totals_of(prefecture.base()) == pytest.approx(
        {"births": 13_000, "deaths": 15_000, "total": 1_748_000, "male": 880_000}
    )
    town = totals_of(prefecture.base(region="990102"))
    assert (town["births"], town["total"]) == pytest.approx((2100, 246_000))
    assert prefecture.check() == []


def test_importing_totals_does_not_throw_back_a_rolled_base(one, csv):
    one.roll(**FIGURES)
    one.import_files(csv("year,total\n2018,160000\n2019,161000\n"))
    assert one.base().year[0] == 2021


def test_a_base_that_names_no_region_takes_the_totals_of_one_that_does(one, csv):
    with pytest.warns(pps.PpsWarning, match="totals of 甲县 were taken"):
        one.roll(csv("region,year,births,deaths,total\n甲县,2021,1700,2000,163000\n"))
    assert one.base().population.sum() == pytest.approx(163_000)


def test_a_year_without_births_or_deaths_does_not_make_a_village_barren_or_immortal(db, csv):
    db.import_files(csv(by_age(size=1)))
    implied = db.roll(births=0, deaths=0, total=158).set_index("figure").real
    assert implied.births == implied.deaths == 0 and 1.4 < implied.tfr < 1.8 and 78 < implied.e0_male < 82
    with pytest.warns(pps.PpsWarning, match="implied fertility is implausible"):
        db.roll(births=0, deaths=0, total=158, method="paper")


def test_a_mismatch_between_the_sexes_is_not_projected_for_ever(db, csv):
    db.import_files(csv(by_age()))
    start = db.base().population.sum()
    db.roll(births=1700, deaths=2000, total=start - 300, male=0.5 * start)
    assert cells(db.base(), "net_migration")[0].sum() > 1000
    assert_allclose(db.base().migration_rate, 0, atol=1e-12)


def test_a_regions_crude_rate_counts_without_its_total(prefecture, csv):
    prefecture.roll(
        csv(
            "region,year,births,deaths,total,birth_rate\n990100,2025,13000,15000,1748000,\n990102,2025,,,,0.01\n"
        )
    )
    assert prefecture.base(region="990102").births.sum() == pytest.approx(2400, rel=1e-4)


def test_one_figure_of_a_year_can_be_revised_alone(one):
    one.roll(**FIGURES)
    one.roll(year=2021, births=1760)
    assert totals_of(one.base()) == pytest.approx(FIGURES | {"births": 1760})


def test_events_by_age_do_not_throw_back_a_rolled_base(one, csv):
    one.roll(**FIGURES)
    with pytest.warns(pps.PpsWarning, match="stays as it is"):
        one.import_files(csv(by_age(year=2021, population=None)))
    assert one.base().year[0] == 2021


def test_a_scenario_whose_base_is_gone_does_not_hold_up_the_others(one):
    one.roll(**FIGURES)
    one.add_scenario("pinned", {"to": 2030, "base_year": 2021})
    one.add_scenario("free", {"to": 2030})
    one.run("pinned", "free")
    one.undo_roll()
    with pytest.warns(pps.PpsWarning, match="“pinned” was not run"):
        one.run()
    assert one.scenarios().state.tolist() == ["out of date", "current"]
