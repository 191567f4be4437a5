"""Something to read: a message, a task's notes, or a fault."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import HorizontalGroup, VerticalScroll

from pps.errors import Note
from pps.i18n import _
from pps.ui.dialogs.dialog import Dialog
from pps.ui.widgets.labels import Action, Prose
from pps.ui.words import Keys, Words


def note_line(note: Note) -> Prose:
    return Prose(note.text, bullet="! " if note.warning else "· ", classes="warning" if note.warning else "")


class MessageDialog(Dialog[bool]):
    """Answers True however it is closed, unless `accept` names a deed that the notes are a preview of."""

    AUTO_FOCUS = "VerticalScroll"
    BINDINGS: ClassVar[Keys] = [Binding("enter", "accept")]

    def __init__(
        self,
        title: Words,
        text: Words = "",
        notes: Sequence[Note] = (),
        *,
        error: bool = False,
        accept: Words | None = None,
        decline: Words = lambda: _("Cancel"),
    ) -> None:
        super().__init__(title)
        self.text, self._notes, self._accept, self._decline = text, notes, accept, decline
        self.set_class(error, "-error")

    def contents(self) -> ComposeResult:
        yield Prose(self.text)
        yield from map(note_line, self._notes)

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="reading"):
            yield from self.contents()
        with HorizontalGroup(classes="buttons"):
            yield Action(
                self._accept or (lambda: _("OK")), id="yes", action="screen.accept", classes="default"
            )
            if self._accept:
                yield Action(self._decline, id="no", action="screen.cancel")

    def on_resize(self) -> None:
        # What the frame, the buttons and a line above and below leave of the screen.
        self.query_one(VerticalScroll).styles.max_height = max(self.size.height - 7, 1)

    def action_accept(self) -> None:
        self.answer(True)

    def action_cancel(self) -> None:
        self.answer(None if self._accept else True)


class FaultDialog(MessageDialog):
    def __init__(self, details: str) -> None:
        super().__init__(lambda: _("A fault in pps"), details, error=True)
        self._details = details

    def contents(self) -> ComposeResult:
        yield Prose(
            lambda: _(
                "This is a fault in pps, not a mistake of yours. You can go on working, but check the result "
                "of your last step. Please report it with the details below."
            )
        )
        yield Prose(self._details.strip().splitlines()[-1], classes="title")
        yield Prose(self._details, classes="muted")
