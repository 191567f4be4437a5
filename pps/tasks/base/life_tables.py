"""A life table's q among the observations, told from a cohort's yearly probability and turned into rates."""

import numpy as np
import pandas as pd

from pps.errors import Note, warn
from pps.i18n import _
from pps.model import life_table, standards
from pps.model.arrays import SEXES
from pps.store.regions import Region
from pps.tasks.common.lookup import region_name
from pps.text import listed


def as_rates(table: pd.DataFrame, ages: int, known: dict[str, Region], notes: list[Note]) -> pd.DataFrame:
    """Only in a life table do all die in the last group. An exported base, with `migrants`, is none."""
    given = table[table.death_probability.notna() & (table.ages == "at-event") & table.migrants.isna()]
    if given.empty:
        return table
    series = given.sort_values("age").groupby(["region", "year", "sex"], sort=False)
    ends = series.death_probability.transform("last") == 1
    tables = given[ends.reindex(given.index) & (series.age.transform("size").reindex(given.index) > 2)]
    others = given.drop(index=tables.index)

    def names(rows: pd.DataFrame) -> str:
        return listed(region_name(known[code]) for code in rows.region.unique())

    if len(grouped := others[(others.age_to > others.age) & (others.age < 50)]):
        text = _(
            "The death probabilities of {regions} are taken as a year's, also in an age group. "
            "If they are a life table's q, give its last group the value 1.",
            regions=names(grouped),
        )
        notes.append(warn(text))
    if tables.empty:
        return table
    text = _(
        "The death probabilities of {regions} end in 1, and were read as a life table's q. "
        "--ages year-end takes them as a cohort's in one year.",
        regions=names(tables),
    )
    notes.append(Note(text))
    rates = [
        _rates(rows.sort_values("age"), ages) for _key, rows in tables.groupby(["region", "year", "sex"])
    ]
    rest = table.assign(death_probability=table.death_probability.drop(index=tables.index))
    return pd.concat([rest, *(one for one in rates if one is not None)], ignore_index=True)


def _rates(rows: pd.DataFrame, ages: int) -> pd.DataFrame | None:
    """None where the table has its own death rates."""
    if rows.death_rate.notna().all():
        return None
    starts, keys = rows.age.to_numpy(int), rows.iloc[0][["region", "year", "sex", "source", "ages"]].to_dict()
    standard = standards.death_rates(max(ages, starts[-1] + 1))
    standard = standard[SEXES.index(keys["sex"])] if keys["sex"] in SEXES else standard.mean(axis=0)
    rate = life_table.rates_from_table(rows.death_probability.to_numpy(float), starts, standard)
    age = np.arange(len(rate))
    return pd.DataFrame({**keys, "age": age, "age_to": age, "death_rate": rate})
