"""One region's totals over the years, from a file or a database, for the growth curves."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pps.errors import AmbiguousError, Note, PpsError
from pps.files import reading as reader
from pps.i18n import _
from pps.model.arrays import Floats
from pps.options import ReadOptions
from pps.store import bases, observations, regions
from pps.store.bases import BaseInfo
from pps.store.database import Database, reading
from pps.store.sqlite_files import is_database
from pps.tasks.base import history
from pps.tasks.common.lookup import no_region, one_code, region_name
from pps.text import listed, similar


@dataclass(frozen=True)
class Past:
    subject: str
    years: Floats
    totals: Floats
    notes: list[Note]


def read_totals(source: Path, region: str | None, read: ReadOptions) -> Past:
    if not source.is_file():
        raise PpsError(_("There is no file “{path}”. Check the name.", path=source))
    if not is_database(source):
        found = reader.read_file(source, read)
        names = dict(zip(found.regions.region, found.regions["name"], strict=True))
        return _of_table(found.totals, names, region, source.name, found.notes)
    if read != ReadOptions():
        raise PpsError(_("{path} is a database. Leave out the options for reading a file.", path=source))
    with reading(source) as db:
        if info := bases.standing(db):
            return of_base(db, info, region)
        names = {code: region_name(one) for code, one in regions.everything(db).items()}
        return _of_table(observations.totals(db), names, region, source.name, [])


def of_base(db: Database, info: BaseInfo, region: str | None) -> Past:
    """Its last total is the base's own."""
    code = one_code(db, info.id, info.top, region)
    past = history.series(db, info.id, code)
    return _checked(
        region_name(regions.by_code(db, code)), np.array(past.years, float), past.totals["total"], []
    )


def _of_table(
    table: pd.DataFrame, names: dict[str, str], region: str | None, source: str, notes: list[Note]
) -> Past:
    table = table.reindex(columns=["region", "year", "total"]).dropna()
    if table.empty:
        raise PpsError(
            _(
                "{source} has no yearly totals. Give a file with the columns year and total, or import "
                "populations by age and give the database.",
                source=source,
            )
        )
    codes = list(dict.fromkeys(table.region))
    named = [code for code in codes if code == region] or [
        code for code in codes if names.get(code) == region
    ]
    # As in an import, --region labels a file that names none.
    chosen = codes if region is None or codes == [""] else named
    if not chosen:
        near = similar(region or "", (names.get(code) or code for code in codes))
        raise no_region(region, near)
    if len(chosen) > 1:
        text = _(
            "{source} has totals of several regions: {regions}. Choose one with --region.",
            source=source,
            regions=listed(
                f"{code} {names.get(code, code)}" if names.get(code, code) != code else code
                for code in chosen
            ),
        )
        raise AmbiguousError(text, "region", chosen)
    rows = table[table.region == chosen[0]].sort_values("year")
    subject = names.get(chosen[0]) or chosen[0] or region or source
    return _checked(subject, rows.year.to_numpy(float), rows.total.to_numpy(float), notes)


def _checked(subject: str, years: Floats, totals: Floats, notes: list[Note]) -> Past:
    years, totals = years[~np.isnan(totals)], totals[~np.isnan(totals)]
    if len(years) < 2:
        raise PpsError(
            _(
                "{subject} has a total for one year only. A curve needs two or more: add earlier totals.",
                subject=subject,
            )
        )
    if (totals <= 0).any():
        raise PpsError(
            _(
                "{subject} has no people in {year}. Curves need totals above zero: correct or remove it.",
                subject=subject,
                year=int(years[(totals <= 0).argmax()]),
            )
        )
    about = {"subject": subject, "count": len(years), "first": int(years[0]), "last": int(years[-1])}
    return Past(
        subject, years, totals, [*notes, Note(_("{subject}: {count} totals, {first} to {last}.", **about))]
    )
