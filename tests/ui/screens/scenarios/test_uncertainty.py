import pandas as pd

from pps.tasks.common import overview
from tests.invented import by_age
from tests.ui.driving import press, screen_text, walking, write


async def test_draws_are_stored_and_half_of_them_pass_the_median(db, csv, tmp_path):
    db.import_files(csv(by_age()))
    db.add_scenario("s", {"to": 2030})
    async with walking(db.path) as (app, pilot):
        await press(pilot, "8")
        assert "No draws yet" in screen_text(app)
        await press(pilot, "down", "1", "ctrl+r")
        assert "at least 2" in screen_text(app) and not overview(db.path).runs
        await press(pilot, "end", "0", "0", "down", "7", "ctrl+r", "enter")
        run = overview(db.path).runs["s"]
        assert (run.draws, run.seed) == (100, 7) and "░ 80%" in screen_text(app)
        await press(pilot, "down", "down")
        await write(pilot, str(db.indicators("s", "total").total_median.iloc[-1]))
        assert "2030: 50.0%" in screen_text(app)
        await press(pilot, "f3", "f4")
        await write(pilot, "bands.csv")
        await press(pilot, "enter", "escape", "1")
        assert "▒ 80%" in screen_text(app)
        await press(pilot, "escape", "2", "r", "enter")
    assert pd.read_csv(tmp_path / "bands.csv").total_above.iloc[-1] == 0.5
    again = overview(db.path).runs["s"]
    assert (again.draws, again.seed) == (100, 7) and again.assumptions == run.assumptions
