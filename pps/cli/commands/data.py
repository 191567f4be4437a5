"""Importing, the blank template, and what is stored."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pps.cli import options
from pps.cli.options import file_argument
from pps.cli.output import print_table, progress, say, tell
from pps.cli.translated import command, group, option
from pps.i18n import N_, _
from pps.numerals import parse_date
from pps.options import AGE_CONVENTIONS, BaseOptions, ReadOptions


@command("import", N_("Store every year in the files and build the base. Creates the database if need be."))
@options.database
@click.argument("files", nargs=-1, required=True, type=options.FILE)
@option(
    "--year",
    type=options.YEAR,
    help=N_("The base year, by default the latest; also the year of a file that names none."),
)
@option(
    "--region",
    help=N_("The one region to take, with those below it; also the region of a file that names none."),
)
@option(
    "--date",
    type=options.Typed("date", parse_date),
    help=N_("The day of the count, from which it is moved to 31 December."),
)
@option(
    "--ages",
    type=click.Choice(AGE_CONVENTIONS),
    help=N_(
        "The age by which deaths and births are given. "
        "By default at-event, and year-end in the paper's layout."
    ),
)
@options.building
@option(
    "--period",
    type=options.NUMBER,
    metavar="YEARS",
    help=N_("The years that the moves cover; without moves, the births, deaths and net migrants."),
)
@option(
    "--sample",
    type=options.NUMBER,
    metavar="FRACTION",
    help=N_("The share of people that the moves count, such as 0.1; without moves, of every count."),
)
@options.reading
@options.dry_run
def import_(
    db: Path, files: tuple[Path, ...], read: ReadOptions, base: BaseOptions, dry_run: bool, **of_imports: Any
) -> None:
    from pps.tasks import data

    read = replace(read, **of_imports)
    with progress(_("Importing")) as shown:
        notes = data.import_files(db, options.matching(files), read, base, dry_run, shown)
    tell(notes)
    say(_("Nothing was saved.") if dry_run else _("Saved in {path}.", path=db))


source = group("source", N_("List the stored observations by source, or remove one."))


@source.command("list", help=N_("Each file imported, table typed and year rolled, and what it gave."))
@options.together(options.database, options.output_format)
def list_sources(db: Path, form: str) -> None:
    from pps.tasks import data

    print_table(data.list_sources(db), form)


@source.command("remove", help=N_("Remove a source by its number or name, and build the base without it."))
@options.together(options.database, click.argument("source"))
@options.dry_run
def remove_source(db: Path, source: str, dry_run: bool) -> None:
    from pps.tasks import data

    tell(data.remove_source(db, source, dry_run))
    say(_("Nothing was saved.") if dry_run else _("Saved in {path}.", path=db))


@command("template", N_("Write a blank workbook to fill in and import."))
@file_argument
@option("--groups", is_flag=True, help=N_("Five-year age groups in place of single ages."))
@options.overwrite
def template(file: Path, groups: bool, overwrite: bool) -> None:
    from pps.tasks import data

    data.write_template(file, overwrite, groups)
    say(_("Wrote {path}.", path=file))


COMMANDS = [import_, source, template]
