"""A report on one or more scenarios, as a page fit to print."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from pps.errors import Note, Progress, no_progress
from pps.files.figures import Chart, Curves, scaled_unit, with_unit
from pps.files.report import Grid, Part, Report
from pps.files.saving import check_free, saving
from pps.i18n import _, language
from pps.numerals import decimals_for, format_number, format_short
from pps.store import regions
from pps.store.database import reading
from pps.store.results import Run
from pps.tasks.common.file_kinds import PAGES, kind_of
from pps.tasks.common.labels import value_text
from pps.tasks.indicators.catalogue import Catalogue, label_of
from pps.tasks.results import charts, description, stored_runs, tables
from pps.version import __version__

ACROSS = 7
"""The columns of figures that fit a page."""
RANKED = 50
_COMPONENTS = ("total", "male", "female", "births", "deaths", "net_migration")


@dataclass(frozen=True)
class _Column:
    """How an indicator is shown in a table."""

    heading: str
    text: Callable[[float], str]


def write_report(
    path: Path,
    names: Sequence[str],
    file: Path,
    region: str | None = None,
    indicators: Sequence[str] = (),
    overwrite: bool = False,
    progress: Progress = no_progress,
) -> list[Note]:
    """Returns the warnings that the page carries."""
    # Matplotlib takes most of a second to import.
    from pps.files.report_page import render

    kind_of(file, PAGES)
    check_free(file, overwrite)
    writer = _Writer(path, list(dict.fromkeys(names)), region, indicators)
    progress(0.3)
    report = writer.report()
    progress(0.5)
    page = render(report)
    progress(1)
    with saving(file, overwrite) as draft:
        draft.write_bytes(page.encode())
    return writer.warnings + writer.doubts


def _years(run: Run) -> list[int]:
    """The first, the last, and round ones between them."""
    step = next(step for step in (1, 5, 10, 25, 50) if len(run.years) <= 20 * step)
    return [year for year in run.years if year % step == 0 or year in (run.base_year, run.to_year)]


def _people(count: float) -> str:
    return (
        format_short(count) if abs(count) >= 1e5 and language() == "zh" else format_number(count, 0)
    ) or "–"


class _Writer:
    def __init__(self, path: Path, names: list[str], region: str | None, indicators: Sequence[str]) -> None:
        self.path, self.names, self.place = path, names, charts.place_of(path, names, region)
        with reading(path) as db:
            self.runs, self.catalogue = [stored_runs.run_of(db, name) for name in names], Catalogue.of(db)
            self.doubts = stored_runs.doubts_of(db, self.runs)
            self.divided = [
                run
                for run in self.runs
                if any(one.parent == self.place.code for one in regions.of_base(db, run.base))
            ]
        self.named = list(dict.fromkeys(self.catalogue.find(name).name for name in indicators))
        self.wanted = list(dict.fromkeys(["total", *(self.named or description.usual_indicators(self.runs))]))
        every = list(dict.fromkeys([*self.wanted, *_COMPONENTS, "adjustment"]))
        self.figures = {
            name: tables.indicators(path, [name], every, self.place.code).frame.set_index("year")
            for name in names
        }
        self.warnings = [note for run in self.runs for note in stored_runs.staleness(run)]

    def report(self) -> Report:
        total, *others = charts.curves(self.path, self.names, self.wanted, self.place.code)
        words = [description.run_section(self.path, run) for run in self.runs]
        parts = [
            Part(_("Key figures"), tables=self._key_figures(total), lead=self._marked(total)),
            Part(_("Warnings"), words=description.doubt_sections(self.doubts)),
            Part(_("Assumptions"), _("What is not listed stays as in the base year."), words),
            Part(_("The base"), words=description.base_sections(self.path, self.runs, self.place.code)),
            Part(_("Sex and age"), charts=self._pyramids()),
            Part(_("Main indicators"), charts=[self._marked(chart) for chart in others]),
            Part(_("Tables"), tables=[grid for run in self.runs for grid in self._tables(run)]),
            Part(
                _("Uncertainty"),
                _("Of the random draws, 80% lie within the 80% band and 95% within the 95% band."),
                tables=[self._bands(run, name) for run in self.runs if run.draws for name in self.wanted],
            ),
            Part(_("Regions"), tables=[self._ranking(run) for run in self.divided]),
        ]
        first, last = min(run.base_year for run in self.runs), max(run.to_year for run in self.runs)
        return Report(
            charts.titled(_("Population projection, {first}–{last}", first=first, last=last), self.place),
            _("Scenarios: {names}", names=description.commas(self.names)),
            _(
                "Made with pps {version} on {day}. Populations and ages are those of 31 December. "
                "A projection shows what follows from its assumptions.",
                version=__version__,
                day=date.today(),
            ),
            [note.text for note in self.warnings],
            [part for part in parts if part.words or part.charts or part.tables],
        )

    def _marked(self, chart: Chart) -> Chart:
        """The page's title names the region, and its head gives the reason for a warning."""
        title = chart.title.removeprefix(f"{self.place.name} · ")
        stale = [
            self._scenario(run)
            for run in self.runs
            if any(note.text in chart.warnings for note in stored_runs.staleness(run))
        ]
        return replace(chart, title=title, warnings=stale)

    def _scenario(self, run: Run) -> str:
        return with_unit(run.scenario, _("out of date") if run.out_of_date else "")

    def _column(self, name: str, values: pd.Series | None = None) -> _Column:
        """In one unit for all the values, by default the indicator's in every scenario."""
        one = self.catalogue.find(name)
        if values is None:
            values = pd.concat([frame[name] for frame in self.figures.values()])
        finite = values[np.isfinite(values)]
        largest, unit = float(finite.abs().max()) if len(finite) else 0.0, value_text("unit", one.unit)
        divisor, decimals = 1.0, 0 if one.unit == "persons" else decimals_for(finite)
        if largest >= 1e5 and language() == "zh":
            # Statistical tables in Chinese stay in 万, however large.
            divisor, unit = scaled_unit(min(largest, 1e7), unit)
            decimals = 2 if largest < 1e8 else 0

        def text(value: float) -> str:
            shown = format_number(value / divisor, decimals) or "–"
            return shown.replace(",", "") if one.unit == "year" else shown

        return _Column(with_unit(label_of(one), unit), text)

    def _key_figures(self, total: Curves) -> list[Grid]:
        """Each indicator down; the base year and each scenario's last year across."""
        ends = [(run, run.to_year, f"{self._scenario(run)} · {run.to_year}") for run in self.runs]
        starts = {run.base: run for run in reversed(self.runs)}.values()
        shown = [
            (run, run.base_year, _("Base {year}", year=run.base_year)) for run in reversed(starts)
        ] + ends
        rows = []
        for name in self.wanted:
            one = self.catalogue.find(name)
            column = _Column(label_of(one), _people) if one.unit == "persons" else self._column(name)
            cells = [self.figures[run.scenario].loc[[year]].iloc[0] for run, year, _heading in shown]
            rows.append([column.heading, *(column.text(cell[name]) for cell in cells)])
            if name != "total":
                continue
            more = [self._of_total(run, total) for run in self.runs]
            for subject in (_("{percent}% band", percent=80), _("Change from the base year"), _("Peak")):
                if any(subject in one for one in more):
                    rows.append([subject, *[""] * len(starts), *(one.get(subject, "–") for one in more)])
        headings = ["", *(heading for _run, _year, heading in shown)]
        return [
            Grid("", headings[:1] + headings[at : at + 5], [row[:1] + row[at : at + 5] for row in rows])
            for at in range(1, len(headings), 5)
        ]

    def _of_total(self, run: Run, chart: Curves) -> dict[str, str]:
        figures = self.figures[run.scenario]
        first, last = figures.iloc[0], figures.iloc[-1]
        said = {
            _("Change from the base year"): f"{last.total / first.total - 1:+.1%}" if first.total else "–"
        }
        if run.draws:
            said[_("{percent}% band", percent=80)] = f"{_people(last.total_lo80)}–{_people(last.total_hi80)}"
        own = next(line for line in chart.lines if line.label == run.scenario and not line.observed)
        joined = replace(chart, lines=[line for line in chart.lines if line.observed or line is own])
        for line in joined.lines:
            if (peak := joined.peak(line)) is not None:
                said[_("Peak")] = with_unit(_people(line.values[peak]), str(int(line.years[peak])))
        return said

    def _pyramids(self) -> list[Chart]:
        first = self.runs[0]
        start = charts.pyramid(self.path, [(first.scenario, first.base_year)], self.place.code)
        title = _("Base {year}", year=first.base_year)
        layer = replace(start.layers[0], label=str(first.base_year), bands=None)
        drawn = [replace(start, title=title, layers=[layer])]
        for run in self.runs:
            years = (run.to_year, run.base_year)
            chart = charts.pyramid(self.path, [(run.scenario, year) for year in years], self.place.code)
            layers = [replace(one, label=str(year)) for one, year in zip(chart.layers, years, strict=True)]
            drawn.append(replace(chart, title=f"{run.scenario} {run.to_year}", layers=layers))
        return [self._marked(chart) for chart in drawn]

    def _tables(self, run: Run) -> list[Grid]:
        figures = self.figures[run.scenario]
        adjusted = ["adjustment"] if (figures.adjustment.abs() > 0.5).any() else []
        others = [name for name in self.wanted if name not in _COMPONENTS]
        tables = [(_("Population and its components"), [*_COMPONENTS, *adjusted])]
        tables += [(_("Main indicators"), others[at : at + ACROSS]) for at in range(0, len(others), ACROSS)]
        grids = []
        for subject, names in tables:
            columns = {name: self._column(name) for name in names}
            rows = [
                [str(year), *(column.text(figures[name][year]) for name, column in columns.items())]
                for year in _years(run)
            ]
            headings = [_("Year"), *(column.heading for column in columns.values())]
            grids.append(Grid(f"{self._scenario(run)} · {subject}", headings, rows))
        return grids

    def _bands(self, run: Run, name: str) -> Grid:
        figures, column = self.figures[run.scenario], self._column(name)
        headings = {
            "": _("Projected"),
            "_lo95": _("95% low"),
            "_lo80": _("80% low"),
            "_median": _("median"),
            "_hi80": _("80% high"),
            "_hi95": _("95% high"),
        }
        years = _years(run)[1:]
        rows = [
            [str(year), *(column.text(figures[name + band][year]) for band in headings)]
            for year in years[:: -math.ceil(len(years) / 8)][::-1]
        ]
        return Grid(f"{self._scenario(run)} · {column.heading}", [_("Year"), *headings.values()], rows)

    def _ranking(self, run: Run) -> Grid:
        """On the first indicator that the user named, or else on the population."""
        wanted = list(dict.fromkeys([*self.named[:1], *self.wanted]))[: ACROSS - 1]
        table = tables.ranking(self.path, run.scenario, wanted, self.place.code).frame
        columns = {name: self._column(name, table[name]) for name in wanted}
        rows = [
            [
                "–" if pd.isna(row["rank"]) else str(row["rank"]),
                row["name"],
                *(column.text(row[name]) for name, column in columns.items()),
            ]
            for row in table.head(RANKED).to_dict("records")
        ]
        by = label_of(self.catalogue.find(wanted[0]))
        caption = _("Regions ranked by “{indicator}” in {year}", indicator=by, year=run.to_year)
        more = _("The first {shown} of {count} regions.", shown=RANKED, count=len(table))
        headings = [_("Rank"), _("Region"), *(column.heading for column in columns.values())]
        return Grid(f"{self._scenario(run)} · {caption}", headings, rows, 2, more * (len(table) > RANKED))
