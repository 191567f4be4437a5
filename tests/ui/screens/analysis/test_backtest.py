import pandas as pd
import pytest

from pps.ui.app import PpsApp
from tests.invented import by_age
from tests.ui.driving import driving, enter, press, screen_text


async def test_a_backtest_is_shown_and_exported(db, csv):
    """A world without births or deaths stays as large as it is, while the observed one grows by a quarter."""
    still = {"death_probability": 0, "birth_probability": 0}
    db.import_files(
        csv(by_age(year=2010, population=80, **still), by_age(year=2015, population=100, **still))
    )
    app = PpsApp(db.path)
    async with driving(app) as pilot:
        await press(pilot, "b", "ctrl+r")
        assert "20.00" in screen_text(app)
        await press(pilot, "f3")
        assert "Hamilton-Perry" in screen_text(app)
        await press(pilot, "f3", "f4", "enter")
        await enter(pilot, "rows.csv")
        app.screen.query_one("#from").focus()
        await enter(pilot, 2011)
        assert "There is no population" in screen_text(app)
    rows = pd.read_csv(db.path.parent / "rows.csv")
    assert rows[["from", "horizon", "total_error"]].to_numpy().tolist() == [pytest.approx([2010, 5, -20])]
