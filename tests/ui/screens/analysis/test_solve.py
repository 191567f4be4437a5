import pytest

from pps.ui.screens.analysis.solve import SolveScreen
from tests.invented import by_age
from tests.ui.driving import enter, press, screen_text, settle, walking, write


@pytest.fixture
def one(db, csv):
    db.import_files(csv(by_age()), smooth="off")
    db.add_scenario("[bold]", {"to": 2030})
    return db


async def fill(pilot, **texts):
    for name, text in texts.items():
        pilot.app.screen.query_one(f"#{name}").focus()
        await settle(pilot)
        await (press(pilot, *["right"] * text) if isinstance(text, int) else write(pilot, text))


async def test_a_target_is_solved_shown_and_saved(one):
    async with walking(one.path, SolveScreen) as (_app, pilot):
        screen = pilot.app.screen
        await fill(pilot, value="16万", year="2030")
        await press(pilot, "ctrl+r")
        assert "Population reaches 160,000 in 2030" in screen_text(pilot.app)
        assert screen_text(pilot.app).count("[bold]") == 3
        assert screen.unsaved
        await press(pilot, "f4")
        await enter(pilot, "answer.svg")
        assert "<!-- [bold] -->" in one.path.with_name("answer.svg").read_text(encoding="utf-8")
        await press(pilot, "ctrl+s")
        await write(pilot, "new")
        await press(pilot, "enter")
        assert not screen.unsaved
    assert one.indicators("new", "total").total.iloc[-1] == pytest.approx(160000)


async def test_the_nearest_is_saved_only_when_asked_and_goes_with_its_question(one):
    async with walking(one.path, SolveScreen) as (_app, pilot):
        await fill(pilot, kind=4, limits="tfr>=3；total>=1", max="2")
        await press(pilot, "ctrl+r")
        assert "≥ 3 cannot hold" in screen_text(pilot.app)
        await press(pilot, "ctrl+s")
        assert "does not meet all" in screen_text(pilot.app)
        await press(pilot, "n")
        await fill(pilot, min="1")
        assert "cannot hold" not in screen_text(pilot.app)
    assert list(one.scenarios().name) == ["[bold]"]


async def test_without_scenarios_it_says_what_to_do(db):
    async with walking(db.path, SolveScreen) as (_app, pilot):
        await press(pilot, "ctrl+r", "ctrl+s")
        assert "no scenarios yet" in screen_text(pilot.app)
