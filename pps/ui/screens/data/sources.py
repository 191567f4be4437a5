"""The stored observations by source."""

from functools import partial
from typing import ClassVar

import pandas as pd
from textual.app import ComposeResult
from textual.binding import Binding

from pps.errors import Note
from pps.i18n import N_, _
from pps.tasks import data
from pps.ui.dialogs.message import MessageDialog
from pps.ui.screen import BaseScreen
from pps.ui.screens.common.headings import show_table
from pps.ui.screens.database.undo import ask_to_undo
from pps.ui.widgets.labels import Panel
from pps.ui.widgets.table import TableView
from pps.ui.words import Keys
from pps.ui.work import run_task


class SourcesScreen(BaseScreen):
    DEFAULT_CSS = "SourcesScreen Panel { height: 1fr; }"
    BINDINGS: ClassVar[Keys] = [
        Binding("delete", "remove", N_("Remove")),
        Binding("ctrl+z", "undo", N_("Undo")),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._sources = pd.DataFrame()
        self._table = TableView(lambda: _("No figures are stored yet."))

    def heading(self) -> str:
        return _("Stored data")

    def help_text(self) -> str:
        return _(
            "Each file imported, table typed and year rolled, the oldest first. Where two give the same "
            "figure, the later counts. Delete removes the one under the cursor, after showing what that does "
            "to the base."
        )

    def body(self) -> ComposeResult:
        yield Panel(self.heading, self._table)

    def on_mount(self) -> None:
        self._load()

    def _load(self) -> None:
        self._sources = data.list_sources(self.database).frame
        self.app.refresh_place()
        self.relabel()
        self.refresh_bindings()

    def relabel(self) -> None:
        show_table(self._table, self._sources)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return len(self._sources) > 0 if action == "remove" else super().check_action(action, parameters)

    def action_undo(self) -> None:
        ask_to_undo(self, False, self._load)

    def action_remove(self) -> None:
        remove = partial(data.remove_source, self.database, int(self._sources.source.iloc[self._table.row]))

        def accepted(_yes: bool) -> None:
            run_task(self, lambda: _("Saving"), lambda _shown: remove(), lambda _notes: self._load())

        def ask(notes: list[Note]) -> None:
            dialog = MessageDialog(
                lambda: _("Please confirm"),
                lambda: _("Nothing is saved yet. If you remove it:"),
                notes,
                accept=lambda: _("Remove"),
            )
            self.app.ask(dialog, accepted)

        run_task(self, lambda: _("Reading"), lambda _shown: remove(dry_run=True), ask)
