"""The curve that follows the form."""

from dataclasses import replace
from pathlib import Path

from textual.app import ComposeResult

from pps.display.curves import Curve
from pps.display.from_tables import curve_of
from pps.errors import Note, PpsError
from pps.i18n import _
from pps.tasks import base, indicators, scenarios
from pps.tasks.scenarios import Definition
from pps.ui.screens.common.headings import unit_of
from pps.ui.screens.common.notes import notes_text
from pps.ui.widgets.charts import CurveView
from pps.ui.widgets.labels import Panel, Prose
from pps.ui.work import Preview

Drawn = tuple[list[Curve], list[Note]]


class DraftCurve(Panel):
    """The draft's curve, after what was observed and beside that of the `saved` definition."""

    def __init__(self, path: Path, saved: Definition | None) -> None:
        super().__init__(lambda: _("Preview"))
        self.indicators = {one.name: one for one in indicators.everything(path)}
        self.indicator = self.indicators["total"]
        self.curves: list[Curve] = []
        self._path, self._saved, self._projector = path, saved, scenarios.Preview(path)
        self._beside: dict[tuple[str, str | None], list[Curve]] = {}
        self._preview = Preview(self, self._show, lambda error: self.refuse(str(error)), heavy=True)

    def compose(self) -> ComposeResult:
        yield CurveView()
        yield Prose(classes="warning")

    def follow(self, definition: Definition, region: str | None) -> None:
        name = self.indicator.name
        # With many regions the curve on screen is of earlier typing for some seconds.
        self.set_title(lambda: f"{_('Preview')} · {_('Running')}…")
        self._preview.request(lambda: self._project(definition, name, region))

    def refuse(self, reason: str) -> None:
        """A curve of other assumptions than those on screen would mislead, so none is left."""
        self._preview.cancel()
        self.curves = []
        self.set_title(lambda: _("Preview"))
        self.query_one(CurveView).clear(reason)
        self.query_one(Prose).show("")

    def _project(self, definition: Definition, name: str, region: str | None) -> Drawn:
        table = self._projector.indicators(definition, [name], region)
        curves = [curve_of(table.frame, name, _("as typed"))]
        if self._saved and definition != self._saved:
            curves += [
                replace(one, label=_("as saved")) for one in self._saved_curve(self._saved, name, region)
            ]
        if "base_year" not in definition:
            past = base.past_indicators(self._path, [name], region).frame
            curves += [curve_of(past, name)] if past[name].count() > 1 else []
        return curves, [note for note in table.notes if note.warning]

    def _saved_curve(self, saved: Definition, name: str, region: str | None) -> list[Curve]:
        if (name, region) not in self._beside:
            try:
                frame = self._projector.indicators(saved, [name], region).frame
                self._beside[name, region] = [Curve("", frame.year, frame[name])]
            except PpsError:
                # The user may be editing it because it no longer runs.
                self._beside[name, region] = []
        return self._beside[name, region]

    def _show(self, drawn: Drawn) -> None:
        self.curves, notes = drawn
        one = self.indicator
        self.set_title(lambda: f"{_('Preview')} · {indicators.label_of(one)}")
        unit = "" if one.unit == "persons" else unit_of(one)
        self.query_one(CurveView).show(self.curves, unit, one.axis_start, one.axis_step)
        self.query_one(Prose).show(notes_text(notes))
