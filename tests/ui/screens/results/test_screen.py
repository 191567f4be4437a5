import pandas as pd
import pytest
from numpy.testing import assert_allclose

from pps.tasks import scenarios
from pps.tasks.results import tables
from pps.ui.screens.results.screen import ResultsScreen
from tests.invented import by_age
from tests.ui.driving import press, screen_text, walking, write


@pytest.fixture
def system(db, csv, built_once):
    def build():
        regions = csv("region,name,parent\nN,Nation,\nP,Province,N\na,[bold]A,P\nb,B,P\nc,C,N\n")
        people = (by_age(code, population=size) for code, size in (("a", 1e4), ("b", 2e4), ("c", 7e4)))
        db.import_files(regions, csv(*people))
        db.add_scenario("long", {"to": 2032, "fertility": {"tfr": 1}})
        db.add_scenario("short", {"to": 2024, "fertility": {"tfr": 2}})
        db.run("long")
        db.run("short")

    return built_once(build)


async def choose(pilot, key, text):
    await press(pilot, key)
    await write(pilot, text)
    await press(pilot, "enter")


def rows(app):
    return [line.replace("▸", " ").split() for line in screen_text(app).splitlines()]


async def test_years_step_and_play_on_one_scale_without_reading_again(system, monkeypatch):
    async with walking(system.path, ResultsScreen) as (app, pilot):
        axis = [line for line in screen_text(app).splitlines() if "┬" in line or "0k" in line[:20]]
        monkeypatch.delattr(tables, "ages")
        await press(pilot, "left", "right", "pagedown")
        assert "long 2031" in screen_text(app)
        assert len(axis) == 2 and set(axis) <= set(screen_text(app).splitlines())
        await press(pilot, "end")
        app.screen.action_play()
        years = []
        while app.screen.playing:
            years.append(app.screen.choice.year)
            app.screen.next_frame()
        assert years == list(range(2020, 2033))


async def test_an_overlay_is_exported_as_shown_and_a_year_it_lacks_is_said(system, tmp_path):
    async with walking(system.path, ResultsScreen) as (app, pilot):
        await press(pilot, "end", "c", "enter")
        assert "“short” has no results for 2032" in screen_text(app) and "┃" not in screen_text(app)
        await choose(pilot, "o", "2022")
        await choose(pilot, "r", "bold")
        assert "Region [bold]A" in screen_text(app) and "┃ short 2022" in screen_text(app)
        await choose(pilot, "x", "both.csv")
        await choose(pilot, "x", "both.svg")
    written = pd.read_csv(tmp_path / "both.csv").groupby(["scenario", "region", "year"]).population.sum()
    totals = {name: system.totals(name, region="a").set_index("year").total for name in ("long", "short")}
    assert written.to_dict() == pytest.approx(
        {("long", "a", 2032): totals["long"][2032], ("short", "a", 2022): totals["short"][2022]}
    )
    assert "<svg" in (tmp_path / "both.svg").read_text(encoding="utf-8")


async def test_tables_show_the_base_in_people_and_in_chinese_in_wan(system, tmp_path):
    async with walking(system.path, ResultsScreen) as (app, pilot):
        await press(pilot, "2")
        assert ["0-4", "1,000,000", "500,000", "500,000"] in rows(app)
        await press(pilot, "5")
        assert ["3", "200,000", "100,000", "100,000"] in rows(app)
        await press(pilot, "4")
        assert ["2020", "20,200,000"] in [row[:2] for row in rows(app)]
        await press(pilot, "f8")
        assert "总人口(万)" in screen_text(app) and ["2020", "2,020.00"] in [row[:2] for row in rows(app)]
        await press(pilot, "6")
        await choose(pilot, "x", "totals.json")
    assert_allclose(pd.read_json(tmp_path / "totals.json").total, system.totals("long").total)


async def test_the_ranking_leads_down_the_tree_and_up_again(system):
    async with walking(system.path, ResultsScreen) as (app, pilot):
        await press(pilot, "7")
        assert ["1", "C", "14,140,000"] in rows(app) and ["2", "Province", "6,060,000"] in rows(app)
        await press(pilot, "down", "enter")
        assert ["2", "[bold]A", "2,020,000"] in rows(app)
        await press(pilot, "backspace", "l")
        assert ["3", "[bold]A", "2,020,000"] in rows(app)


async def test_out_of_date_results_are_marked_until_one_key_runs_them(system):
    scenarios.edit(system.path, "long", {"to": 2023, "fertility": {"tfr": 0}})
    async with walking(system.path, ResultsScreen) as (app, pilot):
        await press(pilot, "end")
        assert "“long” are out of date" in screen_text(app)
        await press(pilot, "u", "enter")
        assert "out of date" not in screen_text(app) and "long 2023" in screen_text(app)
    assert list(system.totals("long").births[1:]) == [0, 0, 0]


async def test_an_open_age_below_100_ends_the_groups(db, csv):
    db.import_files(csv(by_age(ages=86, population=10)))
    db.add_scenario("s", {"to": 2022})
    db.run("s")
    async with walking(db.path, ResultsScreen, (80, 30)) as (app, pilot):
        await press(pilot, "2")
        assert ["85+", "20", "10", "10"] in rows(app) and "90-94" not in screen_text(app)


async def test_the_runs_warnings_are_counted_and_shown(system):
    async with walking(system.path, ResultsScreen) as (app, pilot):
        assert "Warnings with these results" in screen_text(app)
        await press(pilot, "w")
        assert "long: No migration is known" in screen_text(app)
