"""Life tables, the stable population and growth curves."""

import pandas as pd
import pytest

from pps.tasks import results, scenarios
from pps.tasks.analysis import trends
from pps.ui.app import PpsApp
from tests.ui.driving import driving, press, screen_text, write


async def choose(pilot, key, text):
    await press(pilot, key)
    await write(pilot, str(text))
    await press(pilot, "enter")


async def test_an_empty_database_says_what_to_do(db):
    app = PpsApp(db.path)
    async with driving(app) as pilot:
        await press(pilot, "9", "s", "y", "r", "x", "3")
        assert "There is no base yet" in screen_text(app)
        await press(pilot, "escape", "t", "c", "x", "r")
        assert "o opens a file" in screen_text(app)


async def test_scenario_year_and_region_change_in_place(prefecture):
    totals = results.totals(prefecture.path, ["trend"], "all", 2030).frame
    app = PpsApp(prefecture.path)
    async with driving(app) as pilot:
        await press(pilot, "9")
        await choose(pilot, "s", "trend")
        await choose(pilot, "y", 2029)
        await choose(pilot, "r", totals.region.iloc[-1])
        await press(pilot, "plus", "a")
        table = app.screen.result.frame
        assert (table.age[2], table.ex[0]) == (5, pytest.approx(totals.e0_male.iloc[-1]))
        assert f"{table.ex[0]:.2f}" in screen_text(app)
        for key, text in zip(
            "234576",
            ["Backward", "Momentum", "Stable population", "Reproductive value", "Continuous", "From age"],
            strict=True,
        ):
            await press(pilot, key)
            assert text in screen_text(app)
            if key == "4":
                await choose(pilot, "f4", "stable.svg")
        await press(pilot, "x", "ctrl+u")
        await write(pilot, "matrix.csv")
        await press(pilot, "enter")
    matrix = pd.read_csv(prefecture.path.with_name("matrix.csv"))
    assert "<!-- Stable population -->" in prefecture.path.with_name("stable.svg").read_text(encoding="utf-8")
    assert matrix.shape[1] == len(matrix) + 2


async def test_a_curve_becomes_a_control_total_once_confirmed(china):
    app = PpsApp(china.path)
    async with driving(app) as pilot:
        await press(pilot, "t")
        await choose(pilot, "m", "geometric")
        await choose(pilot, "c", "medium")
        assert "control" not in scenarios.definition(china.path, "medium")
        await press(pilot, "enter")
        assert "starts it from the base" in " ".join(screen_text(app).replace("│", "").split())
    stored = scenarios.definition(china.path, "medium")["control"]["total"]
    assert stored == trends.control_path(china.path, 2100, "geometric")[0]


async def test_a_file_of_several_regions_asks_which(db, csv):
    file = csv("region,year,total\na,2000,100\na,2010,200\nb,2000,1000\nb,2010,1500\n")
    app = PpsApp(db.path)
    async with driving(app) as pilot:
        await press(pilot, "t")
        await choose(pilot, "o", file)
        await press(pilot, "down", "enter", "2")
        assert app.screen.result.curves.frame.linear.iloc[-1] == pytest.approx(2500)
        assert "2,500" in screen_text(app)
        await choose(pilot, "x", "curves.svg")
    assert "<!-- Linear -->" in db.path.with_name("curves.svg").read_text(encoding="utf-8")
