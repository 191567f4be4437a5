"""Results as charts in the terminal."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
from rich.text import Text

from pps.cli.output import chart_size
from pps.display.curves import draw_curves
from pps.display.from_tables import curve_of, pyramid_of
from pps.display.pyramid import draw_pyramid
from pps.tasks import base, indicators
from pps.tasks.common import Region, Table, region_by_code, value_text


def _by_region(db: Path, name: str, table: Table) -> Iterator[tuple[Region, dict[str, pd.DataFrame]]]:
    frame = table.frame if "scenario" in table.frame else table.frame.assign(scenario=name)
    for code, rows in frame.groupby("region", sort=False):
        yield (
            region_by_code(db, str(code)),
            {str(key): part for key, part in rows.groupby("scenario", sort=False)},
        )


def pyramids(db: Path, name: str, table: Table) -> Iterator[Text]:
    """The first scenario, with each other one over it in turn."""
    for region, scenarios in _by_region(db, name, table):
        first, *others = (pyramid_of(rows, f"{key} {rows.year.iloc[0]}") for key, rows in scenarios.items())
        yield Text(region.name, "bold")
        yield from [draw_pyramid(first, *chart_size(), other) for other in others] or [
            draw_pyramid(first, *chart_size())
        ]


def curves(db: Path, name: str, table: Table, wanted: Sequence[str]) -> Iterator[Text]:
    for region, scenarios in _by_region(db, name, table):
        past = base.past_indicators(db, wanted, region.code, name).frame
        for column in wanted:
            one = indicators.find(db, column)
            lines = [curve_of(rows, column, key) for key, rows in scenarios.items()]
            if past[column].count() > 1:
                lines.insert(0, curve_of(past, column))
            yield Text(f"{indicators.label_of(one)} · {region.name}", "bold")
            yield draw_curves(
                lines, *chart_size(), value_text("unit", one.unit), one.axis_start, one.axis_step
            )
