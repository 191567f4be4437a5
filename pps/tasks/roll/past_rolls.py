"""The rolls that were made, and undoing the last."""

from pathlib import Path

import pandas as pd

from pps.errors import Note, PpsError
from pps.i18n import _
from pps.store import bases, log, observations
from pps.store.database import reading, writing
from pps.tasks.common.lookup import base_of
from pps.tasks.common.tables import Table
from pps.tasks.roll.totals import FIGURES


def rolled_to(path: Path, year: int, code: str | None) -> dict[str, float]:
    """The figures that were given for a region when that year was rolled, crude rates per 1,000."""
    with reading(path) as db:
        info = base_of(db, year)
        totals = observations.totals(db, info.source)
    rows = totals[totals.region == (code or info.top)]
    return {
        name: float(rows[name].iloc[0]) * (1000 if name.endswith("_rate") else 1)
        for name in FIGURES
        if rows[name].notna().any()
    }


def undo(path: Path) -> list[Note]:
    """Makes the base before the last roll current again."""
    with writing(path) as db:
        base = base_of(db)
        if base.previous is None:
            raise PpsError(
                _("The base for {year} was built, not rolled, so there is no roll to undo.", year=base.year)
            )
        bases.undo(db, base)
        log.add(db, "undo roll", str(base.year))
    return [Note(_("The base year is now {year}.", year=base.year - 1))]


def history(path: Path) -> Table:
    """Every base, oldest first. `state` is current, kept or undone."""
    rows = []
    with reading(path) as db:
        for base in bases.everything(db):
            arrays = bases.region_arrays(db, base, [base.top])
            figures = [
                arrays["births"].sum(),
                arrays["deaths"].sum(),
                arrays["population"].sum(),
                arrays["population"][0, 0].sum(),
            ]
            state = "current" if base.current else "undone" if base.undone else "kept"
            rows.append((base.year, base.method, state, *figures, base.made))
    return Table(
        pd.DataFrame(rows, columns=["year", "method", "state", "births", "deaths", "total", "male", "time"])
    )
