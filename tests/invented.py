"""Invented populations for the tests."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

import pps
from pps.model import standards
from pps.model.base import Base
from pps.model.measures import Measure
from pps.model.tree import Tree
from pps.options import BaseOptions
from pps.store import bases
from pps.store import regions as stored
from pps.store.database import writing
from pps.tasks.scenarios import definitions


def tree_of(regions):
    codes = [f"r{number:05d}" for number in range(regions)]
    # Thirty to a parent, so that parents straddle the engine's blocks.
    parents = (
        {code: f"p{number // 30:04d}" for number, code in enumerate(codes)}
        if regions > 1
        else {codes[0]: None}
    )
    return Tree.of({"top": None} | dict.fromkeys(set(parents.values()) - {None}, "top") | parents, codes)


def random_base(seed=0, regions=1, ages=101, size=1000.0, **changes):
    """Ragged people and rates, with outflows large enough to be cut."""
    random = np.random.default_rng(seed)
    shape = (regions, 2, ages)
    population = size * random.random(shape) * (random.random(shape) > 0.05)
    dying = np.minimum(standards.death_probabilities(ages) * random.uniform(0.5, 2, shape), 1)
    bearing = standards.fertility(ages) * random.uniform(0.8, 3, (regions, 1))
    migrants = random.normal(0, 0.03 * size, shape)
    base = Base(
        2000,
        tree_of(regions),
        population,
        population * dying,
        population[:, 1] * bearing,
        np.zeros(shape),
        dying,
        bearing,
        random.uniform(0, 0.02, shape),
        random.uniform(100, 115, regions),
        migrants,
        random.normal(0, 0.03, shape),
        random.random(regions) < 0.5,
        None,
        {name: ["own"] * regions for name in ("mortality", "fertility", "migration")},
    )
    return replace(base, **changes)


def measure(values):
    """Figures by [year, node, sex, single year-end age], NaN where a node has none."""
    given = ~np.isnan(values[..., 0, 0])
    return Measure(values, given, *np.zeros((3, *given.shape), bool))


def closed(base):
    """The base with no migration and unchanging mortality."""
    none = np.zeros_like(base.population)
    return replace(base, migrants=none, migration_rate=none, mortality_decay=none)


def by_age(region="", year=2020, size=1000.0, ages=101, tfr=1.8, mortality=1.0, **columns):
    """A tidy table with year-end probabilities. A column may be a number or an array of [sex, age]."""
    given = {
        "population": size * standards.survivors(ages) * (1 + 0.3 * np.sin(np.arange(ages) / 5)),
        "death_probability": standards.death_probabilities(ages) * mortality,
        "birth_probability": np.array([[0], [tfr]]) * standards.fertility(ages),
    } | columns
    table = pd.DataFrame(
        {
            "region": region,
            "year": year,
            "sex": np.repeat(["male", "female"], ages),
            "age": [*range(ages)] * 2,
        }
    )
    table = table.assign(
        **{name: np.broadcast_to(v, (2, ages)).ravel() for name, v in given.items() if v is not None}
    )
    return table if region else table.drop(columns="region")


def grouped(table, starts=(0, 1, *range(5, 90, 5))):
    labels = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in pairwise(starts)] + [f"{starts[-1]}+"]
    table = table.assign(age=pd.cut(table.age, [*starts, 999], right=False, labels=labels))
    return table.groupby(
        [key for key in ("region", "year", "sex", "age") if key in table], as_index=False, observed=True
    ).sum()


def ran(db, to=2050, region=None, **definition):
    """The yearly totals of scenario “s”, defined and run anew."""
    db.add_scenario("s", {"to": to} | definition, replace="s" in set(db.scenarios().name))
    db.run("s")
    return db.totals("s", region=region).set_index("year")


def by_single_age(db, year, name="s", region=None):
    return db.ages(name, region=region, year=year).groupby("age").population.sum()


def said(frame):
    return " ".join(frame.attrs["notes"])


def cells(frame, column="population"):
    """One region's and year's rows as [sex, age]."""
    return np.array([frame[frame.sex == sex].sort_values("age")[column] for sex in ("male", "female")])


def counties(count):
    base = random_base(regions=count, size=5000)
    base.as_rates[:], base.migrants[:] = False, np.abs(base.migrants) / 20
    return base


def stored_regions(path, count, years, **changes):
    """A database of that many counties, with a scenario “s” that has not been run."""
    base = replace(counties(count), **changes)
    codes = base.tree.codes
    assumed = {"fertility": {"tfr": {2030: 1.4}}, "mortality": {"decay": 0.015}}
    with writing(path, create=True) as db:
        stored.save(
            db,
            [(c, c, codes[up] if up >= 0 else None) for c, up in zip(codes, base.tree.parent, strict=True)],
        )
        bases.save(db, base, "built", BaseOptions())
        definitions.save_in(db, "s", {"to": base.year + years, **assumed})
    return pps.open(path)
