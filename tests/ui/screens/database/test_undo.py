from tests.invented import by_age
from tests.ui.driving import press, screen_text, walking


async def test_the_main_menu_names_a_change_takes_it_back_and_does_it_again(db, csv):
    db.import_files(file := csv(by_age()))
    async with walking(db.path, size=(120, 36)) as (app, pilot):
        await press(pilot, "ctrl+z")
        assert f"Data imported: {file.name}" in screen_text(app)
        await press(pilot, "n")
        assert len(db.sources()) == 1
        await press(pilot, "ctrl+z", "y")
        assert db.sources().empty and app.base_year is None
        assert "The pyramid appears here" in screen_text(app)
        await press(pilot, "ctrl+z")
        assert "nothing to undo" in screen_text(app)
        await press(pilot, "enter", "ctrl+y", "y")
        assert app.base_year == 2020 and "end of 2020" in screen_text(app)


async def test_a_source_is_removed_after_its_preview(db, csv):
    db.import_files(csv(by_age()))
    db.import_files(wrong := csv(by_age(year=2030)))
    async with walking(db.path) as (app, pilot):
        await press(pilot, "e", "9", "down", "delete")
        assert "is set aside. That of 2020" in screen_text(app) and len(db.sources()) == 2
        await press(pilot, "enter")
        assert wrong.name not in screen_text(app) and app.base_year == 2020
        await press(pilot, "ctrl+z", "y")
        assert wrong.name in screen_text(app) and app.base_year == 2030
