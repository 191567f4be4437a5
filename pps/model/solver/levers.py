"""A plan run with one region's fertility or net migration set year by year, for many trial paths at once."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pps.model import engine, results
from pps.model.arrays import FEMALE, TRACE, ByAge, ByRegion, ByYear, Floats, persons, ratio
from pps.model.controls import Control
from pps.model.engine import Rates, Year
from pps.model.plan import Plan
from pps.model.results import Projection, Recorder
from pps.model.tree import Groups


class Lever:
    """`trials` are by [trial, year after the base]."""

    def __init__(self, plan: Plan, node: int) -> None:
        self.plan, self.span = plan, plan.base.tree.spans[node]
        self.leaves = slice(0, plan.base.tree.leaves) if plan.linked else self.span

    def steps(self, trials: Floats) -> Iterator[Year]:
        raise NotImplementedError

    def project(self, trials: Floats, tick: Callable[[], None]) -> Projection:
        """Only the region's results count: those that cannot act on it are left out."""
        recorder = Recorder(self.plan.base, self.plan.years, (len(trials),), self.plan.urban, np.float64)
        recorder.follow(self.leaves, self.steps(trials), lambda _done: tick())
        with np.errstate(invalid="ignore", divide="ignore"):
            recorder.finish()
        return recorder.projection()


class Fertility(Lever):
    """Adds to every leaf's fertility the one amount that gives the region the total fertility tried."""

    def __init__(self, plan: Plan, node: int) -> None:
        super().__init__(plan, node)
        change = np.zeros((plan.years, plan.base.tree.leaves))
        if plan.tfr_change is not None:
            change = np.nan_to_num(plan.tfr_change)
        self._change = change[:, self.span].copy()
        self._inside = slice(self.span.start - self.leaves.start, self.span.stop - self.leaves.start)
        # One child more, so that the age pattern can be read even where fertility is zero.
        change[:, self.span] = 1
        rates = replace(plan, tfr_change=change).rates(self.leaves)
        self._lifted = [one.birth_probability[self._inside].copy() for one in rates]

    def steps(self, trials: Floats) -> Iterator[Year]:
        return self._steps(trials, np.empty_like(trials))

    def added(self, path: Floats) -> Floats:
        """By year, what each leaf gains over the plan."""
        amounts = np.empty((1, len(path)))
        for _year in self._steps(path[None], amounts):
            pass
        gained: Floats = amounts[0]
        return gained

    def _steps(self, trials: Floats, amounts: Floats) -> Iterator[Year]:
        start = self.plan.base.population[self.leaves]
        population = np.broadcast_to(start, (len(trials), *start.shape))

        def steered() -> Iterator[Rates]:
            for index, rates in enumerate(self.plan.rates(self.leaves)):
                lifted = self._lifted[index].sum(-1)
                pattern, level = self._lifted[index] / lifted[:, None], lifted - 1 + self._change[index]
                weight = _weights(population[:, self._inside, FEMALE], pattern)
                amount = amounts[:, index] = _amount(level, weight, trials[:, index])
                bearing = np.repeat(rates.birth_probability[None], len(trials), axis=0)
                bearing[:, self._inside] = np.maximum(level + amount[:, None], 0)[..., None] * pattern
                yield replace(rates, birth_probability=bearing)

        for year in engine.project(population, steered()):
            population = year.population
            yield year


def _weights(women: ByAge, pattern: ByAge) -> ByRegion:
    """What one child more in each leaf adds to the region's total fertility, given last year's women."""
    cohort = np.full(women.shape, TRACE)
    cohort[..., 1:] += women[..., :-1]
    cohort[..., -1] += women[..., -1]
    weight: ByRegion = (cohort / cohort.sum(-2, keepdims=True) * pattern).sum(-1)
    return weight


def _amount(level: ByRegion, weight: ByRegion, wanted: Floats) -> Floats:
    """Solves sum(weight * max(level + amount, 0)) = wanted, dropping the leaves that reach zero."""
    bearing = np.ones(weight.shape, bool)
    while True:
        counted = weight * bearing
        amount = ratio(wanted - counted @ level, counted.sum(-1), -level.max())
        left = bearing & (level + amount[:, None] > 0)
        if (left == bearing).all():
            return amount
        bearing = left


class Migration(Lever):
    """Each leaf's group has net migration `at_zero` plus `effect` times the region's."""

    def __init__(self, plan: Plan, node: int, groups: Groups, at_zero: ByYear, effect: ByYear) -> None:
        super().__init__(plan, node)
        self._groups, self._at_zero, self._effect = groups, at_zero, effect

    def steps(self, trials: Floats) -> Iterator[Year]:
        targets = self._at_zero[:, None] + self._effect[:, None] * trials.T[..., None]
        return results.steps(replace(self.plan, net=Control(self._groups, targets)), self.leaves)


def outside_migration(plan: Plan, node: int) -> Floats:
    """A region's net migration from the base year on, without the moves between regions."""
    everyone, span = slice(0, plan.base.tree.leaves), plan.base.tree.spans[node]
    net, people = [persons(plan.base.migrants[span]).sum()], plan.base.population
    for rates in plan.rates(everyone):
        alone = replace(rates, moves=None, transfer=None, added=None)
        net.append(next(engine.project(people, [alone])).net_migration[span].sum())
        people = next(engine.project(people, [rates])).population
    return np.array(net)


def turning_points(path: Floats, start: float, step: bool) -> list[int]:
    """The fewest indices from which `paths.along` gives this path again. `start` is the base's value."""
    noise = 1e-12 * np.abs(path).max()
    change = np.diff(path, prepend=start)
    # Written with "not", so that an unknown start keeps the first point.
    kept = ~(np.abs(change if step else np.diff(change, append=0)) <= noise)
    return [int(index) for index in np.flatnonzero(kept)] or [0]
