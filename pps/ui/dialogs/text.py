"""A question answered with a line of text."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.containers import HorizontalGroup

from pps.errors import PpsError
from pps.i18n import _
from pps.ui.dialogs.dialog import Dialog
from pps.ui.widgets.labels import Action, Prose
from pps.ui.widgets.line_input import LineInput
from pps.ui.words import Words


class AskText(Dialog[str]):
    """Stays open, saying why, while the text is empty or `check` raises PpsError."""

    def __init__(
        self, title: Words, question: Words = "", text: str = "", check: Callable[[str], object] | None = None
    ) -> None:
        super().__init__(title)
        self._question, self._first, self._check = question, text, check
        self._input = LineInput(text)
        self._error = Prose(bullet="✗ ", classes="error")

    @property
    def unsaved(self) -> bool:
        return self._input.value != self._first

    def body(self) -> ComposeResult:
        yield Prose(self._question)
        yield self._input
        yield self._error
        with HorizontalGroup(classes="buttons"):
            yield Action(lambda: _("OK"), id="yes", action="screen.accept", classes="default")
            yield Action(lambda: _("Cancel"), id="no", action="screen.cancel")

    def on_input_changed(self) -> None:
        self._error.show("")

    def on_input_submitted(self) -> None:
        self.action_accept()

    def action_accept(self) -> None:
        text = self._input.value.strip()
        if not text:
            self._error.show(lambda: _("This must be filled in."))
            return
        try:
            if self._check:
                self._check(text)
        except PpsError as error:
            self._error.show(str(error))
        else:
            self.answer(text)
