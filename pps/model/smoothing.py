"""Steadying rates that rest on few events. Each region is smoothed alone, whatever others came with it."""

import numpy as np

from pps.model import standards
from pps.model.arrays import Floats, Ints, ratio

WELL_FOUNDED = 100.0
"""Events behind a rate, which then has a standard error of a tenth, from which it is left as it is."""


def kernel(ages: int, width: float) -> Floats:
    age = np.arange(ages)
    weights: Floats = np.exp(-0.5 * ((age[:, None] - age) / width) ** 2)
    return weights


def _never_quite_none(events: Floats, due: Floats) -> Floats:
    """No event where a handful at most were due is chance, not immortality: count half of one."""
    return np.where((events < 1e-9) & (due < 5), np.minimum(0.5, due), events)


def steady_count(events: Floats, expected: Floats, years: int | Ints = 1) -> Floats:
    """A yearly count that is to set a level, drawn towards the expected one while it rests on few events."""
    trust = np.sqrt(np.minimum(years * np.maximum(events, expected) / WELL_FOUNDED, 1))
    return np.where(trust < 1, expected + trust * (events - expected), events)


def steady(events: Floats, exposure: Floats, standard: Floats, width: float) -> Floats:
    """Rates by the last axis, thin ones drawn towards the standard pattern at the neighbouring ages' level.

    The events that the rates imply keep their total.
    """
    expected = exposure * standard
    seen, foreseen = events.sum(-1, keepdims=True), expected.sum(-1, keepdims=True)
    total = _never_quite_none(seen, foreseen)
    level = ratio(total, foreseen, 1.0)
    # The level of all ages stands in for ten events among the neighbours.
    near = kernel(events.shape[-1], width)
    smooth = standard * level * (events @ near + 10) / ((level * expected) @ near + 10)
    trust = np.minimum(np.maximum(exposure * smooth, events) / WELL_FOUNDED, 1) * (exposure > 0)
    rates = trust * ratio(events, exposure) + (1 - trust) * smooth
    thin = trust < 1
    left = total - (events * ~thin).sum(-1, keepdims=True)
    due = (rates * exposure * thin).sum(-1, keepdims=True)
    factor = ratio(_never_quite_none(left, due), due, 1.0)
    steadied: Floats = np.where(thin, rates * factor, rates)
    return steadied


def steady_migrants(migrants: Floats, people: Floats, years: Floats) -> Floats:
    """Yearly net migrants, averaged over `years`, with the ripple from age to age
    that chance explains removed.
    """
    ages = migrants.shape[-1]
    spread = kernel(ages, 2.0)
    spread /= spread.sum(axis=1, keepdims=True)
    smooth = migrants @ spread
    # A net count is the difference of two gross flows, each about as large as standard mobility suggests.
    noise = (2 * people * standards.mobility(ages) + np.abs(smooth)) / years
    signal = (migrants - smooth) ** 2 @ spread
    thin = np.abs(migrants) * years < WELL_FOUNDED
    doubtful = migrants * thin * np.minimum(ratio(noise, signal, 1.0), 1)
    # Each thin age hands its doubtful part to its thin neighbours, so the total is kept.
    steadied: Floats = migrants - doubtful + thin * (ratio(doubtful, thin @ spread.T) @ spread)
    return steadied


def steady_sex_ratio(boys: Floats, girls: Floats) -> Floats:
    """Drawn towards the usual ratio until there are 20,000 births, when its standard error is 1.5 points."""
    # Regions differ by about 5 points, which is as much as chance does to 1,750 births.
    trust = np.minimum((boys + girls) / (boys + girls + 1750) * (21_750 / 20_000), 1)
    usual = standards.SEX_RATIO / (100 + standards.SEX_RATIO)
    share = trust * ratio(boys, boys + girls) + (1 - trust) * usual
    return ratio(100 * share, 1 - share, standards.SEX_RATIO)
