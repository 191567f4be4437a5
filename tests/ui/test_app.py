from pathlib import Path
from typing import ClassVar

from textual.binding import Binding
from textual.widget import Widget
from textual.widgets import Button

from pps.errors import PpsError
from pps.i18n import N_, _
from pps.ui.forms.fields import Form, TextField
from pps.ui.screen import BaseScreen
from pps.ui.widgets.labels import Action
from tests.ui.driving import app_with, driving, press, screen_text, settle, write


class Typing(BaseScreen):
    BINDINGS: ClassVar = [Binding("ctrl+r", "fail", N_("Replace"))]

    def help_text(self):
        return "# Terms\nWhat [bold] means."

    def body(self):
        yield Form(TextField(lambda: _("Age")))

    @property
    def unsaved(self):
        return self.query_one(Form).modified


async def test_language_theme_and_help_keys_work_while_typing_and_keep_it():
    app = app_with()
    async with driving(app) as pilot:
        app.set_place(Path("[bold]" + "很长" * 40 + ".db"), "上海", 2020)
        await app.push_screen(Typing())
        await settle(pilot)
        await write(pilot, "[b]?")
        await press(pilot, "f8", "f9")
        header, field, *_rest, footer = screen_text(app).splitlines()
        assert "[bold]很长" in header and "上海 · 基年 2020" in header
        assert field.split() == ["年龄", "[b]?"]
        assert footer.split() == ["Ctrl+R", "替换", "Esc", "返回", "F1", "帮助"]
        assert not app.current_theme.dark
        await press(pilot, "f1", "f8")
        assert "What [bold] means." in screen_text(app)
        assert "Ctrl+R  Replace" in screen_text(app)


async def test_escape_and_quit_ask_before_losing_typing():
    app = app_with()
    async with driving(app) as pilot:
        screen = Typing()
        await app.push_screen(screen)
        await settle(pilot)
        await press(pilot, "x", "escape", "enter")
        assert app.screen is screen
        await press(pilot, "ctrl+q", "ctrl+q")
        assert "Quit and lose it?" in screen_text(app)
        await press(pilot, "escape", "escape", "y", "escape")
        assert len(app.screen_stack) == 2 and app.screen is not screen
        await press(pilot, "ctrl+q")
        assert app.return_code == 0


async def test_no_error_ends_the_app_or_the_widget_that_raised_it():
    errors = [PpsError("Check [bold] row 3."), KeyError("slip")]

    class Failing(Action):
        def on_button_pressed(self, event: Button.Pressed):
            raise errors.pop(0)

    app = app_with(Failing("go"))
    async with driving(app) as pilot:
        await press(pilot, "enter")
        assert "Check [bold] row 3." in screen_text(app)
        await press(pilot, "escape", "enter")
        assert "A fault in pps" in screen_text(app) and "KeyError: 'slip'" in screen_text(app)
        await press(pilot, "escape")
        app.run_worker(lambda: 1 / 0, thread=True)
        await settle(pilot)
        assert "ZeroDivisionError" in screen_text(app)
        assert [type(fault) for fault in app.faults] == [KeyError, ZeroDivisionError]
        app.faults.clear()


async def test_a_widget_that_cannot_be_painted_is_reported_once():
    class Broken(Widget):
        def render(self):
            raise KeyError("paint")

    app = app_with(Broken())
    async with driving(app) as pilot:
        screen_text(app)  # Paints it.
        await settle(pilot)
        assert "KeyError: 'paint'" in screen_text(app)
        await press(pilot, "escape")
        assert "? Help" in screen_text(app)
        assert len(app.screen_stack) == 2 and len(app.faults) == 1
        app.faults.clear()
