"""Main menu b: how a projection from a past year would have fared."""

from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, HorizontalGroup

from pps.display.curves import Curve
from pps.errors import PpsError
from pps.i18n import N_, _
from pps.numerals import parse_years
from pps.tasks import analysis
from pps.tasks.analysis import BacktestOptions
from pps.tasks.base import options_of
from pps.tasks.common import Table, overview, region_list
from pps.text import listed
from pps.ui.dialogs.choose import ChooseOne
from pps.ui.forms.fields import ChoiceField, Form, NumberField, TextField, whole
from pps.ui.screen import BaseScreen
from pps.ui.screens.base.fields import BaseFields
from pps.ui.screens.common.exports import ask_to_export, file_name
from pps.ui.screens.common.headings import show_table
from pps.ui.screens.common.notes import no_base, notes_text
from pps.ui.widgets.charts import CurveView
from pps.ui.widgets.labels import EmptyState, Panel, Prose
from pps.ui.widgets.table import TableView
from pps.ui.words import Keys, Words, spell
from pps.ui.work import run_task

_VIEWS = ("summary", "curves", "rows")
_CURVES = {
    "total": {
        "total_error": "pps",
        "linear_total_error": N_("linear trend"),
        "hamilton_perry_total_error": "Hamilton-Perry",
    },
    "age": {"age_error": "pps", "hamilton_perry_age_error": "Hamilton-Perry"},
}
_SUMMARY = {
    "horizon": N_("Years on"),
    "total_error": N_("Total: pps"),
    "linear_total_error": N_("linear"),
    "hamilton_perry_total_error": "H-P",
    "age_error": N_("By age: pps"),
    "hamilton_perry_age_error": "H-P",
    "worst_total_error": N_("Worst total"),
    "worst_age_error": N_("Worst by age"),
    "cases": N_("Cases"),
}


class BacktestScreen(BaseScreen):
    CSS_PATH = "backtest.tcss"
    BINDINGS: ClassVar[Keys] = [
        Binding("ctrl+r", "run", N_("Run")),
        Binding("f3", "view", N_("Summary, curves or regions")),
        Binding("f4", "export", N_("Export")),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._starts = TextField(lambda: _("From"), required=True, check=self._check_starts, id="from")
        self._years = NumberField(lambda: _("Years on"), required=True, whole=True, minimum=1, id="years")
        methods: dict[str, Words] = {
            "project": lambda: _("project"),
            "suggest": lambda: _("project as suggested"),
            "balanced": lambda: _("roll, balanced"),
            "paper": lambda: _("roll, by the paper"),
        }
        self._method = ChoiceField(lambda: _("Method"), methods, id="method")
        self._decay = NumberField(lambda: _("Mortality decay"), hint=lambda: _("such as 0.015"), id="decay")
        self._summary = TableView(self._invitation)
        self._rows, self._charts = TableView(), {name: CurveView() for name in _CURVES}
        self._verdict = Prose(id="verdict")
        self._result: Table | None = None
        self._view = _VIEWS[0]

    def heading(self) -> str:
        return _("Test on the past")

    def help_text(self) -> str:
        return _(
            "A backtest builds a base for a past year with nothing later in sight, projects it or rolls it "
            "on each year's totals, and compares the outcome with what was observed. It changes nothing.\n"
            "# Errors\n"
            "Total: projected less observed, in per cent of the observed population.\n"
            "By age: the absolute errors of five-year groups by sex, summed, in per cent of the "
            "population.\n"
            "The summary gives the median absolute error over the lowest regions and the starting years.\n"
            "# Yardsticks\n"
            "linear continues the trend of up to ten earlier years. H-P, Hamilton and Perry's method, "
            "repeats each cohort's change over the five or ten years before. "
            "Each is empty where those years are "
            "not stored."
        )

    def body(self) -> ComposeResult:
        self._known = overview(self.database).population_years
        if not self._known:
            yield EmptyState(no_base)
            return
        first = max(self._known[0], self._known[-1] - 10)
        start = max(year for year in self._known if year <= first)
        self._starts.text, self._years.text = str(start), str(self._known[-1] - start or 10)
        self._base = BaseFields(options_of(self.database, None))
        self._forms = (Form(self._starts, self._years, self._method, self._decay), Form(*self._base.all))
        yield Panel(lambda: _("What to test"), HorizontalGroup(*self._forms), id="form")
        yield self._verdict
        yield Panel(lambda: _("Median error in per cent, by years on"), self._summary, id="summary")
        with Horizontal(id="curves"):
            yield Panel(lambda: _("Error in the total"), self._charts["total"])
            yield Panel(lambda: _("Error by age"), self._charts["age"])
        yield Panel(lambda: _("By region"), self._rows, id="rows")

    def _invitation(self) -> str:
        if len(self._known) > 1:
            return _("Choose a past year, and press Ctrl+R.")
        return _(
            "Only {year} has a population by age. Ctrl+R tests it against any later totals. "
            "For more, import an earlier census under 3 in the main menu.",
            year=self._known[0],
        )

    def on_mount(self) -> None:
        self.add_class("-summary")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("view", "export"):
            return self._result is not None
        return bool(self._known) if action == "run" else super().check_action(action, parameters)

    def _check_starts(self, text: str) -> None:
        if lacking := [year for year in parse_years(text) if year not in self._known]:
            raise PpsError(
                _(
                    "There is no population by sex and age for {year}. Years with one: {years}.",
                    year=lacking[0],
                    years=listed(self._known[::-1], 12),
                )
            )

    def on_field_changed(self) -> None:
        self._decay.disabled = self._method.value in ("balanced", "paper")
        if self._result:
            self._verdict.set_classes("warning")
            self._verdict.show(lambda: _("The form has changed since these results. Ctrl+R runs it."))

    def action_run(self) -> None:
        if not all(form.check() for form in self._forms):
            return
        decay = None if self._decay.disabled else self._decay.value
        options = BacktestOptions(
            "project" if self._method.value == "suggest" else self._method.value,
            self._base.value,
            {} if decay is None else {"mortality": {"decay": decay}},
            suggest=self._method.value == "suggest",
        )
        work = partial(
            analysis.backtest,
            self.database,
            parse_years(self._starts.value),
            whole(self._years) or 1,
            options,
        )
        run_task(self, lambda: _("Backtesting"), work, self._show)

    def _show(self, result: Table) -> None:
        self._result = result
        self._names = {region.code: region.name for region in region_list(self.database)}
        self._verdict.set_classes("")
        self._verdict.show(notes_text(result.notes))
        self.relabel()
        self.refresh_bindings()

    def relabel(self) -> None:
        if self._result is None:
            return
        rows = self._result.frame
        summary = analysis.backtest_summary(rows)
        errors = {str(name): 2 for name in (*summary, *rows) if str(name).endswith("_error")}
        self._summary.show(summary[list(_SUMMARY)], {key: _(text) for key, text in _SUMMARY.items()}, errors)
        named = rows.assign(region=[self._names.get(code, code) for code in rows.region])
        first = ["region", "from", "year", "total_error", "age_error"]
        show_table(self._rows, named[[*first, *named.columns.drop(first)]], observed=0, projected=0, **errors)
        for name, lines in _CURVES.items():
            curves = [Curve(_(label), summary.horizon, summary[column]) for column, label in lines.items()]
            self._charts[name].show(curves, "%", 0)

    def action_view(self) -> None:
        # A tall screen has the curves beside either table.
        views = _VIEWS[::2] if self.has_class("-tall") else _VIEWS
        following = views[(views.index(self._view) + 1) % len(views)] if self._view in views else views[-1]
        self.remove_class(f"-{self._view}").add_class(f"-{following}")
        self._view = following
        table = {"summary": self._summary, "rows": self._rows}.get(following)
        self.call_after_refresh((table or self._starts).focus)

    def action_export(self) -> None:
        if (result := self._result) is None:
            return
        tables = {"summary": Table(analysis.backtest_summary(result.frame), result.notes), "regions": result}

        def name(which: str) -> None:
            ask_to_export(self, file_name(self.heading(), spell(choices[which])), tables[which])

        choices: dict[str, Words] = {"summary": lambda: _("Summary"), "regions": lambda: _("By region")}
        self.app.ask(
            ChooseOne(lambda: _("Export"), choices, "regions" if self._view == "rows" else None), name
        )
