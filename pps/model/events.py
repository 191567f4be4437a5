"""How probabilities become events: at their expected number, or by chance."""

import numpy as np

from pps.model import sampling
from pps.model.arrays import BySexAge, Floats
from pps.model.migration import Moves


class Expected:
    def happen(self, people: Floats, probability: Floats, out: Floats | None = None) -> Floats:
        return np.multiply(people, probability, out=out)

    def migrants(self, expected: BySexAge) -> BySexAge:
        return expected

    def arrivals(self, leavers: BySexAge, moves: Moves) -> BySexAge:
        return moves.arrivals(leavers)


class Chance(Expected):
    """Pollard's stochastic Leslie model: each person gives birth, dies and moves independently.

    A fraction of a person, which a control total can leave, has its expected events.
    """

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random

    def whole(self, population: BySexAge) -> BySexAge:
        """Whole people, each cell right on average and each region's total to within one."""
        running = np.cumsum(population.reshape(*population.shape[:-2], -1), axis=-1)
        rounded = np.floor(running + self.random.random((*running.shape[:-1], 1)))
        return np.diff(rounded, axis=-1, prepend=0).reshape(population.shape)

    def happen(self, people: Floats, probability: Floats, out: Floats | None = None) -> Floats:
        shape = np.broadcast_shapes(people.shape, probability.shape)
        events = np.empty(shape) if out is None else out
        # Most ages have no births.
        possible = np.flatnonzero(probability.reshape(-1, shape[-1]).any(axis=0))
        ages = slice(possible[0], possible[-1] + 1) if len(possible) else slice(None)
        events[..., : ages.start or 0], events[..., ages.stop or shape[-1] :] = 0, 0
        people, probability = people[..., ages], probability[..., ages]
        whole, beyond = np.floor(people), probability.max() > 1
        chance = np.minimum(probability, 1) if beyond else probability
        events[..., ages] = sampling.binomial(self.random, whole, chance)
        if beyond or (whole != people).any():
            events[..., ages] += people * probability - whole * chance
        return events

    def migrants(self, expected: BySexAge) -> BySexAge:
        return np.copysign(sampling.poisson(self.random, np.abs(expected)), expected)

    def arrivals(self, leavers: BySexAge, moves: Moves) -> BySexAge:
        whole = leavers.astype(np.int64)
        if moves.pooled:
            drawn = self.random.multinomial(whole.sum(axis=-3), np.moveaxis(moves.destination, 0, -1))
        else:
            drawn = self.random.multinomial(np.moveaxis(whole, -3, -1), moves.destination).sum(axis=-2)
        arrived: Floats = np.moveaxis(drawn, -1, -3) + moves.arrivals(leavers - whole)
        return arrived
