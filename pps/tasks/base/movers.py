"""A base's moves between regions, and those to and from the outside."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pps import limits
from pps.errors import Note, PpsError, warn
from pps.files.tables import OUTSIDE, POOL
from pps.i18n import _
from pps.model import standards
from pps.model.arrays import FEMALE, MALE, BySexAge, Floats, shares
from pps.model.migration import Moves, matrix_moves, pooled_moves
from pps.numerals import format_number
from pps.store import observations
from pps.store.database import Database
from pps.tasks.base.window import Window, mean_of_years
from pps.text import listed

AUTO_MATRIX = 100
"""The most regions for which `auto` keeps the whole matrix."""

_SEXES = {"male": slice(MALE, MALE + 1), "female": slice(FEMALE, FEMALE + 1), "both": slice(None)}


@dataclass
class Movers:
    """A year's net moves of each leaf, inside the system and with the outside."""

    moves: Moves | None
    inside: BySexAge
    outside: BySexAge


def derive(db: Database, window: Window, model: str) -> Movers:
    table = observations.moves(db, window.years[0], window.year)
    table = table[(table.origin != table.destination) & (table.movers > 0)]
    leaves, none = window.tree.leaves, np.zeros_like(window.leaves)
    if table.empty:
        if elsewhen := [year for year in observations.move_years(db) if year not in window.years]:
            window.notes.append(
                warn(
                    _(
                        "The moves of {years} are not used in a base for {year}.",
                        years=listed(elsewhen),
                        year=window.year,
                    )
                )
            )
        return Movers(None, none, none)
    years = sorted(table.year.unique())
    people = mean_of_years(window.population[[year - window.years[0] for year in years], :leaves])
    people = np.where(np.isnan(people), window.leaves, people)
    table = _numbered(window, table).assign(movers=table.movers / len(years))
    pooled = _pooled(model, leaves, bool((table[["origin", "destination"]] == leaves + 1).any(axis=None)))
    flows = _Flows(people, pooled)
    # Those who come from the pool take the ages of those who entered it, so they are spread last.
    for part in (table[table.origin <= leaves], table[table.origin > leaves]):
        flows.add(part)
    leavers, arrivals = flows.leavers[:leaves], flows.arrivals[:leaves]
    if abs(leavers.sum() - arrivals.sum()) > 0.01 * leavers.sum():
        if not leavers.any() or not arrivals.any():
            raise PpsError(
                _("The pool needs both those who enter it and those who leave it. Add the missing moves.")
            )
        window.notes.append(
            warn(
                _(
                    "{leavers} people enter the pool but {arrivals} leave it. "
                    "The arrivals are scaled to the leavers.",
                    leavers=format_number(leavers.sum(), 0),
                    arrivals=format_number(arrivals.sum(), 0),
                )
            )
        )
    if not leavers.any():
        return Movers(None, none, flows.outside)
    moves = (
        pooled_moves(leavers, arrivals, people)
        if flows.matrix is None
        else matrix_moves(flows.matrix, people)
    )
    way = _("through a common pool") if pooled else _("by origin and destination")
    window.notes.append(
        Note(
            _(
                "Moves between regions: {movers} a year, {way}.",
                movers=format_number(leavers.sum(), 0),
                way=way,
            )
        )
    )
    return Movers(moves, moves.arrivals(leavers) - leavers, flows.outside)


def _pooled(model: str, leaves: int, names_pool: bool) -> bool:
    if model == "matrix" and (names_pool or leaves > limits.MATRIX_REGIONS):
        raise PpsError(
            _(
                "A matrix needs every move's origin and destination, and at most {most} regions. "
                "Use --moves pool.",
                most=limits.MATRIX_REGIONS,
            )
        )
    return model == "pool" or names_pool or (model == "auto" and leaves > AUTO_MATRIX)


def _numbered(window: Window, table: pd.DataFrame) -> pd.DataFrame:
    """Leaves by their number; the outside and then the pool follow them."""
    tree = window.tree
    number = {code: node for node, code in enumerate((*tree.codes[: tree.leaves], OUTSIDE, POOL))}
    if strangers := sorted({*table.origin.unique(), *table.destination.unique()} - set(number)):
        raise PpsError(
            _(
                "Moves name {regions}, which are not among the lowest regions with a population in {year}. "
                "Import their population, or call them “outside”.",
                regions=listed(strangers),
                year=window.year,
            )
        )
    return table.assign(origin=table.origin.map(number), destination=table.destination.map(number))


class _Flows:
    """Adds up movers, spreading each age group over the origin's people at Rogers and Castro's rates."""

    def __init__(self, people: BySexAge, pooled: bool) -> None:
        self.leaves, self.ages = len(people), people.shape[-1]
        self.weights = np.concatenate([people, np.zeros((2, 2, self.ages))])
        self.weights = (self.weights + 1e-9) * standards.mobility(self.ages)
        self.leavers, self.arrivals = np.zeros_like(self.weights), np.zeros_like(self.weights)
        self.outside = np.zeros_like(people)
        self.matrix = None if pooled else np.zeros((self.leaves, *people.shape))

    def add(self, table: pd.DataFrame) -> None:
        self.weights[-1] = self.leavers.sum(axis=0) + 1e-12
        for _group, rows in table.groupby(["sex", "age", "age_to"]):
            sex, age, age_to = rows.sex.iloc[0], int(rows.age.iloc[0]), int(rows.age_to.iloc[0])
            cells = (slice(None), _SEXES[sex], slice(min(age, self.ages - 1), age_to + 1))
            self._add_group(rows, cells, shares(self.weights[cells], (-2, -1)))

    def _add_group(self, rows: pd.DataFrame, cells: tuple[slice, ...], pattern: Floats) -> None:
        from scipy.sparse import coo_array

        size, leaves = self.leaves + 2, self.leaves
        between = coo_array((rows.movers, (rows.origin, rows.destination)), shape=(size, size)).tocsr()
        entering, exiting = (
            between[[leaves], :leaves].toarray()[0],
            between[:leaves, [leaves]].toarray()[:, 0],
        )
        self.outside[cells] += (entering - exiting)[:, None, None] * pattern[:leaves]
        inside = (rows.origin != leaves) & (rows.destination != leaves)
        between = coo_array(
            (rows.movers * inside, (rows.origin, rows.destination)), shape=(size, size)
        ).tocsr()
        self.leavers[cells][:leaves] += (between.sum(axis=1)[:, None, None] * pattern)[:leaves]
        self.arrivals[cells] += (between.T @ pattern.reshape(size, -1)).reshape(pattern.shape)
        if self.matrix is not None:
            self.matrix[:, *cells] += (
                between[:leaves, :leaves].toarray()[..., None, None] * pattern[:leaves, None]
            )
