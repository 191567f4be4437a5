import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pps
from pps.errors import Cancelled, PpsError
from pps.model import standards
from pps.tasks import analysis
from pps.tasks.analysis import Question
from tests.invented import by_age, cells

DYING = standards.death_probabilities(101)
PATTERN = standards.fertility(101)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solving")
    (folder / "regions.csv").write_text("region,name,parent\nN,Nation,\nP,Province,N\na,A,P\nb,B,P\nc,C,N\n")
    leaves = [
        by_age("a", tfr=1),
        by_age("b", size=3000, tfr=2, net_migration=-1.0),
        by_age("c", size=2500, tfr=3),
    ]
    pd.concat(leaves).to_csv(folder / "leaves.csv", index=False)
    by_age().to_csv(folder / "one.csv", index=False)
    for name, files in {"one": ["one.csv"], "system": ["regions.csv", "leaves.csv"]}.items():
        pps.open(folder / f"{name}.db", create=True).import_files(
            *(folder / file for file in files), smooth="off"
        )
    pps.open(folder / "one.db").add_scenario("s", {"to": 2040})
    return folder


@pytest.fixture
def one(built, tmp_path):
    return pps.open(shutil.copy(built / "one.db", tmp_path))


@pytest.fixture
def system(built, tmp_path):
    return pps.open(shutil.copy(built / "system.db", tmp_path))


def solved(db, *names, **asked):
    """The stored results of the saved answer, run afresh."""
    analysis.solve(db.path, "s", Question(**asked), "new")
    db.run("new")
    return db.indicators("new", names, region=asked.get("region")).set_index("year")


def words(answer):
    return " ".join(note.text for note in analysis.answer_notes(answer))


def test_a_stationary_population_stays_constant_at_replacement(db, csv):
    alive = np.cumprod(1 - DYING, axis=1)
    alive[:, -1] /= DYING[:, -1]
    people = 1000 * np.array([[105], [100]]) / 205 * alive
    db.import_files(csv(by_age(population=people, tfr=1.2)), smooth="off")
    db.add_scenario("s", {"to": 2040, "fertility": {"sex_ratio": 105}})
    found = solved(db, "tfr", "total", constant=True)
    assert_allclose(found.tfr[1:], 1 / (100 / 205 * PATTERN[1:] @ alive[1, :-1]), rtol=1e-6)
    assert_allclose(found.total, people.sum(), rtol=1e-8)


def test_a_path_of_births_needs_births_over_exposure(one):
    found = solved(one, "tfr", "births", target="births", value={2021: 1000, 2031: 2000})
    births = np.minimum(1000 + 100 * np.arange(20), 2000)
    women = np.array([cells(one.ages("new", year=year))[1] for year in range(2020, 2040)])
    assert_allclose(found.births[1:], births, rtol=1e-7)
    assert_allclose(found.tfr[1:], births / (women[:, :-1] @ PATTERN[1:]), rtol=1e-7)


@pytest.mark.parametrize(("by", "years_at_level"), [(2021, 10), (None, 5.5)])
def test_without_births_or_deaths_migration_is_the_gap_over_the_years(db, csv, by, years_at_level):
    db.import_files(csv(by_age(population=100.0, death_probability=0.0)), smooth="off")
    db.add_scenario("s", {"to": 2035, "fertility": {"tfr": 0}, "migration": {"method": "none"}})
    found = solved(db, "total", lever="migration", value={2030: 20200 + 1100}, by=by)
    assert db.scenario("new")["migration"] == {"net": {by or 2030: pytest.approx(1100 / years_at_level)}}
    assert found.total[2030] == pytest.approx(21300, rel=1e-9)


def test_a_single_target_finds_the_level_that_made_it(one):
    one.add_scenario("known", {"to": 2040, "fertility": {"tfr": {2030: 2.4}}})
    one.run("known")
    wanted = one.indicators("known", "median_age").median_age.iloc[-1]
    solved(one, "total", target="median_age", value={2040: wanted}, by=2030)
    assert one.scenario("new")["fertility"] == {"tfr": {2030: pytest.approx(2.4)}}


def test_a_peak_touches_its_ceiling(one):
    ceiling = 1.05 * one.base().population.sum()
    found = solved(one, "total", peak=ceiling)
    assert ceiling * (1 - 1e-7) < found.total.max() <= ceiling


def test_a_peak_cannot_be_below_the_base(one):
    now = one.base().population.sum()
    answer = analysis.find_answer(one.path, "s", Question(peak=0.9 * now))
    assert not answer.met
    assert answer.frame.total.max() == pytest.approx(now)
    assert f"with {now:,.0f} in 2020" in words(answer)


OVERRIDES = {
    "fertility": {"between": "step", "tfr_change": {2025: 0.2}, "sex_ratio": {2030: 110}},
    "regions": {"A": {"fertility": {"tfr": {2030: 1.4}, "tfr_change": {2035: -0.3}, "between": "linear"}}},
}


@pytest.mark.parametrize("region", ["N", "Province", "a", "b"])
def test_steps_overrides_and_changes_are_kept(system, region):
    system.add_scenario("s", {"to": 2040} | OVERRIDES)
    system.run("s")
    wanted = 1.02 * system.indicators("s", "total", region=region).total.iloc[-1]
    found = solved(system, "total", "tfr", value={2040: wanted}, by=2030, region=region)
    assert found.total[2040] == pytest.approx(wanted, rel=1e-8)
    assert_allclose(found.tfr, np.interp(found.index, [2020, 2030], found.tfr[[2020, 2040]]), rtol=1e-8)
    before, after = (
        system.indicators(name, ["tfr", "sex_ratio_at_birth"], region="all").set_index(["region", "year"])
        for name in ("s", "new")
    )
    change = after - before
    inside = {"N": "abc", "Province": "ab"}.get(region, region)
    for leaf in "abc":
        assert_allclose(change.tfr[leaf], change.tfr[inside[0]] * (leaf in inside), atol=1e-8)
        assert_allclose(change.sex_ratio_at_birth[leaf], 0, atol=1e-8)


def test_a_leaf_stops_at_no_births_and_the_others_make_up_for_it(system):
    system.add_scenario("s", {"to": 2023})
    assert_allclose(solved(system, "tfr", target="tfr", value=0.3).tfr[1:], 0.3, rtol=1e-7)
    assert_allclose(system.indicators("new", "births", region="a").births[1:], 0)


def test_migration_under_a_wider_total_is_taken_from_the_others(system):
    system.add_scenario(
        "s", {"to": 2030, "migration": {"net": 500}, "regions": {"a": {"migration": {"net": 7}}}}
    )
    found = solved(system, "total", lever="migration", constant=True, region="P")
    assert_allclose(found.total, found.total[2020], rtol=1e-8)
    for region, net in (("N", 500), ("a", 7)):
        assert_allclose(system.indicators("new", "net_migration", region=region).net_migration[1:], net)


def test_fertility_is_added_to_a_schedule(one, csv):
    schedule = csv(by_age(year=2025, tfr=1.1, population=None, death_probability=None))
    one.add_scenario("s", {"to": 2030, "schedules": str(schedule)}, replace=True)
    assert_allclose(solved(one, "birth_rate", target="birth_rate", value=15).birth_rate[1:], 15, rtol=1e-7)


def test_the_best_path_keeps_to_everything(one):
    wanted = 1.06 * one.base().population.sum()
    free = analysis.find_answer(one.path, "s", Question(value={2040: wanted}, limits=["births>=0"])).frame
    ceiling = round(0.98 * free.births[1:].max())
    found = solved(
        one, "total", "tfr", "births", value={2040: wanted}, max_change=0.2, limits=[f"births<={ceiling}"]
    )
    assert found.total[2040] == pytest.approx(wanted, rel=1e-7)
    assert ceiling - 0.01 < found.births[1:].max() <= ceiling
    assert found.tfr.diff().abs().max() <= 0.2 + 1e-8


def test_limits_that_hold_already_change_nothing(one):
    assert_allclose(solved(one, "tfr", limits=["Population >= 1"]).tfr, 1.8)


def test_a_limit_that_cannot_hold_is_named_with_its_excess(one):
    answer = analysis.find_answer(one.path, "s", Question(limits=["tfr>=2.5", "total>=1"], max_change=0.2))
    assert "Total fertility ≥ 2.5 cannot hold. At the nearest it is passed by 0.5, with 2 in" in words(answer)
    assert "Population ≥ 1 holds" in words(answer)


def test_out_of_reach_saves_nothing_unless_the_nearest_will_do(one):
    one.add_scenario("most", {"to": 2040, "fertility": {"tfr": {2040: 2.5}}})
    one.run("most")
    most = one.indicators("most", "total").total.iloc[-1]
    question = Question(value={2040: 1e6}, max=2.5)
    with pytest.raises(PpsError, match=f"The nearest is {most:,.0f}.*2.500 by 2040"):
        analysis.solve(one.path, "s", question, "new")
    assert "new" not in one.scenarios().name.values
    analysis.solve(one.path, "s", question, "new", nearest=True)
    assert one.scenario("new")["fertility"] == {"tfr": {2040: 2.5}}


@pytest.mark.parametrize("pace", [None, 0.1])
def test_fertility_cannot_touch_the_old(one, pace):
    answer = analysis.find_answer(
        one.path, "s", Question(target="aged_65_plus", value={2030: 5}, max_change=pace)
    )
    assert not answer.met
    assert "Total fertility makes no difference" in words(answer)
    assert_allclose(answer.frame.tfr, 1.8)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "Say what to reach"),
        ({"target": "births", "limits": ["tfr<=2"]}, "Say what to reach"),
        ({"constant": True, "peak": 1}, "only one"),
        ({"value": {2041: 1}}, "does not project 2041"),
        ({"value": {2030: 1}, "by": 2020}, "does not project 2020"),
        ({"value": float("nan")}, "not a number"),
        ({"constant": True, "min": 3, "max": 2}, "lowest below the highest"),
        ({"constant": True, "max_change": 0}, "above 0"),
        ({"limits": ["tfr=2"]}, "not a limit"),
        ({"limits": ["nothing<=2"]}, "no indicator"),
        ({"target": "urban_share", "value": 50}, "has no value in 2021"),
        ({"constant": True, "region": "all"}, "one region at a time"),
    ],
)
def test_a_bad_question_is_refused(one, asked, message):
    with pytest.raises(PpsError, match=message):
        analysis.find_answer(one.path, "s", Question(**asked))


@pytest.mark.parametrize(
    ("key", "lever"), [("births", "fertility"), ("total", "fertility"), ("total", "migration")]
)
def test_a_control_total_that_would_undo_the_lever_is_refused(one, key, lever):
    one.add_scenario("held", {"to": 2030, "control": {key: {2030: 150000}}})
    with pytest.raises(PpsError, match=f"control.{key}"):
        analysis.find_answer(one.path, "held", Question(lever, constant=True))


def test_an_answer_is_not_saved_on_another_base(one, csv):
    answer = analysis.find_answer(one.path, "s", Question(constant=True))
    one.import_files(csv(by_age(size=2000)), smooth="off")
    with pytest.raises(PpsError, match="Solve again"):
        analysis.save_answer(one.path, answer, "new")


def test_cancelling_during_the_run_saves_nothing(one):
    def progress(done):
        if done > 0.98:
            raise Cancelled

    with pytest.raises(Cancelled):
        analysis.solve(one.path, "s", Question(constant=True), "new", progress=progress)
    assert list(one.scenarios().name) == ["s"]


def test_limits_at_odds_are_reported_before_the_target_they_cost(one):
    answer = analysis.find_answer(one.path, "s", Question(constant=True, limits=["tfr<=1", "tfr>=1.5"]))
    assert words(answer).startswith(
        "Out of reach: Total fertility ≥ 1.5 cannot hold. At the nearest it is passed by 0.5"
    )
    assert "count together" in words(answer)


@pytest.mark.parametrize("below", [{"net": 5}, {"method": "none"}])
def test_migration_that_is_settled_below_is_refused(system, below):
    system.add_scenario("s", {"to": 2025, "regions": {leaf: {"migration": below} for leaf in "ab"}})
    with pytest.raises(PpsError, match="no freedom"):
        analysis.find_answer(system.path, "s", Question("migration", constant=True, region="P"))


def test_scheduled_migration_is_refused(one, csv):
    rows = by_age(
        year=2025, net_migration=1.0, population=None, death_probability=None, birth_probability=None
    )
    one.add_scenario("s", {"to": 2030, "schedules": str(csv(rows))}, replace=True)
    with pytest.raises(PpsError, match="schedule sets"):
        analysis.find_answer(one.path, "s", Question("migration", constant=True))
