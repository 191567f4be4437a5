"""What every dialog has: a titled frame, and Esc to cancel."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.screen import ModalScreen

from pps.i18n import N_
from pps.ui.widgets.labels import Panel
from pps.ui.words import Keys, Words

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None]):
    """Subclasses give `body`, and call `answer`."""

    BINDINGS: ClassVar[Keys] = [Binding("escape", "cancel", N_("Cancel"))]

    def __init__(self, title: Words, name: str | None = None) -> None:
        super().__init__(name=name)
        self._title = title

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def help_text(self) -> str:
        return ""

    def compose(self) -> ComposeResult:
        with Panel(self._title, id="dialog"):
            yield from self.body()

    def ask(self, app: App[Any], then: Callable[[Answer], object]) -> None:
        def answered(answer: Answer | None) -> None:
            if answer is not None:
                then(answer)

        app.push_screen(self, answered)

    def answer(self, answer: Answer | None) -> None:
        # A second Enter, already queued, must not close the screen beneath.
        if self.app.screen is self:
            self.dismiss(answer)

    def action_cancel(self) -> None:
        self.answer(None)
