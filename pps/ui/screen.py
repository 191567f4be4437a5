"""What every full screen has: header, footer, help and a safe way back."""

from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.screen import Screen

from pps.i18n import N_, _
from pps.ui.dialogs.confirm import Confirm
from pps.ui.shell import Shell
from pps.ui.widgets.footer import Footer
from pps.ui.widgets.header import Header
from pps.ui.words import Keys


class BaseScreen(Screen[None]):
    """Has the class `-narrow` below 110 columns, else `-wide`, and `-short` below 32 rows, else `-tall`."""

    if TYPE_CHECKING:

        @property
        def app(self) -> Shell: ...  # type: ignore[override]

    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (110, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (32, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[Keys] = [Binding("escape", "back", N_("Back"))]

    @property
    def database(self) -> Path:
        """For the screens that the main menu leads to, which always have one."""
        assert self.app.path is not None
        return self.app.path

    def heading(self) -> str:
        return ""

    def help_text(self) -> str:
        return ""

    def body(self) -> ComposeResult:
        yield from ()

    @property
    def unsaved(self) -> bool:
        return False

    def compose(self) -> ComposeResult:
        yield Header(self.heading, lambda: (self.app.path, self.app.region, self.app.base_year))
        with Vertical(id="body"):
            yield from self.body()
        yield Footer()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        # Under the first screen lies only Textual's blank one.
        return action != "back" or self not in self.app.screen_stack[:2]

    def action_back(self) -> None:
        if not self.unsaved:
            self.dismiss()
            return
        question = Confirm(
            lambda: _("What you typed is not saved. Leave and lose it?"), yes=lambda: _("Leave"), danger=True
        )
        self.app.ask(question, self._leave)

    def _leave(self, _yes: bool) -> None:
        self.dismiss()
