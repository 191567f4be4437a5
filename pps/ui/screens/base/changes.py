"""What the screens that change the base share."""

from collections.abc import Callable
from functools import partial

from pps.errors import Note
from pps.i18n import _
from pps.tasks import scenarios
from pps.tasks.common import overview
from pps.ui.dialogs.confirm import Confirm
from pps.ui.dialogs.message import MessageDialog
from pps.ui.screen import BaseScreen
from pps.ui.work import run_task


class DataScreen(BaseScreen):
    def base_changed(self, news: str, then: Callable[[], object] = lambda: None) -> None:
        """Says so, offers to run again the results that are now out of date, and calls `then`."""
        self.app.refresh_place()
        stale = sum(one.out_of_date for one in overview(self.database).runs.values())
        if not stale:
            self.notify(news)
            then()
            return

        def done(notes: list[Note]) -> None:
            report = MessageDialog(lambda: _("The results are up to date"), notes=notes)
            self.app.ask(report, lambda _read: then())

        def answered(yes: bool | None) -> None:
            if yes:
                run_task(self, lambda: _("Running again"), partial(scenarios.rerun, self.database), done)
            else:
                then()

        offer = _("Results that are now out of date: {count}. Run them on the new base?", count=stale)
        self.app.push_screen(Confirm(f"{news}\n\n{offer}", lambda: _("Run again")), answered)

    def before_loading(self, load: Callable[[], object]) -> None:
        """Asks first, if stored data would take the place of typing that is not saved."""
        if self.unsaved:
            question = _("What you typed is not saved. Replace it with stored data?")
            self.app.ask(Confirm(question, lambda: _("Replace"), danger=True), lambda _yes: load())
        else:
            load()
