"""What censuses tell of migration, when a region is set against a larger population.

Intensities are the logarithm of a cohort's yearly change by migration. docs/accuracy.md says what the
constants were chosen on.
"""

import numpy as np

from pps.model import smoothing, standards
from pps.model.arrays import FEMALE, BySexAge, Flags, Floats, aged, persons, ratio, shares
from pps.model.reference import regrouped

FEW = 10.0
"""Added to the people of each age, so that a handful makes no ratio."""
BULGE = 1.35
"""How far ages 20-24 must stand above their neighbours to be taken for students."""
FEWEST_STUDENTS = 500
MISSED = 0.1
LEAN = (0.1, 0.7)
"""How much of a step in the region's share from one age to the next is migration: at any age, and at 22."""


def students(people: BySexAge, larger: Floats, known: Flags | None = None) -> BySexAge:
    """The people of 16 to 26 above the line from the region's share of ages 10-14 to that of 25-29.

    Only where the share peaks at 20-24: where it peaks earlier, the young are still at home and will leave.
    `known` are the regions that have students, where another census has told that.
    """
    ages = people.shape[-1]
    if ages <= 35:
        return np.zeros_like(people)
    larger = regrouped(larger)
    children, pupils, peak, after = (
        ratio(people[..., first : first + 5].sum(-1), larger[..., first : first + 5].sum(-1))
        for first in (10, 15, 20, 25)
    )
    age = np.arange(ages)
    line = children[..., None] + (after - children)[..., None] * np.clip((age - 12) / 15, 0, 1)
    above = np.maximum(people - line * larger, 0) * (age >= 16) * (age <= 26)
    highest = np.max([pupils.mean(-1), after.mean(-1), persons(people) / larger.sum()], axis=0)
    bulges = peak.mean(-1) > np.maximum(BULGE * (children + after).mean(-1) / 2, highest)
    bulges &= persons(above) > FEWEST_STUDENTS
    found: Floats = above * (bulges if known is None else known)[:, None, None]
    return found


def from_structure(people: BySexAge, larger: Floats) -> BySexAge:
    """Intensities that lean each cohort towards the share of the larger population that its next age has.

    A county whose young have left so goes on losing its young, and does not age that hole through its
    pyramid. Where young adults are many, people of every mobile age arrive too.
    """
    ages, own = people.shape[-1], regrouped(people).sum(axis=-2)
    age, blur = np.arange(ages), shares(smoothing.kernel(ages, 2.0), 0)
    usual = shares(regrouped(larger).sum(axis=0)) * own.sum(-1, keepdims=True)
    share = np.log((own @ blur + 2 * FEW) / (usual @ blur + 2 * FEW))
    lean = LEAN[0] + (LEAN[1] - LEAN[0]) * np.exp(-0.5 * ((age - 22) / 8) ** 2)
    # Children's shares tell of fertility, and the oldest's of mortality.
    lean *= (age >= 12) * np.clip((min(85, ages - 6) - age) / 20, 0, 1)
    young = np.log((own[:, 20:40].sum(-1) + 40 * FEW) / (usual[:, 20:40].sum(-1) + 40 * FEW))
    found = lean * np.diff(share, prepend=share[:, :1]) + young[:, None] * standards.mobility(ages)
    return np.repeat(found[:, None], 2, axis=1)


def surplus(first: BySexAge, second: BySexAge, death_probability: BySexAge, years: int) -> BySexAge:
    """The logarithm of each cohort in the second census over its survivors from the first."""
    for _ in range(years):
        first = aged(first) * (1 - death_probability)
    first = np.where(np.arange(first.shape[-1]) < years, second, first)
    return np.log((regrouped(second) + FEW) / (regrouped(first) + FEW))


def without_missed_children(gained: BySexAge, years: int) -> BySexAge:
    """A `surplus` in which those under five at the first census gain little more than their mothers.

    Censuses miss small children, in some places a third, who then seem to have arrived.
    """
    if gained.shape[-1] <= years + 40:
        return gained
    children, held = slice(years, years + 5), gained.copy()
    mothers = gained[:, FEMALE, years + 20 : years + 40].mean(-1)
    held[..., children] = np.minimum(held[..., children], np.maximum(mothers, 0)[:, None, None] + MISSED)
    return held


def from_surplus(gained: BySexAge, years: int) -> BySexAge:
    """Intensities that add up to each cohort's `surplus` over the ages that it passed through.

    By least squares, held smooth and small, the more so at ages that seldom move.
    """
    ages = gained.shape[-1]
    age, reached = np.arange(ages), np.arange(years, min(85, ages - 1))
    passed = ((age <= reached[:, None]) & (age > reached[:, None] - years)).astype(float)
    stiff, steps = standards.mobility(ages).max() / standards.mobility(ages), np.diff(np.eye(ages), axis=0)
    penalty = steps.T @ (steps * np.sqrt(stiff[1:, None])) + np.diag(stiff) / 100
    solution = np.linalg.solve(passed.T @ passed + years**2 / 5 * penalty, passed.T)
    found: Floats = gained[..., reached] @ solution.T * np.clip((90 - age) / 10, 0, 1)
    return found


def migrants(people: BySexAge, intensity: BySexAge) -> BySexAge:
    """In a year that ended with these people."""
    found: Floats = -people * np.expm1(-intensity)
    return found
