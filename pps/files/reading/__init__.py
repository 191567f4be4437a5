"""Reads a user's file by its labels.

A file is opened into sheets (`formats`), the table on each is found (`layout`), and its cells become
facts that are checked and set out as tidy tables (`meaning`).
"""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from pps import limits
from pps.errors import AmbiguousError, Note, PpsError
from pps.files.reading.formats.containers import sheets_of
from pps.files.reading.formats.sheet import Sheet
from pps.files.reading.layout.context import Context
from pps.files.reading.layout.grid import Grid, NoTable
from pps.files.reading.layout.roles import VALUE
from pps.files.reading.layout.tables import Column, find_tables, no_table
from pps.files.reading.meaning.long_form import melt
from pps.files.reading.meaning.region_columns import read_hierarchy
from pps.files.reading.meaning.tidy_tables import assemble
from pps.files.reading.vocabulary.labels import parse_age, understand
from pps.files.reading.vocabulary.measures import COUNT_UNITS, MEASURES, RATE_UNITS, WOMEN
from pps.files.reading.vocabulary.words import pattern, terms
from pps.files.tables import Reading
from pps.i18n import _
from pps.options import DECIMAL_MARKS, ReadOptions
from pps.text import fold, listed

__all__ = ["parse_age", "read_file", "read_filled", "read_rows"]


def read_file(path: Path, options: ReadOptions = ReadOptions()) -> Reading:
    """Every sheet and archive member of a file, as one reading."""
    _check(options)
    context = Context(path.name, options, [])
    return _read(sheets_of(path, options.encoding, context.notes), context)


def read_filled(path: Path) -> pd.DataFrame:
    """The table by age of a schedule or of weights, which have no totals to tell what an empty cell is."""
    context = Context(path.name, ReadOptions(), [], first_blank="")
    reading = _read(sheets_of(path, None, context.notes), context)
    if context.first_blank:
        raise PpsError(_("{place} is empty. Fill it in, with 0 if that is meant.", place=context.first_blank))
    if context.life_table and "death_probability" in reading.ages:
        raise PpsError(
            _(
                "{file} is a life table, whose q is not a cohort's in one year. Give death_rate.",
                file=path.name,
            )
        )
    return reading.ages


def read_rows(rows: Sequence[Sequence[str]], source: str, options: ReadOptions = ReadOptions()) -> Reading:
    """Cells that were typed or pasted."""
    _check(options)
    return _read([Sheet("", rows, separator=",")], Context(source, options, []))


def _check(options: ReadOptions) -> None:
    measures = [name for name in MEASURES if name != WOMEN]
    meanings = [*dict.fromkeys(terms("key").values()), "skip", "male", "female", "total", *measures]
    given: list[tuple[str, str | None, Sequence[str]]] = [
        ("unit", options.unit, [*COUNT_UNITS, *RATE_UNITS]),
        ("holds", options.holds, measures),
        ("decimal", options.decimal, DECIMAL_MARKS),
        *(("column", one, meanings) for one in options.columns.values() if not understand(one).known),
    ]
    for name, value, allowed in given:
        if value is not None and value not in allowed:
            raise PpsError(
                _(
                    "--{option} cannot be “{value}”. Give one of: {values}.",
                    option=name,
                    value=value,
                    values=listed(allowed, 50),
                )
            )
    if options.year is not None and not limits.FIRST_YEAR <= options.year <= limits.LAST_YEAR:
        raise PpsError(
            _(
                "{place}: “{text}” is not a year. Write one from {first} to {last}.",
                place="--year",
                text=options.year,
                first=limits.FIRST_YEAR,
                last=limits.LAST_YEAR,
            )
        )


def _chosen(sheets: list[Sheet], context: Context) -> list[Sheet]:
    wanted, names = context.options.sheet, [sheet.name for sheet in sheets]
    if wanted is None or names == [""]:
        return sheets
    chosen = [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
    if not chosen and wanted.isdecimal() and int(wanted):
        chosen = sheets[int(wanted) - 1 : int(wanted)]
    if not chosen:
        message = _(
            "{file} has no sheet “{name}”. Give --sheet one of: {names}.",
            file=context.source,
            name=wanted,
            names=listed(names, 20),
        )
        raise AmbiguousError(message, "sheet", names)
    return chosen


def _read(sheets: list[Sheet], context: Context) -> Reading:
    parts, skipped, several = [], [], len(sheets) > 1
    columns: list[Column] = []
    numbers_lost = False
    for sheet in _chosen(sheets, context):
        if several and not context.options.sheet and re.search(pattern("aside"), fold(sheet.name)):
            skipped.append(sheet.name)
            continue
        grid = Grid(sheet, f"{context.source} [{sheet.name}]" if several else context.source)
        try:
            for table in find_tables(grid, context.options):
                columns += table.columns
                if table.having(VALUE) and len(table.rows):
                    parts.append(melt(table, context, several))
                elif (
                    table.having("region", "code")
                    and table.having("name", "parent")
                    and not table.having("age", "year")
                ):
                    read_hierarchy(table, context)
                else:
                    raise no_table(grid.source)
        except NoTable:
            skipped.append(sheet.name)
            numbers_lost |= bool(
                grid.numeric.sum() > 20
                and grid.numeric.sum() > 0.6 * grid.filled.sum()
                and grid.numeric.any(axis=0).sum() > 2
            )
    if skipped:
        context.notes.append(
            Note(_("Skipped, with no table to read: {names}.", names=listed(skipped)), numbers_lost)
        )
    reading = assemble([part for part in parts if len(part)], context)
    if all(table.empty for table in (reading.ages, reading.totals, reading.regions, reading.moves)):
        raise no_table(context.source)
    for name in (*context.options.columns, *context.options.where):
        if name not in ("section", "heading") and not any(column.called(name) for column in columns):
            text = _(
                "{file} has no column “{name}”, so that option was not used.", file=context.source, name=name
            )
            reading.notes.append(Note(text, warning=True))
    return reading
