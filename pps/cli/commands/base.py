"""Showing, building and saving a base."""

from pathlib import Path

from pps.cli import options
from pps.cli.options import file_argument
from pps.cli.output import print_stream, print_table, progress, tell
from pps.cli.translated import group, option
from pps.i18n import N_, _
from pps.options import BaseOptions

base = group("base", N_("Show or build a base year."))
base_year = option("--year", type=options.YEAR, help=N_("The base of this year; by default the current one."))


@base.command("show", help=N_("The base by sex and age."))
@options.together(options.database, base_year, options.region, options.output_format)
def show(db: Path, year: int | None, region: str | None, form: str) -> None:
    from pps.tasks import base as task

    with task.stream(db, year, region) as table:
        print_stream(table, form)


@base.command("regions", help=N_("The base's regions, and where each one's rates came from."))
@options.together(options.database, base_year, options.output_format)
def regions(db: Path, year: int | None, form: str) -> None:
    from pps.tasks import base as task

    print_table(task.rate_sources(db, year), form)


@base.command("moves", help=N_("The base year's moves between regions."))
@options.together(options.database, base_year, options.output_format)
def moves(db: Path, year: int | None, form: str) -> None:
    from pps.tasks import base as task

    print_table(task.moves(db, year), form)


@base.command("build", help=N_("Build a base from the stored observations, and make it the current one."))
@options.database
@option("--year", type=options.YEAR, required=True, help=N_("A year with a population by age."))
@options.building
def build(db: Path, year: int, base: BaseOptions) -> None:
    from pps.tasks import base as task

    tell(task.build(db, year, base))


@base.command("export", help=N_("Save a base as .csv or .xlsx that imports again unchanged."))
@options.together(options.database, file_argument, base_year, options.overwrite)
def export_base(db: Path, file: Path, year: int | None, overwrite: bool) -> None:
    from pps.tasks import base as task

    with progress(_("Saving")) as shown:
        notes = task.export(db, file, year, overwrite, shown)
    tell(notes)


COMMANDS = [base]
