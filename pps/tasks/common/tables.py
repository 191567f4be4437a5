"""The tidy tables that tasks give."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pps.errors import Note, warn
from pps.files.figures import BANDS
from pps.i18n import _
from pps.model.arrays import SEXES, Floats


@dataclass
class Table:
    """Figures under their English column names, and what the reader should know about them."""

    frame: pd.DataFrame
    notes: list[Note] = field(default_factory=list)


class Kept(Note):
    """A warning of the import, a roll or the run, which was stored with the results."""


def briefly(notes: Iterable[Note], in_menus: bool = False) -> list[Note]:
    """With the kept warnings only counted, where there is no room for them."""
    notes = list(dict.fromkeys(notes))
    others = [note for note in notes if not isinstance(note, Kept)]
    if not (count := len(notes) - len(others)):
        return others
    if in_menus:
        return [
            *others,
            warn(_("Warnings with these results: {count}. Press w in “Retrieve results”.", count=count)),
        ]
    return [
        *others,
        warn(_("Warnings with these results: {count}. The report and the workbook list them.", count=count)),
    ]


def by_year(codes: Sequence[object], years: Sequence[int], columns: Mapping[str, Floats]) -> pd.DataFrame:
    """Arrays of [region, year] as a tidy table."""
    keys = {
        "region": np.repeat(np.array(codes), len(years)),
        "year": np.tile(np.array(years, int), len(codes)),
    }
    return pd.DataFrame(keys | {name: values.ravel() for name, values in columns.items()})


def by_sex_and_age(
    codes: Sequence[object], years: Sequence[int], columns: Mapping[str, Floats]
) -> pd.DataFrame:
    """Arrays of [region, year, sex, age] as a tidy table."""
    ages = next(iter(columns.values())).shape[-1]
    keys = pd.MultiIndex.from_product(
        [codes, years, SEXES, range(ages)], names=["region", "year", "sex", "age"]
    )
    return keys.to_frame(index=False).assign(**{name: values.ravel() for name, values in columns.items()})


def bands_of(rows: pd.DataFrame, column: str) -> Floats | None:
    """[band, row], from low 95% to high 95%."""
    names = [f"{column}_{band}" for band in BANDS]
    return rows[names].to_numpy(float).T if set(names) <= set(rows) and rows[names[0]].notna().any() else None
