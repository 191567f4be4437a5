import numpy as np
import pandas as pd

from pps.display.pyramid import Pyramid
from pps.ui.forms.fields import ChoiceField, Form, NumberField, TextField
from pps.ui.widgets.charts import PyramidView
from pps.ui.widgets.table import TableView
from tests.ui.driving import app_with, driving, paste, press, screen_text, send, settle, write


async def test_a_form_reads_chinese_numbers_and_marks_bad_ones():
    births, year = NumberField("Births"), NumberField("Year", required=True, whole=True, maximum=2999)
    method = ChoiceField("Method", {"balanced": "Balanced", "paper": "[b]Paper"})
    form = Form(births, year, method)
    async with driving(app_with(form)) as pilot:
        await paste(pilot, "1\r\n2\r\n")
        await write(pilot, "９５４万")
        assert births.value == 9_540_000
        assert not form.check()
        await settle(pilot)
        assert "✗ This must be filled in." in screen_text(pilot.app)
        await write(pilot, "3000")
        assert "✗ This must be at most 2999." in screen_text(pilot.app)
        await press(pilot, "backspace", "enter", "right")
        assert form.check() and (year.value, method.value) == (300, "paper")
        assert "[b]Paper" in screen_text(pilot.app)
        await press(pilot, "enter", "up", "enter")
        assert method.value == "balanced"


async def test_a_table_formats_its_numbers_and_never_shows_part_of_one():
    table = TableView()
    frame = pd.DataFrame({"year": range(2000, 5000), "name": "[red]沪", "tfr": 1.5, "e0": np.nan})
    frame = frame.assign(a=1234567890.0, b=9876543210.0)
    async with driving(app_with(table), size=(52, 10)) as pilot:
        table.show(frame, {"name": "Region"})
        await press(pilot, "end")
        lines = [line.split() for line in screen_text(pilot.app).splitlines()]
        assert lines[1][:3] == ["year", "Region", "tfr"]
        assert lines[-3][:5] == ["▸4999", "[red]沪", "1.50", "1,234,567,890", "›"]
        await press(pilot, "right")
        assert "9,876,543,210" in screen_text(pilot.app)


async def test_a_chart_says_what_to_do_until_it_has_data_and_follows_the_language():
    view = PyramidView("Run a scenario first.")
    async with driving(app_with(view)) as pilot:
        assert "Run a scenario first." in screen_text(pilot.app)
        view.show(Pyramid("", np.full(100, 1e4), np.full(100, 2e4)))
        await press(pilot, "f8")
        assert "女 200万" in screen_text(pilot.app)


async def test_keys_in_one_burst_reach_the_fields_they_were_typed_in():
    fields = [NumberField(name) for name in "abc"]
    async with driving(app_with(Form(*fields))) as pilot:
        for key in (*"13亿", "tab", *"2059", "backspace", "0", "enter", "7"):
            send(pilot.app, key)
        await settle(pilot)
        assert [field.value for field in fields] == [1.3e9, 2050, 7]


async def test_text_longer_than_its_field_stays_visible():
    async with driving(app_with(Form(TextField("Path")))) as pilot:
        await paste(pilot, "2030=1, " * 20 + "2100=2")
        assert "2030=1" in screen_text(pilot.app)
