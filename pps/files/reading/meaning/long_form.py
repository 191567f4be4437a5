"""A table's cells as facts, each with its region, year, sex, age and measure."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from pps.errors import Note, PpsError, warn
from pps.files.reading.layout import columns
from pps.files.reading.layout.context import Context
from pps.files.reading.layout.grid import Array
from pps.files.reading.layout.numbers import read_numbers
from pps.files.reading.layout.roles import VALUE
from pps.files.reading.layout.rows import NONE, Rows, read_keys
from pps.files.reading.layout.tables import Column, Table, no_table
from pps.files.reading.layout.units import in_persons
from pps.files.reading.meaning import region_columns
from pps.files.reading.meaning.categories import settle_categories
from pps.files.reading.vocabulary.labels import AGELESS, TOTAL, Label, understand
from pps.files.reading.vocabulary.measures import BOTH, NUMBER_OF, SEXES, numbers_of
from pps.files.reading.vocabulary.words import cell_kind, pattern, shown
from pps.i18n import _
from pps.text import fold, listed

_FEW_ROWS = 2000
_FOOTNOTES = 10


def melt(table: Table, context: Context, several_sheets: bool) -> pd.DataFrame:
    grid = table.grid
    region_columns.find_matrix(table)
    found, titles = columns.headings(table)
    moves = bool(table.having("origin", "destination"))
    keyed = table.having("age", "year", "region", "code", "measure", "sex") or moves
    if not len(table.rows) or not (keyed or any(label.age or label.known for label in found.values())):
        raise no_table(grid.source)
    rows = read_keys(table, context)
    matrix = len(table.having("origin", "destination")) == 1
    used = table.having(VALUE) if matrix else columns.usable(table, found, context)
    if matrix:
        found = dict.fromkeys(found, Label(("movers",)))
    kinds, kind_of = _row_labels(table, rows, context)
    kept = np.flatnonzero(rows.keep)
    if not used or not len(kept):
        raise no_table(grid.source)
    indices = [column.index for column in used]
    values, own_unit = read_numbers(grid, table.rows[kept], indices, context.options.decimal, context.notes)
    if np.isnan(values).all():
        raise no_table(grid.source)
    columns.inherit_measures(table, found, used, values)
    around = columns.Surroundings(table, titles, context)
    # One label for each kind of row and each column.
    cross = [kind + found[column.index] for kind in kinds for column in used]
    cross = _with_measures(table, cross, around, context, has_sex=bool((rows.sex != NONE).any()))
    at, across = np.repeat(kept, len(used)), np.tile(np.arange(len(used)), len(kept))
    label = kind_of[at] * len(used) + across
    facts = _keys(table, rows, cross, label, at, around, several_sheets)
    facts["value"], facts["step"] = in_persons(
        values.ravel(), own_unit.ravel(), cross, label, around, context
    )
    context.year_columns |= {len(context.grids): column.index for column in table.having("year")}
    context.grids.append(grid)
    facts = facts.assign(
        table=len(context.grids) - 1,
        row=table.rows[at],
        column=np.array(indices)[across],
        tidy=table.tidy,
        at=at,
        across=across,
    )
    _report(table, used, facts, context)
    _doubt(table, cross, around, facts, context)
    rests = [
        " ".join(part for part in column.parts if understand(part).rest) if found[column.index].rest else ""
        for column in used
    ]
    facts, rests = region_columns.place(table, rows, used, rests, facts, context)
    return settle_categories(table, rows, used, rests, facts, context).drop(columns=["at", "across"])


def _row_labels(table: Table, rows: Rows, context: Context) -> tuple[list[Label], Array]:
    """Labels of rows that name a measure or a unit. Rows not understood are skipped if others are."""
    kinds, kind_of = [Label()], np.zeros(len(table.rows), int)
    sources = [rows.cells[column.index] for column in table.having("measure")]
    if any(understand(text).measures for text in table.grid.distinct(rows.section)):
        sources.append(rows.section)
        rows.section = np.zeros_like(rows.section)
    for cells in sources:
        codes, distinct = pd.factorize(cells)
        texts = table.grid.texts[distinct]
        found = [columns.settled(understand(re.sub(r"^\w+:", "", text))) for text in texts]
        if any(label.sex and not label.measures for label in found) and len(cells) < _FEW_ROWS:
            codes, found = np.arange(len(cells)), [found[code] for code in codes]
            for row in range(1, len(cells)):
                found[row] = columns.part_of(found[row - 1], found[row], table.grid.raw[cells[row]])
        plain = np.array(["ratio" not in label.words for label in found])
        clean = plain & np.array([not label.rest for label in found])
        good = clean if clean[codes[rows.keep]].any() else plain
        if skipped := table.grid.distinct(cells[rows.keep & ~good[codes]]):
            context.notes.append(Note(_("Rows skipped: {names}.", names=listed(skipped))))
        rows.keep &= good[codes]
        kind_of, pairs = pd.factorize(kind_of * len(found) + codes)
        kinds = [kinds[pair // len(found)] + found[pair % len(found)] for pair in pairs]
    return kinds, kind_of


def _with_measures(
    table: Table, cross: list[Label], around: columns.Surroundings, context: Context, has_sex: bool
) -> list[Label]:
    aged = bool(table.having("age")) or any(label.age for label in cross)
    named = {name for label in cross for name in label.measures}
    holds = context.options.holds
    if holds and named == {"population"} != {holds} and not table.tidy:
        cross, named = [replace(label, measures=()) for label in cross], set()
    if not holds and named == {"population"} and not table.tidy:
        around.check_population()
    if not all(label.measures for label in cross):
        titled = any(understand(text).events not in ((), ("population",)) for text in around.texts[:-1])
        sure = "population" in named or (not aged and (bool(named) or (table.tidy and not titled)))
        default = (around.measure(sure),)
        cross = [
            label if label.measures else columns.settled(replace(label, measures=default)) for label in cross
        ]
    people = {label.sex for label in cross if label.events == ("population",)}
    shares = any(label.measures == ("female_share",) for label in cross)
    if (
        table.having("age")
        and not has_sex
        and None in people
        and ("male" in people or shares)
        and "female" not in people
    ):
        context.paper_layout = True
    if any(label.events[0] == "movers" for label in cross) != bool(table.having("origin", "destination")):
        if not table.having("origin", "destination"):
            raise PpsError(
                _("{file}: moves need the columns origin, destination and movers.", file=table.grid.source)
            )
        cross = [replace(label, measures=("movers",)) for label in cross]
    return cross


def _keys(
    table: Table,
    rows: Rows,
    cross: list[Label],
    label: Array,
    at: Array,
    around: columns.Surroundings,
    several_sheets: bool,
) -> pd.DataFrame:
    def either(of_labels: list[int], of_rows: Array) -> Array:
        first = np.array(of_labels)[label]
        return np.where(first == NONE, of_rows[at], first)

    sex = either([SEXES.index(one.sex) if one.sex else NONE for one in cross], rows.sex)
    if (sex == NONE).all() and not around.context.paper_layout:
        sex[:] = SEXES.index(around.sex())
    year = either([one.years[0] if len(one.years) == 1 else NONE for one in cross], rows.year)
    if len({one.years for one in cross}) == 1:
        year = np.where(rows.year[at] == NONE, year, rows.year[at])
    if (year == NONE).any():
        year[year == NONE] = around.year(several_sheets)
    age, age_to = (
        either([one.age[end] if one.age else NONE for one in cross], rows.age[:, end]) for end in (0, 1)
    )
    lacking = age == NONE
    age[lacking] = age_to[lacking] = (AGELESS if lacking.all() else TOTAL)[0]
    measure = np.array([NUMBER_OF[one.events[0]] for one in cross])[label]
    sex[sex == NONE] = BOTH
    return pd.DataFrame(
        {"year": year, "measure": measure, "sex": sex, "age": age, "age_to": age_to}, dtype=np.int16
    )


def _report(table: Table, used: list[Column], facts: pd.DataFrame, context: Context) -> None:
    keys = table.having("region", "code", "name", "parent", "origin", "destination", "year", "sex", "age")
    keys = keys or table.having("measure")
    present = set(pd.unique(facts.measure[facts.value.notna()]))
    text = _(
        "{file}: read {measures} from {columns}; rows by {keys}.",
        file=table.grid.source,
        measures=listed([shown(name) for name, number in NUMBER_OF.items() if number in present], 20),
        columns=listed([column.heading for column in used]),
        keys=listed(
            [
                one.heading if one.heading == shown(one.role) else f"{one.heading} ({shown(one.role)})"
                for one in keys
            ],
            9,
        )
        or "–",
    )
    context.notes.append(Note(text))


def _doubt(
    table: Table, cross: list[Label], around: columns.Surroundings, facts: pd.DataFrame, context: Context
) -> None:
    """Warns of numbers that may not be the whole population in persons."""
    if len(rests := {label.rest for label in cross}) == 1 and (rest := rests.pop()):
        context.notes.append(
            warn(_("“{text}” in the labels was not understood. Check what the numbers are.", text=rest))
        )
    _coverage(table, cross, around, facts, context)
    if table.tidy and not around.titles:
        return
    for title in around.titles:
        for name in re.findall(r"\((\w+)\)", fold(title)):
            if cell_kind(name) == "part":
                context.notes.append(warn(_("The table covers only “{name}”.", name=name)))
    people = facts[facts.measure == NUMBER_OF["population"]]
    if len(people) and not context.options.unit and np.isclose(people.step.median(), 0.001):
        context.notes.append(
            warn(_("The counts have three decimals. If they are thousands, say --unit thousands."))
        )


def _coverage(
    table: Table, cross: list[Label], around: columns.Surroundings, facts: pd.DataFrame, context: Context
) -> None:
    """What the table's own words say: that it is a life table, a sample's, or a month's."""
    grid, headings = table.grid, [column.heading for column in table.having(VALUE)]
    if context.options.ages != "year-end":
        context.life_table |= bool(re.search(pattern("life_table"), fold(" ".join(around.titles + headings))))
    texts = list(around.titles)
    if any("sample" in label.words for label in cross):
        texts += headings + [
            text for one in table.having("measure") for text in grid.distinct(table.cells(one))
        ]
    # A footnote may only tell of a sample that the figures were estimated from.
    below = grid.distinct(grid.cells[table.rows[-1] :][-_FOOTNOTES:].ravel())
    texts += [text for text in below if re.search(pattern("own_sample"), fold(text))]
    sampled = [text for text in texts if "sample" in understand(text).words]
    if sampled and facts.measure.isin(numbers_of("population", "deaths", "births")).any():
        context.sampled = sampled[0][:60]
        if context.options.sample is None and (facts.measure == NUMBER_OF["population"]).any():
            text = _(
                "The table is from a sample: “{text}”. Its counts may not be the whole population.",
                text=context.sampled,
            )
            context.notes.append(warn(text))
    if (facts.measure.isin(numbers_of("deaths", "births")) & (facts.age == AGELESS[0])).any():
        times = [text for column in table.having("year") for text in grid.distinct(table.cells(column))]
        if times and all(re.search(pattern("part_of_year"), fold(text)) for text in times):
            context.part_of_year = times[0]
