import sqlite3

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pps
from pps.tasks import scenarios
from tests.invented import by_age, cells


@pytest.fixture
def one(db, csv):
    db.import_files(
        csv(by_age(net_migration=-0.5 * (np.arange(101) < 60), mortality_decay=0.01)), smooth="off"
    )
    return db


@pytest.fixture
def system(db, csv):
    regions = csv("region,name,parent\nN,Nation,\nP,Province,N\na,A,P\nb,B,P\nc,C,N\n")
    db.import_files(
        regions, csv(by_age("a", tfr=1), by_age("b", size=3000, tfr=2), by_age("c", size=2000, tfr=3))
    )
    return db


def run(db, names="total", region=None, to=2030, **definition):
    db.add_scenario("s", {"to": to} | definition, replace="s" in db.scenarios().name.values)
    db.run("s")
    assert db.check() == []
    return db.indicators("s", names, region=region).set_index("year")


def test_what_a_scenario_leaves_out_stays_as_in_the_base(one):
    found = run(one, ["tfr", "net_migration", "newborn_deaths", "births"], migration={"method": "counts"})
    assert_allclose(found.tfr, 1.8)
    assert_allclose(found.net_migration, -60)
    infant = found.newborn_deaths / found.births
    assert infant[2030] / infant[2021] == pytest.approx(0.99**9)


def test_each_path_is_met(one):
    found = run(
        one,
        ["tfr", "mean_childbearing_age", "sex_ratio_at_birth", "e0_male", "e0_female", "net_migration"],
        fertility={"tfr": {2024: 1.0}, "mean_age": {2025: 32}, "sex_ratio": 110},
        mortality={"life_expectancy": {"male": {2030: 85}, "female": 90}},
        migration={"net": {2026: 300}},
    )
    assert found.loc[2030].tolist()[1:] == pytest.approx([1, 32, 110, 85, 90, 300])
    assert (found.tfr[2021], found.net_migration[2021]) == pytest.approx((1.6, 0))
    assert found.e0_male[2025] == pytest.approx((found.e0_male[2020] + 85) / 2)


def test_counts_do_not_compound_and_rates_do(db, csv):
    db.import_files(
        csv(by_age(population=1000, death_probability=0, tfr=0, net_migration=100 * (np.arange(101) == 100))),
        smooth="off",
    )
    assert_allclose(run(db, "net_migration", migration={"method": "counts"}).net_migration, 200)
    assert run(db, "net_migration", migration={"method": "rates"}).net_migration[2021] == pytest.approx(
        2 * 2000 * 100 / 900
    )
    assert not run(db, "net_migration", migration={"method": "none"}).net_migration.loc[2021:].any()


def test_a_cut_outflow_is_told(one):
    with pytest.warns(pps.PpsWarning, match="Outflows were cut"):
        assert run(one, migration={"net": -50_000}).total.min() >= 0


def test_a_schedule_is_used_as_given_and_then_holds(one, csv):
    schedule = csv(by_age(year=2023, population=None, tfr=2.5, death_probability=0.02, net_migration=1))
    found = run(one, ["tfr", "e0_male", "net_migration"], schedules=str(schedule), mortality={"decay": 0})
    assert found.tfr.tolist() == pytest.approx([1.8] * 3 + [2.5] * 8)
    assert_allclose(found.loc[2023:, ["e0_male", "net_migration"]], [[0.98 / 0.02, 202]] * 8)


def test_an_exported_scenario_imports_unchanged(one, csv, tmp_path):
    schedule = csv(by_age(year=2023, population=None, tfr=1 / 3))
    run(
        one,
        note='引号 " \\',
        schedules=str(schedule),
        fertility={"sex_ratio": {2025: 104.1}, "between": "step"},
    )
    scenarios.export(one.path, "s", tmp_path / "out.toml")
    one.add_scenario("again", tmp_path / "out.toml")
    assert one.scenario("again") == one.scenario("s")
    with pytest.raises(pps.PpsError, match="exists already"):
        scenarios.export(one.path, "s", tmp_path / "out.toml")


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ({"fertility": {"tfrr": 1}}, "fertility.tfrr.*Did you mean “tfr”"),
        ({"fertility": {"tfr": -1}}, "fertility.tfr.*from 0 to 15"),
        ({"fertility": {"tfr": float("nan")}}, "not a number"),
        ({"fertility": {"tfr": {2040: 1, 2030: 2}}}, "2030 follows 2040"),
        ({"fertility": {"between": "steps"}}, "not a choice"),
        ({"mortality": {"decay": 1.5}}, "out of range"),
        ({"mortality": {"decay": 0.01, "life_expectancy": {"male": 80}}}, "Keep one"),
        ({"regions": {"nowhere": {"fertility": {"tfr": 1}}}}, "no region “nowhere”"),
        ({"to": 2020}, "not after its base year"),
        ({"to": 2521}, "limit of 500 years"),
        ({"base_year": 2019}, "no base for 2019"),
    ],
)
def test_a_bad_scenario_is_refused_and_not_saved(one, definition, message):
    with pytest.raises(pps.PpsError, match=message):
        one.add_scenario("s", {"to": 2030} | definition)
    assert one.scenarios().empty


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("1.5", 1.5),
        ("2030=1.3,2040=1.5", {2030: 1.3, 2040: 1.5}),
        ("２０３０＝1,200，2040年=-2万", {2030: 1200, 2040: -20000}),
    ],
)
def test_paths_as_typed(text, path):
    assert scenarios.parse_path(text) == path == scenarios.parse_path(scenarios.path_text(path))


@pytest.mark.parametrize("text", ["1,5", "2030=1,2030=2", "1.2,2030=1", "2030=", "2030=1,3"])
def test_mistyped_paths_are_refused(text):
    with pytest.raises(pps.PpsError):
        scenarios.parse_path(text)


def test_variants_add_to_fertility_and_keep_their_order_where_people_leave(one):
    one.add_scenario("m", {"to": 2040, "fertility": {"tfr": 1.5, "tfr_change": 0.1}})
    names = one.add_variants("m")
    one.run(*names)
    last = one.totals(names, year=2040).set_index("scenario")
    assert last.tfr.to_dict() == pytest.approx(
        {"m-high": 2.1, "m-medium": 1.6, "m-low": 1.1, "m-constant": 1.8}
    )
    assert last.total["m-high"] > last.total["m-medium"] > last.total["m-low"]
    assert last.e0_male["m-constant"] == pytest.approx(one.totals("m-constant").e0_male[0])


@pytest.mark.parametrize("change", ["assumptions", "base", "version"])
def test_results_stay_readable_and_are_marked_when_what_made_them_changes(one, monkeypatch, change):
    before = run(one)
    one.add_scenario("s", {"to": 2030, "note": "only words"}, replace=True)
    assert one.scenarios().state[0] == "current"
    if change == "assumptions":
        one.add_scenario("s", {"to": 2031}, replace=True)
    elif change == "base":
        one.build_base(2020)
    else:
        monkeypatch.setattr("pps.store.results.__version__", "99")
    with pytest.warns(pps.PpsWarning, match="out of date"):
        assert one.totals("s").total.tolist() == before.total.tolist()
    one.run()
    assert one.scenarios().state[0] == "current"


def test_results_follow_a_rename_and_go_with_a_removal(one):
    before = run(one)
    one.rename_scenario("s", "新'; DROP TABLE runs; --")
    assert one.totals(one.scenarios().name[0]).total.tolist() == before.total.tolist()
    one.remove_scenario(one.scenarios().name[0])
    assert (
        not sqlite3.connect(one.path)
        .execute("SELECT 1 FROM yearly_totals UNION SELECT 1 FROM age_results")
        .fetchall()
    )


def test_one_failing_scenario_saves_none(one):
    one.add_scenario("good", {"to": 2030})
    one.add_scenario("bad", {"to": 2030, "control": {"deaths": 1e9}})
    with pytest.raises(pps.PpsError, match=r"bad: control.deaths cannot be met in 2021"):
        one.run("good", "bad")
    assert set(one.scenarios().state) == {"not run"}


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda db: db.ages("s", year=2031), "no results for 2031"),
        (lambda db: db.totals("t"), "no scenario “t”"),
        (lambda db: db.totals("s", region="x"), "no region “x”"),
        (lambda db: db.indicators("s", "totl"), "no indicator “totl”.*total"),
        (lambda db: db.indicators("s", "total", above=1), "without draws"),
        (lambda db: db.base(year=1999), "no base for 1999"),
    ],
)
def test_what_is_not_there_is_not_answered_with_something_else(one, ask, message):
    run(one)
    with pytest.raises(pps.PpsError, match=message):
        ask(one)


def test_groups_are_sums_of_single_ages(one):
    run(one)
    people, groups = cells(one.ages("s", year=2025)), one.groups("s", year=2025).set_index("sex")
    assert groups.G02["female"] == pytest.approx(people[1, 5:10].sum())
    assert groups.G21["male"] == pytest.approx(people[0, 100])


def test_a_regions_section_overrides_those_above_it(system):
    regions = {"a": {"fertility": {"tfr": 0.9}}, "Province": {"fertility": {"tfr": 1.2}}}
    found = (
        run(system, "tfr", "all", fertility={"tfr_change": 0.1}, regions=regions)
        .loc[2030]
        .set_index("region")
        .tfr
    )
    assert found[["a", "b", "c"]].tolist() == pytest.approx([1.0, 1.3, 3.1])
    assert system.ranking("s", "tfr").region.tolist() == ["c", "P"]
    assert system.ranking("s", "tfr", leaves=True).name.tolist() == ["C", "B", "A"]


def test_a_parents_net_migration_is_shared_and_not_repeated(system):
    found = run(
        system, "net_migration", "all", migration={"net": 1000}, regions={"c": {"migration": {"net": 200}}}
    )
    assert found.loc[2030].set_index("region").net_migration.to_dict() == pytest.approx(
        {"N": 1000, "P": 800, "a": 200, "b": 600, "c": 200}
    )


def test_control_totals_hold_at_any_level_and_show_their_adjustment(system):
    free = run(system, ["births", "deaths"], "P")
    run(
        system,
        control={"total": 950_000},
        regions={"P": {"control": {"births": 5000, "deaths": 7000}}, "a": {"control": {"total": 99_000}}},
    )
    found = system.totals("s", region="all").query("year > 2020").set_index(["region", "year"])
    assert_allclose(found.total[["N", "a"]], [950_000] * 10 + [99_000] * 10)
    assert_allclose(found.loc["P", ["births", "deaths"]], [[5000, 7000]] * 10)
    assert found.births_adjustment["P", 2021] == pytest.approx(5000 - free.births[2021])
    assert not found.net_migration.any() and found.adjustment.abs().min() > 0


def test_controls_that_contradict_each_other_are_refused(system):
    with pytest.raises(pps.PpsError, match="cannot be met beside"):
        run(system, control={"total": 1000}, regions={"a": {"control": {"total": 2000}}})


@pytest.mark.parametrize("share", [0.05, 0.9])
def test_transfer_reaches_an_urban_share_and_moves_nobody_out(system, share):
    found = run(
        system, ["urban_share", "net_migration"], urban={"regions": ["a", "c"], "share": {2025: share}}
    )
    assert found.urban_share[[2020, 2025, 2030]].tolist() == pytest.approx([50, 100 * share, 100 * share])
    assert_allclose(found.net_migration, 0, atol=1e-8)


def test_the_growth_difference_is_that_of_the_urban_and_rural_populations(system):
    found = run(system, ["urban", "total"], urban={"regions": ["P"], "growth_difference": 0.03})
    assert_allclose(np.diff(np.log(found.urban)) - np.diff(np.log(found.total - found.urban)), 0.03)


def test_a_seed_reproduces_draws_and_parents_are_summed_draw_by_draw(system):
    system.add_scenario("s", {"to": 2030, "uncertainty": {"correlation": 0}})

    def drawn(seed):
        system.run("s", draws=200, seed=seed)
        return system.indicators("s", ["total", "share_65_plus"], region="all", year=2030).set_index("region")

    other, first = drawn(2), drawn(1)
    pd.testing.assert_frame_equal(first, drawn(1))
    assert (first.total_median != other.total_median).all()
    width = first.total_hi80 - first.total_lo80
    assert width[["a", "b", "c"]].max() < width["N"] < 0.8 * width[["a", "b", "c"]].sum()
    assert (first.share_65_plus_lo95 < first.share_65_plus).all() and (
        first.share_65_plus < first.share_65_plus_hi95
    ).all()
    assert system.indicators("s", "total", year=2030, above=first.total_hi80["N"]).total_above[
        0
    ] == pytest.approx(0.1)
    ages = system.ages("s", year=2030, bands=True)
    assert (ages.population_lo80 < ages.population_hi80).all() and system.check() == []


def test_a_low_open_age_is_not_passed_off_as_a_closed_group(db, csv, cli):
    db.import_files(csv(by_age(ages=86)))
    run(db)
    assert cli("show", db.path, "s", "groups", "--year", 2025).stdout.splitlines()[-1].split()[2] == "85+"
    with pytest.warns(pps.PpsWarning, match=r"G18 holds everyone aged 85\+"):
        db.groups("s")


def test_one_region_may_have_a_net_under_a_closed_system(system):
    found = run(
        system, "net_migration", migration={"method": "none"}, regions={"a": {"migration": {"net": 10}}}
    )
    assert found.net_migration[2030] == pytest.approx(10)


@pytest.mark.parametrize(("mortality", "later"), [({}, 0.9), ({"decay": 0.2}, 0.8)])
def test_a_scheduled_decay_gives_way_to_the_scenarios_after_its_year(one, csv, mortality, later):
    schedule = by_age(
        year=2021, population=None, death_probability=None, birth_probability=None, mortality_decay=0.1
    )
    found = run(one, ["newborn_deaths", "births"], schedules=str(csv(schedule)), mortality=mortality)
    infant = (found.newborn_deaths / found.births).to_numpy()
    assert_allclose(infant[2:4] / infant[1:3], later)
