"""The record of imports, edits, rolls and runs."""

import pandas as pd
from textual.app import ComposeResult
from textual.containers import VerticalScroll

from pps.display.cells import clip
from pps.i18n import _
from pps.tasks import database
from pps.ui.screen import BaseScreen
from pps.ui.screens.common.headings import show_table
from pps.ui.widgets.labels import Panel, Prose
from pps.ui.widgets.table import TableView


class LogScreen(BaseScreen):
    CSS_PATH = "log.tcss"

    def __init__(self) -> None:
        super().__init__()
        self._entries = pd.DataFrame()

    def heading(self) -> str:
        return _("Log")

    def help_text(self) -> str:
        return _(
            "Every import, edit, roll and run, the newest first. Below is what pps reported at the time."
        )

    def body(self) -> ComposeResult:
        yield Panel(
            self.heading, TableView(lambda: _("Nothing has been done in this database yet.")), id="entries"
        )
        yield Panel(lambda: _("Report"), VerticalScroll(Prose(id="said")), id="report")

    def on_mount(self) -> None:
        self._entries = database.log_entries(self.database).frame[::-1]
        self.relabel()

    def relabel(self) -> None:
        shown = self._entries.drop(columns="report")
        shown["subject"] = [clip(subject, 32) for subject in shown.subject]
        show_table(self.query_one(TableView), shown)
        self.on_table_view_highlighted()

    def on_table_view_highlighted(self) -> None:
        row = self.query_one(TableView).row
        self.query_one("#said", Prose).show(
            "\n".join(self._entries[["subject", "report"]].iloc[row]) if len(self._entries) else ""
        )
