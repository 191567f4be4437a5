"""Life tables, the stable population, and growth curves."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pps.cli import options
from pps.cli.output import chart_size, print_chart, print_table, tell
from pps.cli.translated import command, option
from pps.i18n import N_, _, language

if TYPE_CHECKING:
    from pps.tasks.common import Table

STABLE_VIEWS = ("figures", "ages", "pyramid", "curves", "matrix", "continuous")
TREND_VIEWS = ("totals", "ranking", "curves")

_year = option(
    "--year",
    type=options.YEAR,
    help=N_("By default the scenario's last year, or without one the current base."),
)
_region = option("--region", help=N_("A code or a name; by default the top region."))


def _print(table: "Table", form: str) -> None:
    if form != "table":
        print_table(table, form)
        return
    from pps.display import analysis
    from pps.display.tables import draw_table
    from pps.tasks.labels import heading

    frame = analysis.with_decimals(analysis.readable(table.frame))
    click.echo(draw_table(frame, [heading(name) if language() == "zh" else name for name in frame.columns]))
    tell(table.notes)


@command("life-table", N_("The life table of a base, or of a scenario in a year."))
@options.together(options.database, click.argument("name", required=False), _year, _region)
@option("--abridged", is_flag=True, help=N_("Ages 0, 1-4, 5-9 and so on."))
@option(
    "--rates", is_flag=True, help=N_("In place of the table: forward, backward and mid-year death rates.")
)
@options.output_format
def life_table(
    db: Path, name: str | None, year: int | None, region: str | None, abridged: bool, rates: bool, form: str
) -> None:
    from pps.tasks import life_tables, regime

    _print(life_tables.table_or_rates(regime.subject(db, name, year, region), abridged, rates), form)


@command("stable", N_("Where a year's rates lead: reproduction, momentum, the stable population."))
@options.together(options.database, click.argument("name", required=False))
@click.argument("view", type=click.Choice(STABLE_VIEWS), required=False)
@options.together(_year, _region, options.output_format)
def stable(
    db: Path, name: str | None, view: str | None, year: int | None, region: str | None, form: str
) -> None:
    from pps.display import analysis
    from pps.display.curves import draw_curves
    from pps.display.pyramid import draw_pyramid
    from pps.tasks import regime
    from pps.tasks import stable as task

    if view is None:
        name, view = (None, name) if name in STABLE_VIEWS else (name, "figures")
    tables = {"figures": task.figures, "matrix": task.matrix, "continuous": task.cross_check}
    table = tables.get(str(view), task.ages)(regime.subject(db, name, year, region))
    if form != "table" or view in ("ages", "continuous"):
        _print(table, form)
    elif view == "figures":
        table.frame = analysis.figure_list(table.frame)
        _print(table, form)
    elif view == "matrix":
        _print(task.entries(table), form)
    elif view == "pyramid":
        now, lasting = analysis.pyramids(table.frame)
        print_chart(draw_pyramid(now, *chart_size(), lasting))
        tell(table.notes)
    else:
        for columns in (task.OF_WOMEN[:1], task.OF_WOMEN[1:]):
            print_chart(
                draw_curves(analysis.women_curves(table.frame, columns), *chart_size(), _("Women by age"))
            )
        tell(table.notes)


@command("trend", N_("Growth curves from a file of totals, or from a database's history."))
@click.argument("file", type=options.FILE)
@click.argument("view", type=click.Choice(TREND_VIEWS), default=TREND_VIEWS[0])
@option("--to", type=options.YEAR, required=True, help=N_("The year in which the curves end."))
@option(
    "--model",
    help=N_(
        "One curve alone: linear, geometric, exponential, modified_exponential, logistic, gompertz, "
        "hyperbolic, polynomial, makeham or autoregressive."
    ),
)
@option(
    "--fit",
    type=click.Choice(["least-squares", "book"]),
    default="least-squares",
    help=N_("book fits as Yu does: by the last interval, or by three sums."),
)
@option("--control", metavar="SCENARIO", help=N_("Make the curve of --model this scenario's control total."))
@options.together(_region, options.reading, options.output_format)
def trend(
    file: Path,
    view: str,
    to: int,
    model: str | None,
    fit: str,
    control: str | None,
    region: str | None,
    read: Any,
    form: str,
) -> None:
    from pps.display.analysis import growth_curves
    from pps.display.curves import draw_curves
    from pps.tasks import trend as task

    found = task.trend(file, to, model, fit, region, read, control)
    if view == "curves" and form == "table":
        print_chart(
            draw_curves(growth_curves(found.observed, found.curves.frame), *chart_size(), _("persons"))
        )
        tell(found.curves.notes)
    else:
        _print(found.ranking if view == "ranking" else found.curves, form)


COMMANDS = [life_table, stable, trend]
