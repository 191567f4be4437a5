"""A base as tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from pps.errors import Note
from pps.files.tables import POOL
from pps.i18n import _
from pps.model.arrays import Floats, persons
from pps.model.base import Base
from pps.store import bases, regions
from pps.store.database import Database, reading
from pps.tasks.base.doubts import source_text
from pps.tasks.common.lookup import base_of, codes_of, region_name
from pps.tasks.common.streams import Stream, in_parts
from pps.tasks.common.tables import Table, by_sex_and_age

COLUMNS = tuple(name for name in bases.MEASURES if name != "migrants")


def columns_note() -> Note:
    return Note(
        _(
            "Deaths and births are those of the cohort that has each age on 31 December, "
            "not by age at the event."
        )
    )


@contextmanager
def stream(path: Path, year: int | None = None, region: str | None = None) -> Iterator[Stream]:
    """The base by sex and age."""
    with reading(path) as db:
        info = base_of(db, year)
        codes, notes = codes_of(db, info.id, info.top, region), []
        if len(codes) == 1 and (about := _sources(db, info.id, codes).iloc[0]).leaf:
            notes.append(
                Note(_("Mortality: {mortality}. Fertility: {fertility}. Migration: {migration}.", **about))
            )

        notes.append(columns_note())

        def parts() -> Iterator[pd.DataFrame]:
            for some in in_parts(codes, 2 * info.ages):
                arrays = bases.region_arrays(db, info, some)
                yield by_sex_and_age(some, [info.year], {name: arrays[name] for name in COLUMNS})

        yield Stream(parts(), len(codes) * 2 * info.ages, notes)


def show(path: Path, year: int | None = None, region: str | None = None) -> Table:
    with stream(path, year, region) as found:
        return found.whole()


def rate_sources(path: Path, year: int | None = None) -> Table:
    """Every region of a base, and where its rates came from."""
    with reading(path) as db:
        info = base_of(db, year)
        about = _sources(db, info.id, codes_of(db, info.id, info.top, "all"))
    return Table(about[["region", "name", "parent", "mortality", "fertility", "migration"]])


def _sources(db: Database, base: int, codes: list[str]) -> pd.DataFrame:
    about, known = (
        bases.regions(db, base).set_index("region").loc[codes].reset_index(),
        regions.everything(db),
    )
    texts = {
        name: [source_text(s, known) for s in about[name]] for name in ("mortality", "fertility", "migration")
    }
    return about.assign(name=[region_name(known[code]) for code in codes], **texts)


def moves(path: Path, year: int | None = None) -> Table:
    """The moves between regions that the base's rates give in the base year."""
    with reading(path) as db:
        base = bases.load(db, base_of(db, year))
    return moves_of(base).whole()


def moves_of(base: Base, by_age: bool = False) -> Stream:
    keys = ["origin", "destination", "year", *(("sex", "age") if by_age else ())]
    if (moves := base.moves) is None:
        none = Table(
            pd.DataFrame(columns=[*keys, "movers"]), [Note(_("This base has no moves between regions."))]
        )
        return Stream.of(none)
    codes, leavers = base.tree.codes[: base.tree.leaves], moves.leavers_before(base.population)

    def flows() -> Iterator[tuple[list[tuple[str, str]], Floats]]:
        """Pairs of origin and destination, and their movers."""
        if moves.pooled:
            arrivals = moves.arrivals(leavers)
            spans = [list(some) for some in in_parts(range(len(codes)), 2 * base.ages)]
            yield from (([(codes[node], POOL) for node in some], leavers[some]) for some in spans)
            yield from (([(POOL, codes[node]) for node in some], arrivals[some]) for some in spans)
        else:
            for origin, code in enumerate(codes):
                yield [(code, destination) for destination in codes], moves.flows(leavers, origin)

    def parts() -> Iterator[pd.DataFrame]:
        for pairs, movers in flows():
            if by_age:
                table = by_sex_and_age(range(len(pairs)), [base.year], {"movers": movers})
            else:
                table = pd.DataFrame(
                    {"region": range(len(pairs)), "year": base.year, "movers": persons(movers)}
                )
            table[["origin", "destination"]] = np.array(pairs)[table.region]
            yield table.loc[table.movers > 0, [*keys, "movers"]]

    rows = sum(np.count_nonzero((movers if by_age else persons(movers)) > 0) for _pairs, movers in flows())
    return Stream(parts(), int(rows))
