"""Shows how far a task has come, and lets the user stop it."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Event
from typing import TypeVar

from textual.app import ComposeResult
from textual.containers import HorizontalGroup
from textual.widgets import ProgressBar

from pps.errors import Cancelled, Progress
from pps.i18n import _
from pps.ui.dialogs.dialog import Dialog
from pps.ui.widgets.labels import Action, Prose
from pps.ui.words import Words

Result = TypeVar("Result")


class ProgressDialog(Dialog[Callable[[], Result]]):
    """Answers with a function that returns the task's result, or raises its error."""

    # Nothing has the focus, so an Enter too many cannot cancel the task it started.
    AUTO_FOCUS = ""
    unsaved = True

    def __init__(self, title: Words, work: Callable[[Progress], Result]) -> None:
        super().__init__(title)
        self._work = work
        self._stop = Event()
        self._share: float | None = None
        self._outcome: Future[Result] = Future()

    def body(self) -> ComposeResult:
        yield ProgressBar(show_eta=False)
        yield Prose(classes="muted")
        with HorizontalGroup(classes="buttons"):
            yield Action(lambda: f"{_('Cancel')} (Esc)", id="no", action="screen.cancel")

    def on_mount(self) -> None:
        self.set_interval(0.15, self._show_progress)
        self.run_worker(self._run, thread=True)

    def _run(self) -> None:
        try:
            self._outcome.set_result(self._work(self._progress))
        except Exception as error:
            self._outcome.set_exception(error)
        self.call_later(self._close_if_done)

    def _progress(self, done: float) -> None:
        if self._stop.is_set():
            raise Cancelled
        self._share = done

    def _show_progress(self) -> None:
        # Unseen until the first tick, so that quick work does not flash a dialog.
        self.add_class("-slow")
        if self._share is not None:
            self.query_one(ProgressBar).update(total=1, progress=self._share)
            self.add_class("-counted")

    def _close_if_done(self) -> None:
        if self._outcome.done():
            self.answer(self._outcome.result)

    def on_screen_resume(self) -> None:
        """The task may have ended while another dialog lay on top."""
        self._close_if_done()

    def on_unmount(self) -> None:
        self._stop.set()

    def action_cancel(self) -> None:
        self._stop.set()
        self.query_one(Prose).show(lambda: _("Stopping…"))
