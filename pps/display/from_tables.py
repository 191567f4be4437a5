"""The tasks' tables as what the charts draw. Each table is of one scenario and one region."""

import pandas as pd

from pps.display.curves import Curve
from pps.display.pyramid import Pyramid
from pps.tasks.common import bands_of, past_label


def pyramid_of(rows: pd.DataFrame, label: str, column: str = "population") -> Pyramid:
    """From one year's rows by sex and age."""
    male, female = (rows[rows.sex == sex] for sex in ("male", "female"))
    bands = [list(found) for one in (male, female) if (found := bands_of(one, column)) is not None]
    return Pyramid(label, male[column], female[column], bands or None)


def curve_of(rows: pd.DataFrame, column: str, scenario: str | None = None) -> Curve:
    """A scenario's curve with its peak and any bands; without a scenario, that of the past."""
    if scenario is None:
        known = rows[rows[column].notna()]
        return Curve(past_label(rows, column), known.year, known[column], observed=True)
    bands = bands_of(rows, column)
    return Curve(
        scenario, rows.year, rows[column], bands=None if bands is None else list(bands), mark_peak=True
    )
