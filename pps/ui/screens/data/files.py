"""Picking files, seeing how they were read, and accepting them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

import pandas as pd
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from pps.errors import AmbiguousError, Note, PpsError
from pps.i18n import N_, _
from pps.options import BaseOptions, ReadOptions
from pps.tasks import data
from pps.tasks.base import options_of
from pps.tasks.common import overview
from pps.ui.dialogs.files import OpenFile
from pps.ui.forms.fields import ChoiceField, Field, Form, NumberField, TextField, whole, year_field
from pps.ui.screens.base.changes import DataScreen
from pps.ui.screens.base.fields import BaseFields
from pps.ui.screens.common.notes import NotesView, warnings_first
from pps.ui.screens.data.layout_dialog import AGES, date_field, typed_date
from pps.ui.screens.data.questions import answered, ask_about, ask_how
from pps.ui.widgets.labels import Panel, Prose
from pps.ui.widgets.table import TableView
from pps.ui.words import Keys, Words
from pps.ui.work import run_task

Given = tuple[dict[Path, ReadOptions], ReadOptions, BaseOptions]
"""Each file with its own answers, how to read them all, and how to build the base."""


def _answers(read: ReadOptions) -> str:
    given = [value for value in vars(read).values() if value]
    return ", ".join(
        ", ".join(map("=".join, value.items())) if isinstance(value, dict) else str(value) for value in given
    )


class FilesScreen(DataScreen):
    CSS_PATH = "files.tcss"
    BINDINGS: ClassVar[Keys] = [
        Binding("ctrl+s", "save", N_("Accept")),
        Binding("ctrl+o", "add", N_("Add a file")),
        Binding("delete", "drop", N_("Take off the list")),
        Binding("ctrl+r", "read", N_("Read again")),
        Binding("f3", "tell", N_("Say how to read it")),
    ]

    def __init__(self, saved: Callable[[str], object]) -> None:
        super().__init__()
        self._on_saved = saved
        self._files: dict[Path, ReadOptions] = {}
        self._reviewed: Given | None = None
        self._list = TableView(lambda: _("Ctrl+O adds a file."))
        self._state, self._report = Prose(classes="title"), NotesView(can_focus=False)
        self._year = year_field(lambda: _("Year"), hint=lambda: _("as in the file"))
        self._place = TextField(lambda: _("Region"), hint=lambda: _("as in the file"), id="region")
        self._day = date_field()
        usual: dict[str, Words] = {"": lambda: _("as is usual")}
        self._ages = ChoiceField(lambda: _("Events are by"), usual | AGES, id="ages")
        self._of_moves = {
            "period": NumberField(lambda: _("Years covered"), id="period"),
            "sample": NumberField(lambda: _("Sample fraction"), maximum=1, id="sample"),
        }
        for field in self._of_moves.values():
            field.display = False

    def heading(self) -> str:
        return _("Import files")

    def help_text(self) -> str:
        return _(
            "Add one or several files as the office publishes them: Excel, CSV, text, dBASE, PC-Axis, "
            "JSON-stat, or these in a zip. They may hold people, births and deaths by age, yearly totals, "
            "regions or moves. Read the report, above all the lines marked !, and accept it with Ctrl+S. "
            "Until then nothing is stored.\n"
            "# Options\n"
            "Year: the base year, by default the latest; also the year of a file that names none.\n"
            "Region: the one region to take, with those below it; also that of a file that names none.\n"
            "Counted on: a census day, from which the count is moved to 31 December.\n"
            "Events are by: usually the age at the death or birth, and in the paper's layout the age on 31 "
            "December.\n"
            "Years pooled: rates come from this many years up to the base, which steadies a small region.\n"
            "# A wrong reading\n"
            "F3 tells pps the sheet, unit or columns of the file under the cursor. To take back an answer, "
            "take the file off the list and add it again."
        )

    def body(self) -> ComposeResult:
        self._base = BaseFields(options_of(self.database, None))
        self._form = Form(
            self._year, self._place, self._day, self._ages, *self._base.all, *self._of_moves.values()
        )
        with Horizontal(id="columns"):
            with Vertical(id="left"):
                yield Panel(lambda: _("Files"), self._list, id="files")
                yield Panel(lambda: _("Options"), self._form, id="options")
            yield Panel(lambda: _("How they were read"), self._state, self._report, id="report")

    def on_mount(self) -> None:
        self.call_after_refresh(self.action_add)

    @property
    def unsaved(self) -> bool:
        return bool(self._files)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("save", "drop", "read", "tell"):
            return bool(self._files)
        return super().check_action(action, parameters)

    def _given(self) -> Given:
        read = ReadOptions(
            year=whole(self._year),
            region=self._place.value or None,
            ages=self._ages.value or None,
            date=typed_date(self._day.value),
            period=self._of_moves["period"].value,
            sample=self._of_moves["sample"].value,
        )
        return dict(self._files), read.dated(), self._base.value

    def action_add(self) -> None:
        def add(file: Path) -> None:
            self._files.setdefault(file.resolve(), ReadOptions())
            self.action_read()

        folder = next(reversed(self._files), self.database).parent
        self.app.ask(OpenFile(lambda: _("Add a file"), folder=folder), add)

    def action_drop(self) -> None:
        del self._files[list(self._files)[self._list.row]]
        self.action_read()

    def action_tell(self) -> None:
        file = list(self._files)[self._list.row]
        ask_how(self.app, lambda error: self._ask(data.FileQuestion(file, error)))

    def on_field_changed(self) -> None:
        if self._files:
            self._state.show(lambda: _("The options have changed. Ctrl+R reads the files again."))

    def action_read(self) -> None:
        rows = [(file.name, _answers(read)) for file, read in self._files.items()]
        frame = pd.DataFrame(rows, columns=["file", "answers"])
        self._list.show(frame, {"file": lambda: _("File"), "answers": lambda: _("Your answers")})
        self._reviewed = None
        self._state.show("")
        self._report.show()
        self.refresh_bindings()
        if not (self._files and self._form.check()):
            return
        given = self._given()

        def show(notes: list[Note]) -> None:
            self._reviewed = given
            self._state.show(lambda: _("Nothing is saved yet. Ctrl+S accepts this reading."))
            self._report.show(warnings_first(notes))
            self._report.focus()

        run_task(
            self,
            lambda: _("Reading"),
            partial(data.import_asking, self.database, *given, True),
            show,
            self._refused,
        )

    def _refused(self, error: PpsError) -> None:
        self._report.show(error=str(error))
        if isinstance(error, AmbiguousError):
            self._ask(error)

    def _ask(self, error: AmbiguousError) -> None:
        def settle(answer: str) -> None:
            # A choice among namesakes settles the Region option, which holds for every file.
            if isinstance(error, data.FileQuestion) and not (error.option == "region" and error.choices):
                self._files[error.file] = answered(self._files[error.file], error, answer)
            else:
                field = self.query_one(f"#{error.option}", Field)
                field.text, field.display = answer, True
            self.action_read()

        self.app.ask(ask_about(error), settle)

    def action_save(self) -> None:
        if not self._form.check():
            return
        given = self._given()
        if given != self._reviewed:
            # Only a reading that the user has seen is saved.
            self.action_read()
            return

        def saved(_notes: list[Note]) -> None:
            self._files.clear()
            year = overview(self.database).base_year
            news = _("The files are saved. There is no base yet.")
            self.dismiss()
            self._on_saved(
                news if year is None else _("The files are saved. The base year is {year}.", year=year)
            )

        run_task(
            self,
            lambda: _("Saving"),
            partial(data.import_asking, self.database, *given, False),
            saved,
            self._refused,
        )
