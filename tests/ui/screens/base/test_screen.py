from pps.ui.app import PpsApp
from tests.ui.driving import driving, enter, press, screen_text


async def test_a_region_is_found_among_many_and_the_base_built_again(prefecture):
    app = PpsApp(prefecture.path)
    async with driving(app) as pilot:
        await press(pilot, "6")
        assert "sum of its regions" in screen_text(app)
        await press(pilot, "left")
        assert "New Town" not in screen_text(app)
        await press(pilot, "/")
        await enter(pilot, "new t")
        await press(pilot, "escape", "m")
        people = prefecture.base(region="990102").population.sum()
        assert f"{people:,.0f}" in screen_text(app) and "inherited from" in screen_text(app)
        assert "3,900" in screen_text(app)
        await press(pilot, "b", "down", "down", "down", "down", "left", "ctrl+s", "enter", "n")
        assert "Common pool" in screen_text(app)
    assert "pool" in set(prefecture.moves().origin)
