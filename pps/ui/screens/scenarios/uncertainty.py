"""Entry 8: random draws of a scenario, their bands, and the chance of passing a threshold."""

from functools import partial
from typing import ClassVar

import pandas as pd
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, HorizontalGroup

from pps import limits
from pps.display.from_tables import curve_of
from pps.errors import Note, PpsError
from pps.i18n import N_, _
from pps.numerals import format_short
from pps.tasks import indicators, publish, results, scenarios
from pps.tasks.common import SUFFIXES, Table, overview
from pps.ui.dialogs.message import MessageDialog
from pps.ui.forms.fields import Field, Form, NumberField, whole
from pps.ui.screens.common.exports import ask_to_export, file_name
from pps.ui.screens.common.headings import unit_of
from pps.ui.screens.common.notes import notes_text
from pps.ui.screens.common.question import QuestionScreen
from pps.ui.widgets.charts import CurveView
from pps.ui.widgets.keybar import KeyBar
from pps.ui.widgets.labels import Prose
from pps.ui.widgets.table import TableView
from pps.ui.words import Keys, Words
from pps.ui.work import Preview, run_task

DRAWS = 500
BANDS = ("lo95", "lo80", "median", "hi80", "hi95")


class UncertaintyScreen(QuestionScreen):
    CSS_PATH = "uncertainty.tcss"
    BINDINGS: ClassVar[Keys] = [
        Binding("ctrl+r", "run", N_("Run the draws")),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.shown: Table | None = None
        self._reader = Preview(self, self._show, lambda error: self._clear(str(error)))

    def heading(self) -> str:
        return _("How sure is it")

    def help_text(self) -> str:
        return _(
            "The scenario is projected many times, with chance in births, deaths and moves. Its paths "
            "stray as the region's past suggests, or by defaults where it has none. "
            "The scenario's page Uncertainty can set how far.\n"
            "# Draws and seed\n"
            "More draws give steadier bands and take longer. The same seed gives the same draws.\n"
            "# Bands\n"
            "80% and 95% of the draws fall inside them; half lie above the median. The curve is the scenario "
            "itself, without chance. The bands do not cover a scenario that is wrong from the start.\n"
            "# Threshold\n"
            "The chance is the share of the draws above it in that year. 0% means that no draw was, "
            "and not that it cannot happen."
        )

    def question(self) -> ComposeResult:
        drawn = next((name for name, one in self.now.runs.items() if one.draws), None)
        self._scenario, self._indicator = self.scenario_field(drawn), self.indicator_field()
        self._draws = NumberField(
            lambda: _("Draws"), required=True, whole=True, minimum=2, maximum=limits.DRAWS
        )
        self._seed = NumberField(
            lambda: _("Seed"), hint=lambda: _("any"), whole=True, minimum=0, maximum=10**15 - 1
        )
        self._threshold = NumberField(lambda: _("Threshold"), hint=lambda: _("for the chance above it"))
        with HorizontalGroup(id="forms"):
            yield Form(self._scenario, self._draws, self._seed, id="running")
            yield Form(self._indicator, self._threshold, KeyBar(self.region_chip))
        yield Prose(id="notes", classes="warning")
        yield Prose(id="chance", classes="title")
        with Container(id="panes"):
            yield CurveView()
            yield TableView(lambda: _("No draws yet. Press Ctrl+R to run them."))

    def on_mount(self) -> None:
        if self.now.scenarios:
            self._take_up()

    def _take_up(self) -> None:
        """Shows the chosen scenario with the draws and seed of its last run."""
        last = self.now.runs.get(self._scenario.value)
        self._draws.text = str(last.draws if last and last.draws else DRAWS)
        self._seed.text = str(last.seed) if last and last.draws else ""
        self.load_regions(self._scenario.value)
        self.relabel()

    def on_field_changed(self, event: Field.Changed) -> None:
        if event.field is self._scenario:
            self._take_up()
        elif event.field in (self._indicator, self._threshold):
            self.relabel()

    def relabel(self) -> None:
        if not self.now.scenarios:
            return
        self.query_one(KeyBar).relabel()
        self.shown = None
        name, wanted = self._scenario.value, [self._indicator.value]
        if name not in self.now.runs or not self.now.runs[name].draws:
            self._clear(lambda: _("No draws yet. Press Ctrl+R to run them."))
            return
        try:
            above = self._threshold.value
        except PpsError:
            above = None  # Half typed. The field says what is wrong once it is left.
        self._reader.request(
            partial(results.indicators, self.database, [name], wanted, self._region, above=above)
        )

    def _clear(self, message: Words) -> None:
        self._reader.cancel()
        self.query_one(CurveView).clear(message)
        self.query_one(TableView).show(pd.DataFrame())
        self.remove_class("-drawn", "-table")
        for line in ("#notes", "#chance"):
            self.query_one(line, Prose).show("")

    def _show(self, table: Table) -> None:
        self.shown = table
        frame, one = table.frame, self._indicators[self._indicator.value]
        curve = curve_of(frame, one.name, self._scenario.value)
        self.query_one(CurveView).show([curve], unit_of(one), one.axis_start, one.axis_step)
        bands = pd.DataFrame({"year": frame.year} | {band: frame[f"{one.name}_{band}"] for band in BANDS})
        headings: dict[str, Words] = {"year": _("Year"), "above": _("Chance %")}
        headings |= {band: _(SUFFIXES[band]) for band in BANDS}
        if f"{one.name}_above" in frame:
            bands.insert(1, "above", 100 * frame[f"{one.name}_above"])
        self.query_one(TableView).show(bands, headings, {"above": 1})
        self.query_one("#chance", Prose).show(self._verdict(bands))
        self.query_one("#notes", Prose).show(notes_text(table.notes))
        self.add_class("-drawn")

    def _verdict(self, bands: pd.DataFrame) -> str:
        known = bands.dropna()
        if known.empty:
            return ""
        if "above" not in known:
            last = known.iloc[-1]
            figures = {band: format_short(last[band]) for band in ("median", "lo80", "hi80")}
            return _(
                "In {year}: median {median}; 80% of the draws from {lo80} to {hi80}.",
                year=int(last.year),
                **figures,
            )
        some = known.iloc[:: -max(len(known) // 40 * 10, 5)].iloc[:4].iloc[::-1]
        chances = " · ".join(
            f"{year}: {chance:.1f}%" for year, chance in zip(some.year, some.above, strict=True)
        )
        return _(
            "Chance above {threshold} — {chances}", threshold=self._threshold.text.strip(), chances=chances
        )

    def action_run(self) -> None:
        if not self.query_one("#running", Form).check():
            return
        draws, seed = whole(self._draws) or 0, whole(self._seed)
        work = partial(scenarios.run, self.database, [self._scenario.value], draws, seed)
        run_task(self, lambda: _("Running"), work, self._ran)

    def _ran(self, notes: list[Note]) -> None:
        self.now = overview(self.database)
        self._take_up()
        self.app.push_screen(MessageDialog(lambda: _("The run is done"), notes=notes))

    def region_changed(self) -> None:
        self.relabel()

    def action_flip(self) -> None:
        if self.has_class("-drawn"):
            self.toggle_class("-table")
            (self.query_one(TableView) if self.has_class("-table") else self._indicator).focus()

    def action_export(self) -> None:
        if self.shown is None:
            self.notify(_("There is nothing to export yet."))
            return
        name, indicator, table = self._scenario.value, self._indicator.value, self.shown
        if f"{indicator}_above" in table.frame:
            table = Table(table.frame.assign(threshold=self._threshold.value), table.notes)
        picture = partial(
            publish.save_curves, self.database, [name], indicator, region=self._region, overwrite=True
        )
        ask_to_export(
            self,
            file_name(
                name,
                self._region and self.region_name,
                indicators.label_of(self._indicators[indicator]),
                _("Draws"),
            ),
            table,
            picture,
            table_first=self.has_class("-table"),
        )
