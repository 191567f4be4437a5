"""Taking back the last change, once the user has seen which it is."""

from collections.abc import Callable
from functools import partial

from pps.errors import Note
from pps.i18n import _
from pps.ui.dialogs.confirm import Confirm
from pps.ui.screen import BaseScreen
from pps.ui.work import run_task


def ask_to_undo(screen: BaseScreen, redo: bool, then: Callable[[], object]) -> None:
    from pps.tasks import database  # It brings every other subject, which would slow the start.

    path = screen.database
    change, notes = database.preview_undo(path, redo)

    def done(said: list[Note]) -> None:
        screen.notify("\n".join(note.text for note in said))
        then()

    question = Confirm(
        "\n".join(note.text for note in notes),
        lambda: _("Redo") if redo else _("Undo"),
        danger=bool(change.dropped),
    )
    work = partial(
        run_task, screen, lambda: _("Saving"), lambda _shown: database.undo(path, redo, change), done
    )
    screen.app.ask(question, lambda _yes: work())
