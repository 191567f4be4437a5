"""The tables of results, and the ranking of regions."""

import pandas as pd
from textual.app import ComposeResult

from pps.errors import Note
from pps.i18n import N_, _
from pps.tasks import results
from pps.tasks.common import Table, for_people
from pps.ui.screens.common.headings import headings, unit_of
from pps.ui.screens.results.charts import no_results
from pps.ui.screens.results.view import Choice, Shown, Source, View
from pps.ui.widgets.charts import BarsView
from pps.ui.widgets.table import TableView


class Tabular(View[Table]):
    def compose(self) -> ComposeResult:
        yield TableView()

    def show(self, data: Table, source: Source, choice: Choice) -> Shown:
        return self.fill(results.side_by_side(data).frame, data.notes, source, choice)

    def fill(
        self, frame: pd.DataFrame, notes: list[Note], source: Source, choice: Choice, hide: str = ""
    ) -> Shown:
        """The region, and whatever else the line above the table names, is left to the export."""
        visible = for_people(frame.drop(columns=["region", hide], errors="ignore"))
        self.query_one(TableView).show(visible, headings(visible.columns, source.indicators))
        if not choice.others or "others" not in self.CHOICES:
            frame = frame.assign(scenario=choice.scenario)[["scenario", *frame.columns]]
        return Shown(Table(frame, notes), notes)


def _missing(source: Source, choice: Choice) -> list[Note]:
    return [
        no_results(one, choice.year) for one in choice.others if choice.year not in source.runs[one].years
    ]


def _total_first(frame: pd.DataFrame) -> pd.DataFrame:
    """As in a yearbook, and so that compared totals are in view on a narrow screen."""
    first = [name for name in frame.columns if name.split(" · ")[0] in ("region", "year", "age", "total")]
    return frame[[*first, *frame.columns.drop(first)]]


class Groups(Tabular):
    TITLE = N_("Groups")
    CHOICES = ("others", "year", "all_years")
    READS = ("others",)

    def read(self, source: Source, choice: Choice) -> Table:
        return results.groups(source.path, choice.scenarios, choice.region, labelled=True)

    def show(self, data: Table, source: Source, choice: Choice) -> Shown:
        frame = data.frame if choice.all_years else data.frame[data.frame.year == choice.year]
        frame = results.side_by_side(Table(frame)).frame
        if choice.all_years:
            return self.fill(frame, data.notes, source, choice)
        frame = _total_first(frame)
        return self.fill(frame, data.notes + _missing(source, choice), source, choice, hide="year")


def _of_sex(frame: pd.DataFrame, sex: str) -> pd.DataFrame:
    rows = frame[frame.sex == sex].drop(columns="sex")
    return rows.rename(columns=lambda name: name.replace("population", sex))


class Ages(Tabular):
    TITLE = N_("Ages")
    CHOICES = ("others", "year")
    READS = ("others",)

    def read(self, source: Source, choice: Choice) -> Table:
        table = results.ages(source.path, choice.scenarios, choice.region, bands=True)
        keys = [key for key in ("scenario", "region", "year", "age") if key in table.frame]
        male, female = (_of_sex(table.frame.set_index(keys), sex) for sex in ("male", "female"))
        frame = pd.concat([male.male, female.female], axis=1).assign(total=male.male + female.female)
        return Table(
            pd.concat([frame, male.iloc[:, 1:], female.iloc[:, 1:]], axis=1).reset_index(), table.notes
        )

    def show(self, data: Table, source: Source, choice: Choice) -> Shown:
        frame = _total_first(results.side_by_side(Table(data.frame[data.frame.year == choice.year])).frame)
        open_ages = {source.runs[name].ages - 1 for name in choice.scenarios}
        notes = [Note(_("The last age is open: {age} and over.", age=age)) for age in sorted(open_ages)]
        return self.fill(frame, data.notes + _missing(source, choice) + notes, source, choice, hide="year")


class Indicators(Tabular):
    TITLE = N_("Indicators")
    CHOICES = READS = ("others", "columns")

    def read(self, source: Source, choice: Choice) -> Table:
        table = results.indicators(source.path, choice.scenarios, choice.columns, choice.region)
        # The indicators themselves first, ahead of their bands.
        keys = [key for key in ("scenario", "region", "year", *choice.columns) if key in table.frame]
        return Table(table.frame[[*keys, *table.frame.columns.drop(keys)]], table.notes)


class Totals(Tabular):
    TITLE = N_("Totals")
    CHOICES = READS = ("others",)

    def read(self, source: Source, choice: Choice) -> Table:
        return results.totals(source.path, choice.scenarios, choice.region)


class Ranking(Tabular):
    TITLE = N_("Ranking")
    CHOICES = READS = ("year", "indicator", "leaves")

    codes: tuple[str, ...] = ()

    def compose(self) -> ComposeResult:
        yield TableView()
        yield BarsView()

    def read(self, source: Source, choice: Choice) -> Table:
        wanted = [choice.indicator]
        return results.ranking(
            source.path, choice.scenario, wanted, choice.region, choice.year, choice.leaves
        )

    def show(self, data: Table, source: Source, choice: Choice) -> Shown:
        frame, column = data.frame, choice.indicator
        self.codes = tuple(frame.region)
        self.set_class(len(frame) > 8, "-long")
        self.query_one(BarsView).show(
            list(frame.name), list(frame[column]), unit_of(source.indicators[column])
        )
        return self.fill(frame, data.notes, source, choice, hide="year")
