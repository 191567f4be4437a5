"""Main menu 6: the regions, and each one's base."""

from typing import ClassVar

import pandas as pd
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Input

from pps.display.from_tables import pyramid_of
from pps.errors import Note
from pps.i18n import N_, _
from pps.numerals import format_number
from pps.options import BaseOptions
from pps.tasks import base
from pps.tasks.base import RegionBase, options_of
from pps.tasks.common import overview, region_list
from pps.ui.dialogs.message import MessageDialog
from pps.ui.forms.dialog import FormDialog
from pps.ui.forms.fields import ChoiceField, Form
from pps.ui.screens.base.changes import DataScreen
from pps.ui.screens.base.fields import BaseFields
from pps.ui.screens.base.region_tree import RegionTree
from pps.ui.screens.common.headings import show_table
from pps.ui.screens.common.notes import no_base, warnings_first
from pps.ui.widgets.charts import PyramidView
from pps.ui.widgets.labels import EmptyState, Panel, Prose
from pps.ui.widgets.line_input import LineInput
from pps.ui.widgets.table import TableView
from pps.ui.words import Keys
from pps.ui.work import Preview, run_task

_DECIMALS = {"tfr": 2, "e0_male": 1, "e0_female": 1}


class RegionsScreen(DataScreen):
    CSS_PATH = "base.tcss"
    AUTO_FOCUS = "RegionTree"
    BINDINGS: ClassVar[Keys] = [
        Binding("slash", "search", N_("Find")),
        Binding("p", "view('pyramid')", N_("Pyramid")),
        Binding("t", "view('table')", N_("Table")),
        Binding("m", "view('moves')", N_("Moves")),
        Binding("b", "build", N_("Build again")),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._search, self._regions = LineInput(hint=lambda: _("/ finds a name or code")), RegionTree()
        self._pyramid, self._table = PyramidView(id="pyramid"), TableView(id="table")
        self._moves = TableView(self._no_moves, id="moves")
        self._about = Prose(id="about")
        self._preview = Preview(self, self._show, delay=0.04)
        self._view = "pyramid"
        self._shown: RegionBase | None = None
        self._all_moves: pd.DataFrame | None = None

    def _no_moves(self) -> str:
        if (
            self._shown
            and self._shown.region.parent is None
            and self._all_moves is not None
            and len(self._all_moves)
        ):
            return _("Moves inside the whole cancel out. Choose a region below it to see its moves.")
        return _("The base has no moves to or from other regions here.")

    def heading(self) -> str:
        return _("Regions and base")

    def help_text(self) -> str:
        return _(
            "The base is what every projection starts from: people and rates by sex and age on 31 December. "
            "The lowest regions are projected, and each parent is their sum.\n"
            "# Inherited rates\n"
            "A region without births or deaths by age takes those of the nearest region above it, scaled to "
            "the totals that it does know.\n"
            "# Building again\n"
            "The data that you gave stays as it is, and a new base is derived from it.\n"
            "Years pooled: rates come from this many years up to the base, which steadies a small region.\n"
            "Smoothing: steadies rates that rest on few events, and leaves the others alone.\n"
            "Estimate migration: where none is recorded, from two censuses, the balance of yearly totals, "
            "or one census's own ages.\n"
            "Moves: by origin and destination, or through one common pool, which suits many regions."
        )

    def body(self) -> ComposeResult:
        self._now = overview(self.database)
        if self._now.base_year is None:
            yield EmptyState(no_base)
            return
        self._detail = Panel("", self._about, Vertical(self._pyramid, self._table, self._moves), id="base")
        yield Horizontal(Panel(lambda: _("Regions"), self._search, self._regions, id="tree"), self._detail)

    def on_mount(self) -> None:
        if self._now.base_year is not None:
            self._regions.load(region_list(self.database))
            self.action_view("pyramid")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("search", "view", "build"):
            return self._now.base_year is not None
        return super().check_action(action, parameters)

    def action_search(self) -> None:
        self._search.focus()

    def on_input_changed(self, event: Input.Changed) -> None:
        self._regions.search(event.value)

    def on_input_submitted(self) -> None:
        self._regions.focus()

    def key_down(self) -> None:
        if self._search.has_focus:
            self._regions.focus()

    def action_back(self) -> None:
        if self._search.value or self._search.has_focus:
            self._search.value = ""
            self._regions.focus()
        else:
            super().action_back()

    def action_view(self, view: str) -> None:
        self.remove_class(f"-{self._view}").add_class(f"-{view}")
        self._view = view
        self._follow()

    def on_table_view_highlighted(self, event: TableView.Highlighted) -> None:
        if event.table is self._regions:
            self._follow()

    def _follow(self) -> None:
        if (code := self._regions.current) is None:
            return
        path, moves, wanted = self.database, self._all_moves, self._view == "moves"

        def read() -> tuple[RegionBase, pd.DataFrame | None]:
            # The moves need the whole base, so they are read once, and only when asked for.
            return base.of_region(path, code), base.moves(path).frame if wanted and moves is None else moves

        self._preview.request(read)

    def relabel(self) -> None:
        if self._shown:
            self._follow()

    def _show(self, found: tuple[RegionBase, pd.DataFrame | None]) -> None:
        one, self._all_moves = found
        self._shown, region = one, one.region
        code = "" if region.parent is None or region.code == region.name else f" {region.code}"
        self._detail.set_title(f"{region.name}{code} · {one.year}")
        figures = _(
            "People {total} · net migration {net_migration}\n"
            "TFR {tfr} · life expectancy {e0_male} M, {e0_female} F",
            **{
                name: format_number(value, _DECIMALS.get(name, 0)) or "–"
                for name, value in one.figures.items()
            },
        )
        self._about.show("\n".join([figures, *(note.text for note in one.notes)]))
        self._pyramid.show(pyramid_of(one.ages, ""))
        rates = dict.fromkeys(("death_probability", "birth_probability", "migration_rate"), 5)
        show_table(self._table, one.ages.drop(columns=["region", "year"]), **rates)
        if self._all_moves is not None:
            moves = base.region_moves(self._all_moves, region.code, self._regions.known)
            headings = {
                "region": lambda: _("Other region"),
                "in": lambda: _("Arrivals"),
                "out": lambda: _("Departures"),
            }
            self._moves.show(moves, headings | {"net": lambda: _("Net")}, {"in": 0, "out": 0, "net": 0})

    def action_build(self) -> None:
        years, current = self._now.population_years[::-1], self._now.base_year or 0
        first = next((year for year in years if year <= current), years[0])
        year = ChoiceField(lambda: _("Year"), {str(one): str(one) for one in years}, str(first), id="year")
        options = BaseFields(options_of(self.database, None))
        dialog = FormDialog(
            lambda: _("Build the base again"),
            Form(year, *options.all),
            lambda: (int(year.value), options.value),
            lambda: _("Build"),
            lambda: _(
                "The new base takes the place of the current one, of {year}, and of its rolls.", year=current
            ),
        )
        self.app.ask(dialog, lambda chosen: self._build(*chosen))

    def _build(self, year: int, options: BaseOptions) -> None:
        path = self.database

        def built(notes: list[Note]) -> None:
            self._now, self._all_moves = overview(path), None
            self._regions.load(region_list(path))
            self.app.refresh_place()
            report = MessageDialog(lambda: _("The base is built"), notes=warnings_first(notes))
            self.app.ask(
                report, lambda _read: self.base_changed(_("The base year is now {year}.", year=year))
            )

        run_task(
            self, lambda: _("Building the base"), lambda _progress: base.build(path, year, options), built
        )
