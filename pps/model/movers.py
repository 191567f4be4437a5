"""Counts of movers between regions, spread over sexes and single ages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pps.model import standards
from pps.model.arrays import BySexAge, Flags, Floats, Ints, shares
from pps.model.migration import Moves, matrix_moves, pooled_moves


@dataclass(frozen=True)
class Group:
    """The movers of some sexes and ages. Leaves go by their number; the outside and the pool follow them."""

    sexes: slice
    first_age: int
    last_age: int
    origin: Ints
    destination: Ints
    movers: Floats


@dataclass(frozen=True)
class Movers:
    """A year's net moves of each leaf, inside the system and with the outside."""

    moves: Moves | None
    inside: BySexAge
    outside: BySexAge

    @classmethod
    def none(cls, people: BySexAge) -> "Movers":
        return cls(None, np.zeros_like(people), np.zeros_like(people))


class Flows:
    """Adds up movers, spreading each age group over the origin's people at Rogers and Castro's rates."""

    def __init__(self, people: BySexAge, groups: Sequence[Group], pooled: bool) -> None:
        self._people, leaves, ages = people, len(people), people.shape[-1]
        weights = (np.concatenate([people, np.zeros((2, 2, ages))]) + 1e-9) * standards.mobility(ages)
        self._leavers, self._arrivals = np.zeros_like(weights), np.zeros_like(weights)
        self._outside = np.zeros_like(people)
        self._matrix = None if pooled else np.zeros((leaves, *people.shape))
        # Those who come from the pool take the ages of those who entered it, so they are spread last.
        for from_pool in (False, True):
            weights[-1] = self._leavers.sum(axis=0) + 1e-12
            for group in groups:
                if (rows := (group.origin > leaves) == from_pool).any():
                    cells = (
                        slice(None),
                        group.sexes,
                        slice(min(group.first_age, ages - 1), group.last_age + 1),
                    )
                    self._add(group, rows, cells, shares(weights[cells], (-2, -1)))
        self.leavers: BySexAge = self._leavers[:leaves]
        self.arrivals: BySexAge = self._arrivals[:leaves]

    def movers(self) -> Movers:
        """Where arrivals and leavers differ, the leavers hold."""
        if not self.leavers.any():
            return Movers(None, np.zeros_like(self._people), self._outside)
        if self._matrix is None:
            moves = pooled_moves(self.leavers, self.arrivals, self._people)
        else:
            moves = matrix_moves(self._matrix, self._people)
        return Movers(moves, moves.arrivals(self.leavers) - self.leavers, self._outside)

    def _add(self, group: Group, rows: Flags, cells: tuple[slice, ...], pattern: Floats) -> None:
        from scipy.sparse import coo_array

        size, leaves = len(pattern), len(self._people)
        origin, destination, movers = group.origin[rows], group.destination[rows], group.movers[rows]
        between = coo_array((movers, (origin, destination)), shape=(size, size)).tocsr()
        entering, exiting = (
            between[[leaves], :leaves].toarray()[0],
            between[:leaves, [leaves]].toarray()[:, 0],
        )
        self._outside[cells] += (entering - exiting)[:, None, None] * pattern[:leaves]
        inside = (origin != leaves) & (destination != leaves)
        between = coo_array((movers * inside, (origin, destination)), shape=(size, size)).tocsr()
        self._leavers[cells][:leaves] += (between.sum(axis=1)[:, None, None] * pattern)[:leaves]
        self._arrivals[cells] += np.asarray(between.T @ pattern.reshape(size, -1)).reshape(pattern.shape)
        if self._matrix is not None:
            self._matrix[:, *cells] += (
                between[:leaves, :leaves].toarray()[..., None, None] * pattern[:leaves, None]
            )
