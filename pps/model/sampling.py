"""Binomial and Poisson counts on whole arrays, several times as fast as NumPy draws them cell by cell.

A small count is drawn by inverting its own distribution. A large one comes from the Cornish-Fisher
expansion of its quantile, whose error falls with the cube of its standard deviation. Both work in single
precision, on the departure from the mean alone where that is large.
"""

from functools import cache
from statistics import NormalDist
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pps.model.arrays import Floats

Singles: TypeAlias = NDArray[np.float32]

EXPANDED_FROM = 4.0
"""The mean from which the expansion serves."""
_NEVER = np.float32(1e-20)
"""Poisson's is the binomial whose chance is next to nothing."""
_STEPS = 6
"""Counts that are tried between two removals of the cells that are settled."""


def binomial(random: np.random.Generator, people: Floats, chance: Floats) -> Floats:
    """`people` are whole numbers."""
    people, chance = np.broadcast_arrays(people, chance)
    # Where the event is the likelier outcome, those who escape it are counted.
    likely = np.nonzero(chance > 0.5) if chance.max() > 0.5 else None
    if likely:
        chance = np.minimum(chance, 1 - chance)
    counts = _counts(random, people * chance, np.maximum(chance, _NEVER, dtype=np.float32).ravel())
    np.minimum(counts, people, out=counts)
    if likely:
        counts[likely] = people[likely] - counts[likely]
    return counts


def poisson(random: np.random.Generator, mean: Floats) -> Floats:
    return _counts(random, mean, _NEVER)


def _counts(random: np.random.Generator, means: Floats, chance: Singles | np.float32) -> Floats:
    mean = means.astype(np.float32).ravel()
    is_small = mean < EXPANDED_FROM
    if is_small.all():
        counts = np.empty(len(mean))
    else:
        # Picking out the large ones would take longer than doing all.
        counts = means.ravel() + departure(_normal(random, len(mean)), np.maximum(mean, 1), chance)
        np.floor(counts, out=counts).clip(0, np.inf, out=counts)
    small = np.flatnonzero(is_small)
    uniform = random.random(len(small), np.float32)
    counts[small] = inverted(uniform, mean.take(small), chance.take(small) if chance.ndim else chance)
    return counts.reshape(means.shape)


def _normal(random: np.random.Generator, count: int) -> Singles:
    """Looking them up is five times as fast as drawing them."""
    picks = random.bit_generator.random_raw(-(-count // 4)).view(np.uint16)[:count]
    return normal_quantiles().take(picks, mode="wrap")


@cache
def normal_quantiles() -> Singles:
    """The middle of each of 65,536 equally likely parts."""
    return np.array(list(map(NormalDist().inv_cdf, ((np.arange(2**16) + 0.5) / 2**16).tolist())), np.float32)


def departure(normal: Singles, mean: Singles, chance: Singles | np.float32) -> Singles:
    """Added to the mean and rounded down, it gives the count at the quantile of a standard normal value.

    With z that value, p the chance, q = 1 - p and s the standard deviation, it is
    s z + (2 + 2p + (q - p) z²) / 6 + z (7pq - 1 - (1/2 + pq) z²) / 36s.
    """
    squared, spread = normal * normal, np.sqrt(mean * (1 - chance))
    terms: Singles = 7 - squared
    terms *= chance * (1 - chance) / 36
    terms -= (2 + squared) / 72
    terms /= spread
    terms += spread
    terms *= normal
    squared *= 1 / 6 - chance / 3
    terms += squared
    terms += (1 + chance) / 3
    return terms


def inverted(uniform: Singles, mean: Singles, chance: Singles | np.float32) -> NDArray[np.uint8]:
    """The count that is reached with each probability. Counted from that end, a rare event keeps its own."""
    log_none = mean * (np.log1p(-chance) / chance)
    # The probability of k is that of k - 1 times (rise / k - odds).
    rise, odds = (mean + chance) / (1 - chance), chance / (1 - chance)
    return _reached(-np.expm1(log_none) - uniform, np.exp(log_none), rise, odds, 0)


def _reached(
    left: Singles, probability: Singles, rise: Singles, odds: Singles | np.float32, tried: int
) -> NDArray[np.uint8]:
    counts = np.full(len(left), tried, np.uint8)
    for count in range(tried + 1, tried + _STEPS + 1):
        counts += (left > 0).view(np.uint8)
        probability *= rise * (1 / count) - odds
        left -= probability
    # Rounding may leave a trace when no probability is left.
    if len(going := np.flatnonzero((left > 0) & (probability > 1e-9))):
        rest = (one.take(going) if one.ndim else one for one in (left, probability, rise, odds))
        counts[going] = _reached(*rest, tried + _STEPS)  # type: ignore[arg-type, call-arg]
    return counts
