import pytest

from pps.tasks import indicators
from pps.ui.app import PpsApp
from tests.invented import cells
from tests.ui.driving import driving, enter, press, screen_text, write


async def test_indicators_are_added_edited_and_removed(town, csv):
    weights = csv("sex,age,weight\nmale,6-11,0.5\nfemale,6-11,1\n")
    app = PpsApp(town.path)
    async with driving(app) as pilot:
        await press(pilot, "5", "n")
        await enter(pilot, "[b]小学生")
        await press(pilot, "down")
        await write(pilot, "11-6")
        assert "lower age first" in screen_text(app)
        await press(pilot, "ctrl+o", "y")
        await enter(pilot, weights.name)
        assert "[b]小学生 · Total" in screen_text(app) and "2030" in screen_text(app)
        await press(pilot, "ctrl+s", "n")
        await enter(pilot, "share")
        await press(pilot, "f3")
        await enter(pilot, "小学生")
        await write(pilot, " / tota")
        assert "no indicator “tota”" in screen_text(app)
        await write(pilot, "l")
        await press(pilot, "ctrl+s")
        people = cells(town.ages("s", year=2030))
        expected = (people[0, 6:12].sum() / 2 + people[1, 6:12].sum()) / people.sum()
        assert town.indicators("s", "share", year=2030).share[0] == pytest.approx(expected)
        await press(pilot, "d", "y", "/")
        await enter(pilot, "labour_age")
        await press(pilot, "enter", "down")
        await write(pilot, "20-64")
        await press(pilot, "ctrl+s")
    assert "share" not in town.indicator_list().name.tolist()
    edited = indicators.find(town.path, "labour_age")
    assert edited.built_in and edited.male_ages == "20-64"
