"""One region's part of the current base, for browsing."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pps.errors import Note
from pps.files.tables import POOL
from pps.i18n import _
from pps.model import life_table
from pps.store.regions import Region
from pps.tasks.base import tables
from pps.tasks.common.contents import region_by_code


@dataclass(frozen=True)
class RegionBase:
    region: Region
    year: int
    ages: pd.DataFrame
    figures: dict[str, float]
    """By indicator name."""
    notes: list[Note]
    """Where its rates came from."""


def of_region(path: Path, code: str) -> RegionBase:
    table = tables.show(path, region=code)
    ages = table.frame
    male, female = life_table.life_expectancy(ages.death_probability.to_numpy(float).reshape(2, -1))
    figures = {
        "total": ages.population.sum(),
        "tfr": ages.birth_probability[ages.sex == "female"].sum(min_count=1),
        "e0_male": male,
        "e0_female": female,
        "net_migration": ages.net_migration.sum(),
    }
    # Here the headings say what the columns are.
    sources = [note for note in table.notes if note != tables.columns_note()]
    notes = sources or [Note(_("This is the sum of its regions."))]
    return RegionBase(region_by_code(path, code), int(ages.year.iloc[0]), ages, figures, notes)


def region_moves(moves: pd.DataFrame, code: str, known: Mapping[str, Region]) -> pd.DataFrame:
    """From `base.moves`: arrivals, departures and their balance for each other region, the busiest first.

    Moves within a parent are left out, except through a pool, which does not tell them apart.
    """

    def within(other: str) -> bool:
        while other != code and other in known:
            other = known[other].parent or ""
        return other == code

    inside = [other for other in known if within(other)]
    leaves, arrives = moves.origin.isin(inside), moves.destination.isin(inside)
    flows = {
        "in": moves[arrives & ~leaves].groupby("origin").movers.sum(),
        "out": moves[leaves & ~arrives].groupby("destination").movers.sum(),
    }
    table = pd.DataFrame(flows, dtype=float).fillna(0.0)
    table = table.loc[table.sum(axis=1).sort_values(ascending=False).index]
    names = [_("Common pool") if other == POOL else known[other].name for other in table.index]
    table.insert(0, "region", names)
    return table.assign(net=table["in"] - table["out"]).reset_index(drop=True)
