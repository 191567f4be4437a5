"""What the headings and titles say of each column of numbers."""

import difflib
import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from pps.errors import AmbiguousError, Note, PpsError, warn
from pps.files.reading.formats.sheet import letter
from pps.files.reading.layout.context import Context
from pps.files.reading.layout.roles import VALUE
from pps.files.reading.layout.tables import Column, Table
from pps.files.reading.vocabulary.labels import Label, are_places, key_of, understand, year_cell
from pps.files.reading.vocabulary.measures import COUNT_UNITS, COUNTS, MEASURES, RATE_UNITS, WOMEN
from pps.files.reading.vocabulary.words import pattern, shown, terms
from pps.i18n import _
from pps.text import fold, listed

HOLDS = ("population", "deaths", "births", "net_migration", "mean_population", "death_rate", "fertility_rate")
_AS_RATE = {"deaths": "death_rate", "births": "birth_rate", "net_migration": "migration_rate"}
_DATED = re.compile(
    r"modified|release|updated|extracted|stand:|©|发布|更新|制表|导出|exported|generated|created|printed|tabelle|table:",
    re.I,
)


def settled(label: Label) -> Label:
    """Marks per cent and ratio columns by the word “ratio”, and makes deaths per 1000 a rate."""
    measures = label.events
    if set(label.units) & set(RATE_UNITS) and all(name in COUNTS for name in measures):
        if measures and measures[0] in _AS_RATE and "percent" not in label.units:
            return replace(label, measures=(_AS_RATE[measures[0]],))
        if measures or "percent" in label.units:
            return replace(label, words=(*label.words, "ratio"))
    if len(measures) > 1:
        return replace(label, rest=" ".join(measures))
    return label


def _is_ratio(title: str) -> bool:
    """As “population growth” is, but not “population and its growth”."""
    label = understand(title)
    several = re.search(pattern("and"), fold(title)) or set(label.units) & set(COUNT_UNITS)
    return "ratio" in settled(label).words and not several


def headings(table: Table) -> tuple[dict[int, Label], list[str]]:
    """Each column's label, and the texts that hold for the whole table."""
    columns, titles = table.having(VALUE), list(table.titles)
    shared = set()
    for level in range(len(table.stubs)):
        texts = {column.parts[level] for column in columns}
        if len(texts) == 1 and not understand(text := texts.pop()).known:
            shared.add(level)
            titles.append(text)
    for column in table.having("other"):
        if (
            len(texts_below := table.grid.distinct(table.cells(column))) == 1
            and not texts_below[0][0].isdigit()
        ):
            titles += texts_below
    found = {}
    for column in columns:
        parts = [part for level, part in enumerate(column.parts) if level not in shared]
        label = sum(map(_heading, parts), Label())
        if column.given:
            label = replace(label, rest="", words=(), measures=()) if not label.known else label
            given = understand(column.given)
            label = replace(
                label, measures=given.measures or label.measures, sexes=given.sexes or label.sexes
            )
            label = replace(
                label, words=given.words, age=given.age or label.age, years=given.years or label.years
            )
        elif "mother" in label.words and label.sex == "female" and label.events in ((), ("population",)):
            label = replace(label, measures=(WOMEN,), rest="" if label.known else label.rest)
        elif not any(column.parts) and len(columns) > 1:
            label = Label(rest=letter(column.index))
        # The old system's files call births BIRTH, which in a longer label is a place or a year of birth.
        found[column.index] = (
            Label(("births",)) if fold(column.heading) == "birth" and not column.given else settled(label)
        )
        if column.index - 1 in found and not column.given:
            found[column.index] = part_of(found[column.index - 1], found[column.index], column.heading)
    return found, titles


def part_of(before: Label, label: Label, text: str) -> Label:
    """In “births, of which male” the males are births. Indentation says the same of a row."""
    marked = text[:1].isspace() or re.match(pattern("of_which"), fold(text))
    if marked and label.sex and not label.measures and before.events[:1] and before.events[0] in COUNTS:
        return replace(label, measures=before.events[:1])
    return label


def _heading(text: str) -> Label:
    label = understand(text)
    if (
        label.rest
        and not (label.measures or label.sexes)
        and len(label.rest) < 16
        and (year := year_cell(text))
    ):
        dated = re.search(r"jan|dec|jul|^[mq]\d|^[pre]$|^\d+$|^(?:平成|令和|昭和|民國)", label.rest)
        return Label(years=(year,)) if dated else label
    return label


def usable(table: Table, found: dict[int, Label], context: Context) -> list[Column]:
    """The columns to read. Where some are understood, the others are skipped."""
    columns = table.having(VALUE)
    plain = [column for column in columns if "ratio" not in found[column.index].words]
    plain = [
        column
        for column in plain
        if not (
            found[column.index].rest
            and re.search(r"(?:code|\bid|[a-z]ID)$", column.heading.replace("Code", "code"))
        )
    ]
    clean = [column for column in plain if not found[column.index].rest]
    placed = not table.having("region", "code") and are_places(
        [found[column.index].rest for column in plain if column not in clean]
    )
    used = plain if placed else clean or plain
    read = {name for column in used for name in found[column.index].measures}
    skipped = [column for column in columns if column not in used]
    skipped = [column for column in skipped if table.grid.filled[table.rows, column.index].any()]
    if skipped:
        names = listed([column.heading for column in skipped])
        context.notes.append(Note(_("Columns skipped ({count}): {names}.", count=len(skipped), names=names)))
    _check_unheaded(table, skipped, context)
    whole = {found[one.index].sex for one in used if found[one.index].events in ((), ("population",))}
    complete = whole & {None, "both"} or whole >= {"male", "female"}
    known = terms("measure") | terms("sex") | {"total": "population", "year": "year", "age": "age"}
    for column in skipped:
        close = difflib.get_close_matches(fold(column.heading), list(known), 1, 0.75)
        meant = [known[close[0]]] if close else list(found[column.index].events)
        lacking = meant and meant[0] not in read and (close or meant[0] != "population")
        lacking = lacking or (meant == ["population"] and not complete and not table.having("measure"))
        if lacking and column in plain:
            text = _(
                "The column “{name}” was skipped. If it is {meaning}, say --column {letter}={meaning}.",
                name=column.heading,
                meaning=meant[0],
                letter=letter(column.index),
            )
            context.notes.append(warn(text))
    return used


def _check_unheaded(table: Table, skipped: list[Column], context: Context) -> None:
    """A comma inside a number pushes the rest of its row past the headings."""
    grid = table.grid
    for column in skipped:
        rows = table.rows[grid.numeric[table.rows, column.index]]
        if any(column.parts) or not len(rows):
            continue
        text = _(
            "{place}: this number has no heading. If a comma split a number of the row, remove the comma; "
            "else give the column a heading.",
            place=grid.place(rows[0], column.index),
        )
        heads = grid.sheet.rows[: grid.lines[table.rows[0]] - 1]
        if table.tidy and grid.sheet.separator == "," and column.index >= max(map(len, heads), default=0):
            raise PpsError(text)
        context.notes.append(warn(text))


def inherit_measures(table: Table, found: dict[int, Label], used: list[Column], values: np.ndarray) -> None:
    """In “deaths, male, female” the two sexes are deaths, if they add up to them."""
    for index in range(len(used) - 2):
        whole, *parts = (found[column.index] for column in used[index : index + 3])
        if whole.measures and {part.sex for part in parts if not part.measures} == {"male", "female"}:
            sums = np.nansum(values[:, index : index + 3], axis=0)
            if abs(sums[1] + sums[2] - sums[0]) <= 0.01 * abs(sums[0]):
                for column, part in zip(used[index + 1 : index + 3], parts, strict=True):
                    found[column.index] = replace(
                        part, measures=whole.measures, units=part.units or whole.units
                    )


class Surroundings:
    """What the sheet's name, the titles and the file's name say, in that order of trust."""

    def __init__(self, table: Table, titles: list[str], context: Context) -> None:
        self.table, self.context = table, context
        self.sheet = re.sub(r"\.[a-z]{2,4}\b", "", table.grid.sheet.name)
        self.titles = [title.split("\t")[0] for title in titles if title]
        self.file = PurePath(context.source).stem
        self.texts = [self.sheet, *self.titles, self.file]

    def measure(self, sure: bool) -> str:
        """What unlabelled numbers are. `sure` says that the table's shape shows a population."""
        if self.context.options.holds:
            return self.context.options.holds
        if self.table.having("origin", "destination"):
            return "movers"
        if sure:
            return "population"
        keys = [column.heading for column in self.table.having("age")]
        mothers = any("mother" in understand(text).words for text in [*keys, *self.titles])
        for texts in ([self.sheet], self.titles, [self.file]):
            label = sum(map(understand, texts), Label())
            events = [name for name in label.events if name in MEASURES and name != "weight"]
            if len(events) > 1:
                message = _(
                    "{file}: what the numbers are is not clear. Say it with --holds.",
                    file=self.table.grid.source,
                )
                raise AmbiguousError(message, "holds", HOLDS)
            naming = [text for text in texts if understand(text).measures]
            if events and events[0] in COUNTS and all(map(_is_ratio, naming)):
                message = _(
                    "{file}: “{text}” is a rate or a share, which pps does not store. If the numbers are "
                    "something else, say what with --holds.",
                    file=self.table.grid.source,
                    text=naming[0][:60],
                )
                raise AmbiguousError(message, "holds", HOLDS)
            if events and not (mothers and events == ["population"]):
                self._note(
                    "--holds",
                    events[0],
                    next(text for text in texts if events[0] in understand(text).measures),
                )
                return events[0]
        if mothers:
            self._note("--holds", "births", " ".join(keys))
            return "births"
        text = _("Nothing says what the numbers are. They were taken as population; if not, say --holds.")
        self.context.notes.append(warn(text))
        self.context.unlabelled = True
        return "population"

    def check_population(self) -> None:
        """Under a title of deaths, a heading such as 人口数 may count the dead."""
        named = sum(map(understand, self.texts[:-1]), Label()).measures
        if named in (("deaths",), ("births",)):
            message = _(
                "The title names {measure}, and the headings population. Say which with --holds.",
                measure=shown(named[0]),
            )
            raise AmbiguousError(f"{self.table.grid.source}: {message}", "holds", (named[0], "population"))

    def _note(self, option: str, value: object, text: str) -> None:
        note = _(
            "Taken from “{text}”: {value} ({option}).", text=text[:60], value=shown(str(value)), option=option
        )
        self.context.notes.append(Note(note))

    def sex(self) -> str:
        for text in self.texts:
            label = understand(text)
            # A lone letter in a file's name or a title is no sex, though it may name a sheet.
            whole_name = text == self.sheet and not label.rest
            lone = not whole_name and not understand(re.sub(r"(?<![a-z])[mf](?![a-z])", "", fold(text))).sexes
            if label.sex and not lone:
                if label.sex != "both":
                    self._note(shown("sex"), label.sex, text)
                return label.sex
        return "both"

    def units(self) -> tuple[str, ...]:
        # 万 alone may begin a place's name.
        texts = (re.sub(r"(?<![(（:：])[万亿](?!人)|\bwan\b|\bmiles\b", "", text) for text in self.texts[:-1])
        return sum(map(understand, texts), Label()).units

    def year(self, several_sheets: bool) -> int:
        titles = [re.split(r"last modified", title, flags=re.I)[0] for title in self.titles]
        titles = [title for title in titles if not _DATED.search(title) and key_of(title) != "remark"]
        given = self.context.options.year
        if given and self.context.options.sheet:
            # A sheet may be named for the edition, a year after its figures.
            if (named := understand(self.sheet).years) and given not in named:
                text = _(
                    "The sheet “{name}” was taken as {year}, as --year says.", name=self.sheet, year=given
                )
                self.context.notes.append(warn(text))
            return given
        for text in [self.sheet] * several_sheets + ([] if given else [*titles, self.sheet, self.file]):
            years = understand(re.sub(r"(\d{4})[-–/.](\d{4})", r"\1 \2", text)).years
            if len(years) == 1 and years[0] <= 2150:
                self._note("--year", years[0], text)
                return years[0]
        return given or 0
