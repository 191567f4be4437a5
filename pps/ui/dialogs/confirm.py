"""A question answered yes or no."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import HorizontalGroup

from pps.i18n import _
from pps.ui.dialogs.dialog import Dialog
from pps.ui.widgets.labels import Action, Prose
from pps.ui.words import Keys, Words, spell


class Confirm(Dialog[bool]):
    """`yes` names the deed. With `danger`, Enter alone cancels."""

    BINDINGS: ClassVar[Keys] = [
        Binding("y,Y", "yes"),
        Binding("n,N", "cancel"),
        Binding("left", "app.focus_previous"),
        Binding("right", "app.focus_next"),
    ]

    def __init__(
        self, question: Words, yes: Words = lambda: _("OK"), *, danger: bool = False, name: str | None = None
    ) -> None:
        super().__init__(lambda: _("Please confirm"), name)
        self._question, self._yes, self._danger = question, yes, danger
        self.set_class(danger, "-warning")

    def body(self) -> ComposeResult:
        yield Prose(self._question)
        with HorizontalGroup(classes="buttons"):
            yield Action(lambda: f"{spell(self._yes)} (Y)", id="yes", action="screen.yes")
            yield Action(lambda: f"{_('Cancel')} (N)", id="no", action="screen.cancel")

    def on_mount(self) -> None:
        self.query_one("#no" if self._danger else "#yes").focus()

    def action_yes(self) -> None:
        self.answer(True)
